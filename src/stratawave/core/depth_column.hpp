#pragma once

#include <vector>

namespace stratawave {

struct DepthStep {
  double top = 0.0;  ///< Depth below the surface, m.
  double value = 0.0;
};

/// A quantity that is constant within depth intervals, such as a velocity or a density. Tops rise from 0, and the last
/// step goes on without end. An empty column means that the quantity is unknown.
using DepthColumn = std::vector<DepthStep>;

/// The value at a depth; a boundary belongs to the step below it. The column must not be empty.
[[nodiscard]] double value_at(const DepthColumn& column, double depth);

/// The travel-time average of a velocity column between two depths: (bottom - top) / integral of dz / v.
[[nodiscard]] double harmonic_mean(const DepthColumn& column, double top, double bottom);

}  // namespace stratawave
