#pragma once

#include <optional>

#include "stratawave/stiffness/anisotropy_laws.hpp"
#include "stratawave/stiffness/elasticity.hpp"

namespace stratawave {

// Moduli in Pa. Below, n is the law's E'h/E'v at r = Ghh/Gvh, and K = Ghh / n.

/// The published method (Pegah 2025): nu'vh = 2 K / (Ghh + Eu_v), E'v = 4 K Eu_v / (Ghh + Eu_v), E'h = n E'v.
///
/// It takes the no-dilation limit of Chowdhury and King as an equality, so it is an upper bound: about a quarter high
/// on laboratory sands. It is no solid at all where nu'vh is 0.5 or more; test it with is_admissible_bound.
[[nodiscard]] ElasticConstants bound_moduli(double undrained_ev, double gvh, double ghh, const AnisotropyLaw& law);

[[nodiscard]] bool is_admissible_bound(const ElasticConstants& bound);

/// For a known nu'vh, E'v is the smaller root of Pegah's (2025) equation 18,
///
///     E'v^2 - [Eu_v + 4 K + (1 - 4 nu'vh) Ghh] E'v + 4 Eu_v (K - nu'vh^2 Ghh) = 0.
///
/// Gives nothing if that root is no positive-definite solid.
[[nodiscard]] std::optional<ElasticConstants> known_poisson_moduli(double undrained_ev, double gvh, double ghh,
                                                                   double poisson_vh, const AnisotropyLaw& law);

/// E'h = 2 Ghh (1 + nu'hh), E'v = E'h / n, nu'vh = nu'hh / sqrt(n), for nu'hh between -1 and 0.5.
/// This estimate is ours, not the paper's. It needs no V_PH and is always positive definite.
[[nodiscard]] ElasticConstants calibrated_moduli(double gvh, double ghh, double poisson_hh, const AnisotropyLaw& law);

/// For ground whose P waves do not feel pore water: calibrated_moduli with nu'hh = (M - 2 Ghh) / (2 (M - Ghh)), where
/// M = rho V_PH^2 must be above 4 Ghh / 3.
[[nodiscard]] ElasticConstants direct_moduli(double constrained_modulus, double gvh, double ghh,
                                             const AnisotropyLaw& law);

}  // namespace stratawave
