#include "stratawave/inversion/wavefield/detail/record_sampler.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "stratawave/core/parallel.hpp"
#include "stratawave/inversion/detail/convergence.hpp"
#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/inversion/detail/ensemble.hpp"
#include "stratawave/inversion/wavefield/detail/record_search.hpp"
#include "stratawave/numerics/spread.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

// Steps of each chain, at an effort of 1.
constexpr double warming_steps = 10.0;
constexpr double block_steps = 20.0;
constexpr double most_sampling_blocks = 50;
constexpr std::size_t most_kept_samples = 1600;
// The chains stop once they reach both.
constexpr double settled_r_hat = 1.03;
constexpr double settled_samples = 100.0;
/// Chains that miss either of the next two at their usual end, and that differ by enough to matter, go on until they
/// do not, for up to so many times as long.
constexpr double tolerated_r_hat = 1.045;
constexpr double tolerated_samples = 50.0;
constexpr double most_overtime = 4.0;
/// A sampling that finds a far better ground than it set out from begins again, at most so many times.
constexpr int most_fresh_starts = 2;
/// The chains are judged again when they have grown by this share.
constexpr double growth_between_checks = 0.1;
/// One of these shares of each chain is left out as warm-up.
constexpr std::array warm_up_shares{0.0, 0.25, 0.5};

/// What the samples leave out on ground that is explained whole, and what each unit of lateral scatter adds to that:
/// ground that changes along the line changes with depth too. Set on simulated records so that the intervals hold.
constexpr UnseenScatter unseen_when_level{.depth = 0.0, .velocity = 0.002, .anisotropy = 0.0};
constexpr UnseenScatter unseen_per_scatter{.depth = 2.0, .velocity = 0.8, .anisotropy = 0.3};
/// On very uneven ground the samples themselves blur the boundaries, and more would only hide the steps that are there.
constexpr double most_depth_scatter = 0.08;
/// Even slightly uneven ground lets the fit trade V_SV against V_P, though the records stay well explained. That adds
/// this much to the anisotropy's scatter, and half of it at the lateral scatter that follows. Set likewise.
constexpr double uneven_anisotropy = 0.01;
constexpr double half_uneven_scatter = 0.006;

UnseenScatter unseen_for(double scatter) {
  const auto part = [&](double UnseenScatter::* member) {
    return std::hypot(unseen_when_level.*member, scatter * unseen_per_scatter.*member);
  };
  const double uneven = uneven_anisotropy / (1.0 + std::pow(half_uneven_scatter / scatter, 2));
  return {std::min(most_depth_scatter, part(&UnseenScatter::depth)), part(&UnseenScatter::velocity),
          std::hypot(part(&UnseenScatter::anisotropy), uneven)};
}

using ChainDraws = std::vector<std::vector<GroundModel>>;

/// All chains take the noise that the best one found, so that they sample one posterior.
void start_sampling(std::vector<RecordChain>& chains) {
  const std::vector<BandState> best = chains.front().state.linear.bands;
  parallel_for(chains.size(), [&](std::size_t i) {
    for (std::size_t band = 0; band < best.size(); ++band)
      chains[i].state.linear.bands[band].variance = best[band].variance;
    chains[i].restart(Noise::hold);
  });
}

/// Returns the mean misfit of the draws.
double draw_steps(const GroundFrame& frame, RecordChain& chain, std::size_t steps, std::vector<GroundModel>& draws) {
  double misfit = 0.0;
  for (std::size_t step = 0; step < steps; ++step) {
    chain.step(StepKind::draw);
    draws.push_back(ground_model_of(frame, chain.state.strata));
    misfit += chain.state.misfit / static_cast<double>(steps);
  }
  return misfit;
}

/// The steps are approximate, and on poor records they can carry a chain on to ground that explains nothing, where no
/// slope leads back. Its block is then drawn again, from where the best chain stands. Returns that chain's mean misfit.
double draw_block(const GroundFrame& frame, std::vector<RecordChain>& chains, std::size_t steps, ChainDraws& draws) {
  std::vector<double> misfits(chains.size());
  parallel_for(chains.size(), [&](std::size_t i) { misfits[i] = draw_steps(frame, chains[i], steps, draws[i]); });
  const double usual = median(misfits);
  const RecordChain& best = chains[static_cast<std::size_t>(std::ranges::min_element(misfits) - misfits.begin())];
  for (std::size_t i = 0; i < chains.size(); ++i) {
    if (!(misfits[i] > usual + hopeless_score)) continue;
    chains[i].state = best.state;
    draws[i].resize(draws[i].size() - steps);
    draw_steps(frame, chains[i], steps, draws[i]);
  }
  return std::ranges::min(misfits);
}

/// The worst mixing of the measured velocity and anisotropy as a profile shows them, down to the resolved depth.
Mixing worst_record_mixing(const RecordProblem& problem, const std::vector<GroundModel>& samples, UnseenScatter unseen,
                           double deepest) {
  constexpr int depths = 8;
  const std::map<Wave, WaveSpreads>& waves = problem.records.waves;
  Mixing worst{.effective_samples = HUGE_VAL};
  for (int probe = 0; probe < depths; ++probe) {
    const double depth = problem.frame.depth_of(problem.frame.position_of(deepest) * (probe + 0.5) / depths);
    const GroundModel layers = layers_between(samples, unseen, depth, depth, samples.size());
    for (std::size_t quantity = 0; quantity < waves.size(); ++quantity) {
      std::vector<std::vector<double>> values(record_chain_count);
      for (std::size_t i = 0; i < layers.size(); ++i) {
        const double velocity = waves.contains(Wave::rayleigh) ? layers[i].vsv : layers[i].vsh;
        values[i * record_chain_count / layers.size()].push_back(
            std::log(quantity == 0 ? velocity : layers[i].vsh / velocity));
      }
      worst = worse_of(worst, mixing_of(values));
    }
  }
  return worst;
}

/// Leaves out the warm-up that gives the most effective samples (Chodera 2016), and returns the mixing of the rest.
Mixing take_samples(const RecordProblem& problem, const ChainDraws& draws, double deepest, RecordSamples& result) {
  constexpr std::size_t fewest_draws = 4;
  std::optional<Mixing> best;
  for (const double share : warm_up_shares) {
    const auto length = static_cast<double>(draws.front().size());
    const auto kept = static_cast<std::ptrdiff_t>(std::max<double>(fewest_draws, (1.0 - share) * length));
    std::vector<GroundModel> samples;
    for (const std::vector<GroundModel>& chain : draws) samples.insert(samples.end(), chain.end() - kept, chain.end());
    const Mixing mixing = worst_record_mixing(problem, samples, result.unseen, deepest);
    if (best && mixing.effective_samples <= best->effective_samples) continue;
    best = mixing;
    result.samples = std::move(samples);
  }
  return *best;
}

std::size_t steps_for(double usual, std::size_t least, const InversionOptions& options) {
  return std::max(least, static_cast<std::size_t>(usual * std::min(1.0, 2.5 * options.effort)));
}

/// Learns the noise about where the chains stand, and samples. If it `may_give_up`, it does so on finding a ground so
/// much better that the noise was learnt wrong.
std::optional<RecordSamples> sample_from(RecordProblem& problem, std::vector<RecordChain>& chains, double deepest,
                                         const InversionOptions& options, bool may_give_up) {
  settle(problem, chains, 2);
  RecordSamples result{.best = ground_model_of(problem.frame, chains.front().state.strata),
                       .fast_wave_gain = chains.front().state.strata.fast_wave_gain,
                       .unseen = unseen_for(problem.errors.scatter)};
  start_sampling(chains);
  const double far_better = chains.front().state.misfit - hopeless_score;
  ChainDraws draws(chains.size());
  draw_block(problem.frame, chains, steps_for(warming_steps, 1, options), draws);

  draws.assign(chains.size(), {});
  Mixing mixing;
  const double usual_blocks = most_sampling_blocks * options.effort;
  const auto goes_on = [&](double blocks) {
    const bool is_unsettled = (mixing.split_r_hat > tolerated_r_hat || mixing.effective_samples < tolerated_samples) &&
                              mixing.spread > harmless_disagreement;
    return blocks < std::max(2.0, (is_unsettled ? most_overtime : 1.0) * usual_blocks);
  };
  for (int blocks = 0; goes_on(blocks);) {
    const int next_check = std::max(2, blocks + 1 + static_cast<int>(growth_between_checks * blocks));
    for (; blocks < next_check; ++blocks) {
      const double misfit = draw_block(problem.frame, chains, steps_for(block_steps, 4, options), draws);
      if (may_give_up && misfit < far_better) return std::nullopt;
    }
    mixing = take_samples(problem, draws, deepest, result);
    if (mixing.split_r_hat <= settled_r_hat &&
        mixing.effective_samples >= settled_samples * std::max(1.0, options.effort))
      break;
  }
  result.samples = spread_among(std::move(result.samples), most_kept_samples);
  result.convergence = {mixing.split_r_hat, mixing.effective_samples, chains.size(), 0, mixing.disagreement};
  for (const RecordChain& chain : chains) result.convergence.models += chain.models;
  return result;
}

}  // namespace

RecordSamples sample_records(RecordProblem& problem, std::vector<RecordChain> chains, const StationData& data,
                             const InversionOptions& options) {
  // Draws get over barriers that a descent does not, so the noise is learnt once more after some of them.
  ChainDraws draws(chains.size());
  start_sampling(chains);
  draw_block(problem.frame, chains, steps_for(warming_steps, 1, options), draws);
  const double deepest = resolution_of(data.picks).deepest;
  for (int start = 0;; ++start) {
    if (auto samples = sample_from(problem, chains, deepest, options, start < most_fresh_starts))
      return std::move(*samples);
  }
}

}  // namespace stratawave::detail
