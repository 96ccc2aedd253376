#include "stratawave/inversion/wavefield/detail/strata.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/inversion/wavefield/detail/strata_prior.hpp"

namespace stratawave::detail {
namespace {

// These two were set for the most effective samples in a given time.
/// Places for new boundaries at each step, one in each of as many equal ranges of position.
constexpr int places_offered = 6;
/// The chance that a boundary may go in this step, in place of moving. It cannot do both: the derivative by its depth
/// is in proportion to its step.
constexpr double optional_share = 0.5;

/// No boundary lies above this position, which is about a twentieth of the shortest wavelength.
constexpr double least_position = 0.1;
/// A place is not offered this close to a boundary, so that the derivatives do not carry one across the other.
constexpr double least_place_gap = 0.01;
/// A place has only these first properties to itself, which the records feel most.
constexpr std::size_t place_properties = 2;

double reflected(double value, double least, double most) {
  return std::max(least, most - std::abs(most - least - std::abs(value - least)));
}

void offer_places(const GroundFrame& frame, std::vector<SampledLayer>& layers, Random& random) {
  for (int i = 0; i < places_offered; ++i) {
    const double position = std::lerp(least_position, frame.deepest, (i + random.uniform()) / places_offered);
    const auto below = std::ranges::upper_bound(layers, position, {}, &Stratum::position);
    if (position - (below - 1)->position < least_place_gap ||
        (below != layers.end() && below->position - position < least_place_gap))
      continue;
    layers.insert(below, {{position, (below - 1)->values}, StepSize::none});
  }
}

}  // namespace

double Unknown::in(const Strata& strata) const {
  if (kind == water_table) return strata.water_position;
  if (kind == fast_wave_gain) return strata.fast_wave_gain;
  return kind == top ? strata.layers[first].position : strata.layers[first].values[kind];
}

void Unknown::move(Strata& strata, double change) const {
  if (kind == water_table) strata.water_position += change;
  if (kind == fast_wave_gain) strata.fast_wave_gain += change;
  if (kind == top) strata.layers[first].position += change;
  for (std::size_t i = first; i < end && is_property(); ++i) strata.layers[i].values[kind] += change;
}

GroundModel ground_model_of(const GroundFrame& frame, const Strata& strata) {
  return ground_model_of(frame, std::vector<Stratum>(strata.layers.begin(), strata.layers.end()),
                         strata.water_position);
}

OpenStrata open_up(const GroundFrame& frame, Strata strata, Random& random) {
  std::vector<SampledLayer>& layers = strata.layers;
  const std::array<double, 2> rates = draw_boundary_rates(frame, strata, random);
  for (std::size_t i = 1; i < layers.size(); ++i) {
    const auto misfit = [&](StepSize size) { return step_misfit(layers[i - 1], layers[i], size, place_properties); };
    const double odds_of_small = rates[0] / rates[1] * std::exp(misfit(StepSize::large) - misfit(StepSize::small));
    layers[i].step = random.uniform(0.0, 1.0 + odds_of_small) < 1.0 ? StepSize::large : StepSize::small;
  }
  offer_places(frame, layers, random);

  OpenStrata open;
  // Half of the places are for each size of step.
  const double place_rate = 0.5 * places_offered / (frame.deepest - least_position);
  std::ranges::transform(rates, open.log_odds.begin(),
                         [&](double rate) { return std::log(optional_share * rate / place_rate); });
  const auto is_boundary = [](const SampledLayer& layer) { return layer.step != StepSize::none; };
  for (std::size_t i = 0; i < layers.size(); ++i) {
    open.optional.push_back(!is_boundary(layers[i]) || (!layers[i].fixed && random.uniform() < optional_share));
    const auto end =
        static_cast<std::size_t>(std::find_if(layers.begin() + i + 1, layers.end(), is_boundary) - layers.begin());
    for (std::size_t kind = 0; kind < (is_boundary(layers[i]) ? std::size_t{property::count} : place_properties);
         ++kind) {
      if (kind != property::density || frame.density.empty())
        open.unknowns.push_back({kind, i, kind < place_properties ? i + 1 : end});
    }
    if (!open.optional.back() && !layers[i].fixed) open.unknowns.push_back({Unknown::top, i});
  }
  if (!frame.water_table) open.unknowns.push_back({Unknown::water_table});
  open.unknowns.push_back({Unknown::fast_wave_gain});
  open.strata = std::move(strata);
  return open;
}

void keep_within(const GroundFrame& frame, Strata& strata) {
  std::vector<SampledLayer>& layers = strata.layers;
  // Boundaries that have crossed keep their steps.
  for (std::size_t i = layers.size(); i-- > 1;) {
    if (!layers[i].fixed) layers[i].position = reflected(layers[i].position, least_position, frame.deepest);
    for (std::size_t kind = 0; kind < property::count; ++kind) layers[i].values[kind] -= layers[i - 1].values[kind];
  }
  std::ranges::stable_sort(layers, {}, &Stratum::position);
  for (std::size_t i = 1; i < layers.size(); ++i) {
    for (std::size_t kind = 0; kind < property::count; ++kind) layers[i].values[kind] += layers[i - 1].values[kind];
  }
  double least_vsv = frame.least_log_vs;
  double least_vsh = frame.least_log_vs;
  for (SampledLayer& layer : layers) {
    for (std::size_t kind = 0; kind < property::count; ++kind)
      layer.values[kind] = std::clamp(layer.values[kind], property_priors[kind].least, property_priors[kind].most);
    double& log_vsv = layer.values[property::log_vsv];
    log_vsv = std::clamp(log_vsv, least_vsv, frame.most_log_vs);
    const double log_vsh = std::clamp(log_vsv + layer.values[property::anisotropy], least_vsh, frame.most_log_vs);
    layer.values[property::anisotropy] = log_vsh - log_vsv;
    if (!frame.allow_reversals) std::tie(least_vsv, least_vsh) = std::pair(log_vsv, log_vsh);
  }
  strata.water_position = reflected(strata.water_position, least_place_gap, frame.deepest / (1.0 - dry_share));
}

}  // namespace stratawave::detail
