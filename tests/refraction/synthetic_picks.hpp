#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "stratawave/core/depth_column.hpp"
#include "stratawave/core/picks.hpp"
#include "stratawave/numerics/random.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::testing {

using TimeBetween = std::function<double(double source, double receiver)>;

struct Spread {
  std::vector<double> sources{-9.75, -2.25, 35.25, 72.75, 80.25};
  int channels = 48;
  double spacing = 1.5;
};

/// Picks with normal noise, which they state as their error.
inline std::vector<FirstBreak> picks_of(const TimeBetween& time, const Spread& spread, double noise) {
  Random random(1);
  std::vector<FirstBreak> picks;
  for (const double source : spread.sources) {
    for (int i = 0; i < spread.channels; ++i) {
      const double receiver = i * spread.spacing;
      picks.push_back({.source = source,
                       .receiver = receiver,
                       .time = time(source, receiver) + noise * random.normal(),
                       .error = noise});
    }
  }
  return picks;
}

/// The textbook head waves of level uniform layers.
inline TimeBetween level_layers(const DepthColumn& layers) {
  std::vector<double> intercepts(layers.size(), 0.0);
  for (std::size_t k = 0; k < layers.size(); ++k) {
    for (std::size_t i = 0; i < k; ++i) {
      intercepts[k] += 2.0 * (layers[i + 1].top - layers[i].top) *
                       std::cos(std::asin(layers[i].value / layers[k].value)) / layers[i].value;
    }
  }
  return [=](double source, double receiver) {
    double time = 1e9;
    for (std::size_t k = 0; k < layers.size(); ++k)
      time = std::min(time, intercepts[k] + std::abs(receiver - source) / layers[k].value);
    return time;
  };
}

/// A plane boundary at the vertical depth `depth + slope * distance`: t = x sin(i + dip) / v1 + 2 h cos(i) / v1, with h
/// the normal distance from the source to the boundary.
inline TimeBetween dipping_layer(double upper, double lower, double depth, double slope) {
  return [=](double source, double receiver) {
    const double critical = std::asin(upper / lower);
    const double dip = std::atan(receiver > source ? slope : -slope);
    const double offset = std::abs(receiver - source);
    const double normal = (depth + slope * source) * std::cos(dip);
    return std::min(offset, offset * std::sin(critical + dip) + 2.0 * normal * std::cos(critical)) / upper;
  };
}

/// v = surface + gradient * depth: t = (2 / g) asinh(g x / 2 v0).
inline TimeBetween linear_gradient(double surface, double gradient) {
  return [=](double source, double receiver) {
    return 2.0 / gradient * std::asinh(0.5 * gradient * std::abs(receiver - source) / surface);
  };
}

inline double median_error(const DepthColumn& column, const DepthColumn& truth, double bottom) {
  std::vector<double> errors;
  for (int i = 0; i < 100; ++i) {
    const double depth = bottom * (i + 0.5) / 100.0;
    errors.push_back(std::abs(value_at(column, depth) / value_at(truth, depth) - 1.0));
  }
  return median(errors);
}

}  // namespace stratawave::testing
