#include "stratawave/inversion/detail/samples.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/wording.hpp"
#include "stratawave/inversion/detail/convergence.hpp"
#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/inversion/detail/joint_likelihood.hpp"

namespace stratawave::detail {
namespace {

/// A faint mode takes on the velocity of a bright one beside it, so a ridge's number need not be that of its mode. This
/// is the pick's own mode if that lies as near to the ridge as the pick does, and otherwise the nearest.
ExplainedPick mode_on_ridge(const LayeredModel& model, const DispersionPick& pick, const ExplainedPick& ridge) {
  if (pick.origin == Origin::manual || !ridge.exists) return ridge;
  const std::vector<ModalCurve> curves =
      modal_curves(model, pick.wave, std::max(pick.mode, ridge.mode) + 2, std::array{pick.frequency});
  const auto distance = [&](const ModalCurve& curve) { return std::abs(curve[0].value_or(HUGE_VAL) - ridge.velocity); };
  const auto mode =
      distance(curves[pick.mode]) < std::max(std::abs(pick.velocity - ridge.velocity), 0.5 * error_of(pick))
          ? pick.mode
          : static_cast<int>(std::ranges::min_element(curves, {}, distance) - curves.begin());
  return {mode, curves[mode][0].value_or(ridge.velocity)};
}

/// Explains every pick, not only those that the sampler kept.
void fit_picks(const StationData& data, Wave wave, Inversion& inversion) {
  const PosteriorSummary& summary = *inversion.posterior;
  const CurveSeries series = whole_curve(data, wave, summary.reference_frequency);
  if (series.data.empty()) return;
  const LayeredModel model = elastic_layers(inversion.best, wave);
  const ExplainedCurve explained = explain_curve(series.curve, model, {});
  constexpr double most_errors = 3.0;
  std::size_t relabelled = 0;
  std::vector<std::string> overruled;
  for (FittedPick& fit : inversion.fits) {
    if (fit.pick.wave != wave) continue;
    const auto same = std::ranges::find_if(series.curve.picks, [&](const DispersionPick& pick) {
      return pick.mode == fit.pick.mode && pick.frequency == fit.pick.frequency && pick.velocity == fit.pick.velocity;
    });
    const auto index = static_cast<std::size_t>(same - series.curve.picks.begin());
    const ExplainedPick& ridge = explained.picks[index];
    const ExplainedPick found = mode_on_ridge(model, fit.pick, ridge);
    const double damping = 1.0 + series.data[index].damping * summary.inverse_quality;
    fit.used = true;
    fit.mode = found.mode;
    if (found.exists)
      std::tie(fit.velocity, fit.ridge_velocity) = std::pair(damping * found.velocity, damping * ridge.velocity);
    if (fit.pick.origin == Origin::manual &&
        !(std::abs(fit.velocity.value_or(0.0) - fit.pick.velocity) < most_errors * error_of(fit.pick)))
      overruled.push_back(fmt::format("{:.3g}", fit.pick.frequency));
    relabelled += fit.mode == fit.pick.mode ? 0 : 1;
  }
  if (!overruled.empty()) {
    inversion.diagnostics.warn(
        "manual_picks_missed",
        fmt::format(
            "The best model misses the manual {} picks at {} Hz by over three errors: the other data contradict them. "
            "Check their modes, or reject the picks that you do not trust.",
            title_of(wave), list_in_words(overruled)));
  }
  if (relabelled == 0) return;
  inversion.diagnostics.assume(
      "modes_reassigned",
      fmt::format("The best model gives {} of {} {} picks another mode than their label, by the modes' strength at the "
                  "surface; `dispersion_fit.csv` lists them. A pick marked `manual` keeps its mode.",
                  relabelled, series.data.size(), title_of(wave)));
}

void warn_of_sampling(const ChainConvergence& convergence, Diagnostics& diagnostics) {
  if (convergence.disagreement <= harmless_disagreement) return;
  diagnostics.warn("not_converged",
                   fmt::format("The chains have not settled (split R-hat {:.2f}, {:.0f} effective samples), so values "
                               "and intervals may change with the seed. Raise `effort` under [inversion].",
                               convergence.split_r_hat, convergence.effective_samples));
}

void warn_at_bounds(const GroundFrame& frame, const std::vector<GroundModel>& samples, double deepest,
                    Diagnostics& diagnostics) {
  constexpr int depths = 12;
  constexpr double near = 0.03;  // In ln velocity.
  for (int step = 0; step < depths; ++step) {
    const double depth = frame.depth_of(frame.position_of(deepest) * (step + 0.5) / depths);
    const auto pressed = std::ranges::count_if(samples, [&](const GroundModel& sample) {
      const GroundLayer& layer = layer_at(sample, depth);
      return std::log(std::min(layer.vsv, layer.vsh)) < frame.least_log_vs + near ||
             std::log(std::max(layer.vsv, layer.vsh)) > frame.most_log_vs - near;
    });
    if (4 * pressed < std::ssize(samples)) continue;
    diagnostics.warn(
        "at_bound",
        fmt::format("Near {:.1f} m the shear velocity presses against a bound ({:.0f} to {:.0f} m/s), which "
                    "cuts its interval short. `min_vs_m_s` and `max_vs_m_s` move the bounds.",
                    depth, std::exp(frame.least_log_vs), std::exp(frame.most_log_vs)));
    return;
  }
}

}  // namespace

void explain_samples(const StationData& data, const GroundFrame& frame, Inversion& inversion) {
  Diagnostics& diagnostics = inversion.diagnostics;
  for (const DispersionPick& pick : data.picks) inversion.fits.push_back({.pick = pick, .mode = pick.mode});
  for (const Wave wave : {Wave::rayleigh, Wave::love}) fit_picks(data, wave, inversion);
  diagnostics.assume("reference_frequency",
                     fmt::format("Velocities hold at {:.0f} Hz. Damping lowers them by about 1% for each halving of "
                                 "frequency.",
                                 inversion.posterior->reference_frequency));
  if (std::ranges::count(data.picks, Wave::rayleigh, &DispersionPick::wave) > 0) {
    diagnostics.assume("vertical_stiffness_tied",
                       "Surface records cannot measure V_PV or c13. They are tied, with scatter, to a drained skeleton "
                       "that follows the anisotropy law, plus pore water below the water table.");
  }
  warn_of_sampling(inversion.posterior->convergence, diagnostics);
  warn_at_bounds(frame, inversion.samples, resolution_of(data.picks).deepest, diagnostics);
}

}  // namespace stratawave::detail
