#pragma once

#include <span>
#include <vector>

#include "stratawave/inversion/inversion.hpp"

// A shot with a wrong geometry shows where sound shots outnumber it, and passes where they do not. So the stations of a
// line tell each other which shots they left out.

namespace stratawave::detail {

struct StationShots {
  double station = 0.0;           ///< m
  std::vector<ShotLabel> fitted;  ///< One for each spread.
  std::vector<ShotLabel> strays;
  bool strays_count = false;  ///< They were enough to make the station doubtful.
};

[[nodiscard]] StationShots shots_of(double station, const StationData& data, const Inversion& inversion);

/// Warns if a station fits a shot that made another doubtful, or rests mostly on shots that others left out.
void check_shared_shots(const StationShots& own, std::span<const StationShots> line, Diagnostics& diagnostics);

}  // namespace stratawave::detail
