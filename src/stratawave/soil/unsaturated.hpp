#pragma once

#include <optional>
#include <vector>

namespace stratawave {

// After Sirouspour, Parvizi and Zahedaghaei (2019). Net stress is total stress less air pressure, and suction is air
// pressure less water pressure, both in Pa. The constants must come from tests on the soil: none are published.

/// The reference stress of the hyperbolic model, Pa.
inline constexpr double atmospheric_pressure = 101.3e3;

/// Gatmiri's state surface, X = a sigma / pa + b (1 - sigma / sigma_e) s / pa, with d(eps_v) = dX / (Kb X^m).
/// With a = 1 and no suction it is Duncan's bulk modulus, B = Kb pa (sigma / pa)^m.
struct StateSurface {
  double modulus_number = 0.0;    ///< Kb
  double modulus_exponent = 0.0;  ///< m
  double stress_weight = 1.0;     ///< a
  double suction_weight = 0.0;    ///< b
  /// sigma_e, above which wetting makes the soil collapse, not swell. If absent, it always swells.
  std::optional<double> swelling_pressure;

  // Each throws std::invalid_argument for a state that is off the surface.

  /// Ks = Kb pa X^m / (a - b s / sigma_e), Pa.
  [[nodiscard]] double bulk_modulus(double net_stress, double suction) const;
  /// Ds = Kb pa X^m / (b (1 - sigma / sigma_e)), Pa; infinite where suction does not change the volume.
  [[nodiscard]] double suction_modulus(double net_stress, double suction) const;
  /// The integral of d(sigma) / Ks + ds / Ds between two states, which does not depend on the way between them.
  [[nodiscard]] double volumetric_strain(double from_stress, double from_suction, double to_stress,
                                         double to_suction) const;
};

enum class SuctionCriterion {
  toll,               ///< q = Ma p + Mb s
  jommi,              ///< q = M (p + Sr s)
  wheeler_sivakumar,  ///< q = M p + mu(s)
};

struct SuctionStrength {
  SuctionCriterion criterion = SuctionCriterion::jommi;
  std::optional<double> stress_ratio;  ///< Toll's Ma; M if absent, and always without suction.
  double suction_ratio = 0.0;          ///< Toll's Mb.
  double saturation = 1.0;             ///< Jommi's Sr.
  /// mu(s) is straight from the origin through these points, and constant after the last.
  std::vector<double> suctions;
  std::vector<double> intercepts;

  void validate() const;
  /// The factor of the net mean stress p in the criterion, where the saturated soil has the ratio M.
  [[nodiscard]] double slope(double critical_ratio, double suction) const;
  /// The rest of the criterion, Pa.
  [[nodiscard]] double intercept(double critical_ratio, double suction) const;
};

}  // namespace stratawave
