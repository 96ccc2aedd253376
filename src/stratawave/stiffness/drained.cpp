#include "stratawave/stiffness/drained.hpp"

#include <cmath>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

double shear_ratio(double gvh, double ghh) {
  require(gvh > 0.0 && ghh > 0.0, "shear moduli must be positive");
  return ghh / gvh;
}

/// K of the published equations.
double reduced_shear_modulus(double undrained_ev, double gvh, double ghh, const AnisotropyLaw& law) {
  require(undrained_ev > 0.0, "the undrained modulus must be positive");
  return ghh / law.seismic_ratio.value_or(law.modulus_ratio)(shear_ratio(gvh, ghh));
}

}  // namespace

ElasticConstants bound_moduli(double undrained_ev, double gvh, double ghh, const AnisotropyLaw& law) {
  const double poisson_vh = 2.0 * reduced_shear_modulus(undrained_ev, gvh, ghh, law) / (ghh + undrained_ev);
  const double ev = 2.0 * poisson_vh * undrained_ev;
  return {ev, ev * law.modulus_ratio(ghh / gvh), poisson_vh, gvh, ghh};
}

bool is_admissible_bound(const ElasticConstants& bound) {
  return bound.poisson_vh < 0.5 && bound.is_positive_definite();
}

std::optional<ElasticConstants> known_poisson_moduli(double undrained_ev, double gvh, double ghh, double poisson_vh,
                                                     const AnisotropyLaw& law) {
  const double reduced = reduced_shear_modulus(undrained_ev, gvh, ghh, law);
  const double sum = undrained_ev + 4.0 * reduced + (1.0 - 4.0 * poisson_vh) * ghh;
  const double product = 4.0 * undrained_ev * (reduced - poisson_vh * poisson_vh * ghh);
  const double discriminant = sum * sum - 4.0 * product;
  if (discriminant < 0.0) return std::nullopt;
  const double ev = 0.5 * (sum - std::sqrt(discriminant));
  const ElasticConstants drained{ev, ev * law.modulus_ratio(ghh / gvh), poisson_vh, gvh, ghh};
  return drained.is_positive_definite() ? std::optional(drained) : std::nullopt;
}

ElasticConstants calibrated_moduli(double gvh, double ghh, double poisson_hh, const AnisotropyLaw& law) {
  require(poisson_hh > -1.0 && poisson_hh < 0.5, "the Poisson ratio must lie between -1 and 0.5");
  const double ratio = law.modulus_ratio(shear_ratio(gvh, ghh));
  const double eh = 2.0 * ghh * (1.0 + poisson_hh);
  return {eh / ratio, eh, poisson_hh / std::sqrt(ratio), gvh, ghh};
}

ElasticConstants direct_moduli(double constrained_modulus, double gvh, double ghh, const AnisotropyLaw& law) {
  require(3.0 * constrained_modulus > 4.0 * ghh, "V_PH must be more than 1.155 times V_SH");
  return calibrated_moduli(gvh, ghh, (constrained_modulus - 2.0 * ghh) / (2.0 * (constrained_modulus - ghh)), law);
}

}  // namespace stratawave
