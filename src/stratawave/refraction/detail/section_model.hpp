#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "stratawave/refraction/detail/observations.hpp"
#include "stratawave/refraction/detail/ray_network.hpp"
#include "stratawave/refraction/tomography.hpp"

namespace stratawave::detail {

/// The layer whose top stays sharp in the section: the water table in soil, or else the strongest jump. 0 if none.
[[nodiscard]] std::size_t sharp_layer(const LayeredRefraction& model);

[[nodiscard]] inline bool is_water_table_sharp(const LayeredRefraction& model) {
  return model.water_table && model.water_table->depth > 0.0 &&
         model.layers[sharp_layer(model)].top == model.water_table->depth;
}

/// The grid for these picks, filled from the layered model.
[[nodiscard]] SectionGrid starting_grid(const Observations& data, const GroundSurface& surface,
                                        const LayeredRefraction& start, double cell_width);

/// The unknowns are changes from the starting grid. Each column has one for the log slowness of each row, and a last
/// one for the log depth of the boundary; in this order the matrix of roughness is a narrow band.
[[nodiscard]] inline std::size_t unknown_of(const SectionGrid& grid, std::size_t column, std::size_t row) {
  return column * (grid.rows + 1) + row;
}
[[nodiscard]] inline std::size_t unknown_count(const SectionGrid& grid) {
  return unknown_of(grid, grid.distances.size(), 0);
}

/// Rows above the boundary stretch with it, and those below move with it.
[[nodiscard]] SectionGrid changed_grid(const SectionGrid& start, std::span<const double> changes);

struct RaySensitivity {
  double time = 0.0;
  std::vector<int> unknowns;  ///< Rising.
  std::vector<double> derivatives;
};

struct SectionResponse {
  std::vector<RaySensitivity> rays;  ///< One for each observation.
  std::vector<double> coverage;      ///< For each node.
};

/// Traces all shots, in parallel, through the grid.
[[nodiscard]] SectionResponse respond(RayNetwork& network, const SectionGrid& grid, const Observations& data);

}  // namespace stratawave::detail
