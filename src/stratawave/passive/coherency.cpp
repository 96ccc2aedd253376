#include "stratawave/passive/detail/coherency.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/parallel.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/passive/detail/noise_windows.hpp"

namespace stratawave::detail {
namespace {

// Set on simulated noise, unless a reason is given.
constexpr double usual_window = 20.0;       // s
constexpr double periods_in_window = 20.0;  // Of the lowest frequency, where the records are long enough.
constexpr double fewest_window_periods = 6.0;
constexpr double longest_window = 120.0;  // s
constexpr double bands_per_octave = 9.0;
constexpr double band_reach = 1.04;  // Each way, so that the bands just meet.
/// Windows are scaled over a wider band. Scaling by the few bins of the band itself lowers the coherency of distant
/// pairs more than that of near ones, which reads as a slower wave.
constexpr double scaling_reach = 1.3;
constexpr std::size_t recording_parts = 8;
/// Half-overlapping Hann windows, and their neighbouring bins, repeat each other.
constexpr double bins_per_estimate = 2.0;

using Phasors = std::vector<std::complex<double>>;

double window_length_for(const std::vector<TimeSpan>& spans, double lowest_frequency) {
  const double wanted = std::clamp(periods_in_window / lowest_frequency, usual_window, longest_window);
  double total = 0.0;
  double squares = 0.0;
  for (const TimeSpan& span : spans) {
    total += span.length();
    squares += span.length() * span.length();
  }
  const double length = std::min({wanted, squares / total, total / recording_parts});
  // Whole seconds, or whole tenths, hold whole samples at every usual rate.
  return length >= 2.0 ? std::floor(length + 1e-4) : std::max(std::floor(10.0 * length + 1e-4), 1.0) / 10.0;
}

/// Adds one window to a band. `spectra` has an entry for each channel, which is null if it has no sound window.
void add_window(std::span<const NoiseWindow* const> spectra, std::size_t components, double centre, double length,
                std::size_t part, CrossSpectra& band) {
  const auto bins_within = [&](double reach, std::size_t size) {
    const auto first = static_cast<std::size_t>(std::min(std::ceil(centre / reach), std::round(centre)));
    const auto last = static_cast<std::size_t>(std::max(centre * reach, std::round(centre)));
    return std::pair(first, std::min(last + 1, size));
  };
  std::vector<double> powers(spectra.size() / components);
  std::size_t size = SIZE_MAX;
  for (const NoiseWindow* window : spectra) size = window == nullptr ? size : std::min(size, window->spectrum.size());
  for (std::size_t i = 0; i < spectra.size(); ++i) {
    for (auto [k, end] = bins_within(scaling_reach, size); k < end && spectra[i] != nullptr; ++k)
      powers[i / components] += std::norm(spectra[i]->spectrum[k]);
  }
  for (double& power : powers) power = power > 0.0 ? 1.0 / std::sqrt(power) : 0.0;
  Phasors bin(spectra.size());
  for (auto [k, end] = bins_within(band_reach, size); k < end; ++k) {
    for (std::size_t i = 0; i < spectra.size(); ++i)
      bin[i] = spectra[i] == nullptr ? 0.0 : spectra[i]->spectrum[k] * powers[i / components];
    band.add(part, static_cast<double>(k) / length, bin);
  }
}

}  // namespace

CrossSpectra::CrossSpectra(std::size_t sensors, std::size_t components, std::size_t parts)
    : sensors_(sensors),
      components_(components),
      parts_(parts, {Phasors(sensors * sensors * components * components), std::vector<double>(sensors * sensors)}) {}

void CrossSpectra::add(std::size_t part, double frequency, std::span<const std::complex<double>> bin) {
  Part& sums = parts_[part];
  std::vector<double> powers(sensors_);
  for (std::size_t i = 0; i < bin.size(); ++i) {
    powers[i / components_] += std::norm(bin[i]);
    const double real = bin[i].real();
    const double imaginary = bin[i].imag();
    for (std::size_t j = i; j < bin.size(); ++j) {
      sums.products[i * bin.size() + j] += std::complex(real * bin[j].real() + imaginary * bin[j].imag(),
                                                        imaginary * bin[j].real() - real * bin[j].imag());
    }
  }
  for (std::size_t i = 0; i < sensors_; ++i) {
    for (std::size_t j = 0; j < sensors_; ++j) sums.powers[i * sensors_ + j] += powers[j] > 0.0 ? powers[i] : 0.0;
    sums.weighted_frequency += powers[i] * frequency;
    sums.weight += powers[i];
  }
  sums.bins += 1.0;
}

Coherency CrossSpectra::coherency(std::span<const std::size_t> sensors,
                                  const std::function<bool(std::size_t)>& wanted) const {
  Coherency result{components_, sensors.size() * components_};
  std::vector<const Part*> chosen;
  double weight = 1e-300;
  for (std::size_t i = 0; i < parts_.size(); ++i) {
    if (wanted && !wanted(i)) continue;
    chosen.push_back(&parts_[i]);
    result.frequency += parts_[i].weighted_frequency;
    weight += parts_[i].weight;
    result.estimates += parts_[i].bins / bins_per_estimate;
  }
  result.frequency /= weight;
  result.values.resize(result.size * result.size);
  for (std::size_t row = 0; row < result.size; ++row) {
    for (std::size_t column = row; column < result.size; ++column) {
      const std::size_t one = sensors[row / components_];
      const std::size_t other = sensors[column / components_];
      const std::size_t place =
          (one * components_ + row % components_) * sensors_ * components_ + other * components_ + column % components_;
      std::complex<double> product;
      std::array<double, 2> powers{1e-150, 1e-150};
      for (const Part* part : chosen) {
        product += part->products[place];
        powers[0] += part->powers[one * sensors_ + other];
        powers[1] += part->powers[other * sensors_ + one];
      }
      product /= std::sqrt(powers[0] * powers[1]);
      result.values[row * result.size + column] = product;
      result.values[column * result.size + row] = std::conj(product);
    }
  }
  return result;
}

ArraySpectra spectra_of(const NoiseArray& array, const std::vector<TimeSpan>& spans, double lowest_frequency,
                        double highest_frequency, bool with_horizontal) {
  const std::size_t count = array.sensors.size();
  const std::vector<std::size_t> zeros(count);
  ArraySpectra result{.used = {zeros, zeros}, .transients = zeros, .flat = zeros};
  if (spans.empty()) return result;
  const double length = window_length_for(spans, lowest_frequency);
  const std::vector<double> starts = window_starts(spans, length, 0.5 * length);
  const std::size_t axes = with_horizontal ? 3 : 1;
  std::vector<NoiseWindows> channels;
  for (const NoiseSensor& sensor : array.sensors) {
    for (const NoiseChannel& channel : std::span(sensor.channels).first(axes)) {
      channels.emplace_back(channel, length, 1.0);
      if (!channel.empty())
        highest_frequency = std::min(highest_frequency, highest_band_share / channel.sample_interval);
    }
  }
  const double lowest = std::max(lowest_frequency, fewest_window_periods / length);
  for (auto i = static_cast<int>(std::ceil(bands_per_octave * std::log2(lowest)));
       i <= bands_per_octave * std::log2(highest_frequency); ++i) {
    // Where bins are further apart than bands, two bands would be one.
    const double frequency = std::exp2(i / bands_per_octave);
    if (!result.frequencies.empty() && std::round(frequency * length) == std::round(result.frequencies.back() * length))
      continue;
    result.frequencies.push_back(frequency);
    result.vertical.emplace_back(count, 1, recording_parts);
    if (with_horizontal) result.horizontal.emplace_back(count, 2, recording_parts);
  }
  result.windows = starts.size();
  std::vector<NoiseWindow> windows(channels.size());
  for (std::size_t w = 0; w < starts.size(); ++w) {
    parallel_for(channels.size(), [&](std::size_t i) { windows[i] = channels[i].at(starts[w]); });
    std::vector<const NoiseWindow*> vertical(count);
    std::vector<const NoiseWindow*> horizontal(2 * count);
    for (std::size_t i = 0; i < count; ++i) {
      const std::span own = std::span(windows).subspan(i * axes, axes);
      result.transients[i] += own[0].state == WindowState::transient ? 1 : 0;
      result.flat[i] += own[0].state == WindowState::flat ? 1 : 0;
      if (own[0].state == WindowState::sound) {
        vertical[i] = own.data();
        ++result.used[0][i];
      }
      if (with_horizontal && own[1].state == WindowState::sound && own[2].state == WindowState::sound) {
        std::tie(horizontal[2 * i], horizontal[2 * i + 1]) = std::pair(&own[1], &own[2]);
        ++result.used[1][i];
      }
    }
    const std::size_t part = w * recording_parts / starts.size();
    parallel_for(result.frequencies.size(), [&](std::size_t band) {
      const double centre = result.frequencies[band] * length;
      add_window(vertical, 1, centre, length, part, result.vertical[band]);
      if (with_horizontal) add_window(horizontal, 2, centre, length, part, result.horizontal[band]);
    });
  }
  return result;
}

}  // namespace stratawave::detail
