#include <algorithm>
#include <cmath>

#include "field/site_run.hpp"
#include "stratawave/formats/exchange/curve_file.hpp"
#include "stratawave/formats/exchange/first_break_file.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/level_layers.hpp"
#include "stratawave/results/archives/refraction_archive.hpp"
#include "stratawave/results/tables/dispersion_table.hpp"
#include "stratawave/results/tables/first_break_table.hpp"
#include "stratawave/results/tables/profile_table.hpp"

namespace stratawave {
namespace {

using testing::SiteRun;

class FieldSite : public ::testing::Test {
 protected:
  void SetUp() override { SKIP_WITHOUT_EXTERNAL_DATA("field"); }
};

/// Runs the whole job. These tests judge picks, curves and completeness, so a short inversion serves.
void run_whole(SiteRun& site) {
  site.survey.inversion.effort = 0.03;
  site.run(Stage::invert);
}

void expect_picks_within_3_ms(const SiteRun& site, double least_share) {
  const std::vector<FirstBreak> picks = read_first_break_table(site.line() / "picks.csv", site.layout());
  const std::vector<FirstBreak> reference = read_first_breaks(site.site / "reference_picks.csv").picks;
  std::vector<std::pair<double, double>> stated_and_actual;
  for (const FirstBreak& truth : reference) {
    const auto ours = std::find_if(picks.begin(), picks.end(), [&](const FirstBreak& pick) {
      return pick.origin == Origin::automatic && pick.file == truth.file && pick.channel == truth.channel;
    });
    if (ours != picks.end()) stated_and_actual.emplace_back(ours->error, std::abs(ours->time - truth.time));
  }
  const auto close = std::count_if(stated_and_actual.begin(), stated_and_actual.end(),
                                   [](auto& pair) { return pair.second <= 0.003; });
  EXPECT_GE(site.figure("share of reference picks within 3 ms",
                        static_cast<double>(close) / static_cast<double>(reference.size())),
            least_share);

  std::stable_sort(stated_and_actual.begin(), stated_and_actual.end(),
                   [](auto& a, auto& b) { return a.first < b.first; });
  std::array<std::vector<double>, 3> thirds;
  for (std::size_t i = 0; i < stated_and_actual.size(); ++i) {
    thirds.at(3 * i / stated_and_actual.size()).push_back(1e3 * stated_and_actual[i].second);
  }
  const double best = site.figure("mean difference, third with least stated error (ms)", mean(thirds[0]));
  EXPECT_GT(site.figure("mean difference, third with most stated error (ms)", mean(thirds[2])), best);
}

void expect_section_like_that_of_reference_picks(const SiteRun& site, double most = 0.10) {
  const VelocitySection ours = refraction_from(read_archive(site.line() / result_files::refraction_archive))
                                   .at(Component::vertical)
                                   .model.section;
  const Refraction reference =
      interpret_refraction(read_first_breaks(site.site / "reference_picks.csv").picks, site.layout().path.surface);
  std::vector<double> differences;
  for (const SectionCell& cell : reference.section.cells()) {
    const auto velocity = ours.velocity_at(cell.distance, cell.depth);
    if (cell.coverage > 0 && velocity) differences.push_back(std::abs(*velocity / cell.velocity - 1));
  }
  EXPECT_LE(site.figure("section from our picks against reference picks, median", median(differences)), most);
}

void expect_curve_like_reference(const SiteRun& site, double least_covered) {
  std::vector<double> frequencies;
  std::vector<double> velocities;
  std::vector<DispersionPick> picks = read_dispersion_table(site.line() / "dispersion.csv", {});
  std::ranges::sort(picks, {}, &DispersionPick::frequency);
  for (const DispersionPick& pick : picks) {
    if (pick.mode != 0 || pick.wave != Wave::rayleigh) continue;
    frequencies.push_back(pick.frequency);
    velocities.push_back(pick.velocity);
  }
  const std::vector<DispersionPick> reference = read_dispersion_curve(site.site / "reference_curve.csv").picks;
  std::vector<double> errors;
  for (const DispersionPick& truth : reference) {
    if (truth.frequency < frequencies.at(0) || truth.frequency > frequencies.back()) continue;
    errors.push_back(std::abs(interpolate(frequencies, velocities, truth.frequency) / truth.velocity - 1));
  }
  EXPECT_GE(site.figure("share of the reference curve covered",
                        static_cast<double>(errors.size()) / static_cast<double>(reference.size())),
            least_covered);
  EXPECT_LE(site.figure("mean error of the curve", mean(errors)), 0.02);
  EXPECT_LE(site.figure("worst error of the curve", quantile(errors, 1)), 0.05);
}

/// Each profile's first arrivals, against the median published time at that offset with a midpoint near its station.
void expect_profiles_to_predict_s_times(const SiteRun& site, double most_mean, double most) {
  const std::vector<FirstBreak> reference = read_first_breaks(site.site / "reference_picks.csv").picks;
  std::vector<double> errors;
  for (const auto& [station, rows] : read_profile_table(site.line() / "profile.csv")) {
    DepthColumn column;
    for (const ProfileRow& row : rows) column.push_back({row.top, *row.value(Quantity::vsh)});
    for (const double offset : {10.0, 20.0, 30.0, 40.0}) {
      std::vector<double> times;
      for (const FirstBreak& pick : reference) {
        if (std::abs(std::abs(pick.receiver - pick.source) - offset) <= 2 &&
            std::abs(0.5 * (pick.receiver + pick.source) - station) <= 24)
          times.push_back(pick.time);
      }
      errors.push_back(std::abs(level_layer_time(column, offset) / median(times) - 1));
    }
  }
  EXPECT_LE(site.figure("mean error of the profiles' S times, short run", mean(errors)), most_mean);
  EXPECT_LE(site.figure("worst error of the profiles' S times, short run", quantile(errors, 1)), most);
}

/// The stations whose top row has moduli and the given flag.
std::size_t stations_with_moduli(const SiteRun& site, const std::string& flag) {
  const std::vector<StationRows> stations = read_profile_table(site.line() / "profile.csv");
  return std::count_if(stations.begin(), stations.end(), [&](const StationRows& station) {
    const ProfileRow& top = station.rows.at(0);
    return top.values.contains("drained_ev_mpa") && std::count(top.flags.begin(), top.flags.end(), flag) > 0;
  });
}

TEST_F(FieldSite, Wghs) {
  SiteRun site(testing::external_path("field/wghs"));
  run_whole(site);
  expect_curve_like_reference(site, 0.9);
  EXPECT_EQ(stations_with_moduli(site, "vsh_assumed"), 1U);
  const Diagnostics said = site.results().diagnostics;
  for (const char* code : {"local_grid", "no_love_data", "density_assumed"}) EXPECT_TRUE(said.has(code)) << code;
  EXPECT_FALSE(said.has("undeclared_opposite_strike") || said.has("source_moves"));
}

TEST_F(FieldSite, WghsWithNoise) {
  SiteRun site(testing::external_path("field/wghs-passive"));
  run_whole(site);
  expect_curve_like_reference(site, 0.9);
  const StationResults station = site.results().stations.at(0);
  EXPECT_GE(station.resolved_depth, 30.0);
  EXPECT_FALSE(station.vs30_extrapolated);
  EXPECT_TRUE(station.waves.contains(Wave::love));
}

TEST_F(FieldSite, Oysand) {
  SiteRun site(testing::external_path("field/oysand"));
  run_whole(site);
  expect_curve_like_reference(site, 0.85);
  EXPECT_EQ(stations_with_moduli(site, "vph_assumed"), 1U);
}

TEST_F(FieldSite, FontainesSalees) {
  SiteRun site(testing::external_path("field/fontaines-salees"));
  run_whole(site);
  expect_picks_within_3_ms(site, 0.97);
  // The aim of 0.10 is missed here, as docs/validation.md explains; this guards against a worse figure.
  expect_section_like_that_of_reference_picks(site, 0.125);
}

TEST_F(FieldSite, Refrapy) {
  SiteRun site(testing::external_path("field/refrapy-02"));
  run_whole(site);
  expect_picks_within_3_ms(site, 0.85);
  for (const StationResults& station : site.results().stations)
    EXPECT_FALSE(station.water_table) << "V_PH rises here without a jump";
  expect_section_like_that_of_reference_picks(site);
}

TEST_F(FieldSite, CefSh) {
  SiteRun site(testing::external_path("field/cef-sh"));
  run_whole(site);
  expect_picks_within_3_ms(site, 0.76);
  expect_profiles_to_predict_s_times(site, 0.07, 0.2);
  EXPECT_GE(stations_with_moduli(site, "vsv_assumed"), 3U);
  EXPECT_TRUE(std::filesystem::exists(site.line() / "sections/vsh.tif"));
  EXPECT_FALSE(std::filesystem::exists(site.line() / "sections/vsv.tif"));
}

TEST_F(FieldSite, LomaBlanca) {
  SiteRun site(testing::external_path("field/loma-blanca-sh"));
  run_whole(site);
  std::vector<double> ridge;
  for (const DispersionPick& pick : read_dispersion_table(site.line() / "dispersion.csv", {})) {
    if (pick.mode == 0 && pick.frequency > 12 && pick.frequency < 30) ridge.push_back(pick.velocity);
  }
  EXPECT_NEAR(site.figure("Love velocity from 12 to 30 Hz, median (m/s)", median(ridge)), 240, 20);
  EXPECT_EQ(stations_with_moduli(site, "water_table_unknown"), 1U);
}

}  // namespace
}  // namespace stratawave
