#pragma once

#include <vector>

#include "stratawave/survey/detail/shots.hpp"

namespace stratawave::detail {

/// Distances along the line, m.
struct ShotGeometry {
  double source = 0.0;
  std::vector<double> receivers;  ///< One for each trace of the shot.
};

/// The place of every source and receiver, from the survey file or else from the headers. Map coordinates in the
/// headers are reduced to distances along `path`; they also fill in whatever course or elevations the path lacks.
/// A position that is absent or plainly unset is an InputError that names the key which supplies it.
[[nodiscard]] std::vector<ShotGeometry> resolve_geometry(const std::vector<RawShot>& shots, const CoordinateSystem& crs,
                                                         LinePath& path, Diagnostics& diagnostics);

}  // namespace stratawave::detail
