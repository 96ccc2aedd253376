#include "stratawave/soil/detail/clay_path.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/numerics/calculus.hpp"

namespace stratawave::detail {
namespace {

/// The error allowed in the shear strain of one step, as a fraction of it.
constexpr double step_tolerance = 1e-7;
/// How closely a state is found at a given strain.
constexpr double strain_tolerance = 1e-13;

/// Where the line p' = p'0 + run q leaves the ellipse.
double first_yield(double ratio, double run, const ClaySpecimen& specimen) {
  const double start = specimen.mean_stress;
  const double a = 1.0 / (ratio * ratio) + run * run;
  const double b = run * (2.0 * start - specimen.preconsolidation);
  const double c = start * (specimen.preconsolidation - start);
  const double root = std::sqrt(b * b + 4.0 * a * c);
  return b > 0.0 ? 2.0 * c / (b + root) : (root - b) / (2.0 * a);
}

}  // namespace

ClayPath::ClayPath(const CamClay& clay, const ClaySpecimen& specimen, const StressPath& path)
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

ClayPath::Stresses ClayPath::stresses_at(double progress) const {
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

double ClayPath::shear_rate(double progress) const {
  const auto [ratio, gap, mean, preconsolidation] = stresses_at(progress);
  // These three are derivatives of logarithms by the stress ratio.
  const double of_size = 2.0 * ratio / (critical_ratio_ * critical_ratio_ + ratio * ratio);
  const double of_mean = drained_ ? run_ * mean / specimen_.mean_stress : (clay_.kappa / clay_.lambda - 1.0) * of_size;
  const double of_preconsolidation = of_mean + of_size;
  // The flow rule's 1 / (M - ratio) cancels against the rate of the ratio, even where both vanish.
  const double closing = limit_ratio_ == critical_ratio_ ? 1.0 : gap / (critical_ratio_ - limit_ratio_ + gap);
  const double plastic = (clay_.lambda - clay_.kappa) / (1.0 + specimen_.void_ratio) * of_preconsolidation * 2.0 *
                         ratio / (critical_ratio_ + ratio) * closing;
  const double modulus =
      shear_modulus_ * (clay_.shear_rule == ShearModulusRule::current ? mean / specimen_.mean_stress : 1.0);
  return plastic + gap * mean * (1.0 + ratio * of_mean) / (3.0 * modulus);
}

double ClayPath::elastic_shear(double deviator) const {
  const double growth = run_ * deviator / specimen_.mean_stress;
  const bool varies = clay_.shear_rule == ShearModulusRule::current && growth != 0.0;
  return deviator / (3.0 * shear_modulus_) * (varies ? std::log1p(growth) / growth : 1.0);
}

ElementState ClayPath::state_of(const Stresses& stresses, double shear) const {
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

ElementState ClayPath::state_after(const Node& node, double progress) const {
  const Stresses stresses = stresses_at(progress);
  if (progress <= 0.0) return state_of(stresses, elastic_shear(stresses.ratio * stresses.mean));
  const double middle = shear_rate(0.5 * (node.progress + progress));
  ElementState state =
      state_of(stresses, node.shear + simpson(progress - node.progress, node.rate, middle, shear_rate(progress)));
  state.phase = yield_ratio_ > critical_ratio_ ? ElementPhase::softening : ElementPhase::hardening;
  return state;
}

// Simpson's rule over the step against the same over its halves.
void ClayPath::add_node() {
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

ElementState ClayPath::yield() const {
  ElementState state = state_of(stresses_at(0.0), elastic_shear(yield_deviator_));
  state.phase = ElementPhase::yield;
  return state;
}

ElementState ClayPath::failure() const {
  ElementState state = state_of(stresses_at(HUGE_VAL), HUGE_VAL);
  state.phase = ElementPhase::failure;
  return state;
}

void ClayPath::approach_failure(double fraction) {
  while (std::abs(stresses_at(nodes_.back().progress).gap) > fraction * critical_ratio_ &&
         nodes_.back().state.void_ratio > 0.0) {
    add_node();
  }
}

double ClayPath::strain_of(const ElementState& state, StrainControl control) const {
  return sign_ * (control == StrainControl::axial ? state.axial_strain : *state.shear_strain());
}

double ClayPath::extend_to(double strain, StrainControl control) {
  while (strain_of(nodes_.back().state, control) < strain && nodes_.back().state.void_ratio > 0.0) add_node();
  double greatest = 0.0;
  for (const Node& node : nodes_) greatest = std::max(greatest, strain_of(node.state, control));
  return greatest;
}

bool ClayPath::is_monotonic(StrainControl control) const {
  return std::ranges::is_sorted(nodes_, {}, [&](const Node& node) { return strain_of(node.state, control); });
}

ElementState ClayPath::at_strain(double strain, StrainControl control) const {
  const auto excess = [&](const ElementState& state) { return strain_of(state, control) - strain; };
  const auto after = std::ranges::find_if(nodes_, [&](const Node& node) { return excess(node.state) >= 0.0; });
  if (after == nodes_.begin()) return after->state;
  if (after == nodes_.end()) return nodes_.back().state;
  const Node& before = *(after - 1);
  const auto excess_at = [&](double progress) { return excess(state_after(before, progress)); };
  return state_after(before, find_root(excess_at, {before.progress, excess(before.state)},
                                       {after->progress, excess(after->state)}, strain_tolerance));
}

}  // namespace stratawave::detail
