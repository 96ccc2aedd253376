#pragma once

#include "stratawave/results/line_results.hpp"
#include "stratawave/results/summary/stage_output.hpp"

namespace stratawave {

/// One of `inversion.stations` in summary.json.
[[nodiscard]] Json summary_of(const InvertedStation& station);

/// Reads all of them back from the part `inversion`. Their rows are in other files.
[[nodiscard]] std::vector<StationResults> stations_from(const Json& inversion);

}  // namespace stratawave
