#pragma once

#include "stratawave/survey/line_data.hpp"

// What a line has besides its shots, for the ground below their reach.

namespace stratawave::detail {

/// The sensors of one block, with their places. Those that cannot serve are left out with a warning; an array that is
/// left with too few, or whose clocks never overlap, is an InputError that names them.
[[nodiscard]] NoiseArray load_array(const NoiseSet& set, const CoordinateSystem& crs, Diagnostics& diagnostics);

/// One log for each velocity that the file has.
[[nodiscard]] std::vector<VelocityLog> load_logs(const LogFile& log, Diagnostics& diagnostics);

}  // namespace stratawave::detail
