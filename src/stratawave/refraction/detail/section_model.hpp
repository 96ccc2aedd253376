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

/// One term of the roughness: weight * (start + change of one unknown - change of the other)^2. Where the two are the
/// same, the term is weight * change^2.
struct RoughnessTerm {
  std::size_t one = 0;
  std::size_t other = 0;
  double weight = 0.0;
  double start = 0.0;
};

/// The integral of the squared gradient of the section's departure from the mean column of the starting grid. It does
/// not depend on the size of the cells. Nothing ties the two sides of the boundary together.
[[nodiscard]] std::vector<RoughnessTerm> roughness_terms(const SectionGrid& grid, double vertical_weight);

[[nodiscard]] double roughness_of(std::span<const RoughnessTerm> terms, std::span<const double> changes);

/// The Gauss-Newton step that minimises sum of weight * (residual - J step)^2 + smoothing * roughness(changes + step),
/// by conjugate gradients, preconditioned with the Cholesky factor of the roughness. The damping is a fraction of the
/// diagonal of the normal equations (Marquardt 1963).
[[nodiscard]] std::vector<double> gauss_newton_step(std::span<const RaySensitivity> rays,
                                                    std::span<const double> residuals, std::span<const double> weights,
                                                    std::span<const RoughnessTerm> terms, double smoothing,
                                                    double damping, std::span<const double> changes);

}  // namespace stratawave::detail
