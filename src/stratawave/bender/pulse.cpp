#include "stratawave/bender/detail/pulse.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

/// The fractional index, at or before `from`, at which the samples last rose through a level.
double rise_through(const std::vector<double>& samples, std::size_t from, double level) {
  std::size_t i = from;
  while (i > 0 && samples[i - 1] >= level) --i;
  if (i == 0) return 0.0;
  return static_cast<double>(i) - (samples[i] - level) / (samples[i] - samples[i - 1]);
}

/// The median, unless the record starts on another steady level, as it does before a step.
double resting_level(const std::vector<double>& samples) {
  const double middle = median(samples);
  const std::vector<double> first(samples.begin(), samples.begin() + 8);
  const double range = std::ranges::max(samples) - std::ranges::min(samples);
  return std::abs(median(first) - middle) > 0.45 * range ? median(first) : middle;
}

/// Whether the zeros at one end give way at once to a steady offset, which no signal does.
template <typename Iterator>
bool jumps_to_offset(const Iterator& first, const Iterator& last) {
  if (last - first < 8) return false;
  const double level = median({first, first + 8});
  return level != 0.0 && std::abs(*first - level) < 0.3 * std::abs(level) &&
         std::abs(level - median({first, last})) < std::abs(level);
}

template <typename Iterator>
std::ptrdiff_t padding_from(const Iterator& one, const Iterator& one_end, const Iterator& other) {
  const std::ptrdiff_t size = one_end - one;
  std::ptrdiff_t count = 0;
  while (count < size && one[count] == 0.0 && other[count] == 0.0) ++count;
  const bool padded =
      count < size / 4 && (jumps_to_offset(one + count, one_end) || jumps_to_offset(other + count, other + size));
  return padded ? count : 0;
}

/// Mends only the lone samples that stand far off both the signal and its noise.
std::vector<double> without_glitches(std::vector<double> samples) {
  const std::vector<double> calm = without_spikes(samples);
  const double far = std::max(0.2 * (std::ranges::max(calm) - std::ranges::min(calm)), 8.0 * sample_noise(samples));
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (std::abs(samples[i] - calm[i]) > far) samples[i] = calm[i];
  }
  return samples;
}

}  // namespace

double sample_noise(std::span<const double> samples) {
  std::vector<double> bends;
  double step = 0.0;
  for (std::size_t i = 2; i < samples.size(); ++i) {
    bends.push_back(samples[i] - 2.0 * samples[i - 1] + samples[i - 2]);
    // Only a flicker to the next level and back shows the recorder's step; the edge of a square pulse does not.
    const double flicker = samples[i] == samples[i - 2] ? std::abs(samples[i] - samples[i - 1]) : 0.0;
    if (flicker > 0.0 && (step == 0.0 || flicker < step)) step = flicker;
  }
  return bends.empty() ? 0.0 : std::max(robust_deviation(bends) / std::sqrt(6.0), step / std::sqrt(12.0));
}

double peak_of(std::span<const double> samples) {
  double peak = 0.0;
  for (const double sample : samples) peak = std::max(peak, std::abs(sample));
  return peak;
}

std::vector<double> without_spikes(std::span<const double> samples) {
  std::vector<double> result(samples.begin(), samples.end());
  for (std::size_t i = 0; i < result.size() && result.size() > 2; ++i) {
    const std::size_t k = std::clamp<std::size_t>(i, 1, result.size() - 2);
    result[i] =
        std::clamp(samples[k], std::min(samples[k - 1], samples[k + 1]), std::max(samples[k - 1], samples[k + 1]));
  }
  return result;
}

std::optional<FoundPulse> find_pulse(const Waveform& channel) {
  if (channel.samples.size() < 16) return {};
  std::vector<double> samples = without_spikes(channel.samples);
  samples.front() = channel.samples.front();  // A record may begin with its pulse.
  const double level = resting_level(samples);
  for (double& sample : samples) sample -= level;
  const double peak = peak_of(std::span(samples).subspan(1));
  const double noise = sample_noise(channel.samples);
  if (!(peak > 8.0 * noise)) return {};

  const auto rising =
      std::find_if(samples.begin() + 1, samples.end(), [&](double v) { return std::abs(v) > 0.3 * peak; });
  const int polarity = *rising > 0.0 ? 1 : -1;
  for (double& sample : samples) sample *= polarity;
  const auto fallen = std::find_if(rising, samples.end(), [](double value) { return value <= 0.0; });
  const double height = *std::max_element(rising, fallen);
  const auto high = std::find_if(rising, fallen, [&](double value) { return value >= 0.9 * height; });
  const std::size_t top = high - samples.begin();

  // The line through two low points of the flank meets the resting level within 0.1% of a period of a sine's start.
  const double low = rise_through(samples, top, 0.1 * height);
  const double start = low - (rise_through(samples, top, 0.35 * height) - low) * 0.1 / 0.25;
  auto half = static_cast<double>(fallen - samples.begin());
  if (fallen != samples.end()) half += *fallen / (*(fallen - 1) - *fallen);
  half -= start;

  // The pulse is over once the channel has rested for half a period; a later pulse is not part of it.
  const double quiet = std::max(0.04 * peak, 4.0 * noise);
  std::size_t last = top;
  for (std::size_t i = top; i < samples.size() && static_cast<double>(i - last) < half; ++i) {
    if (std::abs(samples[i]) > quiet) last = i;
  }
  const double step = channel.sample_interval;
  const double rise = rise_through(samples, top, 0.9 * height) - start;
  // The middle of the lobe's upper part is steadier than its highest sample.
  const auto sunk =
      std::find_if(std::make_reverse_iterator(fallen), std::make_reverse_iterator(high), [&](double value) {
        return value >= 0.7 * height;
      }).base();
  auto descent = static_cast<double>(sunk - samples.begin());
  if (sunk != samples.end() && *(sunk - 1) > *sunk) descent -= (0.7 * height - *sunk) / (*(sunk - 1) - *sunk);
  const double crest = 0.5 * (rise_through(samples, top, 0.7 * height) + descent) - start;
  return FoundPulse{.pulse = {.period = 2.0 * half * step,
                              .duration = (static_cast<double>(last + 1) - start) * step,
                              .peak_time = crest * step,
                              .polarity = polarity,
                              .square = rise < 0.1 * half},
                    .start = channel.first_sample + start * step,
                    .level = level,
                    .rise_time = rise * step};
}

BenderRecord without_padding(const BenderRecord& record) {
  const std::vector<double>& sent = record.transmitter;
  const std::vector<double>& received = record.receiver;
  require(sent.size() == received.size() && sent.size() >= 16, "a record needs two channels of at least 16 samples");
  require(record.sample_interval > 0.0 && std::isfinite(record.sample_interval + record.first_sample),
          "a record needs a sample interval above zero");
  const auto is_usable = [](double sample) { return std::abs(sample) < 1e100; };
  require(std::ranges::all_of(sent, is_usable) && std::ranges::all_of(received, is_usable),
          "a record holds a sample that is not a number");
  const std::ptrdiff_t head = padding_from(sent.begin(), sent.end(), received.begin());
  const std::ptrdiff_t tail = padding_from(sent.rbegin(), sent.rend(), received.rbegin());
  return {without_glitches({sent.begin() + head, sent.end() - tail}),
          without_glitches({received.begin() + head, received.end() - tail}), record.sample_interval,
          record.time_of(static_cast<double>(head))};
}

FoundPulse transmitted_pulse(const BenderRecord& record) {
  const std::optional<FoundPulse> found = find_pulse({record.transmitter, record.sample_interval, record.first_sample});
  require(found.has_value(), "the transmitter channel shows no pulse");
  require(found->pulse.period >= 7.9 * record.sample_interval,
          "the transmitted pulse has under eight samples a period");
  require(found->pulse.square || found->pulse.duration <
                                     0.8 * (record.time_of(static_cast<double>(record.receiver.size())) - found->start),
          "the transmitter does not come to rest, so it sends no single pulse");
  require(
      found->start > record.first_sample ||
          std::abs(record.transmitter[0] - found->level) <
              0.1 * std::abs(record.transmitter[record.index_at(found->start + found->pulse.peak_time)] - found->level),
      "the record begins after the start of the transmitted pulse");
  require(!found->pulse.square || found->start - record.first_sample > 2.0 * found->rise_time,
          "the record does not show the transmitter at rest before the pulse");
  return *found;
}

}  // namespace stratawave::detail
