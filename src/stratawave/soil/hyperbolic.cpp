#include "stratawave/soil/hyperbolic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/angles.hpp"
#include "stratawave/numerics/calculus.hpp"
#include "stratawave/soil/cam_clay.hpp"

namespace stratawave {
namespace {

constexpr double greatest_poisson = 0.49;
constexpr double volume_tolerance = 1e-12;  // Of the integral that gives the volumetric strain.

double janbu_modulus(const DuncanChang& soil, double number, double confining_stress, double suction) {
  return number * atmospheric_pressure * std::pow(confining_stress / atmospheric_pressure, soil.modulus_exponent) +
         soil.suction_stiffening * suction;
}

/// Follows the curve of first loading, and carries the volumetric strain along.
class Specimen {
 public:
  Specimen(const DuncanChang& soil, double confining_stress, double suction)
      : volume_(soil.volume), confining_stress_(confining_stress), curve_(soil.hyperbola(confining_stress, suction)) {
    if (volume_ && volume_->law == VolumeLaw::duncan1980) {
      volume_->bulk_modulus = volume_->surface.bulk_modulus(confining_stress, suction);
    }
  }

  [[nodiscard]] const Hyperbola& curve() const { return curve_; }

  /// d(eps_v) / d(eps1) = 1 - 2 nu_t
  [[nodiscard]] double contraction(double strain, double modulus) const {
    double poisson = greatest_poisson;
    if (volume_->law != VolumeLaw::kulhawy_duncan) {
      poisson = 0.5 * (1.0 - modulus / (3.0 * volume_->bulk_modulus));
    } else if (const double rest = 1.0 - volume_->poisson_d * strain; rest > 0.0) {
      poisson = (volume_->poisson_g - volume_->poisson_f * std::log10(confining_stress_ / atmospheric_pressure)) /
                (rest * rest);
    }
    return 1.0 - 2.0 * std::clamp(poisson, 0.0, greatest_poisson);
  }

  ElementState load_to(double strain) {
    const double deviator = curve_.deviator(strain);
    ElementState state{
        .axial_strain = strain,
        .mean_stress = confining_stress_ + deviator / 3.0,
        .deviator = deviator,
        .phase = deviator < curve_.strength * (1.0 - 1e-12) ? ElementPhase::hardening : ElementPhase::failure};
    if (volume_) {
      const auto rate = [&](double at) { return contraction(at, curve_.tangent_modulus(at)); };
      volumetric_strain_ += integrate(rate, strain_, strain, volume_tolerance);
      state.volumetric_strain = volumetric_strain_;
    }
    strain_ = strain;
    return state;
  }

 private:
  std::optional<VolumeChange> volume_;
  double confining_stress_;
  Hyperbola curve_;
  double strain_ = 0.0;
  double volumetric_strain_ = 0.0;
};

/// Down a straight line from the last state and up it again, so that the loop closes.
void add_loop(const Specimen& specimen, double modulus, double foot, double step, std::vector<ElementState>& states) {
  const ElementState turn = states.back();
  require(foot >= 0.0 && foot < turn.deviator,
          "the deviator at the foot of a loop must be at least 0, and below that at which the unloading starts");
  const double recovered = (turn.deviator - foot) / modulus;
  const int count = static_cast<int>(std::ceil(recovered / step));
  for (int i = 1; i <= 2 * count; ++i) {
    const double back = recovered * (count - std::abs(count - i)) / count;
    ElementState& state = states.emplace_back(turn);
    state.axial_strain -= back;
    state.deviator = std::max(foot, turn.deviator - modulus * back);
    state.mean_stress -= modulus * back / 3.0;
    if (state.volumetric_strain) *state.volumetric_strain -= back * specimen.contraction(turn.axial_strain, modulus);
    state.phase = i <= count ? ElementPhase::unloading : ElementPhase::reloading;
  }
}

Diagnostics remarks_on(const DuncanChang& soil, double suction) {
  Diagnostics diagnostics;
  if (!soil.volume) diagnostics.assume("no_volume_law", "No law of volume change is given, so the volume is unknown.");
  if (suction <= 0.0) return diagnostics;
  if (!soil.suction_strength) {
    diagnostics.warn("suction_strength", "No strength criterion for suction is given, so suction adds no strength.");
  } else if (soil.suction_strength->criterion == SuctionCriterion::wheeler_sivakumar &&
             suction > soil.suction_strength->suctions.back()) {
    diagnostics.warn("suction_strength", "The suction is above that of the last intercept, whose value was kept.");
  }
  if (soil.suction_stiffening == 0.0) {
    diagnostics.assume("suction_stiffening", "No stiffening is given, so suction does not change Ei and Eur.");
  }
  return diagnostics;
}

}  // namespace

double Hyperbola::deviator(double strain) const { return strain * secant_modulus(std::abs(strain)); }

double Hyperbola::strain_at_level(double stress_level) const {
  const double rest = 1.0 - failure_ratio * stress_level;
  return rest > 0.0 ? stress_level * strength / (initial_modulus * rest) : HUGE_VAL;
}

double Hyperbola::secant_modulus(double strain) const {
  return 1.0 / std::max(1.0 / initial_modulus + failure_ratio * strain / strength, strain / strength);
}

double Hyperbola::tangent_modulus(double strain) const {
  return strain < strain_at_level(1.0) ? std::pow(secant_modulus(strain), 2) / initial_modulus : 0.0;
}

void FrictionalStrength::validate() const {
  require(friction_angle_deg >= 0.0 && friction_angle_deg <= 80.0, "the friction angle must be from 0 to 80 degrees");
  require(cohesion >= 0.0, "the cohesion must not be negative");
  require(cohesion > 0.0 || friction_angle_deg > 0.0, "a soil with neither friction nor cohesion has no strength");
}

double FrictionalStrength::angle_at(double confining_stress) const {
  return std::clamp(friction_angle_deg - friction_drop_deg * std::log10(confining_stress / atmospheric_pressure), 0.0,
                    80.0);
}

double FrictionalStrength::failure_deviator(double confining_stress) const {
  const double sine = sine_of_degrees(angle_at(confining_stress));
  return 2.0 * (cohesion * std::sqrt(1.0 - sine * sine) + confining_stress * sine) / (1.0 - sine);
}

void DuncanChang::validate() const {
  require(modulus_number > 0.0, "the modulus number K must be above 0");
  if (!(failure_ratio > 0.0 && failure_ratio <= 1.0)) {
    throw std::invalid_argument(fmt::format(
        "the failure ratio Rf ({:g}) must be above 0 and at most 1, or the curve could never reach the strength",
        failure_ratio));
  }
  strength.validate();
  require(unloading_modulus_number.value_or(modulus_number) >= modulus_number,
          "the unloading modulus number Kur must be at least K: soil is stiffer in unloading");
  require(!volume || volume->law != VolumeLaw::herrmann || volume->bulk_modulus > 0.0,
          "the bulk modulus must be above 0");
  require(suction_stiffening >= 0.0, "the stiffening by suction must not be negative");
  if (suction_strength) suction_strength->validate();
}

Hyperbola DuncanChang::hyperbola(double confining_stress, double suction) const {
  require(confining_stress > 0.0, "the confining stress must be above 0");
  require(suction >= 0.0, "the suction must not be negative");
  double failure = strength.failure_deviator(confining_stress);
  if (suction_strength && suction > 0.0) {
    // Both criteria are lines in q against p, which the path p = sigma3 + q / 3 meets; cohesion keeps its share.
    const double ratio = critical_state_ratio(strength.angle_at(confining_stress));
    const double of_cohesion = failure * (1.0 - ratio / 3.0) - ratio * confining_stress;
    const double slope = suction_strength->slope(ratio, suction);
    failure =
        (slope * confining_stress + of_cohesion + suction_strength->intercept(ratio, suction)) / (1.0 - slope / 3.0);
  }
  return {janbu_modulus(*this, modulus_number, confining_stress, suction), failure, failure_ratio};
}

double DuncanChang::unloading_modulus(double confining_stress, double suction) const {
  require(unloading_modulus_number.has_value(), "unloading needs the unloading modulus number Kur");
  return janbu_modulus(*this, *unloading_modulus_number, confining_stress, suction);
}

ElementTest simulate_duncan_chang(const DuncanChang& soil, const HyperbolicLoading& loading, const StrainSteps& steps) {
  soil.validate();
  steps.validate();
  Specimen specimen(soil, loading.confining_stress, loading.suction);
  const double strength = specimen.curve().strength;
  require(strength > 0.0, "the friction angle has fallen to 0 at this confining stress");
  ElementTest test{.diagnostics = remarks_on(soil, loading.suction)};
  const double failure_strain = specimen.curve().strain_at_level(1.0);
  double last = 0.2;
  if (std::isfinite(failure_strain)) {
    test.failure = Specimen(specimen).load_to(failure_strain);
    last = std::clamp(std::ceil(failure_strain * 100.0) / 100.0, last, 1.0);
  } else {
    test.failure = {HUGE_VAL, loading.confining_stress + strength / 3.0, strength};
    test.diagnostics.warn("cannot_fail", "With Rf = 1 the curve only approaches the strength, and never fails.");
  }
  last = steps.last.value_or(last);

  std::vector<double> strains = steps.up_to(last);
  if (failure_strain < last) strains.push_back(failure_strain);
  for (const double strain : loading.unload_at) {
    require(strain > 0.0 && strain <= last, "each unloading must start at a strain, as a fraction, within the test");
    strains.push_back(strain);
  }
  const auto same = [](double a, double b) { return std::abs(a - b) < 1e-12; };
  std::ranges::sort(strains);
  strains.erase(std::unique(strains.begin(), strains.end(), same), strains.end());
  for (const double strain : strains) {
    test.states.push_back(specimen.load_to(strain));
    if (std::ranges::none_of(loading.unload_at, [&](double turn) { return same(turn, strain); })) continue;
    add_loop(specimen, soil.unloading_modulus(loading.confining_stress, loading.suction), loading.unload_to, steps.step,
             test.states);
  }
  return test;
}

std::vector<ElementState> duncan_chang_states(const DuncanChang& soil, double confining_stress,
                                              const std::vector<double>& axial_strains) {
  Specimen specimen(soil, confining_stress, 0.0);
  std::vector<ElementState> states;
  states.reserve(axial_strains.size());
  for (const double strain : axial_strains) states.push_back(specimen.load_to(std::max(strain, 0.0)));
  return states;
}

}  // namespace stratawave
