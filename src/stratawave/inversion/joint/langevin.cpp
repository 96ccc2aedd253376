#include <algorithm>
#include <cmath>

#include "stratawave/inversion/detail/joint_chain.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

/// The standard deviations of the anchors: about the ranges over which the curves are linear in each unknown.
namespace anchored {
constexpr double error = 0.1;  // No limit for these two, in which the curves are linear.
constexpr double density_step = 0.2;
constexpr double law = 0.3;
constexpr double water_table = 0.08;
constexpr double boundary = 0.1;
constexpr double top_velocity = 0.03;
constexpr double velocity = 0.07;
constexpr double anisotropy = 0.05;
constexpr double density = 0.15;
constexpr double skeleton = 0.3;
}  // namespace anchored

// These were set for the most effective samples in a given time. The ranges are those of random factors, in the
// logarithm. The length of a step settles where four in ten are accepted.
constexpr std::pair anchor_range{-0.7, 0.4};
constexpr std::pair langevin_range{-0.7, 0.5};
constexpr double langevin_rise = 1.015;
constexpr double langevin_fall = 0.99;
constexpr double shortest_langevin = 0.02;
constexpr double longest_langevin = 1.5;
/// Student's t curves more sharply at its peak than a normal distribution does; this is the root of the ratio.
constexpr double peak_sharpness = 1.1;

/// One unknown that the steps move.
struct Coordinate {
  enum class Kind { position, velocity, trait, site };

  Kind kind = Kind::site;
  std::size_t layer = 0;
  std::size_t index = 0;
  double deviation = 0.0;  ///< Of its anchor.
  MoveReach reach = MoveReach::all;

  template <class Ground>
  [[nodiscard]] auto& in(Ground& ground) const {
    if (kind == Kind::site) return ground.site[index];
    if (kind == Kind::trait) return ground.layers[layer].traits[index];
    return kind == Kind::position ? ground.layers[layer].position : ground.layers[layer].log_vsv;
  }
};

/// The choice must not depend on anything that the steps change.
std::vector<Coordinate> choose_coordinates(const JointProblem& problem, const TrialGround& ground, Random& random) {
  using enum Coordinate::Kind;
  constexpr std::size_t most_layers = 9;
  const std::size_t count = std::min(most_layers, ground.layers.size());
  const std::size_t first = random.index(ground.layers.size() - count + 1);
  const bool feels_compression = !problem.data.rayleigh.data.empty() || !problem.data.times.empty();
  std::vector<Coordinate> chosen{{site, 0, site::inverse_quality, anchored::error, MoveReach::none},
                                 {site, 0, site::shared_error, anchored::error, MoveReach::none}};
  const bool has_density = !problem.prior.density.empty();
  if (!has_density) chosen.push_back({site, 0, site::density_step, anchored::density_step});
  if (feels_compression) chosen.push_back({site, 0, site::law, anchored::law, MoveReach::compression});
  if (!problem.prior.water_table) chosen.push_back({site, 0, site::water_position, anchored::water_table});
  for (std::size_t layer = first; layer < first + count; ++layer) {
    if (!ground.layers[layer].fixed) chosen.push_back({position, layer, 0, anchored::boundary});
    chosen.push_back({velocity, layer, 0, layer == 0 ? anchored::top_velocity : anchored::velocity});
    chosen.push_back({trait, layer, trait::anisotropy, anchored::anisotropy});
    if (!has_density) chosen.push_back({trait, layer, trait::density, anchored::density});
    if (feels_compression)
      chosen.push_back({trait, layer, trait::skeleton, anchored::skeleton, MoveReach::compression});
  }
  return chosen;
}

/// Below the water table the skeleton's Poisson ratio moves the waves so little that its derivatives can be spared.
bool is_drowned(const Coordinate& coordinate, const GroundFrame& prior, const TrialGround& anchor) {
  const double water = prior.water_table ? prior.position_of(*prior.water_table) : anchor.site[site::water_position];
  return coordinate.kind == Coordinate::Kind::trait && coordinate.index == trait::skeleton &&
         anchor.layers[coordinate.layer].position > water;
}

std::vector<double> values_of(const std::vector<Coordinate>& coordinates, const TrialGround& ground) {
  return numbers_of(coordinates, [&](const Coordinate& coordinate) { return coordinate.in(ground); });
}

void assign(const std::vector<Coordinate>& coordinates, const std::vector<double>& values, TrialGround& ground) {
  for (std::size_t i = 0; i < values.size(); ++i) coordinates[i].in(ground) = values[i];
}

std::vector<double> normal_draws(std::size_t count, Random& random) {
  std::vector<double> draws(count);
  for (double& draw : draws) draw = random.normal();
  return draws;
}

/// An anchor may lie outside the prior, but its layers must be in order.
void put_in_order(TrialGround& ground) {
  constexpr double least_gap = 0.03;
  for (std::size_t i = 1; i < ground.layers.size(); ++i) {
    ground.layers[i].position = std::max(ground.layers[i].position, ground.layers[i - 1].position + least_gap);
  }
}

/// Terms whose squares sum to about -2 ln of the tempered posterior. If `robust`, large ones pull only as hard as the
/// likelihood's long tails do.
std::vector<double> residuals_of(const JointData& data, const ChainState& state, double power, bool robust) {
  std::vector<double> terms = state.log_residuals;
  add_innovations(data.times, state.times, state.ground, terms);
  add_innovations(data.love.data, state.love, state.ground, terms);
  add_innovations(data.rayleigh.data, state.rayleigh, state.ground, terms);
  const double weight = std::sqrt(power);
  for (double& term : terms) {
    term *= robust ? weight * (error_freedom + 1.0) / (error_freedom - 1.0 + term * term) : peak_sharpness * weight;
  }
  add_prior_residuals(state.ground, terms);
  return terms;
}

}  // namespace

void JointChain::take_langevin_steps(double power, bool tuning) {
  constexpr int steps = 12;
  constexpr double difference = 0.05;  // Of an anchor's deviation.
  const JointData& data = problem_->data;
  const std::vector<Coordinate> coordinates = choose_coordinates(*problem_, state.ground, random);
  const std::size_t count = coordinates.size();
  const double slack = std::exp(random.uniform(anchor_range.first, anchor_range.second));
  const std::vector<double> deviations =
      numbers_of(coordinates, [&](const Coordinate& one) { return slack * one.deviation; });
  std::vector<double> here = values_of(coordinates, state.ground);
  std::vector<double> anchor = here;
  for (std::size_t i = 0; i < count; ++i) anchor[i] += deviations[i] * random.normal();

  ChainState base{state.ground};
  assign(coordinates, anchor, base.ground);
  put_in_order(base.ground);
  predict(base, {}, MoveReach::all);
  const std::vector<double> at_anchor = residuals_of(data, base, power, false);
  Matrix jacobian(count);
  for (std::size_t i = 0; i < count; ++i) {
    trial_.ground = base.ground;
    coordinates[i].in(trial_.ground) += difference * deviations[i];
    predict(trial_, base,
            is_drowned(coordinates[i], problem_->prior, base.ground) ? MoveReach::none : coordinates[i].reach);
    jacobian[i] = add_scaled(residuals_of(data, trial_, power, false), -1.0, at_anchor);
    for (double& derivative : jacobian[i]) derivative /= difference * deviations[i];
  }
  const std::vector<double> stiffness =
      numbers_of(deviations, [](double deviation) { return 1.0 / (deviation * deviation); });
  Matrix precision = normal_matrix(jacobian);
  for (std::size_t i = 0; i < count; ++i) precision[i][i] += stiffness[i];
  const Cholesky factor(precision);
  if (!factor.is_positive_definite()) return;

  // In the coordinates that the factor whitens, this is the way from a state to the estimate.
  const auto pull = [&](const ChainState& from, const std::vector<double>& values) {
    std::vector<double> force = transposed_times(jacobian, residuals_of(data, from, power, true));
    for (std::size_t i = 0; i < count; ++i) force[i] = stiffness[i] * (anchor[i] - values[i]) - force[i];
    return factor.solve_lower(std::move(force));
  };
  const auto log_target = [&](const ChainState& of, const std::vector<double>& values) {
    const std::vector<double> squares =
        numbers_of(add_scaled(values, -1.0, anchor), [](double away) { return away * away; });
    return of.log_prior + power * of.log_likelihood() - 0.5 * dot(stiffness, squares);
  };
  std::vector<double> pull_here = pull(state, here);
  for (int step = 0; step < steps; ++step) {
    const double length =
        std::min(1.0, langevin_length_ * std::exp(random.uniform(langevin_range.first, langevin_range.second)));
    const double drift = 1.0 - std::sqrt(1.0 - length * length);
    const std::vector<double> noise = normal_draws(count, random);
    const std::vector<double> whitened =
        add_scaled(numbers_of(noise, [&](double draw) { return length * draw; }), drift, pull_here);
    const std::vector<double> there = add_scaled(here, 1.0, factor.solve_upper(whitened));
    trial_.ground = state.ground;
    assign(coordinates, there, trial_.ground);
    trial_.log_prior = log_prior(problem_->prior, trial_.ground);
    bool accepted = false;
    if (std::isfinite(trial_.log_prior)) {
      predict(trial_, state, MoveReach::all);
      const std::vector<double> pull_there = pull(trial_, there);
      const std::vector<double> back =
          numbers_of(add_scaled(whitened, drift, pull_there), [&](double way) { return way / length; });
      accepted =
          passes(log_target(trial_, there) - log_target(state, here) + 0.5 * (dot(noise, noise) - dot(back, back)));
      if (accepted) {
        std::swap(trial_, state);
        here = there;
        pull_here = pull_there;
      }
    }
    if (tuning)
      langevin_length_ = std::clamp(langevin_length_ * (accepted ? langevin_rise : langevin_fall), shortest_langevin,
                                    longest_langevin);
  }
}

}  // namespace stratawave::detail
