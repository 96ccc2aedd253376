#include "stratawave/stiffness/fits/calibration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

std::vector<double> logarithms(std::span<const double> values) {
  std::vector<double> result;
  for (const double value : values) {
    require(value > 0.0 && std::isfinite(value), "a fit in logarithms needs values above zero");
    result.push_back(std::log(value));
  }
  return result;
}

FitQuality quality_of(const std::vector<double>& values, const std::vector<double>& residuals, double scatter) {
  return {.tests = values.size(),
          .scatter = scatter,
          .r_squared = 1.0 - std::pow(root_mean_square(residuals), 2) / variance(values),
          .least_error = std::expm1(-std::ranges::max(residuals)),
          .most_error = std::expm1(-std::ranges::min(residuals))};
}

/// How well a law that was not fitted to these tests foretells them. The scatter includes any bias.
FitQuality judge_power_law(const PowerLaw& law, std::span<const double> x, std::span<const double> y) {
  require(x.size() == y.size(), "a law is judged on as many x as y");
  const std::vector<double> values = logarithms(y);
  std::vector<double> residuals = logarithms(x);
  for (std::size_t i = 0; i < x.size(); ++i) residuals[i] = values[i] - std::log(law(x[i]));
  return quality_of(values, residuals, root_mean_square(residuals));
}

void appraise(HardinFit& fit, std::span<const SmallStrainTest> tests) {
  if (!tests.front().void_ratio) {
    fit.diagnostics.warn("no_void_ratio",
                         "With no void ratio, F(e) is taken as 1: the coefficient is G0 at 100 kPa, not Hardin's A.");
  }
  if (std::isnan(fit.quality.scatter)) {
    fit.diagnostics.warn("exact_fit", "There are no more tests than coefficients, so the errors are unknown.");
  } else if (fit.quality.scatter > 0.15) {
    fit.diagnostics.warn("poor_fit", fmt::format("The tests scatter by {:.0f}% about the fit. If they are of several "
                                                 "soils, fit them by group or with the fines term.",
                                                 100.0 * fit.quality.scatter));
  }
  if (fit.law.exponent < 0.2 || fit.law.exponent > 0.9) {
    fit.diagnostics.warn("unusual_exponent", fmt::format("A stress exponent of {:.2f} is unusual for uncemented soil. "
                                                         "Check the stresses and the readings.",
                                                         fit.law.exponent));
  }
}

struct Ratio {
  const char* name;
  std::optional<double> AnisotropyTest::* member;
};

constexpr Ratio stresses{"stress_ratio", &AnisotropyTest::stress_ratio};
constexpr Ratio shear{"shear_ratio", &AnisotropyTest::shear_ratio};
constexpr Ratio modulus{"modulus_ratio", &AnisotropyTest::modulus_ratio};

struct Relation {
  Ratio y;
  Ratio x;
  bool through_isotropy = false;
};

std::pair<std::vector<double>, std::vector<double>> pairs_of(std::span<const AnisotropyTest> tests,
                                                             const Relation& relation) {
  std::pair<std::vector<double>, std::vector<double>> pairs;
  for (const AnisotropyTest& test : tests) {
    if (!(test.*relation.x.member) || !(test.*relation.y.member)) continue;
    pairs.first.push_back(*(test.*relation.x.member));
    pairs.second.push_back(*(test.*relation.y.member));
  }
  return pairs;
}

}  // namespace

std::optional<PowerLawFit> fit_power_law(std::span<const double> x, std::span<const double> y, bool through_one) {
  std::vector<std::vector<double>> columns{logarithms(x)};
  if (!through_one) columns.emplace_back(x.size(), 1.0);
  const std::vector<double> values = logarithms(y);
  const std::optional<LinearRegression> line = regress(columns, values);
  if (!line) return {};
  const double factor = through_one ? 1.0 : std::exp(line->coefficients[1]);
  return PowerLawFit{.law = {factor, line->coefficients[0], line->scatter},
                     .factor_error = through_one ? 0.0 : factor * line->errors[1],
                     .exponent_error = line->errors[0],
                     .least_x = std::ranges::min(x),
                     .most_x = std::ranges::max(x),
                     .quality = quality_of(values, line->residuals, line->scatter)};
}

std::optional<HardinFit> fit_hardin(std::span<const SmallStrainTest> tests, const HardinOptions& options) {
  std::vector<double> stresses;
  std::vector<double> fines;
  std::vector<double> moduli;
  for (const SmallStrainTest& test : tests) {
    require(test.void_ratio.has_value() == tests.front().void_ratio.has_value(),
            "the void ratio must be given for all tests or for none");
    stresses.push_back(test.stress / hardin_reference_stress);
    fines.push_back(-test.fines_percent);
    moduli.push_back(test.modulus /
                     (test.void_ratio ? hardin_void_function(*test.void_ratio, options.grain_constant) : 1.0));
  }
  std::vector<std::vector<double>> columns{std::vector(tests.size(), 1.0), logarithms(stresses)};
  if (options.with_fines) columns.push_back(fines);
  const std::vector<double> values = logarithms(moduli);
  const std::optional<LinearRegression> plane = regress(columns, values);
  if (!plane) return {};
  const double coefficient = std::exp(plane->coefficients[0]);
  HardinFit fit{.law = {coefficient, plane->coefficients[1], options.with_fines ? plane->coefficients[2] : 0.0,
                        options.grain_constant},
                .coefficient_error = coefficient * plane->errors[0],
                .exponent_error = plane->errors[1],
                .fines_decay_error = options.with_fines ? plane->errors[2] : 0.0,
                .quality = quality_of(values, plane->residuals, plane->scatter)};
  appraise(fit, tests);
  return fit;
}

std::vector<AnisotropyFit> fit_anisotropy(std::span<const AnisotropyTest> tests) {
  constexpr std::array relations{Relation{modulus, shear},  Relation{modulus, shear, true},
                                 Relation{shear, modulus},  Relation{shear, modulus, true},
                                 Relation{shear, stresses}, Relation{modulus, stresses},
                                 Relation{stresses, shear}};
  std::vector<AnisotropyFit> fits;
  for (const Relation& relation : relations) {
    const auto [x, y] = pairs_of(tests, relation);
    const auto fit = x.size() < 3 ? std::nullopt : fit_power_law(x, y, relation.through_isotropy);
    if (fit)
      fits.push_back({relation.y.name, relation.x.name, relation.through_isotropy ? "through_isotropy" : "free", *fit});
  }
  const auto [x, y] = pairs_of(tests, relations.front());
  if (x.size() < 3) return fits;
  for (const std::string& name : anisotropy_law_names()) {
    const PowerLaw law = find_anisotropy_law(name)->modulus_ratio;
    fits.push_back(
        {modulus.name,
         shear.name,
         name,
         {law, std::nan(""), std::nan(""), std::ranges::min(x), std::ranges::max(x), judge_power_law(law, x, y)}});
  }
  return fits;
}

}  // namespace stratawave
