#pragma once

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/numerics/estimate.hpp"

// The laws of `sand_anisotropy` as medians with 90% intervals. Ratios are horizontal over vertical; one that is not
// above zero is a std::invalid_argument, and one beyond the tests gives the warning "outside_range".

namespace stratawave {

struct StressInducedAnisotropy {
  Estimate shear_ratio;    ///< Ghh/Gvh = 1.118 k^0.268
  Estimate modulus_ratio;  ///< E'h/E'v = 1.150 k^0.620
  Diagnostics diagnostics;
};

/// For sand at a stress ratio k from 0.25 to 2.2 (Pegah 2023).
[[nodiscard]] StressInducedAnisotropy anisotropy_from_stress_ratio(double stress_ratio);

struct StressRatioEstimate {
  Estimate stress_ratio;
  Diagnostics diagnostics;
};

/// For sand with Ghh/Gvh from 0.62 to 1.69. This is the fit of k on Ghh/Gvh, and not the inverse of the law above,
/// which would overstate how much the anisotropy says of the stress.
[[nodiscard]] StressRatioEstimate stress_ratio_from_anisotropy(double shear_ratio);

}  // namespace stratawave
