#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/gather.hpp"
#include "stratawave/core/picks.hpp"
#include "stratawave/signal/filter.hpp"

namespace stratawave {

/// Limits that a user may set; the picker finds its own from the records, so they are seldom needed.
struct FirstBreakOptions {
  PassBand band;                           ///< A causal filter applied before picking.
  std::optional<double> minimum_offset;    ///< Traces nearer to the source are left unpicked, m.
  std::optional<double> maximum_offset;    ///< Traces farther from the source are left unpicked, m.
  std::optional<double> slowest_velocity;  ///< No pick is later than offset over this, m/s.
  std::optional<double> fastest_velocity;  ///< No pick is earlier than offset over this, m/s.
  std::optional<double> latest_time;       ///< No pick is later than this after the blow, s.
};

struct FirstBreakResult {
  /// In the order of the gathers, and by channel within each. A trace with no credible onset has no pick.
  std::vector<FirstBreak> picks;
  Diagnostics diagnostics;
};

/// Picks the first arrivals of one line: P on vertical records, S on transverse ones.
///
/// The gathers must share one component and have their dead channels removed. They may differ in sample interval,
/// length and pre-trigger. Gathers with no time zero are left out. Times are as recorded: a shot whose trigger seems
/// wrong is named in a warning and is not corrected. Throws std::invalid_argument on impossible options.
[[nodiscard]] FirstBreakResult pick_first_breaks(std::span<const Gather> gathers,
                                                 const FirstBreakOptions& options = {});

}  // namespace stratawave
