#pragma once

#include <span>

#include "stratawave/arrivals/detail/shot_picks.hpp"
#include "stratawave/arrivals/first_breaks.hpp"

namespace stratawave::detail {

/// The picks of a line, with warnings on what was left out and on shifted shots.
[[nodiscard]] FirstBreakResult report_picks(std::span<const ShotPicks> shots);

}  // namespace stratawave::detail
