#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/detail/layered_search.hpp"
#include "stratawave/refraction/detail/layered_times.hpp"

namespace stratawave::detail {
namespace {

constexpr int depth_samples = 400;

double middle_of(const LayeredRefraction& model) { return 0.5 * (model.first_distance + model.last_distance); }

// One stray pick at a long offset must not deepen the result.
double reliable_offset(const Observations& data) {
  std::vector<double> offsets = numbers_of(data.picks, &Observation::offset);
  std::ranges::sort(offsets, std::greater{});
  return offsets[std::min<std::size_t>(2, offsets.size() - 1)];
}

// The fraction of the last layer's stated thickness in which rays turn.
double sounded_fraction(const LayeredRefraction& model, double offset) {
  const LayeredTimes times(model);
  const double middle = middle_of(model);
  const LayeredTimes::Ray& ray = times.ray(times.first({middle - 0.5 * offset, middle + 0.5 * offset}).second);
  return ray.layer + 1 == model.layers.size() ? ray.fraction : 0.0;
}

void cut_last_layer(LayeredRefraction& model, double fraction) {
  RefractionLayer& last = model.layers.back();
  last.base_velocity = velocity_within(last, fraction);
  model.deepest_ray = std::lerp(last.top, model.deepest_ray, fraction);
}

// The greatest depth at which a refractor, of a velocity that may depend on the ground above it, arrives first.
double depth_of_detection(const LayeredRefraction& model, double offset,
                          const std::function<double(double)>& refractor) {
  const double middle = middle_of(model);
  const double first = LayeredTimes(model).first({middle - 0.5 * offset, middle + 0.5 * offset}).first;
  const double step = 0.5 * offset / depth_samples;
  std::vector<double> velocities;
  for (int i = 0; i < depth_samples; ++i) {
    velocities.push_back(model.velocity_at(middle, (i + 0.5) * step));
    const double slowness = 1.0 / refractor(velocities.back());
    double time = offset * slowness;
    for (const double v : velocities)
      time += 2.0 * step * std::sqrt(std::max(0.0, 1.0 / (v * v) - slowness * slowness));
    if (time > first && i * step > model.deepest_ray) return i * step;
  }
  return 0.5 * offset;
}

double depth_of_velocity(const LayeredRefraction& model, double velocity, double deepest) {
  for (int i = 0; i < depth_samples; ++i) {
    const double depth = deepest * i / depth_samples;
    if (model.velocity_at(middle_of(model), depth) >= velocity) return depth;
  }
  return deepest;
}

void add_formal_errors(LayeredRefraction& model, const LayeredRefraction& other) {
  for (std::size_t i = 0; i < model.layers.size(); ++i) {
    RefractionLayer& layer = model.layers[i];
    const RefractionLayer& moved = other.layers[i];
    layer.top_error = std::hypot(layer.top_error, moved.top - layer.top);
    layer.velocity_error = std::hypot(layer.velocity_error, moved.velocity - layer.velocity);
    layer.base_velocity_error = std::hypot(layer.base_velocity_error, moved.base_velocity - layer.base_velocity);
  }
}

// The depth at which a rival has the model's boundary.
double rival_top(const LayeredRefraction& model, const LayeredRefraction& rival, std::size_t layer) {
  if (layer == 0) return 0.0;
  if (layer == model.layers.size()) return model.resolved_depth;
  const double between = std::sqrt(model.layers[layer].velocity * model.layers[layer - 1].base_velocity);
  return depth_of_velocity(rival, between, 2.0 * model.layers[layer].top);
}

// Velocities are compared between matching boundaries, so that a boundary's doubtful depth is not counted twice.
void add_rival_errors(LayeredRefraction& model, const LayeredRefraction& rival, double weight) {
  const double root = std::sqrt(weight);
  for (std::size_t i = 0; i < model.layers.size(); ++i) {
    RefractionLayer& layer = model.layers[i];
    const double base = i + 1 < model.layers.size() ? model.layers[i + 1].top : model.resolved_depth;
    const double other_top = rival_top(model, rival, i);
    const double other_base = std::max(rival_top(model, rival, i + 1), other_top);
    const auto difference = [&](double from) {
      std::vector<double> logs;
      for (const double fraction : {from, from + 0.1, from + 0.2, from + 0.3}) {
        logs.push_back(std::log(rival.velocity_at(0.0, std::lerp(other_top, other_base, fraction)) /
                                model.velocity_at(0.0, std::lerp(layer.top, base, fraction))));
      }
      return root * root_mean_square(logs);
    };
    layer.velocity_error = std::hypot(layer.velocity_error, layer.velocity * difference(0.1));
    layer.base_velocity_error = std::hypot(layer.base_velocity_error, layer.base_velocity * difference(0.55));
    layer.top_error = std::hypot(layer.top_error, root * (other_top - layer.top));
  }
}

// From one side only, a dip d changes a refractor's apparent velocity by the fraction d / tan(critical angle).
void add_unknown_dip_errors(LayeredRefraction& model) {
  constexpr double usual_dip = std::numbers::pi / 180.0;
  for (std::size_t i = 1; i < model.layers.size(); ++i) {
    RefractionLayer& layer = model.layers[i];
    const double fraction = usual_dip * std::sqrt(std::pow(layer.velocity / model.layers[0].velocity, 2) - 1.0);
    layer.velocity_error = std::hypot(layer.velocity_error, fraction * layer.velocity);
    layer.base_velocity_error = std::hypot(layer.base_velocity_error, fraction * layer.base_velocity);
    layer.top_error = std::hypot(layer.top_error, usual_dip * 0.5 * (model.last_distance - model.first_distance));
  }
}

void report_dry_ground(LayeredRefraction& model, const std::vector<LayeredFit>& fits, const Observations& data) {
  if (model.layers.back().base_velocity >= least_saturated_velocity) {
    const double crossing = depth_of_velocity(levelled(model), least_saturated_velocity, model.resolved_depth);
    model.dry_depth = crossing;
    for (const LayeredFit& fit : fits) {
      if (fit.score > fits.front().score + 10.0) break;
      model.dry_depth =
          std::min(model.dry_depth, depth_of_velocity(levelled(fit.model), least_saturated_velocity, crossing));
    }
    model.diagnostics.warn(
        "water_table_unclear",
        fmt::format(
            "The P velocity passes {:.0f} m/s without a clear jump, so the first breaks give no water table. The "
            "ground may be saturated soil or weathered rock from there down. Give water_table_m if it is known.",
            least_saturated_velocity));
    return;
  }
  const double seen =
      depth_of_detection(levelled(model), reliable_offset(data), [](double) { return usual_saturated_velocity; });
  model.dry_depth = std::min(seen, std::max(model.resolved_depth, reliable_offset(data) / 3.0));
  model.diagnostics.assume(
      "no_water_table",
      fmt::format(
          "The first breaks show no water table: as deep as they see, the P velocity stays below {:.0f} m/s. Longer "
          "offsets would see deeper. Soil that holds a little gas below the water table also stays this slow.",
          least_saturated_velocity));
}

}  // namespace

LayeredRefraction appraise(const std::vector<LayeredFit>& fits, const Observations& data) {
  const double offset = reliable_offset(data);
  LayeredRefraction model = levelled(fits.front().model);
  const double fraction = sounded_fraction(model, offset);
  cut_last_layer(model, fraction);
  model.resolved_depth = depth_of_detection(model, offset, [](double above) { return 1.3 * above; });
  // Rays in a steep gradient dive deeper than this, but only the few longest, and only if the gradient goes on.
  model.resolved_depth = std::max(std::min(model.resolved_depth, offset / 3.0), 1.1 * model.layers.back().top);
  for (LayeredRefraction other : error_models(fits.front(), data.picks)) {
    cut_last_layer(other, fraction);
    add_formal_errors(model, other);
  }
  // The criterion's own odds, exp(-difference / 2), are too sure of the simplest model when none is the true ground.
  const auto odds = [&](const LayeredFit& fit) { return std::exp(-0.3 * (fit.score - fits.front().score)); };
  double total = 0.0;
  for (const LayeredFit& fit : fits) total += odds(fit);
  for (std::size_t i = 1; i < fits.size(); ++i) {
    LayeredRefraction rival = levelled(fits[i].model);
    cut_last_layer(rival, sounded_fraction(rival, offset));
    add_rival_errors(model, rival, odds(fits[i]) / total);
  }
  if (!is_reversed(data)) add_unknown_dip_errors(model);
  for (std::size_t i = 0; i < model.layers.size(); ++i) {
    model.layers[i].top_slope = fits.front().model.layers[i].top_slope;
    model.layers[i].relief = fits.front().model.layers[i].relief;
  }
  return model;
}

std::optional<std::size_t> saturated_layer(const LayeredRefraction& model) {
  for (std::size_t i = 0; i < model.layers.size(); ++i) {
    const RefractionLayer& layer = model.layers[i];
    const double allowance = std::clamp(layer.velocity_error, 0.03 * layer.velocity, 0.1 * layer.velocity);
    if (layer.velocity + allowance >= least_saturated_velocity) return i;
    if (layer.base_velocity >= least_saturated_velocity) break;
  }
  return std::nullopt;
}

void find_water_table(LayeredRefraction& model, const std::vector<LayeredFit>& fits, const Observations& data) {
  const std::optional<std::size_t> index = saturated_layer(model);
  if (!index) {
    report_dry_ground(model, fits, data);
    return;
  }
  const RefractionLayer& layer = model.layers[*index];
  // Soil does not stiffen so fast with depth, nor is it nearly as fast as water before it is saturated.
  const double deeper = velocity_within(layer, 0.2);
  if (deeper > fastest_soil_velocity) {
    model.dry_depth = layer.top;
    model.diagnostics.assume("water_table_in_rock",
                             fmt::format("The first breaks show no saturated soil above the rock ({:.0f} m/s), and "
                                         "cannot see a water table within it. Give water_table_m if it is known.",
                                         deeper));
    return;
  }
  // Over weathered rock a gradient fits about as well as a jump, and the velocity under the jump is then ill known.
  constexpr double clear_jump_error = 0.15;
  if (deeper > most_saturated_velocity && layer.velocity_error > clear_jump_error * deeper) {
    report_dry_ground(model, fits, data);
    return;
  }
  const bool stiff_above = *index > 0 && model.layers[*index - 1].base_velocity > 0.75 * least_saturated_velocity;
  model.water_table = WaterTable{layer.top, layer.top_error, false, deeper > most_saturated_velocity || stiff_above};
  // Each station has its own depth of the water table, so no message states one.
  if (model.water_table->may_be_rock) {
    model.diagnostics.warn(
        "water_table_may_be_rock",
        fmt::format("What is taken for the water table may be the top of rock, dry or wet: the P velocity below it is "
                    "{:.0f} m/s. Saturated soil has {:.0f} to {:.0f} m/s, under ground slower than about 1000 m/s. "
                    "Check against a borehole, and give water_table_m if it is known.",
                    deeper, least_saturated_velocity, most_saturated_velocity));
  } else {
    model.diagnostics.assume("water_table_from_velocity",
                             "The water table is taken where the P velocity rises to that of saturated soil. Weathered "
                             "rock can have the same velocity; it would also have an S velocity above about 600 m/s.");
  }
}

}  // namespace stratawave::detail
