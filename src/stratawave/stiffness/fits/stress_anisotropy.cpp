#include "stratawave/stiffness/fits/stress_anisotropy.hpp"

#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/stiffness/anisotropy_laws.hpp"
#include "stratawave/stiffness/detail/ranges.hpp"

namespace stratawave {
namespace {

Estimate estimate_by(const PowerLaw& law, double ratio) {
  require(ratio > 0.0 && std::isfinite(ratio), "the ratio must be above zero");
  const double width = std::exp(deviations_to_p95 * law.scatter);
  return {law(ratio), Interval{law(ratio) / width, law(ratio) * width}};
}

}  // namespace

StressInducedAnisotropy anisotropy_from_stress_ratio(double stress_ratio) {
  StressInducedAnisotropy result{estimate_by(sand_anisotropy::shear_ratio_from_stress_ratio, stress_ratio),
                                 estimate_by(sand_anisotropy::modulus_ratio_from_stress_ratio, stress_ratio)};
  detail::warn_outside(result.diagnostics, "stress ratio", stress_ratio, 0.25, 2.2);
  return result;
}

StressRatioEstimate stress_ratio_from_anisotropy(double shear_ratio) {
  StressRatioEstimate result{estimate_by(sand_anisotropy::stress_ratio_from_shear_ratio, shear_ratio)};
  result.diagnostics.warn("rough_stress_ratio",
                          "This K0 is rough: the fabric of a sand changes its anisotropy as much as the stress does. "
                          "Use the whole interval.");
  detail::warn_outside(result.diagnostics, "shear ratio", shear_ratio, 0.62, 1.69);
  return result;
}

}  // namespace stratawave
