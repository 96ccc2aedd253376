// Ambient noise and velocity logs, as a user brings them.

#include <fmt/format.h>

#include <cmath>
#include <map>

#include "cli/case.hpp"
#include "stratawave/formats/json.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "support/record_writers.hpp"
#include "support/simulated_noise.hpp"

namespace stratawave::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

/// Over a half-space of 250 m/s with a Poisson ratio of 0.25, but for Love waves, which are given one for the test.
NoiseField half_space() {
  return {.rayleigh = [](double) { return 0.9194 * 250.0; }, .love = [](double) { return 250.0; }, .stretches = 8};
}

class Noise : public CaseFolder {
 protected:
  void write_array(const NoiseArray& array, std::string_view components) const {
    std::string table = "name,x,y\n";
    for (const NoiseSensor& sensor : array.sensors) {
      table += fmt::format("{},{:.4f},{:.4f}\n", sensor.name, sensor.east, sensor.north);
      for (const char component : components)
        folder.write(fmt::format("noise/{}.{}.sac", sensor.name, component), sac_bytes(sensor, component));
    }
    folder.write("sensors.csv", table);
    folder.write(
        "survey.toml",
        "[inversion]\neffort = 0.05\n[[line]]\n[[line.passive]]\nfiles = 'noise/*.sac'\nsensors = 'sensors.csv'\n");
  }
  [[nodiscard]] Json station() const { return Json::parse(text_of("out/L1/summary.json"))["inversion"]["stations"][0]; }
  [[nodiscard]] Table picks() const {
    return table_of(text_of("out/L1/dispersion.csv"), {"velocity_m_s", "origin", "source"});
  }
};

TEST_F(Noise, AloneItGivesAProfileToThirtyMetresAndKeepsEdits) {
  write_array(simulate_noise(half_space(), ring_places()), "Z");
  EXPECT_THAT(said("init . --print"), AllOf(HasSubstr("[[line.passive]]"), HasSubstr("\nsensors = \"sensors.csv\""),
                                            Not(HasSubstr("[[line.shots]]"))));
  EXPECT_THAT(said("check survey.toml"), AllOf(HasSubstr("9 sensors"), HasSubstr("can give V_SV")));
  said("run survey.toml -o out");
  EXPECT_NEAR(station()["vs30_m_s"].get<double>(), 250.0, 15.0);
  EXPECT_EQ(station()["vs30_extrapolated"], false);
  EXPECT_THAT(text_of("out/report.html"), AllOf(HasSubstr("Ambient noise"), HasSubstr("records, ambient noise")));
  EXPECT_THAT(text_of("out/report.html"), HasSubstr("after Aki 1957")) << "the method chapter must describe it";
  const std::size_t count = picks().row_count();
  replace_in("out/L1/dispersion.csv", "," + picks().text(3, "velocity_m_s") + ",", ",231,");
  said("dispersion survey.toml -o out --force");
  EXPECT_EQ(picks().row_count(), count);
  EXPECT_EQ(picks().text(3, "velocity_m_s") + picks().text(3, "origin") + picks().text(3, "source"),
            "231manualpassive");
}

TEST_F(Noise, MissingPlacesAndClocksApartNameTheSensor) {
  NoiseArray array = simulate_noise(half_space(), ring_places());
  array.sensors[2].channels[0].pieces.front().start = 3600.0;
  write_array(array, "Z");
  replace_in("sensors.csv", "S5,", "S55,");
  EXPECT_THAT(said("check survey.toml"),
              AllOf(HasSubstr("7 sensors"), HasSubstr("place of their own: S5"), HasSubstr("No record is of S55"),
                    HasSubstr("S3 from 2024-04-09 13:00:00")));
  for (std::size_t i = 0; i < 9; ++i)
    array.sensors[i].channels[0].pieces.front().start = 400.0 * static_cast<double>(i);
  write_array(array, "Z");
  expect_refusal(attempt("check survey.toml"), {"never recorded together", "S1 from", "S9 from"});
  replace_in("survey.toml", "sensors = 'sensors.csv'", "");
  expect_refusal(attempt("check survey.toml"), {"no place", "S9", "`sensors`"});
}

TEST_F(Noise, OnTheLinesOwnGeophonesItIsFoundAndItsBiasIsStated) {
  std::vector<std::array<double, 2>> places(12);
  for (int i = 0; i < 12; ++i) places[i] = {5.0 * i, 0.0};
  const NoiseArray array = simulate_noise(half_space(), places);
  for (std::ptrdiff_t part = 0; part < 8; ++part) {
    Gather gather{.sample_interval = 0.02};
    for (const NoiseSensor& sensor : array.sensors) {
      const std::vector<double> all = sensor.channels[0].pieces.front().samples();
      gather.traces.push_back({static_cast<int>(gather.traces.size()) + 1,
                               sensor.east,
                               {all.begin() + 2000 * part, all.begin() + 2000 * part + 1500}});
    }
    folder.write(fmt::format("{}.sg2", part), seg2_bytes(gather));
  }
  said("init .");
  EXPECT_THAT(said("dispersion survey.toml -o out"), HasSubstr("too fast by 1/cos"));
  EXPECT_NEAR(picks().number(5, "velocity_m_s"), 230.0, 20.0);
}

TEST_F(Noise, HvJoinsTheFilesOfASensor) {
  write_array(simulate_noise(half_space(), ring_places()), "ZEN");
  said("hv noise/S1.Z.sac noise/S1.E.sac noise/S1.N.sac noise/S2.Z.sac --json -o out");
  EXPECT_EQ(Json::parse(outcome.out).at(0)["sensor"], "S1");
  EXPECT_THAT(outcome.err, HasSubstr("S2 lacks"));
  EXPECT_GT(table_of(text_of("out/hv.csv"), {"frequency_hz", "ratio"}).row_count(), 100U);
}

TEST_F(Noise, ASurveyGivesTheHvOfEachSensorOnceAndSaysWhatFailed) {
  // About 16 m of 200 m/s on stiff ground, which resonates near 3 Hz.
  NoiseField field = half_space();
  field.rayleigh = [](double f) { return 190.0 + 450.0 / (1.0 + std::pow(f / 5.5, 5)); };
  field.love = [](double f) { return 205.0 + 480.0 / (1.0 + std::pow(f / 3.5, 4)); };
  NoiseArray array = simulate_noise(field, ring_places());
  array.sensors[1].channels[1] = noise_channel_of(std::vector<double>(16'000), 0.02);
  write_array(array, "ZEN");
  replace_in("sensors.csv", "S5,", "S55,");
  replace_in("survey.toml", "0.05", "0.01");
  folder.write("survey.toml", text_of("survey.toml") +
                                  "[[line.passive]]\nsensors = 'sensors.csv'\n"
                                  "files = ['noise/S1.*', 'noise/S3.Z.sac', 'noise/S7.Z.sac']\n");
  said("run survey.toml -o out");
  EXPECT_THAT(text_of("out/L1/summary.json"), HasSubstr("S2: A component is dead"));
  const Table table = table_of(text_of("out/L1/hv.csv"), {"sensor", "ratio"});
  std::map<std::string, int> rows;
  for (std::size_t row = 0; row < table.row_count(); ++row) ++rows[table.text(row, "sensor")];
  EXPECT_EQ(rows.size(), 8U);
  EXPECT_EQ(rows["S1"], rows["S5"]);
  const std::string report = text_of("out/report.html");
  const std::string lead = "The profile resonates at ";
  EXPECT_NEAR(std::stod(report.substr(report.find(lead)).substr(lead.size(), 5)), 3.0, 0.8);
}

TEST_F(Noise, SlowHorizontalsThatEndTheCurveAreNamed) {
  NoiseArray array = simulate_noise(half_space(), ring_places());
  for (NoiseChannel& channel : std::span(array.sensors[3].channels).last(2)) {
    const std::vector<double> all = channel.pieces.front().samples();
    std::vector<double> some(all.size() / 2);
    for (std::size_t i = 0; i < some.size(); ++i) some[i] = all[2 * i];
    channel = noise_channel_of(some, 0.04);
  }
  write_array(array, "ZEN");
  EXPECT_THAT(said("dispersion survey.toml -o out"), HasSubstr("10 Hz, as the horizontals of S4 recorded only 25"));
}

TEST_F(Noise, ItsAgreementWithAnotherCurveCountsInTheVerdict) {
  write_array(simulate_noise(half_space(), ring_places()), "Z");
  replace_in("survey.toml", "0.05\n[[line]]\n", "0.01\n[[line]]\nrayleigh_curve = 'c.csv'\n");
  const auto summary_with = [&](int velocity) {
    std::string curve = "frequency_hz,velocity_m_s,error_m_s\n";
    for (int i = 0; i < 40; ++i) curve += fmt::format("{:.2f},{},3\n", 3.0 * std::pow(1.06, i), velocity);
    folder.write("c.csv", curve);
    said("invert survey.toml -o out");
    return text_of("out/L1/summary.json");
  };
  EXPECT_THAT(summary_with(230),
              AllOf(HasSubstr("noise_agrees"), Not(HasSubstr("noise_disagrees")), Not(HasSubstr("noise_misfit"))));
  EXPECT_THAT(summary_with(340), Not(HasSubstr("noise_agrees")));
  EXPECT_THAT(station()["reasons"].dump(), AllOf(HasSubstr("noise_disagrees"), HasSubstr("noise_misfit")));
}

TEST_F(Noise, ALogIsFittedOnlyIfItIsNearAndSaysSoIfThatFails) {
  open("geopsy-model-export");
  folder.write("fast.csv", "top_m,bottom_m,vsv_m_s\n0,3,500\n");
  folder.write("survey.toml",
               "[inversion]\neffort = 0.01\n[[line]]\nrayleigh_curve = 'c.txt'\n[[line.log]]\n"
               "file = 'fast.csv'\nuse = 'fit'\n");
  said("invert survey.toml -o out");
  EXPECT_THAT(station()["reasons"].dump(), HasSubstr("log_not_fitted"));
  folder.write("survey.toml", text_of("survey.toml") + "distance_m = 3000\n");
  EXPECT_THAT(said("invert survey.toml -o out"), HasSubstr("compared and not fitted"));
  EXPECT_EQ(station()["logs"][0]["use"], "compare");
}

TEST_F(Noise, HvAgreesWithGeopsy) {
  SKIP_WITHOUT_EXTERNAL_DATA("field/hv-noise");
  for (const auto& [name, peak] : {std::pair("STN11.A2_C50", 0.708), {"STN12.A2_C150", 0.799}}) {
    const std::string file = external_path(fmt::format("field/hv-noise/UT.{}.miniseed", name));
    EXPECT_NEAR(Json::parse(run_program({"hv", file, "--json"}).out).at(0)["f0_hz"].get<double>(), peak, 0.05 * peak);
    const Table ours = table_of(run_program({"hv", file, "--keep-transients"}).out, {"frequency_hz", "ratio"});
    const Table theirs =
        read_table(external_path(fmt::format("field/hv-noise/reference_{}.csv", name)), {{"frequency_hz", "ratio"}});
    std::array<std::vector<double>, 2> curve;
    for (std::size_t row = 0; row < ours.row_count(); ++row) {
      curve[0].push_back(ours.number(row, "frequency_hz"));
      curve[1].push_back(ours.number(row, "ratio"));
    }
    std::vector<double> gaps;
    gaps.reserve(theirs.row_count());
    for (std::size_t row = 0; row < theirs.row_count(); ++row)
      gaps.push_back(std::abs(
          interpolate(curve[0], curve[1], theirs.number(row, "frequency_hz")) / theirs.number(row, "ratio") - 1.0));
    fmt::print("{}: median difference from Geopsy's H/V {:.2f}%\n", name, 100.0 * median(gaps));
    EXPECT_LT(median(gaps), 0.05);
  }
}

TEST_F(Noise, ALogChecksTheProfileUnlessItIsFitted) {
  open("geopsy-model-export");
  const auto run_with = [&](const std::string& keys) {
    folder.write("survey.toml", "[inversion]\neffort = 0.1\n[[line]]\nrayleigh_curve = 'c.txt'\n[[line.log]]\n" + keys);
    said("invert survey.toml -o out");
    return station();
  };
  // A Rayleigh wave of 150 m/s at its shortest needs about 160 m/s at the top.
  folder.write("good.csv", "Depth (m);Vs (m/s)\n0,5;160\n1,5;162\n2,5;165\n");
  const Json good = run_with("file = 'good.csv'");
  EXPECT_EQ(good["logs"][0]["compared_m"], 3.0);
  EXPECT_LT(good["logs"][0]["mean_absolute_difference"].get<double>(), 0.05);
  EXPECT_THAT(good["reasons"].dump(), Not(HasSubstr("log_")));
  folder.write("bad.ags",
               "\"GROUP\",\"ISTA\"\n\"HEADING\",\"LOCA_ID\",\"ISTA_TOP\",\"ISTA_BASE\",\"ISTA_WVTY\",\"ISTA_WVL\"\n"
               "\"UNIT\",\"\",\"m\",\"m\",\"\",\"m/"
               "s\"\n\"DATA\",\"A\",\"0\",\"9\",\"S\",\"420\"\n\"DATA\",\"B\",\"0\",\"14\",\"P\",\"700\"\n");
  const Json bad = run_with("file = 'bad.ags'\nhole = 'A'");
  EXPECT_EQ(bad["logs"][0]["share_inside"], 0.0);
  EXPECT_THAT(bad["reasons"].dump(), HasSubstr("log_disagrees"));
  replace_in("survey.toml", "hole = 'A'", "");
  expect_refusal(attempt("check survey.toml"), {"bad.ags", "A and B", "`hole`"});

  const auto width_at_depth = [&] {
    const Table rows = table_of(text_of("out/L1/profile.csv"), {"vsv_m_s_p05", "vsv_m_s_p95"});
    return rows.number(rows.row_count() - 1, "vsv_m_s_p95") - rows.number(rows.row_count() - 1, "vsv_m_s_p05");
  };
  const double free_width = width_at_depth();
  folder.write("deep.csv", "top_m,bottom_m,vsv_m_s\n11,20,330\n");
  EXPECT_EQ(run_with("file = 'deep.csv'\nuse = 'fit'")["logs"][0]["use"], "fit");
  EXPECT_LT(width_at_depth(), 0.7 * free_width);
}

}  // namespace
}  // namespace stratawave::testing
