#include "stratawave/dispersion/detail/ridges.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "stratawave/numerics/statistics.hpp"

// Distances in wavenumber are given in peak widths, 1 / aperture.

namespace stratawave::detail {
namespace {

using PeakRows = std::vector<std::vector<Peak>>;

// Following ridges. Chosen by eye on the example and the field records, unless a reason is given.
/// In apertures. A longer wave turns too little along the spread to be told from its near field.
constexpr double longest_wavelength = 0.9;
/// In spacings. At one spacing a wave looks like one that reaches all receivers at once, as hum does.
constexpr double shortest_wavelength = 1.1;
/// How far a peak may lie from where its ridge was heading.
constexpr double link_tolerance = 0.3;
/// Rows that give a ridge its heading.
constexpr std::size_t heading_rows = 10;
/// Rows that a ridge may miss, as at a notch in the source's spectrum or at the mains frequency.
constexpr int longest_gap = 6;
/// A sideways step of this much is a change of mode.
constexpr double mode_step = 0.35;
constexpr std::size_t step_margin_rows = 2;   // Left out on either side of such a step.
constexpr int rows_regained = 2;              // Of those missed, for each peak that is found.
constexpr std::size_t unbroken_end_rows = 3;  // A ridge ends in at least so many rows with no gap.
constexpr std::size_t fewest_heading_peaks = 3;
constexpr double least_group_slowness = 0.7;  // Over the phase slowness.
constexpr double most_group_slowness = 5;

// A peak must pass the noise, a fixed power and a share of its row's strongest, and stand clear of side lobes.
constexpr double noise_deviations = 2.5;
constexpr double least_peak_power = 0.08;
constexpr double least_row_share = 0.2;
constexpr double leakage_margin = 2;        // Times the power that stronger peaks leak.
constexpr double rival_peak_share = 0.9;    // Of the strongest: no side lobe is so high.
constexpr std::size_t side_lobe_steps = 4;  // Wavenumber steps over which the highest leakage is taken.

// A ridge of n independent frequencies must pass the noise by noise_deviations + short_ridge_deviations / sqrt(n).
constexpr double short_ridge_deviations = 5;
constexpr double fewest_independent_rows = 1.5;
constexpr double least_ridge_power = 0.15;

/// The amplitude that stronger peaks can leak to a wavenumber.
double leakage(const BeamStack& stack, std::span<const Peak> stronger, double wavenumber) {
  double amplitude = 0;
  for (const Peak& peak : stronger) {
    const auto apart = static_cast<std::size_t>(std::abs(wavenumber - peak.wavenumber) / stack.wavenumbers[1]);
    // Unequal amplitudes along the spread shift the side lobes a little.
    const auto near = std::span(stack.response).subspan(apart - std::min<std::size_t>(apart, 1));
    amplitude +=
        std::sqrt(peak.power * std::ranges::max(near.first(std::min<std::size_t>(side_lobe_steps, near.size()))));
  }
  return amplitude;
}

std::vector<Peak> peaks_in_row(const BeamStack& stack, std::size_t row, const DispersionOptions& options) {
  const std::vector<double>& power = stack.power[row];
  // Many shots make faint things significant, such as echoes and converted waves: hence the fixed floor.
  const double floor =
      std::max({stack.noise_level(noise_deviations), least_peak_power, least_row_share * std::ranges::max(power)});
  std::vector<Peak> maxima;
  for (std::size_t i = 1; i + 1 < power.size(); ++i) {
    if (power[i] > floor && power[i] > power[i - 1] && power[i] >= power[i + 1]) {
      const double wavenumber = stack.wavenumbers[i] + vertex_offset(power, i) * stack.wavenumbers[1];
      maxima.push_back({row, stack.frequencies[row], wavenumber, power[i]});
    }
  }
  std::ranges::sort(maxima, std::greater(), &Peak::power);
  std::vector<Peak> peaks;
  for (const Peak& peak : maxima) {
    if (peak.power > floor + leakage_margin * std::pow(leakage(stack, peaks, peak.wavenumber), 2) ||
        peak.power > rival_peak_share * maxima.front().power) {
      peaks.push_back(peak);
    }
  }
  std::erase_if(peaks, [&](const Peak& peak) {
    return peak.wavenumber * stack.aperture * longest_wavelength < 1 ||
           peak.wavenumber * stack.spacing * shortest_wavelength > 1 ||
           peak.velocity() < options.min_velocity.value_or(0) ||
           peak.velocity() > options.max_velocity.value_or(std::numeric_limits<double>::infinity());
  });
  return peaks;
}

/// The line through the last peaks, held to group velocities that a mode can have.
StraightLine heading_of(std::span<const Peak> peaks) {
  const auto recent = peaks.last(std::min(heading_rows, peaks.size()));
  StraightLine line = line_through(recent);
  const double slowness = phase_slowness(line);
  line.slope = recent.size() < fewest_heading_peaks
                   ? slowness
                   : std::clamp(line.slope, least_group_slowness * slowness, most_group_slowness * slowness);
  return line;
}

/// Adds peaks at the back of the ridge, going up (+1) or down (-1) in frequency, and takes them out of `free`.
void extend(Ridge& ridge, int direction, PeakRows& free, const BeamStack& stack) {
  int missed = 0;
  for (auto row = static_cast<std::ptrdiff_t>(ridge.back().row) + direction;
       row >= 0 && row < std::ssize(free) && missed <= longest_gap; row += direction) {
    const double expected = heading_of(ridge).at(stack.frequencies[row]);
    const auto distance = [&](const Peak& peak) { return std::abs(peak.wavenumber - expected) * stack.aperture; };
    const auto nearest = std::ranges::min_element(free[row], {}, distance);
    if (nearest == free[row].end() || distance(*nearest) > link_tolerance) {
      ++missed;
      continue;
    }
    ridge.push_back(*nearest);
    free[row].erase(nearest);
    // Stray peaks must not carry a lost ridge on: it takes a run of them to make up for a gap.
    missed = std::max(0, missed - rows_regained);
  }
}

/// Drops the stragglers that lie beyond a gap at the back of a ridge.
void trim_back(Ridge& ridge) {
  const auto rows_spanned = [&] {
    const auto [low, high] = std::minmax(ridge.back().row, ridge[ridge.size() - unbroken_end_rows].row);
    return high - low + 1;
  };
  while (ridge.size() >= unbroken_end_rows && rows_spanned() > unbroken_end_rows) ridge.pop_back();
}

/// Where two modes lie within a peak's width, the ridge slides from one to the other instead of breaking.
void cut_at_steps(const Ridge& ridge, const BeamStack& stack, std::vector<Ridge>& pieces) {
  constexpr std::size_t reach = heading_rows + step_margin_rows;
  std::size_t cut = 0;
  double largest = mode_step;
  for (std::size_t i = reach; i + reach < ridge.size(); ++i) {
    const StraightLine below = line_through(std::span(ridge).subspan(i - reach, heading_rows));
    const StraightLine above = line_through(std::span(ridge).subspan(i + step_margin_rows + 1, heading_rows));
    const double step = (below.at(ridge[i].frequency) - above.at(ridge[i].frequency)) * stack.aperture;
    if (step > largest && ridge[i + step_margin_rows].velocity() > ridge[i - step_margin_rows].velocity()) {
      largest = step;
      cut = i;
    }
  }
  if (cut == 0) {
    pieces.push_back(ridge);
    return;
  }
  const auto at = ridge.begin() + static_cast<std::ptrdiff_t>(cut);
  cut_at_steps({ridge.begin(), at - step_margin_rows}, stack, pieces);
  cut_at_steps({at + step_margin_rows + 1, ridge.end()}, stack, pieces);
}

}  // namespace

StraightLine line_through(std::span<const Peak> peaks) {
  StraightLine line = fit_line(numbers_of(peaks, &Peak::frequency), numbers_of(peaks, &Peak::wavenumber),
                               numbers_of(peaks, &Peak::power));
  if (peaks.size() == 1) line.slope = phase_slowness(line);
  return line;
}

double strength_of(std::span<const Peak> peaks) {
  double sum = 0;
  for (const Peak& peak : peaks) sum += peak.power;
  return sum;
}

double median_velocity(std::span<const Peak> peaks) { return median(numbers_of(peaks, &Peak::velocity)); }

bool is_significant(const Ridge& ridge, const BeamStack& stack) {
  if (ridge.size() < heading_rows) return false;
  const auto count = static_cast<double>(ridge.size());
  const double independent = std::min(count, (ridge.back().frequency - ridge.front().frequency) * stack.duration);
  // The more independent frequencies agree, the less each has to stand out. With few traces noise alone can come near
  // full power, so that a long ridge is the only evidence.
  const double needed =
      stack.noise_level(noise_deviations + short_ridge_deviations / std::sqrt(std::max(independent, 1.0)));
  return independent >= fewest_independent_rows && strength_of(ridge) / count > std::max(needed, least_ridge_power);
}

std::vector<Ridge> follow_ridges(const BeamStack& stack, const DispersionOptions& options) {
  PeakRows free;
  std::vector<Peak> seeds;
  for (std::size_t row = 0; row < stack.frequencies.size(); ++row) {
    for (const Peak& peak : free.emplace_back(peaks_in_row(stack, row, options))) {
      // Under two spacings a wave cannot be told from a longer one that travels backwards.
      if (peak.wavenumber * stack.spacing < 0.5) seeds.push_back(peak);
    }
  }
  std::ranges::sort(seeds, std::greater(), &Peak::power);

  std::vector<Ridge> ridges;
  for (const Peak& seed : seeds) {
    const auto is_seed = [&](const Peak& peak) { return peak.wavenumber == seed.wavenumber; };
    if (std::erase_if(free[seed.row], is_seed) == 0) continue;
    Ridge ridge{seed};
    for (const int direction : {-1, 1}) {
      std::ranges::reverse(ridge);
      extend(ridge, direction, free, stack);
    }
    for (int end = 0; end < 2; ++end) {
      trim_back(ridge);
      std::ranges::reverse(ridge);
    }
    cut_at_steps(ridge, stack, ridges);
  }
  std::erase_if(ridges, [&](const Ridge& ridge) { return !is_significant(ridge, stack); });
  return ridges;
}

}  // namespace stratawave::detail
