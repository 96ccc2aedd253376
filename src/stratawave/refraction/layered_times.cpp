#include "stratawave/refraction/detail/layered_times.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "stratawave/refraction/level_layers.hpp"

namespace stratawave::detail {
namespace {

// Rays that turn within a gradient. The fan's straight segments then follow the curve of times to about 0.2%.
constexpr int gradient_steps = 14;
constexpr std::size_t most_layers = 6;

// Mean of sqrt(1/v^2 - p^2) over an interval in which v is linear in depth.
double mean_vertical_slowness(double upper, double lower, double slowness) {
  const auto cosine = [&](double v) { return std::sqrt(std::max(0.0, 1.0 - slowness * slowness * v * v)); };
  if (lower - upper < 1e-6 * upper) return cosine(upper) / upper;
  const double above = cosine(upper);
  const double below = cosine(lower);
  return (below - above + std::log(lower * (1.0 + above) / (upper * (1.0 + below)))) / (lower - upper);
}

struct Level {
  double fraction = 0.0;
  double velocity = 0.0;
};

std::vector<Level> levels_of(const RefractionLayer& layer) {
  const double ratio = layer.base_velocity / layer.velocity;
  if (ratio <= 1.0) return {{0.0, layer.velocity}, {1.0, layer.velocity}};
  std::vector<Level> levels;
  for (int step = 0; step <= gradient_steps; ++step) {
    const double gain = std::pow(ratio, static_cast<double>(step) / gradient_steps);
    levels.push_back(
        {(std::pow(gain, layer.exponent) - 1.0) / (std::pow(ratio, layer.exponent) - 1.0), gain * layer.velocity});
  }
  return levels;
}

double delay_down_to(const std::vector<Level>& levels, std::size_t last, double slowness) {
  double delay = 0.0;
  for (std::size_t i = 1; i <= last; ++i) {
    delay += (levels[i].fraction - levels[i - 1].fraction) *
             mean_vertical_slowness(levels[i - 1].velocity, levels[i].velocity, slowness);
  }
  return delay;
}

// What one pick's rays have in common, for each layer in which they may run.
struct PathGeometry {
  std::array<double, most_layers> run{};        // The offset projected on the layer's top.
  std::array<double, most_layers> cosine{};     // Of that top's dip.
  std::array<double, most_layers> thickness{};  // Under the source plus under the receiver.

  PathGeometry(const LayeredRefraction& model, const Observation& pick) {
    const double across = pick.receiver - pick.source;
    double rise = pick.rise;
    for (std::size_t i = 0; i < model.layers.size(); ++i) {
      const double length = std::max(std::sqrt(across * across + rise * rise), 1e-12);
      run[i] = (across * across + rise * pick.rise) / length;
      cosine[i] = std::abs(across) / length;
      const double at_source = thickness_at(model, i, pick.source);
      const double at_receiver = thickness_at(model, i, pick.receiver);
      thickness[i] = at_source + at_receiver;
      rise -= at_receiver - at_source;
    }
  }

  [[nodiscard]] double time(const LayeredTimes::Ray& ray) const {
    double delay = 0.0;
    for (std::size_t i = 0; i < ray.delays.size(); ++i) delay += thickness[i] * ray.delays[i];
    return run[ray.layer] * ray.slowness + cosine[ray.layer] * delay;
  }
};

}  // namespace

double velocity_within(const RefractionLayer& layer, double fraction) {
  const double gain = std::pow(layer.base_velocity / layer.velocity, layer.exponent);
  return layer.velocity * std::pow(std::lerp(1.0, gain, std::clamp(fraction, 0.0, 1.0)), 1.0 / layer.exponent);
}

double thickness_at(const LayeredRefraction& model, std::size_t layer, double distance) {
  if (layer + 1 == model.layers.size()) return std::max(0.0, model.deepest_ray - model.layers[layer].top);
  return model.top_at(layer + 1, distance) - model.top_at(layer, distance);
}

LayeredTimes::LayeredTimes(const LayeredRefraction& model) : model_(model) {
  std::vector<std::vector<Level>> levels;
  for (std::size_t layer = 0; layer < model.layers.size(); ++layer) {
    levels.push_back(levels_of(model.layers[layer]));
    const std::size_t count = levels.back().size() == 2 ? 1 : levels.back().size();
    for (std::size_t level = 0; level < count; ++level) {
      Ray ray{layer, levels.back()[level].fraction, 1.0 / levels.back()[level].velocity};
      for (std::size_t i = 0; i <= layer; ++i) {
        ray.delays.push_back(delay_down_to(levels[i], i == layer ? level : levels[i].size() - 1, ray.slowness));
      }
      rays_.push_back(std::move(ray));
    }
  }
}

std::pair<double, std::size_t> LayeredTimes::first(const Observation& pick) const {
  const PathGeometry path(model_, pick);
  std::pair<double, std::size_t> best{std::numeric_limits<double>::infinity(), 0};
  for (std::size_t i = 0; i < rays_.size(); ++i) {
    const double time = path.time(rays_[i]);
    if (time < best.first) best = {time, i};
  }
  return best;
}

double LayeredTimes::along(std::size_t ray, const Observation& pick) const {
  return PathGeometry(model_, pick).time(rays_[ray]);
}

}  // namespace stratawave::detail

namespace stratawave {

std::vector<double> level_layer_times(std::span<const LevelLayer> layers, std::span<const double> offsets) {
  std::vector<double> times(offsets.size(), HUGE_VAL);
  double fastest = 0.0;
  for (std::size_t refractor = 0; refractor < layers.size() && !offsets.empty(); ++refractor) {
    if (layers[refractor].horizontal_velocity <= fastest) continue;
    fastest = layers[refractor].horizontal_velocity;
    double intercept = 0.0;
    for (std::size_t i = 0; i < refractor; ++i) {
      const double sine = layers[i].horizontal_velocity / fastest;
      intercept +=
          2.0 * (layers[i + 1].top - layers[i].top) * std::sqrt(1.0 - sine * sine) / layers[i].vertical_velocity;
    }
    for (std::size_t i = 0; i < times.size(); ++i) times[i] = std::min(times[i], intercept + offsets[i] / fastest);
  }
  return times;
}

double level_layer_time(const DepthColumn& velocity, double offset) {
  std::vector<LevelLayer> layers;
  layers.reserve(velocity.size());
  for (const auto& [top, value] : velocity) layers.push_back({top, value, value});
  return level_layer_times(layers, std::span(&offset, 1)).front();
}

double LayeredRefraction::top_at(std::size_t layer, double distance) const {
  const double along = std::clamp(distance, first_distance, last_distance) - first_distance;
  const double length = last_distance - first_distance;
  const double plane = layers[layer].top + layers[layer].top_slope * (along - 0.5 * length);
  const std::vector<double>& relief = layers[layer].relief;
  if (relief.size() < 2) return plane;
  const double place = along / length * static_cast<double>(relief.size() - 1);
  const std::size_t before = std::min(static_cast<std::size_t>(place), relief.size() - 2);
  return plane + relief[before] + (place - static_cast<double>(before)) * (relief[before + 1] - relief[before]);
}

double LayeredRefraction::velocity_at(double distance, double depth) const {
  std::size_t layer = 0;
  while (layer + 1 < layers.size() && depth >= top_at(layer + 1, distance)) ++layer;
  const double thickness = detail::thickness_at(*this, layer, distance);
  return detail::velocity_within(layers.at(layer),
                                 thickness > 0.0 ? (depth - top_at(layer, distance)) / thickness : 0.0);
}

DepthColumn LayeredRefraction::column_at(double distance) const {
  DepthColumn column;
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const RefractionLayer& layer = layers[i];
    const double ratio = layer.base_velocity / layer.velocity;
    const int steps = std::max(1, static_cast<int>(std::ceil(std::log(ratio) / 0.1)));
    const double gain = std::pow(ratio, 1.0 / steps);
    for (int step = 0; step < steps; ++step) {
      const double fraction =
          step == 0 ? 0.0 : (std::pow(gain, step * layer.exponent) - 1.0) / (std::pow(ratio, layer.exponent) - 1.0);
      column.push_back({top_at(i, distance) + fraction * detail::thickness_at(*this, i, distance),
                        layer.velocity * std::pow(gain, step + 0.5)});
    }
  }
  return column;
}

}  // namespace stratawave
