#include "stratawave/soil/fits/calibration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/numerics/statistics.hpp"
#include "stratawave/soil/detail/curve_fitting.hpp"

namespace stratawave {

void TriaxialRecord::validate() const {
  const std::size_t count = axial_strain.size();
  detail::require_of_test(name, count >= 5, "has fewer than five readings");
  detail::require_of_test(name,
                          deviator.size() == count && mean_stress.size() == count &&
                              (volumetric_strain.empty() || volumetric_strain.size() == count),
                          "has columns of different lengths");
  detail::require_of_test(name, mean_stress.front() > 0.0, "starts at a mean effective stress that is not above 0");
  detail::require_of_test(name, deviator[peak()] * axial_strain[peak()] > 0.0,
                          "has no deviator that grows with the axial strain");
}

std::size_t TriaxialRecord::peak() const {
  return std::ranges::max_element(deviator, {}, [](double value) { return std::abs(value); }) - deviator.begin();
}

const Estimate* find_estimate(const std::vector<NamedEstimate>& estimates, std::string_view name) {
  const auto found = std::ranges::find(estimates, name, &NamedEstimate::name);
  return found == estimates.end() ? nullptr : &found->estimate;
}

namespace detail {

std::vector<std::size_t> thinned_readings(const std::vector<std::size_t>& readings, std::size_t most) {
  if (readings.size() <= most) return readings;
  std::vector<std::size_t> kept(most);
  for (std::size_t i = 0; i < most; ++i) kept[i] = readings[i * (readings.size() - 1) / (most - 1)];
  return kept;
}

std::vector<double> values_at(const std::vector<double>& column, std::span<const std::size_t> readings) {
  return numbers_of(readings, [&](std::size_t i) { return column[i]; });
}

LoadingStages loading_stages(const TriaxialRecord& record) {
  const double peak = record.deviator[record.peak()];
  const std::size_t count = record.deviator.size();
  LoadingStages stages;
  for (std::size_t turn = 0; turn < count;) {
    stages.first_loading.push_back(turn);
    std::vector<std::size_t> behind;
    double drop = 0.0;
    std::size_t next = turn + 1;
    for (; next < count && (record.axial_strain[next] - record.axial_strain[turn]) * peak <= 0.0; ++next) {
      behind.push_back(next);
      drop = std::max(drop, (record.deviator[turn] - record.deviator[next]) / peak);
    }
    if (drop > 0.15) {
      behind.insert(behind.begin(), turn);
      stages.loops.push_back(std::move(behind));
    } else {
      stages.first_loading.insert(stages.first_loading.end(), behind.begin(), behind.end());
    }
    turn = next;
  }
  return stages;
}

void check_isotropic_start(const TriaxialRecord& record, Diagnostics& diagnostics) {
  if (record.axial_strain.front() != 0.0 || std::abs(record.deviator.front() / record.deviator[record.peak()]) < 0.1) {
    return;
  }
  diagnostics.warn("anisotropic_start",
                   fmt::format("The test {} starts at q = {:.0f} kPa, but the model starts from an isotropic stress. "
                               "Its stiffness will be overstated.",
                               record.name, record.deviator.front() / 1e3));
}

void measure_deviator_misfit(std::span<const TriaxialRecord> records, TriaxialFit& fit) {
  std::vector<double> all;
  for (std::size_t t = 0; t < records.size(); ++t) {
    FittedTriaxialTest& test = fit.tests[t];
    const double peak = records[t].deviator[records[t].peak()];
    std::vector<double> residuals = values_at(records[t].deviator, test.readings);
    for (std::size_t i = 0; i < residuals.size(); ++i) residuals[i] = (test.model[i].deviator - residuals[i]) / peak;
    test.rms_fraction = root_mean_square(residuals);
    all.insert(all.end(), residuals.begin(), residuals.end());
  }
  fit.rms_fraction = root_mean_square(all);
  if (fit.rms_fraction <= 0.05) return;
  fit.diagnostics.warn("poor_fit", fmt::format("The model misses the deviator by {:.1f}% of the peak (rms), so its "
                                               "parameters describe these tests only roughly. Look at the figure, and "
                                               "check that all tests are of one soil at one density.",
                                               100.0 * fit.rms_fraction));
}

}  // namespace detail
}  // namespace stratawave
