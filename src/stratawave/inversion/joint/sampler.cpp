#include "stratawave/inversion/detail/joint_sampler.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/core/parallel.hpp"
#include "stratawave/inversion/detail/convergence.hpp"
#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/inversion/detail/finite_spread.hpp"

namespace stratawave::detail {
namespace {

constexpr std::size_t ladder_count = 4;
/// Powers of the likelihood, spaced so that about a third of the exchanges succeed.
constexpr std::array<double, 3> powers{1.0, 0.6, 0.33};
/// The search cools all starts from the first of these powers, and then the best from the second.
constexpr std::array<double, 2> annealing_powers{0.3, 0.6};

// At an effort of 1.
constexpr double start_count = 24;
constexpr double annealing_sweeps = 40;
constexpr double burn_in_rounds = 50;  // In each of four stages.
constexpr double block_rounds = 200;
constexpr double wanted_samples = 300;
constexpr double most_work = 1.0e7;  // In ChainWork::modes, each of which takes about 2 microseconds.

constexpr std::size_t draws_in_block = 200;
constexpr std::size_t most_blocks = 12;
constexpr double wanted_r_hat = 1.03;

std::size_t scaled(double amount, double factor, std::size_t least) {
  return std::max(least, static_cast<std::size_t>(amount * factor));
}

/// Cools the chain, and returns its mean ln likelihood over the last quarter of the sweeps, when it is cold.
double anneal(JointChain& chain, double first_power, std::size_t sweeps) {
  const std::size_t cooling = sweeps - sweeps / 4;
  double sum = 0.0;
  for (std::size_t sweep = 0; sweep < sweeps; ++sweep) {
    const double heat = std::max(0.0, 1.0 - static_cast<double>(sweep) / static_cast<double>(cooling));
    chain.sweep(std::pow(first_power, heat), true);
    if (sweep >= cooling) sum += chain.state.log_likelihood();
  }
  return sum / static_cast<double>(sweeps - cooling);
}

/// Anneals all the chains, and puts the best first.
void anneal_and_rank(std::vector<JointChain>& chains, double first_power, std::size_t sweeps) {
  std::vector<double> scores(chains.size());
  parallel_for(chains.size(), [&](std::size_t i) { scores[i] = anneal(chains[i], first_power, sweeps); });
  std::vector<std::size_t> order(chains.size());
  std::iota(order.begin(), order.end(), std::size_t{0});
  std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) { return scores[i]; });
  std::vector<JointChain> ranked;
  ranked.reserve(chains.size());
  for (const std::size_t i : order) ranked.push_back(std::move(chains[i]));
  chains = std::move(ranked);
}

ChainWork work_of(const std::vector<JointChain>& chains, ChainWork total = {}) {
  for (const JointChain& chain : chains) total = {total.models + chain.work.models, total.modes + chain.work.modes};
  return total;
}

struct Search {
  std::vector<JointChain> chains;  ///< One for each rung of each ladder, the best first. Each has a start of its own.
  ChainWork discarded;
  double pace = 1.0;  ///< Below 1 where higher modes make models dear; it shortens the stages that follow.
};

Search search(const JointProblem& problem, const StationData& data, const InversionOptions& options) {
  constexpr std::size_t kept = ladder_count * powers.size();
  constexpr double usual_modes = 8.0;
  const std::size_t starts = scaled(start_count, std::sqrt(options.effort), kept);
  const std::size_t sweeps = scaled(annealing_sweeps, options.effort * start_count / static_cast<double>(starts), 8);
  Search found;
  for (std::size_t i = 0; i < starts; ++i) {
    Random random(options.seed, i);
    const TrialGround start = starting_ground(problem.prior, data, random);
    found.chains.emplace_back(problem, start, random);
  }
  anneal_and_rank(found.chains, annealing_powers[0], sweeps);
  found.discarded = work_of({found.chains.begin() + kept, found.chains.end()});
  found.chains.erase(found.chains.begin() + kept, found.chains.end());
  const ChainWork work = work_of(found.chains);
  found.pace =
      std::min(1.0, std::sqrt(usual_modes * static_cast<double>(work.models) / static_cast<double>(work.modes)));
  anneal_and_rank(found.chains, annealing_powers[1], scaled(static_cast<double>(sweeps), found.pace, 8));
  return found;
}

/// Chains at several powers that exchange their states, so that the cold one can pass between separate solutions.
struct Ladder {
  std::vector<JointChain> chains;
  std::vector<PosteriorDraw> draws;

  /// The cold chain makes two sweeps and the others one each.
  void run_round(bool tuning) {
    chains.front().sweep(powers.front(), tuning);
    for (std::size_t rung = 0; rung < chains.size(); ++rung) chains[rung].sweep(powers[rung], tuning);
    for (std::size_t rung = chains.size() - 1; rung > 0; --rung) {
      ChainState& hotter = chains[rung].state;
      ChainState& colder = chains[rung - 1].state;
      const double gain = (powers[rung - 1] - powers[rung]) * (hotter.log_likelihood() - colder.log_likelihood());
      if (chains.front().random.uniform() < std::exp(gain)) std::swap(hotter, colder);
    }
  }
};

void run_ladders(std::vector<Ladder>& ladders, std::size_t rounds, std::size_t stride, bool tuning) {
  parallel_for(ladders.size(), [&](std::size_t i) {
    for (std::size_t round = 1; round <= rounds; ++round) {
      ladders[i].run_round(tuning);
      const ChainState& cold = ladders[i].chains.front().state;
      if (round % stride == 0) ladders[i].draws.push_back({cold.ground, cold.log_likelihood()});
    }
  });
}

/// A ladder that is caught in a far worse solution than the best takes over that one's states and draws.
void rescue_strays(std::vector<Ladder>& ladders) {
  constexpr double hopeless = 8.0;  // In mean ln likelihood.
  std::vector<double> scores;
  for (const Ladder& ladder : ladders) {
    double& score = scores.emplace_back();
    for (const PosteriorDraw& draw : ladder.draws)
      score += draw.log_likelihood / static_cast<double>(ladder.draws.size());
  }
  const auto best = static_cast<std::size_t>(std::ranges::max_element(scores) - scores.begin());
  for (std::size_t i = 0; i < ladders.size(); ++i) {
    if (scores[i] > scores[best] - hopeless) continue;
    for (std::size_t rung = 0; rung < powers.size(); ++rung)
      ladders[i].chains[rung].state = ladders[best].chains[rung].state;
    ladders[i].draws = ladders[best].draws;
  }
}

/// Models the finite spread on grounds that the ladders have visited. The last call's `models` stay among them: narrow
/// ones alone would confirm themselves.
void learn_spread(std::vector<Ladder>& ladders, JointProblem& problem, std::vector<LayeredModel>& models) {
  constexpr std::size_t models_each = 6;
  if (models.size() > models_each * ladder_count)
    models.erase(models.begin(), models.end() - models_each * ladder_count);
  for (const Ladder& ladder : ladders) {
    for (std::size_t i = 1; i <= models_each; ++i) {
      const TrialGround& ground = ladder.draws[i * (ladder.draws.size() - 1) / models_each].ground;
      models.push_back(elastic_layers(ground_model_of(problem.prior, ground), Wave::rayleigh));
    }
  }
  model_finite_spread(models, problem.data.rayleigh);
  model_finite_spread(models, problem.data.love);
  for (Ladder& ladder : ladders) {
    for (JointChain& chain : ladder.chains) chain.rescore();
  }
}

/// The spread is modelled anew after each stage but the last, since the first grounds were fitted to biased picks.
void burn_in(std::vector<Ladder>& ladders, JointProblem& problem, std::size_t rounds) {
  constexpr int stages = 4;
  std::vector<LayeredModel> models;
  for (int stage = 1; stage <= stages; ++stage) {
    run_ladders(ladders, rounds, 1, true);
    if (stage < stages) {
      rescue_strays(ladders);
      learn_spread(ladders, problem, models);
    }
    for (Ladder& ladder : ladders) ladder.draws.clear();
  }
}

/// The worst mixing of V_SV and of the anisotropy, at depths from the surface to the deepest resolved.
Mixing worst_mixing(const std::vector<Ladder>& ladders, double deepest_position) {
  constexpr int depths = 8;
  Mixing worst{.effective_samples = HUGE_VAL};
  for (int probe = 0; probe < 2 * depths; ++probe) {
    const double position = deepest_position * (probe % depths + 0.5) / depths;
    std::vector<std::vector<double>> values;
    for (const Ladder& ladder : ladders) {
      std::vector<double>& chain = values.emplace_back();
      for (const PosteriorDraw& draw : ladder.draws) {
        const TrialLayer& layer =
            *(std::ranges::upper_bound(draw.ground.layers, position, {}, &TrialLayer::position) - 1);
        chain.push_back(probe < depths ? layer.log_vsv : layer.traits[trait::anisotropy]);
      }
    }
    worst = worse_of(worst, mixing_of(values));
  }
  return worst;
}

}  // namespace

PosteriorDraws sample_posterior(JointProblem problem, const StationData& data, const InversionOptions& options) {
  Search found = search(problem, data, options);
  std::vector<Ladder> ladders(ladder_count);
  for (std::size_t i = 0; i < found.chains.size(); ++i)
    ladders[i % ladder_count].chains.push_back(std::move(found.chains[i]));
  burn_in(ladders, problem, scaled(burn_in_rounds, found.pace * options.effort, 6));

  const std::size_t rounds = scaled(block_rounds, found.pace * options.effort, 4);
  const std::size_t stride = std::max<std::size_t>(1, rounds / draws_in_block);
  const double deepest = problem.prior.position_of(resolution_of(data.picks).deepest);
  Mixing mixing;
  ChainWork work;
  for (std::size_t block = 1; block <= most_blocks; ++block) {
    run_ladders(ladders, rounds, stride, false);
    mixing = worst_mixing(ladders, deepest);
    work = found.discarded;
    for (const Ladder& ladder : ladders) work = work_of(ladder.chains, work);
    const bool spent = static_cast<double>(work.modes) > most_work * options.effort / found.pace;
    const bool enough = mixing.effective_samples >= wanted_samples * std::max(1.0, options.effort);
    if (block > 1 && (spent || (enough && mixing.split_r_hat <= wanted_r_hat))) break;
  }
  PosteriorDraws result{
      .convergence = {mixing.split_r_hat, mixing.effective_samples, ladder_count, work.models, mixing.disagreement}};
  for (Ladder& ladder : ladders) std::ranges::move(ladder.draws, std::back_inserter(result.draws));
  return result;
}

}  // namespace stratawave::detail
