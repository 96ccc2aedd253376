#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "stratawave/core/gather.hpp"
#include "stratawave/survey/projection.hpp"

namespace stratawave {

/// Where everything on a line is: all that the later stages and the map need of its records.
struct LineLayout {
  std::string site;
  std::string line;
  CoordinateSystem crs;
  LinePath path;
  /// The gathers without their samples. Shots that are known only from imported picks have no name.
  std::vector<Gather> shots;

  /// On the survey's grid. A line with no coordinates lies along x on a local grid, and nowhere on a real one.
  [[nodiscard]] std::optional<MapPoint> place_at(double distance) const;
  /// x, y and elevation (m) at a depth (m) under a distance along the line; unknown ground is at elevation 0.
  [[nodiscard]] std::optional<std::array<double, 3>> vertex_at(double distance, double depth) const;
  /// The distance of every live geophone, each once and rising, m.
  [[nodiscard]] std::vector<double> receivers() const;
};

}  // namespace stratawave
