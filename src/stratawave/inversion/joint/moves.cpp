#include "stratawave/inversion/detail/joint_moves.hpp"

#include <algorithm>
#include <cmath>

namespace stratawave::detail {
namespace {

constexpr Move impossible{.log_ratio = -HUGE_VAL};
constexpr std::size_t variants = site::count;
constexpr std::size_t depth_classes = 6;

// These shape only how fast the chains mix. They were set for the most effective samples in a given time.
constexpr double grade_width = 0.2;         // The mean width, beyond the least, of a layer put within a step.
constexpr double birth_step = 0.1;          // The mean size of the step in ln V_SV at a new boundary.
constexpr double mean_keeping_share = 0.7;  // Of the births and deaths.
// How many moves of each kind a sweep tries, on average. The rest change a mean or an error, which costs no curves.
constexpr double births = 9.0;    // And as many deaths.
constexpr double gradings = 7.0;  // And as many sharpenings.
constexpr double velocity_changes = 2.0;
constexpr double other_changes = 3.0;  // Of a boundary, of a trait and of the site, each.
// Step lengths are in each unknown's own scale. They settle where three moves in ten are accepted.
constexpr double first_length = 0.2;
constexpr double length_rise = 1.15;
constexpr double length_fall = 0.942;
constexpr double least_length = 1e-3;
constexpr double most_length = 3.0;
/// In the logarithm. Lengths vary, because one class holds thin layers and thick ones.
constexpr std::pair length_range{-1.2, 0.8};

double bottom_of(const GroundFrame& prior, const TrialGround& ground, std::size_t layer) {
  // The waves still feel the top of the half-space.
  return layer + 1 < ground.layers.size() ? ground.layers[layer + 1].position : prior.deepest + least_boundary_gap;
}

std::size_t count_free(const TrialGround& ground) {
  return static_cast<std::size_t>(std::ranges::count(ground.layers, false, &TrialLayer::fixed));
}

/// How a layer is split in two, or two are joined; drawn alike for both.
struct Split {
  bool lower_is_new = false;
  bool keeps_mean = false;  ///< Of ln V_SV; otherwise the old part keeps its velocity.

  explicit Split(Random& random)
      : lower_is_new(random.uniform() < 0.5), keeps_mean(random.uniform() < mean_keeping_share) {}

  /// The weight of the lower part in the joined layer's ln V_SV.
  [[nodiscard]] double lower_weight(double top, double boundary, double bottom) const {
    if (keeps_mean) return (bottom - boundary) / (bottom - top);
    return lower_is_new ? 0.0 : 1.0;
  }
};

/// ln of the density of the birth that gave this ground its boundary above `lower`, over that of the death that undoes
/// it (Green 1995). The Jacobian is 1.
double log_birth_over_death(const GroundFrame& prior, const TrialGround& ground, std::size_t lower,
                            const Split& split) {
  const double step = ground.layers[lower].log_vsv - ground.layers[lower - 1].log_vsv;
  return std::log(static_cast<double>(count_free(ground)) / (prior.deepest * 2.0 * birth_step)) -
         std::abs(step) / birth_step +
         log_trait_density(ground, ground.layers[split.lower_is_new ? lower : lower - 1],
                           &ground.layers[split.lower_is_new ? lower - 1 : lower]);
}

Move add_boundary(const GroundFrame& prior, TrialGround& ground, Random& random) {
  const Split split(random);
  const double position = random.uniform(0.0, prior.deepest);
  std::vector<TrialLayer>& layers = ground.layers;
  const auto place = std::ranges::upper_bound(layers, position, {}, &TrialLayer::position);
  const auto lower = static_cast<std::size_t>(place - layers.begin());
  const double weight = split.lower_weight(layers[lower - 1].position, position, bottom_of(prior, ground, lower - 1));
  const double size = -birth_step * std::log(1.0 - random.uniform());
  const double step = random.uniform() < 0.5 ? size : -size;
  layers.insert(place, {position, layers[lower - 1].log_vsv + (1.0 - weight) * step, layers[lower - 1].traits});
  layers[lower - 1].log_vsv -= weight * step;
  TrialLayer& fresh = layers[split.lower_is_new ? lower : lower - 1];
  fresh.traits = draw_traits(ground, fresh, random);
  return {.log_ratio = -log_birth_over_death(prior, ground, lower, split)};
}

Move remove_boundary(const GroundFrame& prior, TrialGround& ground, Random& random) {
  if (count_free(ground) == 0) return impossible;
  const Split split(random);
  std::vector<TrialLayer>& layers = ground.layers;
  std::size_t lower = 0;
  while (layers[lower].fixed) lower = random.index(layers.size());
  const Move move{.log_ratio = log_birth_over_death(prior, ground, lower, split)};
  TrialLayer& upper = layers[lower - 1];
  upper.log_vsv =
      std::lerp(upper.log_vsv, layers[lower].log_vsv,
                split.lower_weight(upper.position, layers[lower].position, bottom_of(prior, ground, lower)));
  if (!split.lower_is_new) upper.traits = layers[lower].traits;
  layers.erase(layers.begin() + static_cast<long>(lower));
  return move;
}

/// ln of the density of the move that put this layer within a step, over that of the move that takes it out.
double log_grade_over_sharpen(const TrialGround& ground, std::size_t middle) {
  const std::vector<TrialLayer>& layers = ground.layers;
  const double excess = layers[middle + 1].position - layers[middle].position - least_boundary_gap;
  const double jacobian = std::abs(layers[middle + 1].log_vsv - layers[middle - 1].log_vsv);
  const auto count = static_cast<double>(layers.size());
  return std::log(count / ((count - 1.0) * grade_width * jacobian)) - excess / grade_width +
         log_trait_density(ground, layers[middle], &layers[middle - 1]);
}

/// Turns one step into two about a layer of middling velocity, keeping the mean of ln V_SV. Waves hardly tell the two
/// apart, so this is the easy way between sharp and gradual boundaries.
Move grade_boundary(TrialGround& ground, Random& random) {
  std::vector<TrialLayer>& layers = ground.layers;
  const std::size_t index = random.index(layers.size());
  if (layers[index].fixed) return impossible;
  const double width = least_boundary_gap - grade_width * std::log(1.0 - random.uniform());
  const double share = random.uniform();
  const TrialLayer middle{layers[index].position - (1.0 - share) * width,
                          std::lerp(layers[index - 1].log_vsv, layers[index].log_vsv, share),
                          draw_traits(ground, layers[index - 1], random)};
  layers[index].position += share * width;
  layers.insert(layers.begin() + static_cast<long>(index), middle);
  return {.log_ratio = -log_grade_over_sharpen(ground, index)};
}

Move sharpen_boundary(TrialGround& ground, Random& random) {
  std::vector<TrialLayer>& layers = ground.layers;
  const std::size_t index = random.index(layers.size());
  if (layers[index].fixed || index + 1 == layers.size() || layers[index + 1].fixed) return impossible;
  const double above = layers[index - 1].log_vsv;
  const double share = (layers[index].log_vsv - above) / (layers[index + 1].log_vsv - above);
  if (!(share > 0.0 && share < 1.0)) return impossible;
  const Move move{.log_ratio = log_grade_over_sharpen(ground, index)};
  layers[index + 1].position = std::lerp(layers[index + 1].position, layers[index].position, share);
  layers.erase(layers.begin() + static_cast<long>(index));
  return move;
}

}  // namespace

MoveMaker::MoveMaker() : lengths_(static_cast<std::size_t>(Kind::count) * variants, first_length) {}

Move MoveMaker::propose(const GroundFrame& prior, TrialGround& ground, Random& random) {
  last_.reset();
  double draw = random.uniform(0.0, moves_in_sweep);
  const auto chosen = [&](double weight) {
    draw -= weight;
    return draw < 0.0;
  };
  if (chosen(births)) return add_boundary(prior, ground, random);
  if (chosen(births)) return remove_boundary(prior, ground, random);
  if (chosen(gradings)) return grade_boundary(ground, random);
  if (chosen(gradings)) return sharpen_boundary(ground, random);
  if (chosen(velocity_changes)) return change_velocity(prior, ground, random);
  if (chosen(other_changes)) return move_boundary(ground, random);
  if (chosen(other_changes)) return change_trait(ground, random);
  if (chosen(other_changes)) return change_site(prior, ground, random);
  return change_mean_or_error(ground, random);
}

void MoveMaker::learn(bool accepted) {
  if (last_)
    lengths_[*last_] = std::clamp(lengths_[*last_] * (accepted ? length_rise : length_fall), least_length, most_length);
}

double MoveMaker::step(Kind kind, std::size_t variant, Random& random) {
  last_ = static_cast<std::size_t>(kind) * variants + variant;
  const double length = lengths_[*last_] * std::exp(random.uniform(length_range.first, length_range.second));
  return random.uniform() < 0.5 ? length : -length;
}

Move MoveMaker::change_velocity(const GroundFrame& prior, TrialGround& ground, Random& random) {
  const std::size_t index = random.index(ground.layers.size());
  TrialLayer& layer = ground.layers[index];
  const double share = 0.5 * (layer.position + bottom_of(prior, ground, index)) / prior.deepest;
  layer.log_vsv +=
      step(Kind::velocity, std::min(depth_classes - 1, static_cast<std::size_t>(depth_classes * share)), random);
  return {};
}

Move MoveMaker::move_boundary(TrialGround& ground, Random& random) {
  const std::size_t index = random.index(ground.layers.size());
  if (ground.layers[index].fixed) return impossible;
  ground.layers[index].position += step(Kind::boundary, std::min(index, variants - 1), random);
  return {};
}

Move MoveMaker::change_trait(TrialGround& ground, Random& random) {
  const std::size_t index = trait::skeleton + random.index(trait::count - trait::skeleton);
  const std::size_t layer = random.index(ground.layers.size());
  ground.layers[layer].traits[index] +=
      trait_deviation(ground, index) * step(Kind::trait, index + (layer == 0 ? std::size_t{trait::count} : 0), random);
  return {index == trait::density ? MoveReach::all : MoveReach::compression};
}

/// Moves a trait's mean with all its layers, or another unknown on which the waves depend.
Move MoveMaker::change_site(const GroundFrame& prior, TrialGround& ground, Random& random) {
  const std::size_t index = std::min<std::size_t>(random.index(site::water_position + 3), site::water_position);
  if (index == site::water_position && prior.water_table) return impossible;
  const double change = site_deviation(index) * step(Kind::site, index, random);
  ground.site[index] += change;
  for (TrialLayer& layer : ground.layers) {
    if (index < trait::count) layer.traits[index] += change;
    if (index == site::shared_error) layer.log_vsv -= change;
  }
  const bool spares_love = index == trait::skeleton || index == trait::pore_water || index == site::law;
  return {spares_love ? MoveReach::compression : MoveReach::all};
}

Move MoveMaker::change_mean_or_error(TrialGround& ground, Random& random) {
  constexpr std::size_t skipped = site::anisotropy_spread - site::law;
  std::size_t index = random.index(site::count - skipped);
  if (index >= trait::count) index += skipped;
  ground.site[index] += site_deviation(index) * step(Kind::mean, index, random);
  return {MoveReach::none};
}

}  // namespace stratawave::detail
