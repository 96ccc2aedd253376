#include <algorithm>
#include <cmath>

#include "field/score.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/results/tables/profile_table.hpp"

namespace stratawave {
namespace {

using testing::Score;
using testing::score;
using testing::SiteRun;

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
  // To be of use, the interval must be narrower than the least step between two layers, which is 190 / 150.
  EXPECT_LT(site.figure("joint: median width of the interval of V_SV", median(score(site, "vsv_m_s").widths)),
            190.0 / 150 - 1);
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
