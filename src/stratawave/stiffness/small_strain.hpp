#pragma once

#include <optional>

#include "stratawave/core/diagnostics.hpp"

// Empirical relations for the small-strain shear modulus G0. Stresses and moduli are in Pa. Each function throws
// std::invalid_argument for values that no soil has, and warns with the code "outside_range" beyond its data.

namespace stratawave {

/// The stress by which Hardin's relation is made dimensionless.
inline constexpr double hardin_reference_stress = 100e3;
/// The constant of Hardin's void-ratio function for rounded and for angular grains.
inline constexpr double rounded_grain_constant = 2.17;
inline constexpr double angular_grain_constant = 2.97;

struct SmallStrainEstimate {
  double modulus = 0.0;  ///< G0
  /// The range that the relation's authors give or found on their tests, where there is one.
  std::optional<double> low;
  std::optional<double> high;
  Diagnostics diagnostics;
};

/// F(e) = (c - e)^2 / (1 + e) (Hardin and Richart 1963), for 0 < e < c.
[[nodiscard]] double hardin_void_function(double void_ratio, double grain_constant = rounded_grain_constant);

/// G0 = A exp(-b FC) F(e) (sigma' / 100 kPa)^n, with the fines content FC in percent.
struct HardinLaw {
  double coefficient = 0.0;  ///< A, Pa.
  double exponent = 0.5;     ///< n
  double fines_decay = 0.0;  ///< b
  double grain_constant = rounded_grain_constant;
};

/// Warns outside void ratios of 0.2 to 1.2 (for rounded grains; the upper limit is in proportion for other constants)
/// and outside 10 to 1000 kPa.
[[nodiscard]] SmallStrainEstimate hardin_modulus(const HardinLaw& law, double void_ratio, double stress,
                                                 double fines_percent = 0.0);

/// Sandy gravel with silt (Rahmani and Naeini 2019): 0 to 45% of fines, 50 to 150 kPa, relative density near 35%.
/// A sand-to-gravel ratio of 0.25, 0.43 or 0.67 has its own coefficients (errors of -10% to +20%); any other, or none,
/// takes those for all mixtures (-30% to +55%).
[[nodiscard]] SmallStrainEstimate silty_gravel_modulus(double void_ratio, double stress, double fines_percent,
                                                       std::optional<double> sand_to_gravel = {});

/// Exactly one of the void ratio (0.4 to 0.9), the relative density (30 to 90%) and K2 is given.
struct SeedIdrissSoil {
  std::optional<double> void_ratio;
  std::optional<double> relative_density_percent;
  std::optional<double> k2;
  bool gravel = false;  ///< K2 is 1.35 to 2.5 times that of sand (Seed and others 1986); not with a given K2.
};

/// G0 = k1 sqrt(p') in MPa, with k1 = 6.92 K2 interpolated in the table of Seed and Idriss (1970). Beyond the table
/// its end value holds. For gravel the modulus is the geometric middle of the range.
[[nodiscard]] SmallStrainEstimate seed_idriss_modulus(const SeedIdrissSoil& soil, double mean_stress);

/// Clay (Jamiolkowski and others): G0 = 198 e^-1.3 Ro^a sqrt(p') in MPa, with the overconsolidation ratio
/// Ro = p'c/p', and a rising from 0 to 0.5 with the plasticity index (percent).
[[nodiscard]] SmallStrainEstimate jamiolkowski_modulus(double void_ratio, double mean_stress,
                                                       double overconsolidation_ratio, double plasticity_index);

}  // namespace stratawave
