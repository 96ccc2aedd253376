#include "stratawave/inversion/wavefield/detail/record_sampler.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/parallel.hpp"
#include "stratawave/inversion/detail/convergence.hpp"
#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/inversion/detail/ensemble.hpp"
#include "stratawave/inversion/wavefield/detail/record_search.hpp"
#include "stratawave/numerics/spread.hpp"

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
/// Chains that are still above this R-hat at their usual end, and that differ by enough to matter, go on until they
/// are not, for up to so many times as long.
constexpr double tolerated_r_hat = 1.05;
constexpr double most_overtime = 4.0;

/// What the samples leave out on ground that is explained whole, and what each unit of lateral scatter adds to that:
/// ground that changes along the line changes with depth too. Set on simulated records so that the intervals hold.
constexpr UnseenScatter unseen_when_level{.depth = 0.0, .velocity = 0.0012, .anisotropy = 0.0};
constexpr UnseenScatter unseen_per_scatter{.depth = 2.0, .velocity = 0.8, .anisotropy = 0.3};
/// Even slightly uneven ground lets the fit trade V_SV against V_P, though the records stay well explained. That adds
/// this much to the anisotropy's scatter, and half of it at the lateral scatter that follows. Set likewise.
constexpr double uneven_anisotropy = 0.02;
constexpr double half_uneven_scatter = 0.006;

UnseenScatter unseen_for(double scatter) {
  const auto part = [&](double UnseenScatter::* member) {
    return std::hypot(unseen_when_level.*member, scatter * unseen_per_scatter.*member);
  };
  const double uneven = uneven_anisotropy / (1.0 + std::pow(half_uneven_scatter / scatter, 2));
  return {part(&UnseenScatter::depth), part(&UnseenScatter::velocity),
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

void draw_steps(const GroundFrame& frame, std::vector<RecordChain>& chains, std::size_t steps, ChainDraws& draws) {
  parallel_for(chains.size(), [&](std::size_t i) {
    for (std::size_t step = 0; step < steps; ++step) {
      chains[i].step(StepKind::draw);
      draws[i].push_back(ground_model_of(frame, chains[i].state.strata));
    }
  });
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

}  // namespace

RecordSamples sample_records(RecordProblem& problem, std::vector<RecordChain> chains, const StationData& data,
                             const InversionOptions& options) {
  const auto steps = [&](double usual, std::size_t least) {
    return std::max(least, static_cast<std::size_t>(usual * std::min(1.0, 2.5 * options.effort)));
  };
  ChainDraws draws(chains.size());
  // Draws get over barriers that a descent does not, so the noise is learnt once more after some of them.
  start_sampling(chains);
  draw_steps(problem.frame, chains, steps(warming_steps, 1), draws);
  settle(problem, chains, 2);
  RecordSamples result{.best = ground_model_of(problem.frame, chains.front().state.strata),
                       .unseen = unseen_for(problem.errors.scatter)};
  start_sampling(chains);
  draw_steps(problem.frame, chains, steps(warming_steps, 1), draws);

  draws.assign(chains.size(), {});
  Mixing mixing;
  const double deepest = resolution_of(data.picks).deepest;
  const double usual_blocks = most_sampling_blocks * options.effort;
  const auto goes_on = [&](double block) {
    const bool is_unsettled = mixing.split_r_hat > tolerated_r_hat && mixing.spread > harmless_disagreement;
    return block < std::max(2.0, (is_unsettled ? most_overtime : 1.0) * usual_blocks);
  };
  for (int block = 0; goes_on(block); ++block) {
    draw_steps(problem.frame, chains, steps(block_steps, 4), draws);
    result.samples.clear();
    for (const std::vector<GroundModel>& chain : draws)
      result.samples.insert(result.samples.end(), chain.begin(), chain.end());
    mixing = worst_record_mixing(problem, result.samples, result.unseen, deepest);
    if (block > 0 && mixing.split_r_hat <= settled_r_hat &&
        mixing.effective_samples >= settled_samples * std::max(1.0, options.effort))
      break;
  }
  result.samples = spread_among(std::move(result.samples), most_kept_samples);
  result.convergence = {mixing.split_r_hat, mixing.effective_samples, chains.size(), 0, mixing.disagreement};
  for (const RecordChain& chain : chains) result.convergence.models += chain.models;
  return result;
}

}  // namespace stratawave::detail
