#pragma once

#include <span>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/picks.hpp"

namespace stratawave {

/// Warns where a gather's stated geometry and timing contradict its traces, judged by when the strong energy reaches
/// each geophone:
/// - "source_misplaced": it comes first at a geophone far from the stated source;
/// - "time_zero": it comes before the blow, faster than any rock, or long after the blow at no offset.
/// Trigger errors of a few milliseconds are too small for this; the first-break picker finds those.
void check_shot(const Gather& gather, Diagnostics& diagnostics);

/// Warns ("time_zero") if the first breaks of one component, carried back from the two nearest each source, miss time
/// zero by 3 ms or more. It finds a delay that all shots share, and needs a source within about a spacing of a
/// geophone.
void check_common_delay(std::span<const FirstBreak> picks, Diagnostics& diagnostics);

}  // namespace stratawave
