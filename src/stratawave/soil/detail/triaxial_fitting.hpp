#pragma once

#include <span>
#include <vector>

#include "stratawave/soil/fits/calibration.hpp"

namespace stratawave::detail {

/// At most `most` of the readings, evenly spread, with the first and the last.
[[nodiscard]] std::vector<std::size_t> thinned_readings(const std::vector<std::size_t>& readings, std::size_t most);

[[nodiscard]] std::vector<double> values_at(const std::vector<double>& column, std::span<const std::size_t> readings);

struct LoadingStages {
  std::vector<std::size_t> first_loading;
  std::vector<std::vector<std::size_t>> loops;  ///< Each of unloading and reloading.
};

/// A loop is a run of readings behind the greatest strain so far, in which the deviator falls by more than noise can
/// explain.
[[nodiscard]] LoadingStages loading_stages(const TriaxialRecord& record);

/// Warns of a test that does not start from an isotropic stress.
void check_isotropic_start(const TriaxialRecord& record, Diagnostics& diagnostics);

/// Sets the misfits of the deviator from the tests' models, and warns if it is large.
void measure_deviator_misfit(std::span<const TriaxialRecord> records, TriaxialFit& fit);

}  // namespace stratawave::detail
