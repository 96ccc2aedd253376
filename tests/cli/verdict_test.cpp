// Surveys whose numbers once contradicted their data, run as a user runs them.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "cli/program.hpp"
#include "stratawave/formats/archive.hpp"
#include "stratawave/formats/json.hpp"
#include "stratawave/results/line_results.hpp"
#include "support/files.hpp"

namespace stratawave::testing {
namespace {

using ::testing::AllOf;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

class Case : public ::testing::Test {
 protected:
  /// `survey` takes the place of the case's own file.
  void run(const std::string& command, const std::string& name, const std::string& survey = "") {
    std::filesystem::copy(source_path("tests/cli/data/cases/" + name), folder.path(),
                          std::filesystem::copy_options::recursive | std::filesystem::copy_options::overwrite_existing);
    if (!survey.empty()) folder.write("survey.toml", survey);
    outcome = run_program({command, folder.path() / "survey.toml", "-o", folder.path() / "out"});
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    summary = Json::parse(text_of("L1/summary.json"));
  }

  [[nodiscard]] std::string text_of(const std::string& file) const { return contents_of(folder.path() / "out" / file); }
  [[nodiscard]] Table table(const std::string& file, const std::vector<std::string>& columns) const {
    return table_of(text_of("L1/" + file), columns);
  }
  [[nodiscard]] const Json& station() const { return summary["inversion"]["stations"][0]; }

  ScratchFolder folder;
  Outcome outcome;
  Json summary;
};

TEST_F(Case, ARidgeThatTravelsWithTheFirstBreaksGivesNoShearVelocityInAnyFile) {
  run("run", "head-wave-as-rayleigh");
  EXPECT_EQ(summary["verdict"], "unusable");
  EXPECT_EQ(summary["reasons"][0]["code"], "ridge_is_p_wave");
  EXPECT_TRUE(summary["vs30_m_s"].is_null());
  EXPECT_TRUE(station()["site_class"].is_null());
  EXPECT_NEAR(summary["water_table_m"].get<double>(), 3.0, 0.2);
  EXPECT_EQ(summary["water_table_m"], summary["refraction"]["water_table_m"]);
  for (const char* file : {"profile.csv", "layers.csv"}) {
    const Table rows = table(file, {"vph_m_s", "vsv_m_s", "gvh_mpa", "flags"});
    ASSERT_EQ(rows.row_count(), 2U);
    EXPECT_NEAR(rows.number(0, "vph_m_s"), 300, 15);
    EXPECT_NEAR(rows.number(1, "vph_m_s"), 2400, 50);
    EXPECT_EQ(rows.text(1, "vsv_m_s") + rows.text(1, "gvh_mpa"), "");
    EXPECT_EQ(rows.text(1, "flags"), "station_unusable");
  }
  EXPECT_THAT(text_of("L1/dispersion_fit.csv"), Not(HasSubstr("yes")));
  EXPECT_THAT(outcome.out, StartsWith("Verdict on line L1. Unusable: the only ridge is a P wave"));
  EXPECT_THAT(text_of("site.ags"), AllOf(HasSubstr("\"unusable\""), Not(HasSubstr("\"VSV\""))));
  const std::string report = text_of("report.html");
  EXPECT_LT(report.find("Unusable: the only ridge"), report.find("Findings"));
}

TEST_F(Case, ShearVelocitiesThatTheFirstBreaksRuleOutAreWithheldUnlessTheUserOverrules) {
  // The head wave as a curve of the user's, which is never left out.
  folder.write("c.csv", "frequency_hz,velocity_m_s\n40,2420\n60,2410\n90,2400\n130,2400\n200,2400\n");
  const std::string line = "[inversion]\neffort = 0.02\n[[line]]\nrayleigh_curve = 'c.csv'\n";
  const std::string shots = "[[line.shots]]\nfiles = '*.sg2'\ncomponent = 'vertical'\nsurface_waves = false\n";
  run("design", "head-wave-as-rayleigh", line + shots);
  EXPECT_EQ(summary["verdict"], "unusable");
  EXPECT_EQ(summary["reasons"][0]["code"], "shear_outruns_p");
  EXPECT_TRUE(summary["vs30_m_s"].is_null());
  EXPECT_EQ(std::ranges::count(text_of("L1/fe_layers.csv"), '\n'), 1);
  EXPECT_TRUE(read_archive(folder.path() / "out/L1/stages/inversion.h5")
                  .group("station_1")
                  .group("best")
                  .values("vsv")
                  .empty());

  run("run", "head-wave-as-rayleigh", line + "accept_unusable = true\n" + shots);
  EXPECT_EQ(summary["verdict"], "unusable");
  EXPECT_TRUE(station()["verdict_overruled"]);
  EXPECT_GT(summary["vs30_m_s"].get<double>(), 2000);
  EXPECT_THAT(table("fe_layers.csv", {"flags"}).text(0, "flags"), HasSubstr("station_unusable"));
  EXPECT_THAT(text_of("report.html"), HasSubstr("The survey file overrules this"));
}

TEST_F(Case, DesignValuesDoNotOutliveTheirProfile) {
  folder.write("c.csv", "frequency_hz,velocity_m_s\n40,2420\n60,2410\n90,2400\n130,2400\n200,2400\n");
  const std::string line = "[inversion]\nmethod = 'separate'\n[[line]]\nrayleigh_curve = 'c.csv'\n";
  const std::string rest =
      "[[line.shots]]\nfiles = '*.sg2'\ncomponent = 'vertical'\nsurface_waves = false\n"
      "[[line.soil]]\ntop_m = 0\nfriction_angle_deg = 30\n";
  run("design", "head-wave-as-rayleigh", line + "accept_unusable = true\n" + rest);
  const Table rows = table("design.csv", {"drained_ev_mpa", "oedometric_modulus_mpa"});
  EXPECT_GE(rows.number(0, "oedometric_modulus_mpa"), rows.number(0, "drained_ev_mpa"));
  // What the first breaks took for a water table is the top of rock with this shear velocity.
  EXPECT_TRUE(summary["water_table_m"].is_null());
  EXPECT_TRUE(summary["refraction"]["water_table_m"].is_null());
  EXPECT_NEAR(summary["refraction"]["vph_rise_m"].get<double>(), 3.0, 0.2);

  run("invert", "head-wave-as-rayleigh", line + rest);
  EXPECT_EQ(std::ranges::count(text_of("L1/fe_layers.csv"), '\n'), 1);
  EXPECT_EQ(table("design.csv", {"drained_ev_mpa"}).text(0, "drained_ev_mpa"), "");
  EXPECT_THAT(summary["warnings"].dump(), Not(HasSubstr("stress_unknown")));
}

TEST_F(Case, ShearPicksAloneAreJudgedOnThemselves) {
  std::string picks = "source_m,receiver_m,time_s,component\n";
  for (const int source : {0, 50}) {
    for (int receiver = 2; receiver < 50; receiver += 2) {
      const double offset = std::abs(receiver - source);
      const double time = std::min(offset / 150, offset / 400 + 6 * std::sqrt(1 / 22500.0 - 1 / 160000.0));
      picks += std::to_string(source) + "," + std::to_string(receiver) + "," + std::to_string(time) + ",transverse\n";
    }
  }
  folder.write("s.csv", picks);
  run("invert", "huge-misfit-no-warning", "[[line]]\npicks = 's.csv'\n");
  EXPECT_EQ(summary["verdict"], "sound");
  EXPECT_NEAR(summary["refraction"]["shear"]["layers"][1]["velocity_m_s"].get<double>(), 400, 5);
}

TEST_F(Case, ShotsThatNoModelFitsAreNamedAndTheRestGoOn) {
  run("refraction", "huge-misfit-no-warning");
  EXPECT_THAT(outcome.err, HasSubstr("No model fits the first breaks of the shots at 0 m, 2 m and 4 m"));
  const Json& layers = summary["refraction"]["layers"];
  ASSERT_EQ(layers.size(), 2U);
  EXPECT_NEAR(layers[0]["velocity_m_s"].get<double>(), 400, 10);
  EXPECT_NEAR(layers[1]["velocity_m_s"].get<double>(), 1600, 20);
  run("invert", "huge-misfit-no-warning");
  EXPECT_EQ(summary["verdict"], "doubtful");
}

TEST_F(Case, DecimetresGiveNoVs30AndNoClass) {
  run("invert", "vs30-from-decimetres");
  for (const char* key : {"vs30_m_s", "site_class", "site_classes_possible"}) EXPECT_TRUE(station()[key].is_null());
  EXPECT_NEAR(station()["resolved_average_vs_m_s"].get<double>(), 80, 4);
  EXPECT_THAT(outcome.out, Not(HasSubstr("Eurocode")));
}

TEST_F(Case, OneStrayLongWaveGivesNoVs30) {
  std::string curve = "frequency_hz,velocity_m_s,error_m_s\n";
  for (int frequency = 150; frequency <= 450; frequency += 50) curve += std::to_string(frequency) + ",75,2\n";
  for (const char* stray : {"3,80,2\n", "60,300,150\n30,300,150\n15,300,150\n8,300,150\n"}) {
    folder.write("stray.csv", curve + stray);
    run("invert", "vs30-from-decimetres", "[inversion]\nmethod = 'separate'\n[[line]]\nrayleigh_curve = 'stray.csv'\n");
    EXPECT_TRUE(summary["vs30_m_s"].is_null());
    EXPECT_NEAR(station()["resolved_depth_m"].get<double>(), 75.0 / 150 / 2, 0.01);
    EXPECT_THAT(text_of("L1/summary.json"), HasSubstr("stray_long_waves"));
  }
}

TEST_F(Case, AKnownPoissonRatioLeavesNoUndrainedOneInPartlySaturatedGround) {
  run("design", "partly-saturated");
  const Table layers = table("fe_layers.csv", {"drained_ev_mpa", "oedometric_modulus_mpa"});
  ASSERT_THAT(text_of("L1/profile.csv"), HasSubstr("partly_saturated"));
  // That of an isotropic solid with a Poisson ratio of 0.4.
  for (std::size_t i = 0; i < layers.row_count(); ++i)
    EXPECT_LT(layers.number(i, "oedometric_modulus_mpa"), 2.15 * layers.number(i, "drained_ev_mpa"));
}

TEST_F(Case, ALayerThatOneWaveReachesOnlyInPartSaysSo) {
  run("run", "shallow-love-waves");
  const Table layers = table("layers.csv", {"flags"});
  EXPECT_THAT(layers.text(layers.row_count() - 1, "flags"),
              AllOf(HasSubstr("vsh_assumed"), Not(HasSubstr("vsv_assumed"))));
  const StationResults results = read_line_results(folder.path() / "out/L1").stations.at(0);
  const double depth = results.measured_depths.at(Quantity::vsh);
  EXPECT_NEAR(depth, 268.4 / 8.5 / 2, 1.0);
  EXPECT_THAT(text_of("site.ags"), HasSubstr(fmt::format("\"{:.2f}\",\"VSH\"", depth)));
}

TEST_F(Case, ACurveThatNothingFitsIsWithheldAndStillDrawn) {
  std::string curve = "frequency_hz,velocity_m_s,error_m_s\n";
  for (int i = 0; i < 16; ++i) curve += fmt::format("{},{},3\n", 8 + 3 * i, i % 2 == 0 ? 150 : 420);
  folder.write("zigzag.csv", curve);
  run("run", "vs30-from-decimetres", "[inversion]\nmethod = 'separate'\n[[line]]\nrayleigh_curve = 'zigzag.csv'\n");
  EXPECT_EQ(summary["verdict"], "unusable");
  EXPECT_EQ(summary["reasons"][0]["code"], "nothing_fits");
  EXPECT_THAT(text_of("report.html"), AllOf(HasSubstr("profile is withheld"), HasSubstr("dispersion images"),
                                            Not(HasSubstr("no Rayleigh-wave image"))));
}

TEST_F(Case, RockUnderEightMetresOfSoilIsNotClassedAsRock) {
  run("invert", "thick-cover-over-rock");
  EXPECT_NEAR(summary["vs30_m_s"].get<double>(), 30 / (8 / 450.0 + 22 / 1500.0), 40);
  const Json& possible = summary["site_classes_possible"];
  EXPECT_THAT(possible["eurocode8"].get<std::vector<std::string>>(), ElementsAre("B"));
  EXPECT_THAT(possible["nehrp"].get<std::vector<std::string>>(), ElementsAre("C"));
  EXPECT_THAT(possible["iran2800"].get<std::vector<std::string>>(), ElementsAre("II"));
}

TEST_F(Case, TheTableOfFitsNamesTheModesOfTheBestModel) {
  run("invert", "fit-table-modes-off-by-one");
  const Table fits = table("dispersion_fit.csv", {"mode", "frequency_hz", "fitted_velocity_m_s", "picked_mode"});
  for (std::size_t i = 0; i < fits.row_count(); ++i) {
    EXPECT_EQ(fits.text(i, "mode"), fits.text(i, "picked_mode")) << fits.text(i, "frequency_hz");
    if (fits.text(i, "fitted_velocity_m_s").empty() || fits.number(i, "frequency_hz") > 18) continue;
    const Table modes = table_of(run_program({"forward", folder.path() / "out/L1/exchange/rayleigh_0m_model.txt",
                                              "--modes", "3", "--frequencies", fits.text(i, "frequency_hz")})
                                     .out,
                                 {"velocity_m_s"});
    std::vector<double> distances;
    distances.reserve(modes.row_count());
    for (std::size_t mode = 0; mode < modes.row_count(); ++mode)
      distances.push_back(std::abs(modes.number(mode, "velocity_m_s") - fits.number(i, "fitted_velocity_m_s")));
    EXPECT_EQ(std::ranges::min_element(distances) - distances.begin(), std::stol(fits.text(i, "mode")));
  }
}

TEST_F(Case, TheSlowestRidgeIsPickedOnBothSidesOfAStep) {
  run("dispersion", "slow-ridge-dropped-after-step");
  const Table picks = table("dispersion.csv", {"mode", "frequency_hz", "velocity_m_s"});
  std::vector<double> frequencies;
  for (std::size_t i = 0; i < picks.row_count(); ++i) {
    if (picks.text(i, "mode") != "0") continue;
    frequencies.push_back(picks.number(i, "frequency_hz"));
    EXPECT_LT(picks.number(i, "velocity_m_s"), 280);
  }
  EXPECT_LT(std::ranges::min(frequencies), 14);
  EXPECT_GT(std::ranges::max(frequencies), 50);
}

TEST_F(Case, ARunEndsWithFewWordsAndTheSummaryKeepsThemAll) {
  run("run", "slow-ridge-dropped-after-step");
  std::size_t warnings = 0;
  for (std::size_t at = 0; (at = outcome.err.find("warning:", at)) != std::string::npos; ++at) ++warnings;
  EXPECT_LE(warnings, 5U);
  EXPECT_THAT(outcome.err, Not(HasSubstr("assumed:")));
  EXPECT_GT(summary["assumptions"].size(), 8U);
  const std::string report = text_of("report.html");
  EXPECT_GT(report.find("Damping is found from the decay"), report.find("What the method assumes"));
}

}  // namespace
}  // namespace stratawave::testing
