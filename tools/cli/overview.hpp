#pragma once

#include <string>

#include "stratawave/results/line_results.hpp"

namespace stratawave::cli {

/// What ends a run. With the profile: the verdict, at most five things to act on, the layers of the middle station and
/// a row for each station. Without: the warnings, and what was assumed of this line. `context` leads each message.
void print_outcome(const LineResults& line, const std::string& context, bool with_profile);

}  // namespace stratawave::cli
