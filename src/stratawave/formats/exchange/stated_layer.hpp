#pragma once

#include <span>

#include "stratawave/core/layered_model.hpp"

namespace stratawave {

/// A layer as a person gives it, in m, m/s and kg/m3.
struct StatedLayer {
  double thickness = 0.0;
  double vph = 0.0;
  double vpv = 0.0;
  double vsv = 0.0;
  double vsh = 0.0;
  double eta = 1.0;
  double density = 0.0;
};

/// Holds the layers to what read_layered_model asks of a file. An InputError names the layer, counted from 1.
[[nodiscard]] LayeredModel checked_model(std::span<const StatedLayer> layers);

}  // namespace stratawave
