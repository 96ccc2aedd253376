#include "stratawave/inversion/detail/mode_choice.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/modes/modal_response.hpp"

namespace stratawave::detail {
namespace {

// Roots are interpolated within the tolerance, and so come out far better than any pick.
constexpr ModalOptions quick{.tolerance = 1e-3};
constexpr int most_modes = 10;
/// For a pick whose mode leaks into the half-space. Such a wave does show in an image, but weakly.
constexpr double leaking_penalty = 1.5;

/// The square of the vertical slowness of shear waves at this phase velocity; negative where they die away.
double vertical_slowness_squared(const ElasticLayer& layer, Wave wave, double velocity) {
  const double lateral = wave == Wave::love ? layer.stiffness.c66 : layer.stiffness.c44;
  return (layer.density - lateral / (velocity * velocity)) / layer.stiffness.c44;
}

/// A Love wave is faint at the surface if it must tunnel up through faster ground.
bool is_buried(const LayeredModel& model, double frequency, double velocity) {
  constexpr double most_decay = 0.4;
  double decay = 0.0;
  for (std::size_t i = 0; i + 1 < model.size(); ++i) {
    const double squared = vertical_slowness_squared(model[i], Wave::love, velocity);
    if (squared > 0.0) break;
    decay += 2.0 * std::numbers::pi * frequency * model[i].thickness * std::sqrt(-squared);
  }
  return decay > most_decay;
}

/// The residue of a half-space's Rayleigh wave is 0.10 to 0.16 over rho c^2. Far less means that the wave is trapped
/// at depth, or moves the surface only horizontally.
bool is_faint(const LayeredModel& model, double frequency, double velocity, double amplitude) {
  constexpr double least_residue = 0.04;
  return amplitude * std::sqrt(velocity / frequency) * model.front().density * velocity * velocity < least_residue;
}

/// Enough modes to pass the pick: there is about one for each half-wave in depth.
int modes_to_reach(const LayeredModel& model, const DispersionPick& pick) {
  if (pick.origin == Origin::manual) return pick.mode + 1;
  double half_waves = 0.0;
  for (std::size_t i = 0; i + 1 < model.size(); ++i) {
    const double squared = vertical_slowness_squared(model[i], pick.wave, 1.05 * pick.velocity);
    if (squared > 0.0) half_waves += 2.0 * pick.frequency * model[i].thickness * std::sqrt(squared);
  }
  return static_cast<int>(std::clamp(half_waves + 2.2, 3.0, double{most_modes}));
}

struct Ridge {
  double velocity = 0.0;
  double power = 0.0;
};

/// The ridge on which each mode lies. A beam has its first zero one cycle over the spread away from its peak.
void blur_into_ridges(const std::vector<Ridge>& modes, double frequency, double spread, std::vector<Ridge>& ridges) {
  ridges.clear();
  for (const Ridge& mode : modes) {
    double power = 0.0;
    double slowness = 0.0;
    for (const Ridge& other : modes) {
      const double cycles = frequency * spread * (1.0 / other.velocity - 1.0 / mode.velocity);
      const double overlap = std::max(0.0, 1.0 - cycles * cycles);
      power += other.power * overlap * overlap;
      slowness += other.power * overlap * overlap / other.velocity;
    }
    ridges.push_back({power > 0.0 ? power / slowness : mode.velocity, power});
  }
}

/// The picker follows the slowest ridge even where it is not the brightest, and fainter ones beside it. Neighbouring
/// picks repeat the same evidence, so each counts for half.
double dimness_penalty(const DispersionPick& pick, int mode, double share_of_brightest) {
  constexpr double relabelling = 0.15;
  constexpr double faintest = 1e-6;
  const double slowest_allowance = mode == 0 ? 6.0 : 2.0;
  const double allowance = pick.mode == 0 ? slowest_allowance : 12.0;
  return (mode == pick.mode ? 0.0 : relabelling) -
         0.5 * std::log(std::clamp(allowance * share_of_brightest, faintest, 1.0));
}

struct Choice {
  ExplainedPick pick;
  double penalty = 0.0;
};

Choice choose_ridge(const DispersionPick& pick, const std::vector<Ridge>& ridges, double limit, bool all_modes_known) {
  constexpr double damping_allowance = 0.015;
  // Much faster waves have left the spread early and are dropped by the picker, so they do not compete.
  constexpr double fastest_rival = 1.5;
  const double error = std::hypot(error_of(pick), damping_allowance * pick.velocity);
  double brightest = 1e-300;
  for (const Ridge& ridge : ridges) {
    if (ridge.velocity < fastest_rival * pick.velocity) brightest = std::max(brightest, ridge.power);
  }
  Choice best;
  double least = HUGE_VAL;
  const auto consider = [&](const Choice& choice) {
    const double residual = (choice.pick.velocity - pick.velocity) / error;
    const double cost = choice.penalty + 2.0 * std::log1p(0.25 * residual * residual);
    if (cost < least) std::tie(best, least) = std::pair(choice, cost);
  };
  int mode = 0;
  for (const Ridge& ridge : ridges) {
    consider({{mode, ridge.velocity}, dimness_penalty(pick, mode, ridge.power / brightest)});
    ++mode;
  }
  if (all_modes_known) consider({{mode, limit, false}, leaking_penalty});
  return best;
}

/// Settles the listed picks from all the modes near them.
void explain_by_all_modes(const ObservedCurve& curve, const LayeredModel& model, const std::vector<std::size_t>& open,
                          ExplainedCurve& result) {
  std::vector<double> frequencies;
  int count = 1;
  for (const std::size_t index : open) {
    frequencies.push_back(curve.picks[index].frequency);
    count = std::max(count, modes_to_reach(model, curve.picks[index]));
  }
  const std::vector<ModalCurve> curves = modal_curves(model, curve.wave, count, frequencies, {.tolerance = 1e-5});
  const auto amplitudes = modal_amplitudes(model, curve.wave, frequencies, curves);
  const double limit = trapping_limit(model, curve.wave);
  std::vector<Ridge> modes;
  std::vector<Ridge> ridges;
  for (std::size_t i = 0; i < open.size(); ++i) {
    const DispersionPick& pick = curve.picks[open[i]];
    modes.clear();
    for (std::size_t mode = 0; mode < curves.size() && curves[mode][i]; ++mode) {
      modes.push_back({*curves[mode][i], amplitudes[mode][i] * amplitudes[mode][i]});
    }
    Choice choice{{pick.mode, limit, false}, leaking_penalty};
    if (pick.origin != Origin::manual) {
      blur_into_ridges(modes, pick.frequency, curve.spread_length, ridges);
      choice = choose_ridge(pick, ridges, limit, modes.size() < curves.size());
    } else if (pick.mode < std::ssize(modes)) {
      choice = {{pick.mode, modes[pick.mode].velocity}};
    }
    result.picks[open[i]] = choice.pick;
    result.penalty += choice.penalty;
  }
  result.modes_found += 2 * curves.size();
}

}  // namespace

ExplainedCurve explain_curve(const ObservedCurve& curve, const LayeredModel& model, const ExplainedCurve& similar) {
  std::vector<double> frequencies;
  frequencies.reserve(curve.picks.size());
  bool all_manual = true;
  for (const DispersionPick& pick : curve.picks) {
    if (pick.mode == 0) frequencies.push_back(pick.frequency);
    all_manual = all_manual && pick.origin == Origin::manual;
  }
  ExplainedCurve result{.picks = std::vector<ExplainedPick>(curve.picks.size())};
  std::vector<std::vector<double>> amplitudes;
  if (!frequencies.empty()) {
    result.fundamental = modal_curves(model, curve.wave, 1, frequencies, quick, similar.fundamental);
    if (curve.wave == Wave::rayleigh && !all_manual) {
      amplitudes = modal_amplitudes(model, curve.wave, frequencies, result.fundamental);
    }
  }
  const auto is_hidden = [&](std::size_t rank, double velocity) {
    return curve.wave == Wave::love ? is_buried(model, frequencies[rank], velocity)
                                    : is_faint(model, frequencies[rank], velocity, amplitudes[0][rank]);
  };
  std::vector<std::size_t> open;
  for (std::size_t i = 0, rank = 0; i < curve.picks.size(); ++i) {
    if (curve.picks[i].mode != 0) {
      open.push_back(i);
      continue;
    }
    const std::optional<double> velocity = result.fundamental[0][rank];
    if (!velocity) {
      result.picks[i] = {0, trapping_limit(model, curve.wave), false};
      result.penalty += leaking_penalty;
    } else if (curve.picks[i].origin != Origin::manual && is_hidden(rank, *velocity)) {
      open.push_back(i);
    } else {
      result.picks[i] = {0, *velocity};
    }
    ++rank;
  }
  if (!open.empty()) explain_by_all_modes(curve, model, open, result);
  return result;
}

}  // namespace stratawave::detail
