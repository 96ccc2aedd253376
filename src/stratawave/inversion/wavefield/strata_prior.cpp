#include "stratawave/inversion/wavefield/detail/strata_prior.hpp"

#include <algorithm>
#include <cmath>

namespace stratawave::detail {
namespace {

// Soil mostly stiffens with depth: by about a fifth between two soils, and by a few percent at a step in a gradient.
constexpr double large_rise = 0.2;
constexpr NormalStep small_rise{0.04, 0.06};
/// The other properties' small steps, as a share of their large ones.
constexpr double small_step_share = 0.4;

/// The rate of boundaries has a gamma distribution, so that ground which proves to be a gradient near the surface is
/// expected to be one below. Set on simulated records of layers, level or changing.
struct RatePrior {
  StepSize size;
  double mean;
  int shape;
};
constexpr std::array<RatePrior, 2> rate_priors{{{StepSize::small, 1.5, 2}, {StepSize::large, 0.9, 4}}};

double t_misfit(double deviations) {
  return 0.5 * (step_freedom + 1) * std::log1p(deviations * deviations / step_freedom);
}

}  // namespace

NormalStep step_prior(std::size_t kind, StepSize size) {
  const double deviation = property_priors[kind].step_deviation;
  if (kind == property::log_vsv) return size == StepSize::large ? NormalStep{large_rise, deviation} : small_rise;
  return {0.0, deviation * (size == StepSize::large ? 1.0 : small_step_share)};
}

double step_misfit(const Stratum& above, const Stratum& below, StepSize size, std::size_t kinds) {
  double sum = 0.0;
  for (std::size_t kind = 0; kind < kinds; ++kind) {
    const auto [mean, deviation] = step_prior(kind, size);
    sum += t_misfit((below.values[kind] - above.values[kind] - mean) / deviation) +
           std::log(deviation / property_priors[kind].step_deviation);
  }
  return sum;
}

double prior_misfit(const Strata& strata) {
  const std::vector<SampledLayer>& layers = strata.layers;
  auto sum = static_cast<double>(layers.size());
  for (std::size_t kind = 0; kind < property::count; ++kind)
    sum += t_misfit((layers.front().values[kind] - property_priors[kind].usual) / property_priors[kind].deviation);
  for (std::size_t i = 1; i < layers.size(); ++i)
    sum += step_misfit(layers[i - 1], layers[i], StepSize::large, property::count);
  return sum + 0.5 * std::pow(strata.fast_wave_gain / fast_wave_gain_deviation, 2);
}

std::array<double, 2> draw_boundary_rates(const GroundFrame& frame, const Strata& strata, Random& random) {
  std::array<double, 2> rates{};
  std::ranges::transform(rate_priors, rates.begin(), [&](const RatePrior& prior) {
    const auto count = std::ranges::count_if(
        strata.layers, [&](const SampledLayer& layer) { return !layer.fixed && layer.step == prior.size; });
    return 0.5 * draw_chi_squared(2 * (prior.shape + static_cast<int>(count)), random) /
           (frame.deepest + prior.shape / prior.mean);
  });
  return rates;
}

double draw_chi_squared(int freedom, Random& random) {
  double sum = 0.0;
  for (int i = 0; i < freedom; ++i) sum += std::pow(random.normal(), 2);
  return sum;
}

}  // namespace stratawave::detail
