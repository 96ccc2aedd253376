#pragma once

#include <span>
#include <vector>

#include "stratawave/core/depth_column.hpp"

namespace stratawave {

/// A level layer in which the wavefront is an ellipse.
struct LevelLayer {
  double top = 0.0;                  ///< Depth, m.
  double horizontal_velocity = 0.0;  ///< m/s
  double vertical_velocity = 0.0;    ///< m/s
};

/// The first arrival (s) at each offset x (m): the direct wave, or the earliest head wave along a layer of horizontal
/// velocity v, t = x / v + sum over the layers above of 2 h sqrt(1 - (v_horizontal / v)^2) / v_vertical.
[[nodiscard]] std::vector<double> level_layer_times(std::span<const LevelLayer> layers,
                                                    std::span<const double> offsets);

/// The same at one offset, on isotropic layers of the given velocities.
[[nodiscard]] double level_layer_time(const DepthColumn& velocity, double offset);

}  // namespace stratawave
