#include "stratawave/soil/cam_clay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/angles.hpp"
#include "stratawave/numerics/calculus.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

/// A state counts as critical when its stress ratio is within this fraction of M.
constexpr double critical_closeness = 1e-3;
constexpr double usual_last_strain = 0.2;
/// The error allowed in the shear strain of one step, as a fraction of it.
constexpr double step_tolerance = 1e-7;
/// How closely a state is found at a given strain.
constexpr double strain_tolerance = 1e-13;
/// A path takes a few hundred steps. This ends one whose strain never gets to what is asked.
constexpr std::size_t most_nodes = 20'000;

/// Where the line p' = p'0 + run q leaves the ellipse.
double first_yield(double ratio, double run, const ClaySpecimen& specimen) {
  const double start = specimen.mean_stress;
  const double a = 1.0 / (ratio * ratio) + run * run;
  const double b = run * (2.0 * start - specimen.preconsolidation);
  const double c = start * (specimen.preconsolidation - start);
  const double root = std::sqrt(b * b + 4.0 * a * c);
  return b > 0.0 ? 2.0 * c / (b + root) : (root - b) / (2.0 * a);
}

enum class StrainControl { axial, shear };

/// The states of Modified Cam-Clay along one stress path, as a function of a progress t that always rises.
///
/// From t = -1 to 0 the element is elastic, with q in proportion. After yield the size of the stress ratio closes on
/// its limit as exp(-t). In this variable the rate of shear strain is smooth and bounded, where in q it is singular at
/// the critical state and in strain it is singular if the element snaps back.
class ClayPath {
 public:
  ClayPath(const CamClay& clay, const ClaySpecimen& specimen, const StressPath& path)
      : clay_(clay),
        specimen_(specimen),
        drained_(path.drainage == Drainage::drained),
        sign_(path.direction == ShearDirection::compression ? 1.0 : -1.0),
        total_run_(sign_ / path.slope),
        run_(drained_ ? total_run_ : 0.0),
        critical_ratio_(critical_state_ratio(clay.friction_angle_deg, path.direction)),
        limit_ratio_(run_ * critical_ratio_ > 1.0 ? 1.0 / run_ : critical_ratio_),
        shear_modulus_(initial_shear_modulus(clay, specimen)),
        yield_deviator_(first_yield(critical_ratio_, run_, specimen)),
        yield_ratio_(yield_deviator_ / (specimen.mean_stress + run_ * yield_deviator_)) {
    if (clay_.shear_modulus) clay_.shear_rule = ShearModulusRule::initial;
    constexpr int elastic_steps = 8;
    for (int i = yield_deviator_ > 0.0 ? -elastic_steps : 0; i <= 0; ++i) {
      const double progress = static_cast<double>(i) / elastic_steps;
      const double shear = elastic_shear((1.0 + progress) * yield_deviator_);
      nodes_.push_back({progress, shear, shear_rate(0.0), state_of(stresses_at(progress), shear)});
    }
  }

  [[nodiscard]] bool can_fail() const { return limit_ratio_ == critical_ratio_ && 1.0 - run_ * limit_ratio_ > 0.0; }

  [[nodiscard]] ElementState yield() const {
    ElementState state = state_of(stresses_at(0.0), elastic_shear(yield_deviator_));
    state.phase = ElementPhase::yield;
    return state;
  }

  /// The critical state; only for a path that can fail.
  [[nodiscard]] ElementState failure() const {
    ElementState state = state_of(stresses_at(HUGE_VAL), HUGE_VAL);
    state.phase = ElementPhase::failure;
    return state;
  }

  /// Integrates until the stress ratio is within this fraction of M.
  void approach_failure(double fraction) {
    while (std::abs(stresses_at(nodes_.back().progress).gap) > fraction * critical_ratio_ && can_go_on()) add_node();
  }

  /// Integrates until the strain is reached, or the voids have closed. Returns the greatest strain that is known.
  double extend_to(double strain, StrainControl control) {
    while (strain_of(nodes_.back().state, control) < strain && can_go_on()) add_node();
    double greatest = 0.0;
    for (const Node& node : nodes_) greatest = std::max(greatest, strain_of(node.state, control));
    return greatest;
  }

  /// Whether the strain rises all along what has been integrated.
  [[nodiscard]] bool is_monotonic(StrainControl control) const {
    return std::ranges::is_sorted(nodes_, {}, [&](const Node& node) { return strain_of(node.state, control); });
  }

  /// The state at which the strain first has this size; the last known one if it never has.
  [[nodiscard]] ElementState at_strain(double strain, StrainControl control) const {
    const auto excess = [&](const ElementState& state) { return strain_of(state, control) - strain; };
    const auto after = std::ranges::find_if(nodes_, [&](const Node& node) { return excess(node.state) >= 0.0; });
    if (after == nodes_.begin()) return after->state;
    if (after == nodes_.end()) return nodes_.back().state;
    const Node& before = *(after - 1);
    const auto excess_at = [&](double progress) { return excess(state_after(before, progress)); };
    return state_after(before, find_root(excess_at, {before.progress, excess(before.state)},
                                         {after->progress, excess(after->state)}, strain_tolerance));
  }

  /// The size of a state's strain in the direction of the test.
  [[nodiscard]] double strain_of(const ElementState& state, StrainControl control) const {
    return sign_ * (control == StrainControl::axial ? state.axial_strain : *state.shear_strain());
  }

 private:
  struct Stresses {
    double ratio;  ///< |q| / p'
    double gap;    ///< From the ratio to its limit.
    double mean;
    double preconsolidation;
  };
  struct Node {
    double progress;
    double shear;
    double rate;
    ElementState state;
  };

  [[nodiscard]] bool can_go_on() const { return nodes_.back().state.void_ratio > 0.0 && nodes_.size() < most_nodes; }

  [[nodiscard]] Stresses stresses_at(double progress) const {
    if (progress <= 0.0) {
      const double deviator = (1.0 + progress) * yield_deviator_;
      const double mean = specimen_.mean_stress + run_ * deviator;
      return {deviator / mean, limit_ratio_ - deviator / mean, mean, specimen_.preconsolidation};
    }
    const double gap = (limit_ratio_ - yield_ratio_) * std::exp(-progress);
    const double ratio = limit_ratio_ - gap;
    const double size = 1.0 + std::pow(ratio / critical_ratio_, 2);  // p'c / p' on the ellipse
    const double start = specimen_.mean_stress;
    const double mean =
        drained_ ? start / (std::max(1.0 - run_ * limit_ratio_, 0.0) + run_ * gap)
                 : start * std::pow(specimen_.preconsolidation / (start * size), 1.0 - clay_.kappa / clay_.lambda);
    return {ratio, gap, mean, mean * size};
  }

  [[nodiscard]] double shear_rate(double progress) const {
    const auto [ratio, gap, mean, preconsolidation] = stresses_at(progress);
    // These three are derivatives of logarithms by the stress ratio.
    const double of_size = 2.0 * ratio / (critical_ratio_ * critical_ratio_ + ratio * ratio);
    const double of_mean =
        drained_ ? run_ * mean / specimen_.mean_stress : (clay_.kappa / clay_.lambda - 1.0) * of_size;
    const double of_preconsolidation = of_mean + of_size;
    // The flow rule's 1 / (M - ratio) cancels against the rate of the ratio, even where both vanish.
    const double closing = limit_ratio_ == critical_ratio_ ? 1.0 : gap / (critical_ratio_ - limit_ratio_ + gap);
    const double plastic = (clay_.lambda - clay_.kappa) / (1.0 + specimen_.void_ratio) * of_preconsolidation * 2.0 *
                           ratio / (critical_ratio_ + ratio) * closing;
    const double modulus =
        shear_modulus_ * (clay_.shear_rule == ShearModulusRule::current ? mean / specimen_.mean_stress : 1.0);
    return plastic + gap * mean * (1.0 + ratio * of_mean) / (3.0 * modulus);
  }

  [[nodiscard]] double elastic_shear(double deviator) const {
    const double growth = run_ * deviator / specimen_.mean_stress;
    const bool varies = clay_.shear_rule == ShearModulusRule::current && growth != 0.0;
    return deviator / (3.0 * shear_modulus_) * (varies ? std::log1p(growth) / growth : 1.0);
  }

  [[nodiscard]] ElementState state_of(const Stresses& stresses, double shear) const {
    const double deviator = stresses.ratio * stresses.mean;
    const double closure =
        clay_.kappa * std::log(stresses.mean / specimen_.mean_stress) +
        (clay_.lambda - clay_.kappa) * std::log(stresses.preconsolidation / specimen_.preconsolidation);
    const double volume = drained_ ? closure / (1.0 + specimen_.void_ratio) : 0.0;
    return {.axial_strain = sign_ * shear + volume / 3.0,
            .mean_stress = stresses.mean,
            .deviator = sign_ * deviator,
            .volumetric_strain = volume,
            .excess_pore_pressure = drained_ ? 0.0 : specimen_.mean_stress + total_run_ * deviator - stresses.mean,
            .preconsolidation = stresses.preconsolidation,
            .void_ratio = specimen_.void_ratio - volume * (1.0 + specimen_.void_ratio)};
  }

  [[nodiscard]] ElementState state_after(const Node& node, double progress) const {
    const Stresses stresses = stresses_at(progress);
    if (progress <= 0.0) return state_of(stresses, elastic_shear(stresses.ratio * stresses.mean));
    const double middle = shear_rate(0.5 * (node.progress + progress));
    ElementState state =
        state_of(stresses, node.shear + simpson(progress - node.progress, node.rate, middle, shear_rate(progress)));
    state.phase = yield_ratio_ > critical_ratio_ ? ElementPhase::softening : ElementPhase::hardening;
    return state;
  }

  // Simpson's rule over the step against the same over its halves.
  void add_node() {
    const Node& last = nodes_.back();
    while (true) {
      const auto rate = [&](double part) { return shear_rate(last.progress + part * step_); };
      const double middle = rate(0.5);
      const double end = rate(1.0);
      const double whole = simpson(step_, last.rate, middle, end);
      const double halves =
          simpson(0.5 * step_, last.rate, rate(0.25), middle) + simpson(0.5 * step_, middle, rate(0.75), end);
      const double error = std::abs(whole - halves) / (step_tolerance * std::abs(halves) + 1e-14);
      if (error > 1.0 && step_ > 1e-9) {
        step_ *= 0.5;
        continue;
      }
      const double progress = last.progress + step_;
      nodes_.push_back({progress, last.shear + whole, end, state_after(last, progress)});
      // The cap keeps the nodes close enough to show a strain that turns back.
      if (error < 0.05) step_ = std::min(2.0 * step_, 0.1 + 0.2 * progress);
      return;
    }
  }

  CamClay clay_;
  ClaySpecimen specimen_;
  bool drained_;
  double sign_;
  double total_run_;  ///< dp / d|q| in total stress.
  double run_;        ///< dp' / d|q| while the element is elastic.
  double critical_ratio_;
  double limit_ratio_;
  double shear_modulus_;
  double yield_deviator_;
  double yield_ratio_;
  double step_ = 0.01;
  std::vector<Node> nodes_;
};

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
  const std::vector<double> sizes =
      numbers_of(axial_strains, [&](double strain) { return path.strain_of({strain}, StrainControl::axial); });
  if (!sizes.empty()) path.extend_to(std::ranges::max(sizes), StrainControl::axial);
  std::vector<ElementState> states;
  states.reserve(sizes.size());
  for (const double size : sizes) states.push_back(path.at_strain(size, StrainControl::axial));
  return states;
}

}  // namespace stratawave
