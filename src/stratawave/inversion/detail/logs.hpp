#pragma once

#include "stratawave/inversion/profile.hpp"

namespace stratawave::detail {

/// The fitted logs of a station, in blocks down to a little below what the waves reach.
[[nodiscard]] std::vector<VelocityLog> blocked_logs(const StationData& data);

/// Of the model against each block, in standard deviations.
[[nodiscard]] std::vector<double> log_residuals(std::span<const VelocityLog> blocked, const GroundModel& model);

/// Sets the profile's comparisons, and warns of a log that is a check and contradicts it.
void compare_logs(const StationData& data, Profile& profile, Diagnostics& diagnostics);

}  // namespace stratawave::detail
