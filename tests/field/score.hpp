#pragma once

#include <algorithm>
#include <cmath>

#include "field/site_run.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/results/tables/profile_table.hpp"

namespace stratawave::testing {

struct Score {
  std::vector<double> errors;
  std::vector<double> signed_errors;
  std::vector<double> inside;
  std::vector<double> widths;
};

/// Against the model that the records were computed from, every 0.1 m of the top 12 m.
inline Score score(const SiteRun& site, const std::string& column) {
  const Table truth = read_table(site.site / "true_model.csv", {{"top_m", "vsv_m_s"}});
  DepthColumn expected;
  for (std::size_t i = 0; i < truth.row_count(); ++i) {
    const double value = column == "damping_ratio"      ? 0.5 / truth.number(i, "quality")
                         : column == "shear_anisotropy" ? truth.number(i, "vsh_m_s") / truth.number(i, "vsv_m_s")
                                                        : truth.number(i, column);
    expected.push_back({truth.number(i, "top_m"), value});
  }
  const std::vector<ProfileRow> rows = read_profile_table(site.line() / "profile.csv").at(0).rows;
  Score result;
  for (int step = 0; step < 120; ++step) {
    const double depth = 0.05 + 0.1 * step;
    const auto row = std::partition_point(rows.begin(), rows.end(), [&](auto& above) { return above.bottom <= depth; });
    const Estimate found = rows.at(row - rows.begin()).values.at(column);
    const double value = value_at(expected, depth);
    result.signed_errors.push_back(found.value / value - 1);
    result.errors.push_back(std::abs(result.signed_errors.back()));
    if (!found.interval) continue;
    result.inside.push_back(found.interval->p05 <= value && value <= found.interval->p95 ? 1 : 0);
    result.widths.push_back((found.interval->p95 - found.interval->p05) / value);
  }
  return result;
}

}  // namespace stratawave::testing
