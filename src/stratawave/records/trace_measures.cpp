#include "stratawave/records/trace_measures.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

/// A trace of only a few digitiser counts has flat peaks without being clipped.
bool is_coarsely_quantised(std::span<const double> samples, double peak) {
  double finest = peak;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const double step = std::abs(samples[i] - samples[i - 1]);
    if (step > 0.0) finest = std::min(finest, step);
  }
  return peak < 50.0 * finest;
}

}  // namespace

bool is_flat(std::span<const double> samples) {
  return std::adjacent_find(samples.begin(), samples.end(), std::not_equal_to<>()) == samples.end();
}

std::vector<double> unit_energy(std::span<const double> samples) {
  std::vector<double> result(samples.size());
  if (is_flat(samples)) return result;
  const double middle = mean(samples);
  const double norm = std::sqrt(variance(samples) * static_cast<double>(samples.size()));
  std::transform(samples.begin(), samples.end(), result.begin(), [&](double v) { return (v - middle) / norm; });
  return result;
}

double burst_contrast(std::span<const double> samples) {
  constexpr std::size_t blocks = 20;
  const std::size_t length = samples.size() / blocks;
  if (length < 2 || is_flat(samples)) return 1.0;
  std::vector<double> energies(blocks);
  for (std::size_t i = 0; i < blocks; ++i) energies[i] = variance(samples.subspan(i * length, length));
  const double loudest = *std::max_element(energies.begin(), energies.end());
  return loudest > 0.0 ? loudest / std::max(quantile(energies, 0.15), 1e-12 * loudest) : 1.0;
}

bool is_clipped(std::span<const double> samples) {
  const std::vector<double> centred = unit_energy(samples);
  if (centred.empty()) return false;
  const auto [lowest, highest] = std::minmax_element(centred.begin(), centred.end());
  const double peak = std::max(-*lowest, *highest);
  if (peak == 0.0 || is_coarsely_quantised(centred, peak)) return false;
  for (const double extreme : {*lowest, *highest}) {
    if (std::abs(extreme) < 0.8 * peak) continue;
    const auto count_above = [&](double share) {
      return std::count_if(centred.begin(), centred.end(), [&](double v) { return v / extreme >= share; });
    };
    if (count_above(0.99) >= 6 && 3 * count_above(0.99) >= 2 * count_above(0.9)) return true;
  }
  return false;
}

std::size_t half_peak_index(std::span<const double> samples) {
  std::vector<double> sizes = unit_energy(samples);
  for (double& size : sizes) size = std::abs(size);
  if (sizes.empty()) return 0;
  const double half = 0.5 * *std::max_element(sizes.begin(), sizes.end());
  return static_cast<std::size_t>(std::find_if(sizes.begin(), sizes.end(), [&](double v) { return v >= half; }) -
                                  sizes.begin());
}

}  // namespace stratawave
