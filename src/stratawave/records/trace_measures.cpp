#include "stratawave/records/trace_measures.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

// Measures of a trace. Chosen by eye on the example and the field records, unless a reason is given.
constexpr std::size_t contrast_blocks = 20;
constexpr double quiet_block_quantile = 0.15;

// Clipping. By geometry, a third of the samples on the shoulder of a parabolic peak are on its top; clipped is two
// thirds.
constexpr double fewest_digitiser_steps = 50.0;  // In the peak.
constexpr double clipped_extreme_share = 0.8;    // Of the peak: a smaller extreme of the other sign is not tested.
constexpr double peak_top_share = 0.99;
constexpr int fewest_clipped_samples = 6;
constexpr double peak_shoulder_share = 0.9;

/// A trace of only a few digitiser counts has flat peaks without being clipped.
bool is_coarsely_quantised(std::span<const double> samples, double peak) {
  double finest = peak;
  for (std::size_t i = 1; i < samples.size(); ++i) {
    const double step = std::abs(samples[i] - samples[i - 1]);
    if (step > 0.0) finest = std::min(finest, step);
  }
  return peak < fewest_digitiser_steps * finest;
}

}  // namespace

bool is_flat(std::span<const double> samples) {
  return std::adjacent_find(samples.begin(), samples.end(), std::not_equal_to<>()) == samples.end();
}

std::vector<double> unit_energy(std::span<const double> samples) {
  if (is_flat(samples)) return std::vector<double>(samples.size());
  const double middle = mean(samples);
  const double norm = std::sqrt(variance(samples) * static_cast<double>(samples.size()));
  return numbers_of(samples, [&](double v) { return (v - middle) / norm; });
}

double burst_contrast(std::span<const double> samples) {
  const std::size_t length = samples.size() / contrast_blocks;
  if (length < 2 || is_flat(samples)) return 1.0;
  std::vector<double> energies(contrast_blocks);
  for (std::size_t i = 0; i < contrast_blocks; ++i) energies[i] = variance(samples.subspan(i * length, length));
  const double loudest = *std::max_element(energies.begin(), energies.end());
  return loudest > 0.0 ? loudest / std::max(quantile(energies, quiet_block_quantile), 1e-12 * loudest) : 1.0;
}

bool is_clipped(std::span<const double> samples) {
  const std::vector<double> centred = unit_energy(samples);
  if (centred.empty()) return false;
  const auto [lowest, highest] = std::minmax_element(centred.begin(), centred.end());
  const double peak = std::max(-*lowest, *highest);
  if (peak == 0.0 || is_coarsely_quantised(centred, peak)) return false;
  for (const double extreme : {*lowest, *highest}) {
    if (std::abs(extreme) < clipped_extreme_share * peak) continue;
    const auto count_above = [&](double share) {
      return std::count_if(centred.begin(), centred.end(), [&](double v) { return v / extreme >= share; });
    };
    if (count_above(peak_top_share) >= fewest_clipped_samples &&
        3 * count_above(peak_top_share) >= 2 * count_above(peak_shoulder_share))
      return true;
  }
  return false;
}

std::size_t half_peak_index(std::span<const double> samples) {
  const std::vector<double> sizes = numbers_of(unit_energy(samples), [](double v) { return std::abs(v); });
  if (sizes.empty()) return 0;
  const double half = 0.5 * std::ranges::max(sizes);
  return std::ranges::find_if(sizes, [&](double v) { return v >= half; }) - sizes.begin();
}

}  // namespace stratawave
