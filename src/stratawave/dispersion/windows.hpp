#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/core/gather.hpp"

namespace stratawave {

/// The stretch of a line whose receivers give one station its curves. Distances along the line, m; both ends belong.
struct SpreadWindow {
  double station = 0.0;
  double first_receiver = 0.0;
  double last_receiver = 0.0;
};

struct WindowOptions {
  std::optional<double> length;  ///< m. Longer windows see deeper and blur changes along the line.
  std::optional<double> step;    ///< m between stations; at most a third of the length if left out.

  /// Throws std::invalid_argument unless each given value is positive.
  void validate() const;
};

/// The windows of a line, by rising station, from all its gathers of both components. Unless a length or a step is
/// given, a line of up to about 100 m has one window, with its station at the middle of the receivers; a longer line
/// has rolling windows that reach both its ends. No gathers give no windows.
[[nodiscard]] std::vector<SpreadWindow> plan_windows(std::span<const Gather> gathers,
                                                     const WindowOptions& options = {});

}  // namespace stratawave
