#pragma once

#include <string>

#include "stratawave/results/line_results.hpp"

namespace stratawave::cli {

/// A short table of the middle station's profile, and a row for each station. Empty if the line has no profile.
[[nodiscard]] std::string overview_of(const LineResults& line);

}  // namespace stratawave::cli
