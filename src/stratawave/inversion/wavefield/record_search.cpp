#include "stratawave/inversion/wavefield/detail/record_search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <span>

#include "stratawave/core/parallel.hpp"
#include "stratawave/inversion/detail/joint_prior.hpp"
#include "stratawave/inversion/wavefield/detail/strata_prior.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

// The search, at an effort of 1. Set on simulated records of level and of changing ground.
constexpr double search_starts = 8.0;
constexpr int steps_in_round = 4;
constexpr int most_settling_rounds = 4;
/// The errors of the first rounds. A start is within about three times the first of these.
constexpr LateralErrors loose_errors{.mean = 0.05, .scatter = 0.015};
constexpr LateralErrors middling_errors{.mean = 0.015, .scatter = 0.015};
/// Without first breaks, half the starts and all variants have a skeleton in this range, a V_P/V_S of 1.5 to 4.3.
/// Guided P waves make narrow minima in it, so the range is covered evenly and there is a further round of variants.
constexpr double softest_skeleton = -1.4;
constexpr double stiffest_skeleton = 2.8;
/// A variant of the best ground moves this much of ln V_SV from one layer to the next.
constexpr double least_exchange = 0.1;
constexpr double most_exchange = 0.3;
/// Another has a skin of loose topsoil, in which the shortest waves die and leave the record to a faster ridge. The
/// curves do not show it. Its thickness is in the frame's scale of depth, and its softness in ln V_SV.
constexpr double thinnest_skin = 0.15;
constexpr double thickest_skin = 0.5;
constexpr double least_softening = 0.4;
constexpr double most_softening = 0.9;
/// The starts are isotropic, from where Love waves can skip a cycle. The last variants have these ln(V_SH/V_SV).
constexpr std::array tried_anisotropies{-0.13, -0.06, 0.06, 0.13};
/// In the score.
constexpr double worthwhile_gain = 3.0;

// The errors that the records show. Set on simulated records of changing ground.
/// What stays unexplained beyond this share adds to the lateral scatter: so much for each unit of its amplitude.
constexpr double explained_whole = 0.006;
constexpr double scatter_per_unexplained = 0.03;
constexpr double least_scatter = 0.001;
constexpr double most_scatter = 0.15;
/// The error of the mean slowness at one frequency: always, and for each unit of the scatter.
constexpr double least_mean_error = 0.001;
constexpr double mean_error_per_scatter = 0.2;

/// A spread is a stray if its share explained is under the first of these times the upper quartile's, and that is over
/// the second. The ends of a spread over a steep wedge differ by less than a factor of 2.
constexpr double stray_share = 0.3;
constexpr double well_explained = 0.45;

void vary_compression(const GroundFrame& frame, double share, Strata& strata, Random& random) {
  const double skeleton = std::lerp(softest_skeleton, stiffest_skeleton, share);
  for (SampledLayer& layer : strata.layers) {
    layer.values[property::skeleton] = skeleton;
    layer.values[property::pore_water] = 0.0;
  }
  strata.water_position = random.uniform(0.1, 0.7) * frame.deepest;
}

Strata starting_strata(const GroundFrame& frame, const StationData& data, Random& random) {
  const TrialGround ground = starting_ground(frame, data, random);
  Strata strata{.water_position = ground.site[site::water_position]};
  for (const TrialLayer& layer : ground.layers) {
    SampledLayer& own = strata.layers.emplace_back(SampledLayer{{layer.position}, StepSize::large, layer.fixed});
    std::ranges::transform(property_priors, own.values.begin(), &PropertyPrior::usual);
    own.values[property::log_vsv] = layer.log_vsv;
  }
  return strata;
}

Strata with_anisotropy(Strata strata, double anisotropy) {
  for (SampledLayer& layer : strata.layers) layer.values[property::anisotropy] = anisotropy;
  return strata;
}

Strata variant_of(Strata strata, double sign, Random& random) {
  const std::size_t layer = random.index(strata.layers.size());
  const double change = sign * random.uniform(least_exchange, most_exchange);
  strata.layers[layer].values[property::log_vsv] += change;
  if (layer + 1 < strata.layers.size()) strata.layers[layer + 1].values[property::log_vsv] -= change;
  return with_anisotropy(std::move(strata), 0.0);
}

Strata with_soft_skin(const GroundFrame& frame, Strata strata, Random& random) {
  const double base = frame.position_of(random.uniform(thinnest_skin, thickest_skin) * frame.depth_scale);
  const double softening = random.uniform(least_softening, most_softening);
  std::vector<SampledLayer>& layers = strata.layers;
  const auto below = std::ranges::upper_bound(layers, base, {}, &Stratum::position);
  const auto under = layers.insert(below, {{base, (below - 1)->values}});
  for (SampledLayer& layer : std::span(layers.begin(), under))
    layer.values[property::log_vsv] = under->values[property::log_vsv] - softening;
  return strata;
}

/// Returns what the best gained.
double descend(RecordProblem& problem, std::vector<RecordChain>& chains, LateralErrors errors, int steps) {
  problem.errors = errors;
  std::vector<double> before(chains.size());
  parallel_for(chains.size(), [&](std::size_t i) {
    chains[i].restart(Noise::learn);
    before[i] = chains[i].score();
    for (int step = 0; step < steps; ++step) chains[i].step(StepKind::descend);
  });
  std::ranges::stable_sort(chains, {}, &RecordChain::score);
  return std::ranges::min(before) - chains.front().score();
}

void keep_the_best(std::vector<RecordChain>& chains) {
  for (; chains.size() > record_chain_count; chains.pop_back()) chains.front().models += chains.back().models;
}

/// The scatter of slowness is the likeliest for the corrections that the bands took (MacKay 1992).
LateralErrors errors_shown(const RecordChain& chain) {
  double squares = 0.0;
  double count = 1e-3;
  std::vector<double> unexplained;
  for (const BandState& band : chain.state.linear.bands) {
    squares += band.lateral_squares;
    count += band.lateral_count;
    unexplained.push_back(band.variance);
  }
  const double excess = std::max(0.0, median(unexplained) - explained_whole);
  const double scatter = std::clamp(std::hypot(std::sqrt(squares / count), scatter_per_unexplained * std::sqrt(excess)),
                                    least_scatter, most_scatter);
  return {std::hypot(least_mean_error, mean_error_per_scatter * scatter), scatter};
}

/// What the data alone could not tell from the beat of the modes. The trend with offset is left to the damping.
void correct_gains(RecordBands& records, const std::vector<BandState>& states) {
  constexpr double most_correction = 1.0;  // In the logarithm.
  for (const auto& [wave, spreads] : records.waves) {
    std::vector<double> recorded(spreads.traces.size(), 1e-9);
    std::vector<double> modelled = recorded;
    for (std::size_t b = 0; b < records.bands.size(); ++b) {
      for (std::size_t i = 0; i < states[b].powers.size() && records.bands[b].wave == wave; ++i) {
        recorded[i] += std::norm(records.bands[b].data[i]) / states[b].variance;
        modelled[i] += states[b].powers[i] / states[b].variance;
      }
    }
    std::vector<double> gains(recorded.size());
    for (std::size_t i = 0; i < gains.size(); ++i) gains[i] = 0.5 * std::log(recorded[i] / modelled[i]);
    remove_trends(spreads, gains);
    for (RecordBand& band : records.bands) {
      for (std::size_t i = 0; i < gains.size() && band.wave == wave; ++i)
        band.scales[i] *= std::exp(std::clamp(gains[i], -most_correction, most_correction));
    }
  }
}

}  // namespace

std::vector<const Gather*> stray_spreads(const RecordBands& records, const RecordChain& best) {
  std::vector<const Gather*> strays;
  for (const auto& [wave, spreads] : records.waves) {
    std::vector<std::vector<double>> by_band(spreads.gathers.size());
    for (std::size_t b = 0; b < records.bands.size(); ++b) {
      const std::vector<double>& unexplained = best.state.linear.bands[b].unexplained;
      for (std::size_t i = 0; i < unexplained.size() && records.bands[b].wave == wave; ++i)
        by_band[i].push_back(1.0 - unexplained[i]);
    }
    if (by_band.front().empty()) continue;
    const std::vector<double> shares = numbers_of(by_band, [](const std::vector<double>& own) { return median(own); });
    const double usual = quantile(shares, 0.75);
    for (std::size_t i = 0; i < shares.size(); ++i) {
      if (usual > well_explained && shares[i] < stray_share * usual) strays.push_back(spreads.gathers[i]);
    }
  }
  return strays;
}

void settle(RecordProblem& problem, std::vector<RecordChain>& chains, int most_rounds) {
  for (int round = 0; round < most_rounds; ++round) {
    const double gain = descend(problem, chains, errors_shown(chains.front()), steps_in_round - 1);
    for (RecordChain& chain : chains) {
      if (!(chain.score() <= chains.front().score() + hopeless_score)) chain.state = chains.front().state;
    }
    if (gain < worthwhile_gain) break;
  }
}

std::vector<RecordChain> search_records(RecordProblem& problem, const StationData& data,
                                        const InversionOptions& options, std::span<const RecordChain> earlier) {
  const bool knows_vph = !data.refraction.velocity.empty();
  const double breadth = std::sqrt(options.effort);
  std::vector<RecordChain> chains;
  std::uint64_t stream = 0;
  double share = Random(options.seed, stream++).uniform();
  const auto add = [&](const std::function<Strata(Random&)>& make, bool with_other_vph) {
    Random random(options.seed, stream++);
    Strata strata = make(random);
    if (with_other_vph && !knows_vph)
      vary_compression(problem.frame, share = std::fmod(share + std::numbers::phi, 1.0), strata, random);
    keep_within(problem.frame, strata);
    chains.emplace_back(problem, std::move(strata), random);
  };
  while (chains.size() < std::max(record_chain_count, static_cast<std::size_t>(search_starts * breadth)))
    add([&](Random& random) { return starting_strata(problem.frame, data, random); }, chains.size() % 2 == 1);
  descend(problem, chains, loose_errors, steps_in_round);
  for (const RecordChain& chain : earlier) add([&](Random&) { return chain.state.strata; }, false);
  descend(problem, chains, middling_errors, steps_in_round);
  keep_the_best(chains);
  for (long round = 0; round < std::lround(breadth * (knows_vph ? 1.0 : 2.0)); ++round) {
    for (std::size_t i = 0; i < record_chain_count; ++i) {
      const Strata best = chains[i + 1 < record_chain_count ? 0 : 1].state.strata;
      add([&](Random& random) { return variant_of(best, i % 2 == 0 ? -1.0 : 1.0, random); }, true);
    }
    for (std::size_t i = 0; i < record_chain_count; ++i)
      add([&](Random& random) { return with_soft_skin(problem.frame, chains.front().state.strata, random); }, false);
    descend(problem, chains, middling_errors, steps_in_round + 1);
    keep_the_best(chains);
  }
  if (problem.records.waves.size() > 1) {
    for (const double anisotropy : tried_anisotropies)
      add([&](Random&) { return with_anisotropy(chains.front().state.strata, anisotropy); }, false);
    descend(problem, chains, middling_errors, steps_in_round);
    keep_the_best(chains);
  }
  // The freedom shrinks in two steps.
  LateralErrors errors = errors_shown(chains.front());
  errors.mean = std::max(errors.mean, middling_errors.mean / 3.0);
  descend(problem, chains, errors, steps_in_round);
  correct_gains(problem.records, chains.front().state.linear.bands);
  descend(problem, chains, errors_shown(chains.front()), steps_in_round - 1);
  settle(problem, chains, most_settling_rounds);
  return chains;
}

}  // namespace stratawave::detail
