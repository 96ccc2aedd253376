#include "stratawave/inversion/detail/joint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/inversion/detail/joint_sampler.hpp"
#include "stratawave/inversion/detail/samples.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

constexpr std::size_t most_samples = 1600;
/// Curves show neither thin layers nor how the ground changes under the spread, so this is the same at all sites. It
/// was set so that the intervals hold on simulated records of level and of changing ground alike.
constexpr UnseenScatter unseen_by_curves{.depth = 0.05, .velocity = 0.04, .anisotropy = 0.012};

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

void explain_result(const JointProblem& problem, const PosteriorDraws& posterior, Inversion& inversion) {
  constexpr double conflicting_level = 2.5;
  Diagnostics& diagnostics = inversion.diagnostics;
  diagnostics.assume("level_layers",
                     "Curves cannot show how the ground changes along the spread. The intervals allow for "
                     "the changes of usual soils, and for thin layers; the `wavefield` method measures both.");
  if (!problem.data.rayleigh.spreads.empty() || !problem.data.love.spreads.empty()) {
    diagnostics.assume("finite_spread_modelled",
                       "A finite spread biases the picks of long waves. The bias was simulated and allowed for, so the "
                       "model's true modal curves leave the picks at the lowest frequencies.");
  }
  if (!problem.data.times.empty() && median_level(posterior, problem.data.times.front()) > conflicting_level) {
    diagnostics.warn(
        "first_breaks_conflict",
        fmt::format("No ground that fits the curves also fits the first breaks (misfit {:.1f} ms), so they "
                    "were given less weight. Check the picks, the modes and any given water table.",
                    1e3 * *inversion.posterior->first_break_rms));
  }
}

}  // namespace

Inversion invert_jointly(const StationData& data, const InversionOptions& options) {
  Inversion inversion;
  const JointProblem problem{frame_of(data, options), prepare_joint_data(data, reference_frequency_of(data.picks))};
  const PosteriorDraws posterior = sample_posterior(problem, data, options);
  const TrialGround& best = best_of(posterior);
  inversion.best = ground_model_of(problem.prior, best);
  const std::size_t count = std::min(most_samples, posterior.draws.size());
  for (std::size_t i = 0; i < count; ++i) {
    inversion.samples.push_back(
        ground_model_of(problem.prior, posterior.draws[i * posterior.draws.size() / count].ground));
  }
  inversion.posterior = summarise(problem, posterior, best);
  inversion.posterior->unseen = unseen_by_curves;
  explain_samples(data, problem.prior, inversion);
  explain_result(problem, posterior, inversion);
  return inversion;
}

}  // namespace stratawave::detail
