#pragma once

#include <optional>
#include <span>

#include "stratawave/soil/fits/calibration.hpp"
#include "stratawave/soil/hyperbolic.hpp"

namespace stratawave {

struct HyperbolicFitOptions {
  std::optional<double> modulus_exponent;  ///< Holds n, as tests at one confining stress require.
  bool cohesive = false;                   ///< Fits a cohesion and a constant angle, not an angle that falls.
  VolumeLaw volume_law = VolumeLaw::duncan1980;
};

/// The estimates are modulus_number, modulus_exponent, failure_ratio, friction_angle_deg, friction_drop_deg and
/// cohesion_kpa, then unloading_modulus_number and those of the volume law where the tests give them.
struct HyperbolicFit : TriaxialFit {
  DuncanChang soil;
};

/// One Duncan-Chang set for a series of compression tests: least squares on the deviator as a fraction of each test's
/// peak, up to that peak, from Kondner's line. Loops of unloading give Kur. Volumetric strains, up to the greatest
/// contraction, give the volume law. Throws std::invalid_argument if the tests cannot fix the parameters.
[[nodiscard]] HyperbolicFit fit_hyperbolic(std::span<const TriaxialRecord> records,
                                           const HyperbolicFitOptions& options = {});

}  // namespace stratawave
