#pragma once

#include "stratawave/stiffness/elasticity.hpp"

namespace stratawave {

/// Young's moduli at constant volume, Pa, and the Poisson ratios that follow from them.
struct UndrainedModuli {
  double ev = 0.0;
  double eh = 0.0;

  [[nodiscard]] static constexpr double poisson_vh() { return 0.5; }
  [[nodiscard]] double poisson_hv() const { return eh / (2.0 * ev); }
  [[nodiscard]] double poisson_hh() const { return 1.0 - poisson_hv(); }
};

/// Eu_v = G (3 - 4 G / M) and Eu_h = G (3 M - 4 G) / (M - G), with G = rho V_SH^2 and M = rho V_PH^2 in Pa (Pegah
/// 2025).
///
/// For saturated soil, and M above 4 G / 3. Approximate: it takes V_PV = V_PH and c13 = M - 2 G, which a surface survey
/// cannot measure. Where V_SH is 10% above V_SV, Eu_v comes out about a fifth above that of the true tensor.
[[nodiscard]] UndrainedModuli undrained_moduli(double constrained_modulus, double ghh);

/// The exact Eu_v of a drained skeleton filled with incompressible water (Lings 2001), Pa:
///
///     Eu_v = E'v [2 (1 - nu'hh) E'v + (1 - 4 nu'vh) E'h] / [2 (1 - nu'hh) E'v - 4 nu'vh^2 E'h]
[[nodiscard]] double undrained_vertical_modulus(const ElasticConstants& drained);

}  // namespace stratawave
