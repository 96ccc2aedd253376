#include <algorithm>
#include <cmath>

#include "field/site_run.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/results/tables/profile_table.hpp"

namespace stratawave {
namespace {

using testing::SiteRun;

struct Score {
  std::vector<double> errors;
  std::vector<double> inside;
  std::vector<double> widths;
};

/// Against the model that the records were computed from, every 0.1 m of the top 12 m.
Score score(const SiteRun& site, const std::string& column) {
  const Table truth = read_table(site.site / "true_model.csv", {{"top_m", "vph_m_s", "vsv_m_s", "vsh_m_s"}});
  DepthColumn expected;
  for (std::size_t i = 0; i < truth.row_count(); ++i) {
    expected.push_back({truth.number(i, "top_m"), truth.has(column)
                                                      ? truth.number(i, column)
                                                      : truth.number(i, "vsh_m_s") / truth.number(i, "vsv_m_s")});
  }
  const std::vector<ProfileRow> rows = read_profile_table(site.line() / "profile.csv").at(0).rows;
  Score result;
  for (int step = 0; step < 120; ++step) {
    const double depth = 0.05 + 0.1 * step;
    const auto row = std::partition_point(rows.begin(), rows.end(), [&](auto& above) { return above.bottom <= depth; });
    const Estimate found = rows.at(row - rows.begin()).values.at(column);
    const double value = value_at(expected, depth);
    result.errors.push_back(std::abs(found.value / value - 1));
    if (!found.interval) continue;
    result.inside.push_back(found.interval->p05 <= value && value <= found.interval->p95 ? 1 : 0);
    result.widths.push_back((found.interval->p95 - found.interval->p05) / value);
  }
  return result;
}

TEST(Terrace, SeparateInversion) {
  SiteRun site(testing::source_path("survey_examples/terrace"));
  site.survey.inversion.method = InversionMethod::separate;
  site.run(Stage::invert);
  for (const std::string column : {"vph_m_s", "vsv_m_s", "vsh_m_s"}) {
    EXPECT_LE(site.figure("separate: median error of " + column, median(score(site, column).errors)), 0.06);
    EXPECT_LE(site.figure("separate: mean error of " + column, mean(score(site, column).errors)), 0.10);
  }
  EXPECT_NEAR(site.figure("separate: water table (m)", site.results().stations.at(0).water_table->value), 2.5, 0.4);
  EXPECT_EQ(read_profile_table(site.line() / "profile.csv").size(), 1U);
}

TEST(Terrace, JointInversion) {
  SiteRun site(testing::source_path("survey_examples/terrace"));
  site.survey.inversion.method = InversionMethod::joint;
  site.run(Stage::invert);
  for (const std::string column : {"vph_m_s", "vsv_m_s", "vsh_m_s"}) {
    const Score found = score(site, column);
    EXPECT_LE(site.figure("joint: median error of " + column, median(found.errors)), 0.04);
    EXPECT_GE(site.figure("joint: truth inside the interval of " + column, mean(found.inside)), 0.8);
  }
  EXPECT_LE(site.figure("joint: mean error of V_SH/V_SV", mean(score(site, "shear_anisotropy").errors)), 0.03);
  // To be of use, the interval must not reach the next layer's velocity on both sides. The least step is 190 / 150.
  EXPECT_LT(site.figure("joint: median width of the interval of V_SV", median(score(site, "vsv_m_s").widths)),
            2 * (190.0 / 150 - 1));
  EXPECT_NEAR(site.figure("joint: water table (m)", site.results().stations.at(0).water_table->value), 2.5, 0.4);
}

TEST(Terrace, TheSectionIsFlat) {
  const SiteRun site(testing::source_path("survey_examples/terrace"));
  site.run(Stage::refraction);
  const Table cells = read_table(site.line() / "vph_section.csv", {{"distance_m", "depth_m", "vph_m_s"}});
  std::vector<double> dry;
  std::vector<double> saturated;
  for (std::size_t i = 0; i < cells.row_count(); ++i) {
    if (cells.number(i, "depth_m") < 2) dry.push_back(cells.number(i, "vph_m_s"));
    if (cells.number(i, "depth_m") > 3) saturated.push_back(cells.number(i, "vph_m_s"));
  }
  for (const auto& [name, values] : {std::pair("dry", dry), std::pair("saturated", saturated)}) {
    EXPECT_LE(site.figure(fmt::format("section: 5 to 95% range of V_PH in {} ground", name),
                          (quantile(values, 0.95) - quantile(values, 0.05)) / median(values)),
              0.10);
  }
}

}  // namespace
}  // namespace stratawave
