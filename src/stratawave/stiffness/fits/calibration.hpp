#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stratawave/stiffness/anisotropy_laws.hpp"
#include "stratawave/stiffness/small_strain.hpp"

// Fits by least squares in logarithms. Errors are standard errors, and NaN where there are no more tests than
// coefficients. Values that are not above zero are a std::invalid_argument.

namespace stratawave {

struct FitQuality {
  std::size_t tests = 0;
  double scatter = 0.0;      ///< Standard deviation of the logarithm about the fit.
  double r_squared = 0.0;    ///< Of the logarithms.
  double least_error = 0.0;  ///< The range of fit / test - 1.
  double most_error = 0.0;
};

struct PowerLawFit {
  PowerLaw law;
  double factor_error = 0.0;
  double exponent_error = 0.0;
  double least_x = 0.0;  ///< The range of the tests.
  double most_x = 0.0;
  FitQuality quality;
};

/// y = a x^n, or with `through_one` y = x^n. Nothing if x does not vary.
[[nodiscard]] std::optional<PowerLawFit> fit_power_law(std::span<const double> x, std::span<const double> y,
                                                       bool through_one = false);

struct SmallStrainTest {
  double stress = 0.0;               ///< Mean effective stress, Pa.
  double modulus = 0.0;              ///< G0, Pa.
  std::optional<double> void_ratio;  ///< For all tests or none; without it F(e) = 1.
  double fines_percent = 0.0;
};

struct HardinOptions {
  double grain_constant = rounded_grain_constant;
  bool with_fines = false;
};

struct HardinFit {
  HardinLaw law;
  double coefficient_error = 0.0;  ///< Pa
  double exponent_error = 0.0;
  double fines_decay_error = 0.0;
  FitQuality quality;  ///< Of G0 / F(e).
  Diagnostics diagnostics;
};

/// Nothing if the stress, or the fines content where it is fitted, does not vary on its own.
[[nodiscard]] std::optional<HardinFit> fit_hardin(std::span<const SmallStrainTest> tests,
                                                  const HardinOptions& options = {});

/// The ratios that one test gives, each horizontal over vertical.
struct AnisotropyTest {
  std::optional<double> stress_ratio;   ///< k = sigma'h / sigma'v
  std::optional<double> shear_ratio;    ///< r = Ghh / Gvh
  std::optional<double> modulus_ratio;  ///< E'h / E'v
};

struct AnisotropyFit {
  std::string y;  ///< The name of a member of AnisotropyTest.
  std::string x;
  std::string basis;  ///< "free", "through_isotropy", or the name of a published law that is only judged.
  PowerLawFit fit;
};

/// Each relation of Pegah (2023, 2025) that the tests allow, then the published laws of E'h/E'v on the same tests.
[[nodiscard]] std::vector<AnisotropyFit> fit_anisotropy(std::span<const AnisotropyTest> tests);

}  // namespace stratawave
