// The wavefield method on records of known ground, made by three other solvers.

#include <fstream>
#include <nlohmann/json.hpp>

#include "field/score.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

using testing::score;
using testing::SiteRun;

double mean_error(const SiteRun& site, const std::string& column) {
  return site.figure("wavefield: mean error of " + column, mean(score(site, column).errors));
}

double share_inside(const SiteRun& site, const std::string& column) {
  return site.figure("wavefield: truth inside the interval of " + column, mean(score(site, column).inside));
}

double mean_width(const SiteRun& site, const std::string& column) {
  return site.figure("wavefield: mean width of the interval of " + column, mean(score(site, column).widths));
}

double fast_wave_gain(const SiteRun& site) {
  const auto summary = nlohmann::json::parse(testing::contents_of(site.line() / "summary.json"));
  return site.figure("wavefield: gain of fast waves", summary["inversion"]["stations"][0].at("fast_wave_gain"));
}

TEST(Wavefield, RecoversTheTerrace) {
  const SiteRun site(testing::source_path("survey_examples/terrace"));
  site.run(Stage::invert);
  const LineResults results = site.results();
  EXPECT_EQ(results.inversion_method, "wavefield");
  EXPECT_FALSE(results.diagnostics.has("ground_changes"));
  EXPECT_LE(mean_error(site, "vph_m_s"), 0.04);
  EXPECT_LE(mean_error(site, "vsv_m_s"), 0.015);
  EXPECT_LE(mean_error(site, "vsh_m_s"), 0.015);
  EXPECT_LE(mean_error(site, "shear_anisotropy"), 0.008);
  EXPECT_LE(mean_width(site, "shear_anisotropy"), 0.04);
  EXPECT_LE(mean_error(site, "damping_ratio"), 0.25);
  const StationResults& station = results.stations.at(0);
  EXPECT_NEAR(site.figure("wavefield: water table (m)", station.water_table->value), 2.5, 0.2);
  for (const Wave wave : {Wave::rayleigh, Wave::love}) EXPECT_GT(station.waves.at(wave).explained_fraction, 0.9);
  EXPECT_EQ(station.judgement->verdict, Verdict::sound);
  EXPECT_NEAR(fast_wave_gain(site), 0, 0.12) << "its source is a point force";
  const Table truth = read_table(site.site / "true_model.csv", {{"top_m", "vsv_m_s"}});
  ASSERT_EQ(station.layers.size(), truth.row_count());
  for (std::size_t i = 0; i < truth.row_count(); ++i) {
    EXPECT_NEAR(station.layers[i].top, truth.number(i, "top_m"), 0.03 * truth.number(i, "top_m"));
    EXPECT_NEAR(*station.layers[i].value(Quantity::vsv) / truth.number(i, "vsv_m_s"), 1, 0.02);
  }
  EXPECT_EQ(LineFolder(site.line()).record_fits(station.station).size(), 2U);
}

TEST(Wavefield, RejectedPicksTakeTheirFrequenciesOutOfTheFitAndManualOnesPullIt) {
  SiteRun site(testing::source_path("survey_examples/terrace"));
  site.survey.inversion.effort = 0.05;
  site.run(Stage::dispersion);
  const std::filesystem::path file = site.line() / "dispersion.csv";
  const Table picks = read_table(file, {{"station_m", "wave", "mode", "frequency_hz", "velocity_m_s"}});
  {
    // No Love record is left, and the curve that stands for them is 8% faster.
    std::ofstream table(file, std::ios::app);
    for (std::size_t i = 0; i < picks.row_count(); ++i) {
      if (picks.text(i, "wave") != "love") continue;
      const double velocity = 1.08 * picks.number(i, "velocity_m_s");
      table << fmt::format("{},love,{},{},{},manual\n", picks.text(i, "station_m"), picks.text(i, "mode"),
                           picks.text(i, "frequency_hz"),
                           i % 3 == 0 ? "," : fmt::format("{},{}", velocity, 0.005 * velocity));
    }
  }
  site.run(Stage::invert);
  // A curve fixes the mean over depth; single layers trade off against each other.
  EXPECT_NEAR(site.figure("edited: bias of vsh_m_s", mean(score(site, "vsh_m_s").signed_errors)), 0.08, 0.03);
}

class FiniteElementRecords : public ::testing::TestWithParam<std::string> {};

TEST_P(FiniteElementRecords, GiveTheirGround) {
  SKIP_WITHOUT_EXTERNAL_DATA("simulated");
  const SiteRun site(testing::external_path("simulated/" + GetParam()));
  site.run(Stage::invert);
  EXPECT_LE(mean_error(site, "vsv_m_s"), 0.02);
  EXPECT_LT(mean_width(site, "vsv_m_s"), 0.10);
  EXPECT_GT(share_inside(site, "vsv_m_s"), 0.75);
  EXPECT_EQ(site.results().stations.at(0).judgement->verdict, Verdict::sound);
}

INSTANTIATE_TEST_SUITE_P(Wavefield, FiniteElementRecords, ::testing::Values("lsdyna-1", "lsdyna-3"));

TEST(Wavefield, IntervalsWidenOnGroundThatChangesUnderTheSpread) {
  SKIP_WITHOUT_EXTERNAL_DATA("synthetic/patchy");
  const SiteRun site(testing::external_path("synthetic/patchy"));
  site.run(Stage::invert);
  EXPECT_GT(mean_width(site, "vsv_m_s"), 2 * mean_error(site, "vsv_m_s"));
  EXPECT_GT(share_inside(site, "vsv_m_s"), 0.8);
  // V_PH steps sixfold at the water table, where one sample on the wrong side would outweigh all the others.
  EXPECT_NEAR(site.figure("wavefield: water table (m)", site.results().stations.at(0).water_table->value), 2.0, 0.2);
  std::vector<double> errors = score(site, "vph_m_s").signed_errors;
  errors.erase(errors.begin() + 18, errors.begin() + 22);
  // Its P onsets run through the stiff patches: taken at their word, they make V_PH 5% too high.
  EXPECT_NEAR(site.figure("wavefield: bias of vph_m_s", mean(errors)), 0, 0.035);
}

TEST(Wavefield, IntervalsHoldOverADippingLayer) {
  SKIP_WITHOUT_EXTERNAL_DATA("synthetic/wedge");
  const SiteRun site(testing::external_path("synthetic/wedge"));
  site.run(Stage::invert);
  for (const char* column : {"vsv_m_s", "shear_anisotropy"}) {
    EXPECT_GT(mean_width(site, column), 2 * mean_error(site, column));
    EXPECT_GT(share_inside(site, column), 0.8);
  }
  EXPECT_NEAR(fast_wave_gain(site), 0.3, 0.25) << "its source is a line, whose gain is 1/2 far away";
}

TEST(Wavefield, AShotWithTheWrongSpacingIsNamedAndLeftOut) {
  SiteRun site(testing::source_path("survey_examples/terrace"));
  site.survey.inversion.effort = 0.05;
  std::vector<ShotSet>& sets = site.survey.lines.at(0).shots;
  sets.resize(2);
  sets[1] = sets[0];
  sets[1].files = {sets[0].files.at(3)};
  sets[0].files.erase(sets[0].files.begin() + 3);
  sets[1].sources = Distances{.first = 72.75};
  sets[1].receivers = Distances{.first = 70.5 - 47 * 1.0, .spacing = 1.0};
  site.run(Stage::invert);
  const LineResults results = site.results();
  const auto named = std::ranges::find_if(results.diagnostics.warnings, [](const Diagnostic& warning) {
    return warning.code == "shot_left_out" || warning.code == "shots_unexplained";
  });
  ASSERT_NE(named, results.diagnostics.warnings.end());
  EXPECT_NE(named->message.find("nothing of p4.sg2,"), std::string::npos) << named->message;
  EXPECT_LE(mean(score(site, "vsv_m_s").errors), 0.05);
}

}  // namespace
}  // namespace stratawave
