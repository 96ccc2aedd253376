#include "stratawave/refraction/detail/layered_search.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "stratawave/core/parallel.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/detail/layered_times.hpp"

namespace stratawave::detail {
namespace {

constexpr int search_iterations = 20;
constexpr std::size_t most_knots = 9;  // Finer detail is left to tomography.
// Velocity in a granular soil grows as the third or fourth root of the stress (Hertz contact).
constexpr double granular_exponent = 3.0;

// A few hundred picks are enough to choose among a dozen numbers. The nearest, which alone see the top layer, are
// taken more densely.
std::vector<Observation> thinned(const Observations& data) {
  const auto is_near = [&](const Observation& pick) { return pick.offset() < 4.0 * data.spacing; };
  const auto near = static_cast<double>(std::ranges::count_if(data.picks, is_near));
  const double near_share = 100.0 / std::max(near, 1.0);
  const double far_share = 300.0 / std::max(static_cast<double>(data.picks.size()) - near, 1.0);
  std::vector<Observation> kept;
  double turn = 0.0;
  for (const Observation& pick : data.picks) {
    turn = std::fmod(turn + 0.6180339887, 1.0);  // The golden ratio never falls in step with the channels.
    if (turn < (is_near(pick) ? near_share : far_share)) kept.push_back(pick);
  }
  return kept;
}

// Median time against offset, from the origin.
struct TimeCurve {
  std::vector<double> offsets{0.0};
  std::vector<double> times{0.0};
};

TimeCurve median_curve(std::vector<Observation> picks, double spacing) {
  std::ranges::sort(picks, {}, &Observation::offset);
  TimeCurve curve;
  for (auto first = picks.begin(); first != picks.end();) {
    const double end = std::max(1.35 * first->offset(), first->offset() + 0.4 * spacing);
    const auto bin =
        std::ranges::subrange(first, std::ranges::upper_bound(first, picks.end(), end, {}, &Observation::offset));
    curve.offsets.push_back(median(numbers_of(bin, &Observation::offset)));
    curve.times.push_back(median(numbers_of(bin, &Observation::time)));
    first = bin.end();
  }
  return curve;
}

// The intercept-time reading of the curve with these crossover offsets, the last being the curve's end.
LayeredFit read_intercepts(const Observations& data, const TimeCurve& curve, const std::vector<double>& crossovers) {
  LayeredFit fit;
  fit.model.first_distance = data.first_receiver;
  fit.model.last_distance = data.last_receiver;
  std::vector<RefractionLayer>& layers = fit.model.layers;
  double from = 0.0;
  for (const double to : crossovers) {
    const double start = interpolate(curve.offsets, curve.times, from);
    const double slope = (interpolate(curve.offsets, curve.times, to) - start) / (to - from);
    double velocity = 1.0 / std::clamp(slope, 1.0 / fastest_ground, 1.0 / slowest_ground);
    double top = 0.0;
    if (!layers.empty()) {
      velocity = std::max(velocity, 1.1 * layers.back().velocity);
      const auto delay = [&](std::size_t i) {
        return 2.0 * std::sqrt(std::pow(layers[i].velocity, -2) - std::pow(velocity, -2));
      };
      double intercept = start - from / velocity;
      for (std::size_t i = 0; i + 1 < layers.size(); ++i) intercept -= (layers[i + 1].top - layers[i].top) * delay(i);
      top = layers.back().top + std::max(intercept / delay(layers.size() - 1), 0.05 * from);
    }
    layers.push_back({.top = top, .velocity = velocity, .base_velocity = velocity});
    from = to;
  }
  fit.model.deepest_ray = layers.back().top + data.longest_offset / 3.0;
  fit.graded.assign(layers.size(), false);
  return fit;
}

// The best few of all ways to place the crossovers on a logarithmic scale of offsets are refined.
LayeredFit fit_uniform_layers(const Observations& data, const std::vector<Observation>& picks, const TimeCurve& curve,
                              int count) {
  constexpr int places = 8;
  const double nearest = std::min(curve.offsets[1], 0.3 * curve.offsets.back());
  std::vector<LayeredFit> starts;
  for (unsigned chosen = 0; chosen < 1U << places; ++chosen) {
    if (std::popcount(chosen) != count - 1) continue;
    std::vector<double> crossovers;
    for (int place = 0; place < places; ++place) {
      const double share = static_cast<double>(place) / places;
      if ((chosen >> place & 1U) != 0) crossovers.push_back(nearest * std::pow(curve.offsets.back() / nearest, share));
    }
    crossovers.push_back(curve.offsets.back());
    starts.push_back(read_intercepts(data, curve, crossovers));
    refine(starts.back(), picks, 0);
  }
  std::ranges::sort(starts, {}, &LayeredFit::deviance);
  starts.resize(std::min<std::size_t>(starts.size(), 3));
  for (LayeredFit& start : starts) refine(start, picks, search_iterations);
  return *std::ranges::min_element(starts, {}, &LayeredFit::deviance);
}

LayeredFit with_gradients(LayeredFit fit, unsigned which, double top_exponent) {
  std::vector<RefractionLayer>& layers = fit.model.layers;
  for (std::size_t i = 0; i < layers.size(); ++i) {
    if ((which >> i & 1U) == 0) continue;
    fit.graded[i] = true;
    const double room_above = i == 0 ? 2.0 : layers[i].velocity / layers[i - 1].base_velocity;
    const double room_below = i + 1 == layers.size() ? 4.0 : layers[i + 1].velocity / layers[i].velocity;
    layers[i].base_velocity *= std::min(1.6, std::pow(room_below, 0.4));
    layers[i].velocity /= std::min(1.2, std::pow(room_above, 0.3));
  }
  layers.front().exponent = top_exponent;
  return fit;
}

// Soil reaches the P velocity of water only by a jump. Passing it gradually takes weathered rock, a claim that must
// earn its place like a further number.
bool passes_water_gradually(const LayeredFit& fit, const Observations& data) {
  const LayeredRefraction model = levelled(fit.model);
  const LayeredTimes times(model);
  const double fastest = 1.0 / times.ray(times.first({0.0, data.longest_offset}).second).slowness;
  return data.component == Component::vertical && std::ranges::any_of(model.layers, [&](const RefractionLayer& layer) {
           return layer.velocity < 0.9 * least_saturated_velocity &&
                  std::min(fastest, layer.base_velocity) > least_saturated_velocity;
         });
}

// A half-space that gives no first arrivals has drifted to an arbitrary depth.
bool has_unseen_base(const LayeredFit& fit, const std::vector<Observation>& picks) {
  const LayeredTimes times(fit.model);
  const auto in_base = [&](const Observation& pick) {
    return times.ray(times.first(pick).second).layer + 1 == fit.graded.size();
  };
  return !(fit.pinned && fit.pinned->hidden) && std::ranges::count_if(picks, in_base) < 2;
}

void rank(std::vector<LayeredFit>& fits, const Observations& data, const std::vector<Observation>& picks) {
  std::erase_if(fits, [&](const LayeredFit& fit) { return has_unseen_base(fit, picks); });
  if (fits.empty()) return;
  const double redundancy = redundancy_of(std::ranges::min(fits, {}, &LayeredFit::deviance).model, picks);
  const double price = std::log(std::max(static_cast<double>(picks.size()) / redundancy, 20.0));
  for (LayeredFit& fit : fits) {
    // Knots after the second are tied to their neighbours, and so cost less than a free number.
    const auto tied = static_cast<double>((fit.graded.size() - 1) * (std::max<std::size_t>(fit.knots, 2) - 2));
    fit.score = fit.deviance / redundancy + price * (static_cast<double>(fit.parameter_count()) - 0.7 * tied);
    if (passes_water_gradually(fit, data)) fit.score += price;
  }
  std::ranges::sort(fits, {}, &LayeredFit::score);
}

// Where plane layers leave residuals that run together, uneven boundaries would otherwise pass for gradients. This is
// the time-term method (Scheidegger and Willmore 1957), with thicknesses tied to knots about as far apart as the shots.
void add_undulating_fits(std::vector<LayeredFit>& fits, const Observations& data,
                         const std::vector<Observation>& picks) {
  const double steps = (data.last_receiver - data.first_receiver) / (4.0 * data.spacing);
  const std::size_t knots = std::min({data.shots.size() + 1, most_knots, static_cast<std::size_t>(steps) + 1});
  if (data.shots.size() < 3 || knots < 3 || redundancy_of(fits.front().model, picks) < 1.6) return;
  std::vector<LayeredFit> uneven;
  for (const LayeredFit& fit : fits) {
    // Three layers get no gradient but the last one's: an uneven boundary can mimic the others.
    const bool simple = fit.graded.size() == 2 || (fit.graded.size() == 3 && !fit.graded[0] && !fit.graded[1]);
    if (fit.knots != 2 || !simple) continue;
    uneven.push_back(fit);
    uneven.back().knots = knots;
    if (4 * uneven.back().parameter_count() > picks.size()) uneven.pop_back();
  }
  parallel_for(uneven.size(), [&](std::size_t i) { refine(uneven[i], picks, search_iterations); });
  fits.insert(fits.end(), uneven.begin(), uneven.end());
  rank(fits, data, picks);
}

// A saturated layer too thin or too deep to give first arrivals (the "blind zone" of Soske 1959).
std::optional<LayeredFit> with_hidden_layer(LayeredFit fit, double depth) {
  std::vector<RefractionLayer>& layers = fit.model.layers;
  const auto below = std::ranges::find_if(layers, [&](const RefractionLayer& layer) { return layer.top > depth; });
  const auto index = static_cast<std::size_t>(below - layers.begin());
  const double room = below == layers.end() ? fastest_ground : below->velocity;
  if (layers[index - 1].velocity >= least_saturated_velocity || room < 1.05 * usual_saturated_velocity) return {};

  layers[index - 1].base_velocity = std::min(levelled(fit.model).velocity_at(0.0, depth), least_saturated_velocity);
  if (below == layers.end()) fit.model.deepest_ray += depth - layers.back().top;
  layers.insert(below, {.top = depth,
                        .top_slope = layers[index - 1].top_slope,
                        .velocity = usual_saturated_velocity,
                        .base_velocity = usual_saturated_velocity,
                        .relief = layers[index - 1].relief});
  fit.graded.insert(fit.graded.begin() + static_cast<std::ptrdiff_t>(index), false);
  fit.pinned = PinnedBoundary{index, depth, true};
  return fit;
}

}  // namespace

bool is_reversed(const Observations& data) {
  const auto forward = static_cast<std::size_t>(
      std::ranges::count_if(data.picks, [](const Observation& pick) { return pick.receiver > pick.source; }));
  return std::min(forward, data.picks.size() - forward) >= 5 && data.last_receiver > data.first_receiver;
}

std::vector<LayeredFit> search_layers(const Observations& data, int max_layers) {
  const std::vector<Observation> picks = thinned(data);
  const TimeCurve curve = median_curve(picks, data.spacing);
  // Two picks for each number at the least.
  const auto affordable = [&](const LayeredFit& fit) { return 2 * fit.parameter_count() <= picks.size(); };
  std::vector<LayeredFit> fits;
  for (int count = 1; count <= max_layers; ++count) {
    const LayeredFit uniform = fit_uniform_layers(data, picks, curve, count);
    // Among four layers or more, first breaks cannot tell a gradient from a further step.
    for (unsigned which = 0; which < (count <= 3 ? 1U << count : 1U); ++which) {
      fits.push_back(with_gradients(uniform, which, 1.0));
      if (count <= 2 && which % 2 == 1) fits.push_back(with_gradients(uniform, which, granular_exponent));
    }
  }
  std::erase_if(fits, std::not_fn(affordable));
  parallel_for(fits.size(), [&](std::size_t i) { refine(fits[i], picks, search_iterations); });
  const std::size_t level_count = fits.size();
  for (std::size_t i = 0; i < level_count && is_reversed(data); ++i) {
    LayeredFit tilted = fits[i];
    tilted.knots = 2;
    if (tilted.graded.size() > 1 && affordable(tilted)) fits.push_back(std::move(tilted));
  }
  parallel_for(fits.size() - level_count,
               [&](std::size_t i) { refine(fits[level_count + i], picks, search_iterations); });
  rank(fits, data, picks);
  add_undulating_fits(fits, data, picks);
  return fits;
}

std::vector<LayeredFit> pin_water_table(const Observations& data, const std::vector<LayeredFit>& fits, double depth) {
  const std::vector<Observation> picks = thinned(data);
  const auto is_saturated = [](const RefractionLayer& layer) {
    return layer.velocity >= 0.9 * least_saturated_velocity;
  };
  std::vector<LayeredFit> pinned;
  for (const LayeredFit& fit : fits) {
    const std::vector<RefractionLayer>& layers = fit.model.layers;
    const auto first = std::ranges::find_if(layers, is_saturated);
    if (first != layers.begin() && first != layers.end()) {
      pinned.push_back(fit);
      pinned.back().pinned = PinnedBoundary{static_cast<std::size_t>(first - layers.begin()), depth, false};
    }
    if (const std::optional<LayeredFit> hidden = with_hidden_layer(fit, depth)) pinned.push_back(*hidden);
  }
  parallel_for(pinned.size(), [&](std::size_t i) { refine(pinned[i], picks, 2 * search_iterations); });
  // Odds of a thousand to one against, allowing for residuals that are not independent.
  const double worst = fits.front().deviance + 14.0 * redundancy_of(fits.front().model, picks);
  std::erase_if(pinned, [&](const LayeredFit& fit) {
    const std::vector<RefractionLayer>& layers = fit.model.layers;
    const std::size_t layer = fit.pinned->layer;
    return fit.deviance > worst || !is_saturated(layers[layer]) || is_saturated(layers[layer - 1]) ||
           std::abs(layers[layer].top / depth - 1.0) > 0.01;
  });
  rank(pinned, data, picks);
  return pinned;
}

}  // namespace stratawave::detail
