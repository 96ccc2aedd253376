#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "stratawave/refraction/detail/section_model.hpp"

namespace stratawave::detail {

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
