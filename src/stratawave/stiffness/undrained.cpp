#include "stratawave/stiffness/undrained.hpp"

#include "stratawave/core/error.hpp"

namespace stratawave {

UndrainedModuli undrained_moduli(double constrained_modulus, double ghh) {
  require(ghh > 0.0 && 3.0 * constrained_modulus > 4.0 * ghh, "V_PH must be more than 1.155 times V_SH");
  return {ghh * (3.0 - 4.0 * ghh / constrained_modulus),
          ghh * (3.0 * constrained_modulus - 4.0 * ghh) / (constrained_modulus - ghh)};
}

double undrained_vertical_modulus(const ElasticConstants& drained) {
  const double shared = 2.0 * (1.0 - drained.poisson_hh()) * drained.ev;
  return drained.ev * (shared + (1.0 - 4.0 * drained.poisson_vh) * drained.eh) /
         (shared - 4.0 * drained.poisson_vh * drained.poisson_vh * drained.eh);
}

}  // namespace stratawave
