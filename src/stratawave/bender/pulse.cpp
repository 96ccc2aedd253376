#include "stratawave/bender/detail/pulse.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

// Finding the pulse. Chosen by eye on generated and laboratory records, unless a reason is given.
constexpr double pulse_noise_ratio = 8.0;
constexpr double first_lobe_share = 0.3;  // Of the peak: the first lobe to reach it sets the polarity.
constexpr double lobe_top_share = 0.9;    // Of that lobe's height, as are the next four.
constexpr double lobe_crest_share = 0.7;  // The peak is midway between the crossings of this level.
/// A line through this point and the upper one meets the resting level within 0.1% of a period of a sine's start.
constexpr double lower_flank_share = 0.1;
constexpr double flank_share_step = 0.25;
constexpr double upper_flank_share = lower_flank_share + flank_share_step;
constexpr double rest_peak_share = 0.04;  // Below the larger of these the transmitter is at rest.
constexpr double rest_noise_ratio = 4.0;
constexpr double square_rise_share = 0.1;  // Of the lobe's length: a quicker rise is that of a square pulse.

// Faults of the recorder.
constexpr int level_samples = 8;           // At the start of a record, that give its level.
constexpr double step_level_share = 0.45;  // Of the range: a first level so far from the median is that before a step.
constexpr double steady_offset_share = 0.3;  // After padding, the first sample lies this close to the level.
constexpr int padding_parts = 4;             // Padding fills less than one of so many parts of a record.
constexpr double glitch_range_share = 0.2;   // A lone sample further off than both of these is a glitch.
constexpr double glitch_noise_ratio = 8.0;

// What a record must have to be read.
constexpr double fewest_pulse_samples = 7.9;     // In a period: eight, less rounding.
constexpr double longest_pulse_share = 0.8;      // Of the record from the start of the pulse.
constexpr double most_first_sample_share = 0.1;  // Of the peak, if the record begins with the pulse.
constexpr double rest_rise_times = 2.0;          // Before a square pulse.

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
  const std::vector<double> first(samples.begin(), samples.begin() + level_samples);
  const double range = std::ranges::max(samples) - std::ranges::min(samples);
  return std::abs(median(first) - middle) > step_level_share * range ? median(first) : middle;
}

/// Whether the zeros at one end give way at once to a steady offset, which no signal does.
template <typename Iterator>
bool jumps_to_offset(const Iterator& first, const Iterator& last) {
  if (last - first < level_samples) return false;
  const double level = median({first, first + level_samples});
  return level != 0.0 && std::abs(*first - level) < steady_offset_share * std::abs(level) &&
         std::abs(level - median({first, last})) < std::abs(level);
}

template <typename Iterator>
std::ptrdiff_t padding_from(const Iterator& one, const Iterator& one_end, const Iterator& other) {
  const std::ptrdiff_t size = one_end - one;
  std::ptrdiff_t count = 0;
  while (count < size && one[count] == 0.0 && other[count] == 0.0) ++count;
  const bool padded = count < size / padding_parts &&
                      (jumps_to_offset(one + count, one_end) || jumps_to_offset(other + count, other + size));
  return padded ? count : 0;
}

/// Mends only the lone samples that stand far off both the signal and its noise.
std::vector<double> without_glitches(std::vector<double> samples) {
  const std::vector<double> despiked = without_spikes(samples);
  const double far = std::max(glitch_range_share * (std::ranges::max(despiked) - std::ranges::min(despiked)),
                              glitch_noise_ratio * sample_noise(samples));
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (std::abs(samples[i] - despiked[i]) > far) samples[i] = despiked[i];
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
  const double peak = largest_size(std::span(samples).subspan(1));
  const double noise = sample_noise(channel.samples);
  if (!(peak > pulse_noise_ratio * noise)) return {};

  const auto rising =
      std::find_if(samples.begin() + 1, samples.end(), [&](double v) { return std::abs(v) > first_lobe_share * peak; });
  const int polarity = *rising > 0.0 ? 1 : -1;
  for (double& sample : samples) sample *= polarity;
  const auto fallen = std::find_if(rising, samples.end(), [](double value) { return value <= 0.0; });
  const double height = *std::max_element(rising, fallen);
  const auto high = std::find_if(rising, fallen, [&](double value) { return value >= lobe_top_share * height; });
  const std::size_t top = high - samples.begin();

  const double low = rise_through(samples, top, lower_flank_share * height);
  const double start =
      low - (rise_through(samples, top, upper_flank_share * height) - low) * lower_flank_share / flank_share_step;
  auto half = static_cast<double>(fallen - samples.begin());
  if (fallen != samples.end()) half += *fallen / (*(fallen - 1) - *fallen);
  half -= start;

  // The pulse is over once the channel has rested for half a period; a later pulse is not part of it.
  const double quiet = std::max(rest_peak_share * peak, rest_noise_ratio * noise);
  std::size_t last = top;
  for (std::size_t i = top; i < samples.size() && static_cast<double>(i - last) < half; ++i) {
    if (std::abs(samples[i]) > quiet) last = i;
  }
  const double step = channel.sample_interval;
  const double rise = rise_through(samples, top, lobe_top_share * height) - start;
  // The middle of the lobe's upper part is steadier than its highest sample.
  const auto sunk =
      std::find_if(std::make_reverse_iterator(fallen), std::make_reverse_iterator(high), [&](double value) {
        return value >= lobe_crest_share * height;
      }).base();
  auto descent = static_cast<double>(sunk - samples.begin());
  if (sunk != samples.end() && *(sunk - 1) > *sunk)
    descent -= (lobe_crest_share * height - *sunk) / (*(sunk - 1) - *sunk);
  const double crest = 0.5 * (rise_through(samples, top, lobe_crest_share * height) + descent) - start;
  return FoundPulse{.pulse = {.period = 2.0 * half * step,
                              .duration = (static_cast<double>(last + 1) - start) * step,
                              .peak_time = crest * step,
                              .polarity = polarity,
                              .square = rise < square_rise_share * half},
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
  require(found->pulse.period >= fewest_pulse_samples * record.sample_interval,
          "the transmitted pulse has under eight samples a period");
  require(found->pulse.square ||
              found->pulse.duration <
                  longest_pulse_share * (record.time_of(static_cast<double>(record.receiver.size())) - found->start),
          "the transmitter does not come to rest, so it sends no single pulse");
  require(
      found->start > record.first_sample ||
          std::abs(record.transmitter[0] - found->level) <
              most_first_sample_share *
                  std::abs(record.transmitter[record.index_at(found->start + found->pulse.peak_time)] - found->level),
      "the record begins after the start of the transmitted pulse");
  require(!found->pulse.square || found->start - record.first_sample > rest_rise_times * found->rise_time,
          "the record does not show the transmitter at rest before the pulse");
  return *found;
}

}  // namespace stratawave::detail
