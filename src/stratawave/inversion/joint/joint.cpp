#include "stratawave/inversion/detail/joint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/inversion/detail/joint_sampler.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

constexpr std::size_t most_samples = 1600;

template <class Quantity>
std::vector<double> values_of(const PosteriorDraws& posterior, Quantity quantity) {
  return numbers_of(posterior.draws, [&](const PosteriorDraw& draw) { return quantity(draw.ground); });
}

double median_level(const PosteriorDraws& posterior, const Datum& datum) {
  return error_level(median(values_of(posterior, [&](auto& ground) { return ground.site[datum.level]; })));
}

/// The best fit, where each layer must earn its depth and velocity as in Akaike's criterion.
/// Its curves are shown beside the picks as they are, so it must not lean on an error that they all share.
const TrialGround& best_of(const PosteriorDraws& posterior) {
  constexpr double visible_error = 0.001;
  const auto score = [](const PosteriorDraw& draw) {
    const double leaning = draw.ground.site[site::shared_error] / visible_error;
    return draw.log_likelihood - 2.0 * static_cast<double>(draw.ground.layers.size()) - 0.5 * leaning * leaning;
  };
  return std::ranges::max_element(posterior.draws, {}, score)->ground;
}

/// Explains every pick, not only those that the sampler kept.
void fit_picks(const StationData& data, Wave wave, Inversion& inversion) {
  const PosteriorSummary& summary = *inversion.posterior;
  const CurveSeries series = whole_curve(data, wave, summary.reference_frequency);
  if (series.data.empty()) return;
  const ExplainedCurve explained = explain_curve(series.curve, elastic_layers(inversion.best, wave), {});
  std::size_t relabelled = 0;
  for (FittedPick& fit : inversion.fits) {
    if (fit.pick.wave != wave) continue;
    const auto same = std::ranges::find_if(series.curve.picks, [&](const DispersionPick& pick) {
      return pick.mode == fit.pick.mode && pick.frequency == fit.pick.frequency && pick.velocity == fit.pick.velocity;
    });
    const auto index = static_cast<std::size_t>(same - series.curve.picks.begin());
    const ExplainedPick& found = explained.picks[index];
    fit.used = true;
    fit.mode = found.mode;
    if (found.exists) fit.velocity = found.velocity * (1.0 + series.data[index].damping * summary.inverse_quality);
    relabelled += fit.mode == fit.pick.mode ? 0 : 1;
  }
  if (relabelled == 0) return;
  inversion.diagnostics.assume(
      "modes_reassigned",
      fmt::format("The best model gives {} of {} {} picks another mode than their label, by the modes' strength at the "
                  "surface; `dispersion_fit.csv` lists them. A pick marked `manual` keeps its mode.",
                  relabelled, series.data.size(), wave == Wave::love ? "Love" : "Rayleigh"));
}

PosteriorSummary summarise(const JointProblem& problem, const PosteriorDraws& posterior, const TrialGround& best) {
  PosteriorSummary summary{
      .convergence = posterior.convergence,
      .mean_layers = mean(values_of(posterior, [](auto& ground) { return static_cast<double>(ground.layers.size()); })),
      .reference_frequency = problem.data.reference_frequency,
      .inverse_quality = best.site[site::inverse_quality]};
  for (const CurveSeries* series : {&problem.data.rayleigh, &problem.data.love}) {
    if (!series->data.empty()) summary.error_levels[series->curve.wave] = median_level(posterior, series->data.front());
  }
  const double usual = mean(values_of(posterior, [](auto& ground) { return ground.site[trait::anisotropy]; }));
  summary.unsampled_anisotropy = root_mean_square(values_of(posterior, [&](auto& ground) {
    return std::hypot((1.0 - anisotropy_persistence) * (ground.site[trait::anisotropy] - usual),
                      anisotropy_step_deviation(ground));
  }));
  if (!problem.data.times.empty()) {
    std::vector<double> residuals = first_arrival_times(ground_model_of(problem.prior, best), problem.data.offsets);
    for (std::size_t i = 0; i < residuals.size(); ++i) residuals[i] -= problem.data.times[i].value;
    summary.first_break_rms = root_mean_square(residuals);
  }
  return summary;
}

void warn_of_sampling(const ChainConvergence& convergence, Diagnostics& diagnostics) {
  if (convergence.split_r_hat <= 1.1 && convergence.effective_samples >= 40.0) return;
  diagnostics.warn("not_converged",
                   fmt::format("The chains have not settled (split R-hat {:.2f}, {:.0f} effective samples), so values "
                               "and intervals may change with the seed. Raise `effort` under [inversion].",
                               convergence.split_r_hat, convergence.effective_samples));
}

void warn_at_bounds(const JointPrior& prior, const std::vector<GroundModel>& samples, double deepest,
                    Diagnostics& diagnostics) {
  constexpr int depths = 12;
  constexpr double near = 0.03;  // In ln velocity.
  for (int step = 0; step < depths; ++step) {
    const double depth = prior.depth_of(prior.position_of(deepest) * (step + 0.5) / depths);
    const auto pressed = std::ranges::count_if(samples, [&](const GroundModel& sample) {
      const GroundLayer& layer = layer_at(sample, depth);
      return std::log(std::min(layer.vsv, layer.vsh)) < prior.least_log_vs + near ||
             std::log(std::max(layer.vsv, layer.vsh)) > prior.most_log_vs - near;
    });
    if (4 * pressed < std::ssize(samples)) continue;
    diagnostics.warn(
        "at_bound",
        fmt::format("Near {:.1f} m the shear velocity presses against a bound ({:.0f} to {:.0f} m/s), which "
                    "cuts its interval short. `min_vs_m_s` and `max_vs_m_s` move the bounds.",
                    depth, std::exp(prior.least_log_vs), std::exp(prior.most_log_vs)));
    return;
  }
}

void explain_result(const JointProblem& problem, const PosteriorDraws& posterior, Inversion& inversion) {
  constexpr double conflicting_level = 2.5;
  Diagnostics& diagnostics = inversion.diagnostics;
  diagnostics.assume("level_layers",
                     "The intervals hold for level layers under the whole spread. They do not cover changes along it.");
  diagnostics.assume("reference_frequency",
                     fmt::format("Velocities hold at {:.0f} Hz. Damping lowers them by about 1% for each halving of "
                                 "frequency.",
                                 problem.data.reference_frequency));
  if (!problem.data.rayleigh.data.empty()) {
    diagnostics.assume("vertical_stiffness_tied",
                       "Surface records cannot measure V_PV or c13. They are tied, with scatter, to a drained skeleton "
                       "that follows the anisotropy law, plus pore water below the water table.");
  }
  if (!problem.data.rayleigh.spreads.empty() || !problem.data.love.spreads.empty()) {
    diagnostics.assume("finite_spread_modelled",
                       "A finite spread biases the picks of long waves. The bias was simulated and allowed for, so the "
                       "model's true modal curves leave the picks at the lowest frequencies.");
  }
  warn_of_sampling(posterior.convergence, diagnostics);
  if (!problem.data.times.empty() && median_level(posterior, problem.data.times.front()) > conflicting_level) {
    diagnostics.warn(
        "first_breaks_conflict",
        fmt::format("No ground that fits the curves also fits the first breaks (misfit {:.1f} ms), so they "
                    "were given less weight. Check the picks, the modes and any given water table.",
                    1e3 * *inversion.posterior->first_break_rms));
  }
}

}  // namespace

Inversion invert_jointly(const StationData& given, const InversionOptions& options) {
  Inversion inversion;
  for (const DispersionPick& pick : given.picks) {
    inversion.fits.push_back({.pick = pick, .mode = pick.mode, .used = false});
  }
  StationData data = given;
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    if (std::ranges::count(data.picks, wave, &DispersionPick::wave) >= static_cast<long>(fewest_picks)) continue;
    std::erase_if(data.picks, [&](const DispersionPick& pick) { return pick.wave == wave; });
  }
  if (data.picks.empty()) return inversion;

  const JointProblem problem{make_joint_prior(data, options), prepare_joint_data(data)};
  const PosteriorDraws posterior = sample_posterior(problem, data, options);
  const TrialGround& best = best_of(posterior);
  inversion.best = ground_model_of(problem.prior, best);
  const std::size_t count = std::min(most_samples, posterior.draws.size());
  for (std::size_t i = 0; i < count; ++i) {
    inversion.samples.push_back(
        ground_model_of(problem.prior, posterior.draws[i * posterior.draws.size() / count].ground));
  }
  inversion.posterior = summarise(problem, posterior, best);
  for (const Wave wave : {Wave::rayleigh, Wave::love}) fit_picks(data, wave, inversion);
  explain_result(problem, posterior, inversion);
  warn_at_bounds(problem.prior, inversion.samples, resolution_of(data.picks).deepest, inversion.diagnostics);
  return inversion;
}

}  // namespace stratawave::detail
