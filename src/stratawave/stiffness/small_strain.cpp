#include "stratawave/stiffness/small_strain.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/stiffness/detail/ranges.hpp"

namespace stratawave {
namespace {

using detail::warn_outside;

constexpr double mega = 1e6;

void require_stress(double stress) {
  require(stress > 0.0 && std::isfinite(stress), "the effective stress must be above zero");
}

double hardin_value(const HardinLaw& law, double void_ratio, double stress, double fines_percent) {
  require_stress(stress);
  require(law.coefficient > 0.0, "Hardin's coefficient must be above zero");
  require(law.exponent >= 0.0 && law.exponent <= 1.5, "the stress exponent must be from 0 to 1.5");
  require(fines_percent >= 0.0 && fines_percent <= 100.0, "the fines content must be from 0 to 100%");
  return law.coefficient * std::exp(-law.fines_decay * fines_percent) *
         hardin_void_function(void_ratio, law.grain_constant) *
         std::pow(stress / hardin_reference_stress, law.exponent);
}

}  // namespace

void detail::warn_outside(Diagnostics& diagnostics, const char* quantity, double value, double least, double most,
                          const char* unit) {
  if (value >= least && value <= most) return;
  diagnostics.warn("outside_range", fmt::format("The {} of {:g}{} is outside the relation's range, {:g} to {:g}{}. Do "
                                                "not design on this value without a test.",
                                                quantity, value, unit, least, most, unit));
}

double hardin_void_function(double void_ratio, double grain_constant) {
  require(void_ratio > 0.0 && void_ratio < grain_constant,
          "the void ratio must be above zero and below the grain constant");
  return std::pow(grain_constant - void_ratio, 2) / (1.0 + void_ratio);
}

SmallStrainEstimate hardin_modulus(const HardinLaw& law, double void_ratio, double stress, double fines_percent) {
  SmallStrainEstimate estimate{hardin_value(law, void_ratio, stress, fines_percent)};
  const double loosest = std::round(12.0 * law.grain_constant / rounded_grain_constant) / 10.0;
  warn_outside(estimate.diagnostics, "void ratio", void_ratio, 0.2, loosest);
  warn_outside(estimate.diagnostics, "stress", stress / 1e3, 10.0, 1000.0, " kPa");
  return estimate;
}

SmallStrainEstimate silty_gravel_modulus(double void_ratio, double stress, double fines_percent,
                                         std::optional<double> sand_to_gravel) {
  struct Mixture {
    double sand_to_gravel;
    HardinLaw law;
  };
  constexpr std::array mixtures{Mixture{0.25, {206.91e6, 0.378, 0.030}}, Mixture{0.43, {170.28e6, 0.368, 0.031}},
                                Mixture{0.67, {122.33e6, 0.365, 0.032}}};
  constexpr HardinLaw any_mixture{159.73e6, 0.371, 0.030};
  require(sand_to_gravel.value_or(0.0) >= 0.0, "the ratio of sand to gravel cannot be negative");
  const auto* const own = std::ranges::find_if(mixtures, [&](const Mixture& mixture) {
    return sand_to_gravel && std::abs(*sand_to_gravel - mixture.sand_to_gravel) < 0.011;
  });
  const bool tested = own != mixtures.end();
  const double modulus = hardin_value(tested ? own->law : any_mixture, void_ratio, stress, fines_percent);
  // The errors are those of the prediction relative to the test, so the soil's own modulus lies the other way.
  SmallStrainEstimate estimate{modulus, modulus / (tested ? 1.20 : 1.55), modulus / (tested ? 0.90 : 0.70)};
  if (!tested) {
    estimate.diagnostics.assume("any_mixture",
                                "The coefficients for all mixtures are used: only sand-to-gravel ratios of 0.25, 0.43 "
                                "and 0.67 have their own.");
  }
  estimate.diagnostics.assume("relative_density", "The relative density is near 35%, as in the tests.");
  if (sand_to_gravel && !tested)
    warn_outside(estimate.diagnostics, "sand-to-gravel ratio", *sand_to_gravel, 0.25, 0.67);
  warn_outside(estimate.diagnostics, "fines content", fines_percent, 0.0, 45.0, "%");
  warn_outside(estimate.diagnostics, "stress", stress / 1e3, 50.0, 150.0, " kPa");
  warn_outside(estimate.diagnostics, "void ratio", void_ratio, 0.37, 0.6);
  return estimate;
}

SmallStrainEstimate seed_idriss_modulus(const SeedIdrissSoil& soil, double mean_stress) {
  require_stress(mean_stress);
  const std::array given{soil.void_ratio.has_value(), soil.relative_density_percent.has_value(), soil.k2.has_value()};
  require(std::ranges::count(given, true) == 1, "exactly one of the void ratio, the relative density and K2 is needed");
  SmallStrainEstimate estimate;
  double k1 = 0.0;
  if (soil.void_ratio) {
    require(*soil.void_ratio > 0.0, "the void ratio must be above zero");
    k1 = interpolate(std::array{0.4, 0.5, 0.6, 0.7, 0.8, 0.9}, std::array{484.0, 415.0, 353.0, 304.0, 270.0, 235.0},
                     *soil.void_ratio);
    warn_outside(estimate.diagnostics, "void ratio", *soil.void_ratio, 0.4, 0.9);
  } else if (const auto density = soil.relative_density_percent) {
    require(*density >= 0.0 && *density <= 100.0, "the relative density must be from 0 to 100%");
    k1 = interpolate(std::array{30.0, 40.0, 45.0, 60.0, 75.0, 90.0},
                     std::array{235.0, 277.0, 298.0, 360.0, 408.0, 484.0}, *density);
    warn_outside(estimate.diagnostics, "relative density", *density, 30.0, 90.0, "%");
  } else {
    require(*soil.k2 > 0.0 && !soil.gravel, "K2 must be above zero, and is the soil's own: no gravel factor applies");
    k1 = 6.92 * *soil.k2;
    warn_outside(estimate.diagnostics, "K2", *soil.k2, 30.0, 180.0);
  }
  if (!soil.k2 && estimate.diagnostics.has("outside_range"))
    estimate.diagnostics.assume("table_end", "The value at the nearer end of Seed and Idriss's table is used.");
  warn_outside(estimate.diagnostics, "stress", mean_stress / 1e3, 10.0, 1000.0, " kPa");
  estimate.modulus = mega * k1 * std::sqrt(mean_stress / mega);
  if (soil.gravel) {
    estimate.low = 1.35 * estimate.modulus;
    estimate.high = 2.5 * estimate.modulus;
    estimate.modulus = std::sqrt(*estimate.low * *estimate.high);
  }
  return estimate;
}

SmallStrainEstimate jamiolkowski_modulus(double void_ratio, double mean_stress, double overconsolidation_ratio,
                                         double plasticity_index) {
  require_stress(mean_stress);
  require(void_ratio > 0.0, "the void ratio must be above zero");
  require(overconsolidation_ratio >= 1.0, "the overconsolidation ratio must be at least 1");
  require(plasticity_index >= 0.0, "the plasticity index cannot be negative");
  const double power = interpolate(std::array{0.0, 20.0, 40.0, 60.0, 80.0, 100.0},
                                   std::array{0.0, 0.18, 0.30, 0.41, 0.48, 0.50}, plasticity_index);
  SmallStrainEstimate estimate{mega * 198.0 * std::pow(void_ratio, -1.3) * std::pow(overconsolidation_ratio, power) *
                               std::sqrt(mean_stress / mega)};
  // The relation comes with no range. These are the limits of ordinary clays.
  warn_outside(estimate.diagnostics, "void ratio", void_ratio, 0.4, 2.0);
  warn_outside(estimate.diagnostics, "overconsolidation ratio", overconsolidation_ratio, 1.0, 10.0);
  warn_outside(estimate.diagnostics, "stress", mean_stress / 1e3, 10.0, 1000.0, " kPa");
  return estimate;
}

}  // namespace stratawave
