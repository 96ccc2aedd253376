#pragma once

#include "stratawave/results/line_results.hpp"
#include "stratawave/results/summary/stage_output.hpp"

namespace stratawave {

/// One of `inversion.stations` in summary.json.
[[nodiscard]] Json summary_of(const InvertedStation& station);

/// Reads all of them back from the part `inversion`. Their rows are in other files.
[[nodiscard]] std::vector<StationResults> stations_from(const Json& inversion);

/// Makes the refraction's part state the water table of a station's part, so that the line has just one. With an empty
/// station, it is where the first breaks alone find V_PH to rise.
void align_water_table(const Json& station, Json& refraction);

}  // namespace stratawave
