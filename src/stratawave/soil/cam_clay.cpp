#include "stratawave/soil/cam_clay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/angles.hpp"
#include "stratawave/soil/detail/clay_path.hpp"

namespace stratawave {
namespace {

using detail::ClayPath;
using detail::StrainControl;

/// A state counts as critical when its stress ratio is within this fraction of M.
constexpr double critical_closeness = 1e-3;
constexpr double usual_last_strain = 0.2;

ClayPath checked_path(const CamClay& clay, const ClaySpecimen& specimen, const StressPath& path) {
  clay.validate();
  specimen.validate();
  require(std::abs(path.slope) >= 1e-6, "a path of slope 0 is isotropic compression, which does not shear the soil");
  return {clay, specimen, path};
}

double last_strain(ClayPath& path, const StrainSteps& steps, StrainControl control) {
  double last = steps.last.value_or(usual_last_strain);
  if (!steps.last && path.can_fail()) {
    path.approach_failure(critical_closeness);
    const double needed = path.extend_to(0.0, control);
    last = std::max(last, std::ceil(needed * 100.0) / 100.0);
  }
  return std::min(last, path.extend_to(last, control));
}

void warn_of_limits(ElementTest& test, const ClaySpecimen& specimen, double critical_ratio) {
  if (!test.failure) {
    test.diagnostics.warn("cannot_fail",
                          fmt::format("This path cannot fail: it is no steeper than the critical state line (M = "
                                      "{:.3g}), so the soil hardens without end.",
                                      critical_ratio));
  }
  const ElementState& yield = *test.yield;
  if (std::abs(yield.deviator) > (1.0 + critical_closeness) * critical_ratio * yield.mean_stress) {
    test.diagnostics.warn("dry_side", fmt::format("The soil yields above the critical state line (p'c/p'0 = {:.3g}). "
                                                  "The model overstates such peaks: design on the critical state.",
                                                  specimen.preconsolidation / specimen.mean_stress));
  }
  if (yield.deviator > 3.0 * yield.mean_stress || yield.deviator < -1.5 * yield.mean_stress) {
    test.diagnostics.warn("tension", "An effective stress is tensile at yield. Real soil would crack before that.");
  }
  if (std::erase_if(test.states, [](const ElementState& state) { return state.void_ratio <= 1e-9; }) > 0) {
    test.diagnostics.warn("voids_closed", "The test ends early, where the model's void ratio falls to zero.");
  }
}

}  // namespace

void CamClay::validate() const {
  require(kappa > 0.0 && std::isfinite(lambda), "kappa must be above 0");
  if (kappa >= lambda) {
    throw std::invalid_argument(fmt::format(
        "kappa ({:g}) must be less than lambda ({:g}): soil swells less than it compresses", kappa, lambda));
  }
  require(friction_angle_deg > 0.0 && friction_angle_deg < 90.0, "the friction angle must be between 0 and 90 degrees");
  require(poisson > -1.0 && poisson < 0.5, "the drained Poisson ratio must be above -1 and below 0.5");
  require(shear_modulus.value_or(1.0) > 0.0, "the shear modulus must be above 0");
}

void ClaySpecimen::validate() const {
  require(mean_stress > 0.0 && std::isfinite(preconsolidation), "the mean effective stress must be above 0");
  if (mean_stress > preconsolidation) {
    throw std::invalid_argument(
        fmt::format("p'0 ({:g} kPa) is above the preconsolidation stress p'c ({:g} kPa), which is the most that the "
                    "soil has ever carried",
                    mean_stress / 1e3, preconsolidation / 1e3));
  }
  require(void_ratio > 0.0, "the void ratio must be above 0");
}

double critical_state_ratio(double friction_angle_deg, ShearDirection direction) {
  const double sine = sine_of_degrees(friction_angle_deg);
  return 6.0 * sine / (direction == ShearDirection::compression ? 3.0 - sine : 3.0 + sine);
}

double friction_angle_of_ratio(double compression_ratio) {
  require(compression_ratio >= 0.0 && compression_ratio <= 3.0, "the stress ratio M must be between 0 and 3");
  return std::asin(3.0 * compression_ratio / (6.0 + compression_ratio)) * 180.0 / std::numbers::pi;
}

double critical_void_ratio(const CamClay& clay, const ClaySpecimen& specimen) {
  return specimen.void_ratio + (clay.lambda - clay.kappa) * std::log(specimen.preconsolidation / 2e3) +
         clay.kappa * std::log(specimen.mean_stress / 1e3);
}

double initial_shear_modulus(const CamClay& clay, const ClaySpecimen& specimen) {
  const double stress =
      clay.shear_rule == ShearModulusRule::randolph ? specimen.preconsolidation : specimen.mean_stress;
  const double void_ratio = specimen.void_ratio - clay.kappa * std::log(stress / specimen.mean_stress);
  require(void_ratio > 0.0, "the void ratio would be negative at the preconsolidation stress");
  return clay.shear_modulus.value_or(1.5 * stress * (1.0 + void_ratio) * (1.0 - 2.0 * clay.poisson) /
                                     (clay.kappa * (1.0 + clay.poisson)));
}

double undrained_strength(const CamClay& clay, double mean_stress, double preconsolidation, ShearDirection direction) {
  return 0.5 * critical_state_ratio(clay.friction_angle_deg, direction) * mean_stress *
         std::pow(0.5 * preconsolidation / mean_stress, 1.0 - clay.kappa / clay.lambda);
}

double strength_ratio_of_water_contents(double lambda, double specific_gravity, double extra_water) {
  return std::exp(specific_gravity * extra_water / lambda);
}

ElementTest simulate_cam_clay(const CamClay& clay, const ClaySpecimen& specimen, const StressPath& stress_path,
                              const StrainSteps& steps) {
  steps.validate();
  ClayPath path = checked_path(clay, specimen, stress_path);
  ElementTest test{.yield = path.yield()};
  if (path.can_fail()) test.failure = path.failure();

  StrainControl control = StrainControl::axial;
  double last = last_strain(path, steps, control);
  if (!path.is_monotonic(StrainControl::shear)) {
    test.diagnostics.warn("snap_back",
                          "After the peak the soil springs back faster than it flows, so the stress drops at once "
                          "even under strain control. The table jumps there.");
  }
  if (!path.is_monotonic(control) && (path.is_monotonic(StrainControl::shear) || last <= 0.0)) {
    control = StrainControl::shear;
    last = last_strain(path, steps, control);
    test.diagnostics.assume("shear_control",
                            "The axial strain turns back on this path: the steps are of shear strain.");
  }

  const double critical_ratio = critical_state_ratio(clay.friction_angle_deg, stress_path.direction);
  const double yield_strain = path.strain_of(*test.yield, control);
  bool yielded = false;
  for (const double strain : steps.up_to(last)) {
    if (!yielded && strain >= yield_strain - 1e-12) {
      yielded = true;
      test.states.push_back(*test.yield);
      if (strain <= yield_strain + 1e-12) continue;
    }
    ElementState& state = test.states.emplace_back(path.at_strain(strain, control));
    const double ratio = std::abs(state.deviator) / (state.mean_stress * critical_ratio);
    if (yielded && test.failure && std::abs(ratio - 1.0) <= critical_closeness) state.phase = ElementPhase::failure;
  }
  warn_of_limits(test, specimen, critical_ratio);
  return test;
}

std::vector<ElementState> cam_clay_states(const CamClay& clay, const ClaySpecimen& specimen,
                                          const StressPath& stress_path, std::span<const double> axial_strains) {
  ClayPath path = checked_path(clay, specimen, stress_path);
  std::vector<double> sizes;
  sizes.reserve(axial_strains.size());
  for (const double strain : axial_strains) sizes.push_back(path.strain_of({strain}, StrainControl::axial));
  if (!sizes.empty()) path.extend_to(std::ranges::max(sizes), StrainControl::axial);
  std::vector<ElementState> states;
  states.reserve(sizes.size());
  for (const double size : sizes) states.push_back(path.at_strain(size, StrainControl::axial));
  return states;
}

}  // namespace stratawave
