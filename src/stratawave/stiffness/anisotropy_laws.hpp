#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stratawave {

/// y = factor x^exponent, as fitted in logarithms.
struct PowerLaw {
  double factor = 1.0;
  double exponent = 1.0;
  double scatter = 0.0;  ///< Standard deviation of ln y about the law.

  [[nodiscard]] double operator()(double x) const;
};

/// E'h/E'v as a function of r = Ghh/Gvh.
struct AnisotropyLaw {
  std::string name = "pegah2025";
  PowerLaw modulus_ratio{1.0, 1.8, 0.12};
  /// Set for a law measured at larger strains than seismic ones. The `bound` and `known_poisson` methods then take E'v
  /// from this law, and use `modulus_ratio` for E'h alone, as Pegah (2025) does.
  std::optional<PowerLaw> seismic_ratio;
};

/// "pegah2025" (r^1.8), "pegah2023" (r^1.756), "graham-houlsby" (r^2) or "static" (0.74 r^1.55).
[[nodiscard]] std::optional<AnisotropyLaw> find_anisotropy_law(std::string_view name);
[[nodiscard]] std::vector<std::string> anisotropy_law_names();

/// A law of the user's, factor r^exponent. Throws std::invalid_argument unless the factor is from 0.2 to 5 and the
/// exponent from 0 to 5.
[[nodiscard]] AnisotropyLaw custom_anisotropy_law(double factor, double exponent);

/// Fits to 266 tests on sands (Pegah 2023), for stress ratios k = sigma'h/sigma'v from 0.25 to 2.2.
namespace sand_anisotropy {

inline constexpr PowerLaw shear_ratio_from_stress_ratio{1.118, 0.268, 0.099};
inline constexpr PowerLaw modulus_ratio_from_stress_ratio{1.150, 0.620, 0.197};
inline constexpr PowerLaw shear_ratio_from_modulus_ratio{1.055, 0.398, 0.082};
inline constexpr PowerLaw modulus_ratio_from_shear_ratio{0.915, 1.952, 0.183};
/// The fit that passes through isotropy, r = (E'h/E'v)^0.422.
inline constexpr PowerLaw shear_ratio_through_isotropy{1.0, 0.422, 0.098};
/// Our fit of k on r to the same tests. It gives only a rough K0: always show its scatter.
inline constexpr PowerLaw stress_ratio_from_shear_ratio{0.727, 2.533, 0.303};

}  // namespace sand_anisotropy

}  // namespace stratawave
