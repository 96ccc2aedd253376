#include <algorithm>
#include <cmath>

#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/detail/layered_search.hpp"
#include "stratawave/refraction/detail/layered_times.hpp"

namespace stratawave::detail {
namespace {

constexpr double least_velocity_rise = 1e-3;  // In log velocity, across a boundary or a gradient.
constexpr double derivative_step = 1e-5;
constexpr double sound_rock = 5500.0;           // m/s; little that lies near the surface is faster.
constexpr double usual_thickness_change = 0.3;  // In log thickness, from knot to knot.
constexpr double least_scale = 0.5;             // Of the stated errors: a fit closer than this earns no further layer.

// For each layer: the log of the velocity's gain at its top; the same within it, if graded; and, but for the last, the
// log thickness at each knot. Positive gains keep velocity rising with depth.
struct Parameters {
  std::vector<double> values;
  std::vector<double> lower;
  std::vector<double> upper;
};

double knot_distance(const LayeredFit& fit, std::size_t knot) {
  const double share = fit.knots == 1 ? 0.5 : static_cast<double>(knot) / static_cast<double>(fit.knots - 1);
  return std::lerp(fit.model.first_distance, fit.model.last_distance, share);
}

// The mean and the slope are those of the broken line through the depths at the knots.
void set_top(RefractionLayer& layer, const std::vector<double>& depths, double length) {
  const auto steps = static_cast<double>(depths.size() - 1);
  layer.top = depths.front();
  if (depths.size() == 1) return;
  layer.top = 0.0;
  double moment = 0.0;
  for (std::size_t i = 1; i < depths.size(); ++i) {
    const double middle = 0.5 * (depths[i - 1] + depths[i]);
    layer.top += middle / steps;
    moment += (middle * ((static_cast<double>(i) - 0.5) / steps - 0.5) + (depths[i] - depths[i - 1]) / (12.0 * steps)) /
              steps;
  }
  layer.top_slope = 12.0 * moment / length;
  layer.relief.clear();
  for (std::size_t i = 0; i < depths.size() && depths.size() > 2; ++i) {
    layer.relief.push_back(depths[i] - layer.top - 12.0 * moment * (static_cast<double>(i) / steps - 0.5));
  }
}

Parameters parameters_of(const LayeredFit& fit) {
  Parameters p;
  const auto add = [&](double value, double lower, double upper) {
    p.values.push_back(std::clamp(value, lower, upper));
    p.lower.push_back(lower);
    p.upper.push_back(upper);
  };
  const LayeredRefraction& model = fit.model;
  const double widest = std::log(fastest_ground / slowest_ground);
  double above = slowest_ground;
  for (std::size_t i = 0; i < model.layers.size(); ++i) {
    const RefractionLayer& layer = model.layers[i];
    add(std::log(layer.velocity / above), least_velocity_rise, widest);
    if (fit.graded[i])
      add(std::log(layer.base_velocity / layer.velocity), least_velocity_rise, layer.exponent > 1.0 ? 1.6 : 3.0);
    above = layer.base_velocity;
    if (i + 1 == model.layers.size()) break;
    for (std::size_t knot = 0; knot < fit.knots; ++knot) {
      add(std::log(std::max(thickness_at(model, i, knot_distance(fit, knot)), 0.02)), std::log(0.02), std::log(1e4));
    }
  }
  return p;
}

LayeredRefraction model_from(const LayeredFit& fit, const std::vector<double>& values) {
  LayeredRefraction model = fit.model;
  std::vector<double> depths(fit.knots, 0.0);
  const double last_thickness = model.deepest_ray - model.layers.back().top;
  std::size_t next = 0;
  double above = slowest_ground;
  for (std::size_t i = 0; i < model.layers.size(); ++i) {
    RefractionLayer& layer = model.layers[i];
    layer.velocity = above * std::exp(values[next++]);
    above = layer.base_velocity = layer.velocity * (fit.graded[i] ? std::exp(values[next++]) : 1.0);
    if (i + 1 == model.layers.size()) break;
    for (double& depth : depths) depth += std::exp(values[next++]);
    set_top(model.layers[i + 1], depths, model.last_distance - model.first_distance);
  }
  model.deepest_ray = model.layers.back().top + last_thickness;
  return model;
}

// What is known apart from the picks, as residuals in units of their errors.
std::vector<double> prior_residuals(const LayeredFit& fit, const LayeredRefraction& model) {
  const RefractionLayer& last = model.layers.back();
  std::vector<double> prior{std::min(0.0, std::log(sound_rock / last.velocity)) / 0.05,
                            std::min(0.0, std::log(fastest_ground / last.base_velocity)) / 0.05};
  if (fit.pinned) {
    const RefractionLayer& layer = model.layers[fit.pinned->layer];
    prior.push_back(std::log(fit.pinned->depth / layer.top) / 0.002);
    if (fit.pinned->hidden) prior.push_back(std::log(usual_saturated_velocity / layer.velocity) / 0.06);
  }
  for (std::size_t i = 0; i + 1 < model.layers.size(); ++i) {
    for (std::size_t knot = 1; knot < fit.knots; ++knot) {
      const double ratio =
          thickness_at(model, i, knot_distance(fit, knot)) / thickness_at(model, i, knot_distance(fit, knot - 1));
      prior.push_back(std::log(ratio) / (fit.knots == 2 ? 1.0 : usual_thickness_change));
    }
  }
  return prior;
}

struct Misfit {
  double scale = 1.0;
  double deviance = 0.0;
};

Misfit misfit_of(const LayeredFit& fit, const LayeredRefraction& model, const std::vector<Observation>& picks) {
  const std::vector<double> residuals = scaled_residuals(model, picks);
  const std::vector<double> prior = prior_residuals(fit, model);
  Misfit misfit{std::max(least_scale, robust_scale(residuals)), dot(prior, prior)};
  for (const double residual : residuals) misfit.deviance += robust_loss(residual / misfit.scale);
  misfit.deviance += 2.0 * static_cast<double>(picks.size()) * std::log(misfit.scale);
  return misfit;
}

// Weighted rows: the picks, then the prior.
struct Linearisation {
  Matrix jacobian;
  std::vector<double> residuals;
  std::vector<double> common_delay;  // The residuals that every pick being late by half its error would cause.
};

// By Fermat's principle a small change of the model leaves each pick on its ray.
Linearisation linearise(const LayeredFit& fit, const std::vector<double>& values, const std::vector<Observation>& picks,
                        double scale) {
  const LayeredRefraction model = model_from(fit, values);
  const LayeredTimes times(model);
  std::vector<std::pair<double, std::size_t>> arrivals;
  std::vector<double> weights;
  Linearisation rows;
  for (const Observation& pick : picks) {
    arrivals.push_back(times.first(pick));
    const double error = scale * pick.error;
    const double residual = pick.time - arrivals.back().first;
    weights.push_back(std::sqrt(robust_weight(residual / error)) / error);
    rows.residuals.push_back(weights.back() * residual);
    rows.common_delay.push_back(weights.back() * 0.5 * pick.error);
  }
  const std::vector<double> prior = prior_residuals(fit, model);
  rows.residuals.insert(rows.residuals.end(), prior.begin(), prior.end());
  rows.common_delay.resize(rows.residuals.size());
  for (std::size_t j = 0; j < values.size(); ++j) {
    std::vector<double> moved = values;
    moved[j] += derivative_step;
    const LayeredRefraction other = model_from(fit, moved);
    const LayeredTimes other_times(other);
    std::vector<double>& column = rows.jacobian.emplace_back(rows.residuals.size());
    for (std::size_t i = 0; i < picks.size(); ++i) {
      column[i] = weights[i] * (other_times.along(arrivals[i].second, picks[i]) - arrivals[i].first);
    }
    std::ranges::copy(add_scaled(prior, -1.0, prior_residuals(fit, other)), column.begin() + std::ssize(picks));
    for (double& derivative : column) derivative /= derivative_step;
  }
  return rows;
}

}  // namespace

std::size_t LayeredFit::parameter_count() const {
  return graded.size() + static_cast<std::size_t>(std::ranges::count(graded, true)) + (graded.size() - 1) * knots;
}

LayeredRefraction levelled(LayeredRefraction model) {
  for (RefractionLayer& layer : model.layers) {
    layer.top_slope = 0.0;
    layer.relief.clear();
  }
  return model;
}

std::vector<double> residuals_of(const LayeredRefraction& model, const std::vector<Observation>& picks) {
  const LayeredTimes times(model);
  return numbers_of(picks, [&](const Observation& pick) { return pick.time - times.first(pick).first; });
}

std::vector<double> scaled_residuals(const LayeredRefraction& model, const std::vector<Observation>& picks) {
  std::vector<double> residuals = residuals_of(model, picks);
  for (std::size_t i = 0; i < picks.size(); ++i) residuals[i] /= picks[i].error;
  return residuals;
}

double redundancy_of(const LayeredRefraction& model, const std::vector<Observation>& picks) {
  std::vector<double> residuals = scaled_residuals(model, picks);
  const double scale = std::max(least_scale, robust_scale(residuals));
  double products = 0.0;
  double squares = 0.0;
  for (std::size_t i = 0; i < picks.size(); ++i) {
    residuals[i] = std::clamp(residuals[i] / scale, -2.5, 2.5);
    squares += residuals[i] * residuals[i];
    if (i > 0 && picks[i].shot == picks[i - 1].shot) products += residuals[i] * residuals[i - 1];
  }
  const double correlation = std::clamp(products / std::max(squares, static_cast<double>(picks.size())), 0.0, 0.9);
  return (1.0 + correlation) / (1.0 - correlation);
}

void refine(LayeredFit& fit, const std::vector<Observation>& picks, int iterations) {
  Parameters p = parameters_of(fit);
  const auto evaluate = [&](const std::vector<double>& values) {
    const Misfit misfit = misfit_of(fit, model_from(fit, values), picks);
    const auto equations = [&fit, &picks, values, misfit] {
      const Linearisation rows = linearise(fit, values, picks, misfit.scale);
      return NormalEquations{normal_matrix(rows.jacobian), transposed_times(rows.jacobian, rows.residuals)};
    };
    return TrialPoint{misfit.deviance, equations};
  };
  const MarquardtOptions options{.most_iterations = iterations,
                                 .most_attempts = 6,
                                 .damping_rise = 10.0,
                                 .damping_fall = 0.3,
                                 .least_damping = 0.0,
                                 .most_damping = HUGE_VAL,
                                 .longest_step = 0.7,
                                 .least_gain = 0.05,
                                 .least_relative_gain = 0.0};
  fit.deviance = levenberg_marquardt(evaluate, p.values, p.lower, p.upper, options);
  fit.model = model_from(fit, p.values);
}

std::vector<LayeredRefraction> error_models(const LayeredFit& fit, const std::vector<Observation>& picks) {
  const std::vector<double> values = parameters_of(fit).values;
  const Linearisation rows = linearise(fit, values, picks, misfit_of(fit, fit.model, picks).scale);
  const double redundancy = redundancy_of(fit.model, picks);
  // The covariance is (J^T J / redundancy + 4 I)^-1: a number that the picks leave free is still known to about 50%.
  const Cholesky precision(normal_matrix(rows.jacobian), 4.0 * redundancy);
  std::vector<LayeredRefraction> models;
  for (const std::vector<double>& direction : Cholesky(precision.inverse()).lower()) {
    models.push_back(model_from(fit, add_scaled(values, std::sqrt(redundancy), direction)));
  }
  // Onsets are picked consistently early or late, and no number of picks averages that away.
  const std::vector<double> shift = precision.solve(transposed_times(rows.jacobian, rows.common_delay));
  models.push_back(model_from(fit, add_scaled(values, 1.0, shift)));
  return models;
}

}  // namespace stratawave::detail
