#pragma once

#include <optional>
#include <span>
#include <string>

#include "stratawave/design/design.hpp"

namespace stratawave {

struct StationDesign {
  double station = 0.0;  ///< Distance along the line, m.
  std::optional<double> ground_elevation;
  DesignProfile design;
};

/// design.csv: the rows, with the measured moduli and all quantities of a design.
[[nodiscard]] std::string format_design_table(std::span<const StationDesign> stations);

/// fe_layers.csv: the layers, with their elastic constants, strength and secant moduli.
[[nodiscard]] std::string format_fe_layer_table(std::span<const StationDesign> stations);

}  // namespace stratawave
