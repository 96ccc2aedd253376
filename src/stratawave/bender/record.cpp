#include "stratawave/bender/record.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "stratawave/bender/detail/pulse.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/random.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/signal/resample.hpp"

namespace stratawave {
namespace {

// Channels and repeats. Chosen by eye on generated and laboratory records, unless a reason is given.
/// A channel whose peak is this many times its noise carries a signal.
constexpr double live_signal_to_noise = 8.0;
constexpr int tail_parts = 4;               // The last of so many parts of a channel gives its resting level.
constexpr double moving_peak_share = 0.05;  // Above the larger of these a channel is still moving.
constexpr double moving_noise_ratio = 6.0;
constexpr double same_rest_share = 0.02;  // Of the record: channels that come to rest this close do so together.
constexpr double stack_period_tolerance = 0.1;
constexpr double earliest_answer_periods = 0.05;  // Limits of a system delay; the longest is at least a period.
constexpr double longest_system_delay = 50e-6;    // s

struct Activity {
  double peak = 0.0;
  double signal_to_noise = 0.0;  ///< Peak over noise.
  double rest = 0.0;  ///< The share of the record after which it stays on its last level; 2 if it has no signal.
};

Activity activity_of(const std::vector<double>& channel) {
  std::vector<double> samples = detail::without_spikes(channel);
  const double level = median({samples.end() - std::ssize(samples) / tail_parts, samples.end()});
  for (double& sample : samples) sample -= level;
  const double peak = largest_size(samples);
  const double noise = std::max(detail::sample_noise(channel), 1e-6 * peak);
  if (!(peak > live_signal_to_noise * noise)) return {peak, peak > 0.0 ? peak / noise : 0.0, 2.0};
  const double quiet = std::max(moving_peak_share * peak, moving_noise_ratio * noise);
  const auto moving = std::find_if(samples.rbegin(), samples.rend(), [&](double v) { return std::abs(v) > quiet; });
  return {peak, peak / noise, static_cast<double>(samples.rend() - moving) / static_cast<double>(samples.size())};
}

}  // namespace

std::size_t BenderRecord::index_at(double time) const {
  const double index = std::round((time - first_sample) / sample_interval);
  return static_cast<std::size_t>(std::clamp(index, 0.0, static_cast<double>(receiver.size()) - 1.0));
}

BenderChannels recognise_bender_channels(std::span<const std::vector<double>> channels,
                                         std::optional<std::size_t> transmitter, std::optional<std::size_t> receiver) {
  require(channels.size() >= 2 && channels[0].size() >= 16, "a record needs two channels of at least 16 samples");
  require(transmitter.value_or(0) < channels.size() && receiver.value_or(0) < channels.size() &&
              (!transmitter || transmitter != receiver),
          "the transmitter and the receiver must be two different channels of the record");
  std::vector<Activity> activities;
  for (const std::vector<double>& channel : channels) activities.push_back(activity_of(channel));

  const auto sends_rather = [](const Activity& one, const Activity& other) {
    return std::abs(one.rest - other.rest) < same_rest_share ? one.peak > other.peak : one.rest < other.rest;
  };
  std::optional<std::size_t> sender = transmitter;
  for (std::size_t i = 0; i < channels.size() && !transmitter; ++i) {
    if (i != receiver && (!sender || sends_rather(activities[i], activities[*sender]))) sender = i;
  }
  if (receiver) return {*sender, *receiver};
  int live = 0;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (i == sender) continue;
    live += activities[i].signal_to_noise > live_signal_to_noise ? 1 : 0;
    if (!receiver || activities[i].signal_to_noise > activities[*receiver].signal_to_noise) receiver = i;
  }
  return {*sender, *receiver, live > 1};
}

std::optional<std::size_t> receiver_without_pulse(std::span<const std::vector<double>> channels,
                                                  double sample_interval) {
  const BenderChannels found = recognise_bender_channels(channels);
  if (activity_of(channels[found.receiver]).signal_to_noise <= live_signal_to_noise) return found.transmitter;
  try {
    static_cast<void>(
        detail::transmitted_pulse({channels[found.transmitter], channels[found.receiver], sample_interval}));
    return std::nullopt;
  } catch (const std::invalid_argument&) {
    return found.receiver;
  }
}

BenderRecord with_sine_sent(BenderRecord record, double frequency) {
  constexpr double wanted_samples_per_period = 12.0;
  constexpr double most_added_samples = 2e6;
  std::vector<double>& received = record.receiver;
  require(received.size() >= 16 && record.sample_interval > 0.0, "a record needs at least 16 samples");
  require(frequency * record.sample_interval < 0.5, "the pulse has under two samples a period");
  const double noise = detail::sample_noise(received);
  if (const double finer = std::ceil(wanted_samples_per_period * frequency * record.sample_interval); finer > 1.0) {
    const double level = median(received);
    for (double& sample : received) sample -= level;
    received = resample(received, 0.0, 1.0 / finer, (received.size() - 1) * static_cast<std::size_t>(finer) + 1);
    record.sample_interval /= finer;
  }
  if (record.first_sample > -record.sample_interval) {
    const double missing = std::ceil((record.first_sample + 1.0 / frequency) / record.sample_interval);
    require(missing < most_added_samples, "the record starts far too long after time zero to be of that pulse");
    const double level = median({received.begin(), received.begin() + 16});
    std::vector<double> before(static_cast<std::size_t>(missing));
    Random random(1);
    for (double& sample : before) sample = level + noise * random.normal();
    received.insert(received.begin(), before.begin(), before.end());
    record.first_sample -= missing * record.sample_interval;
  }
  record.transmitter.resize(received.size());
  for (std::size_t i = 0; i < received.size(); ++i) {
    const double cycles = frequency * record.time_of(static_cast<double>(i));
    record.transmitter[i] = cycles > 0.0 && cycles < 1.0 ? std::sin(2.0 * std::numbers::pi * cycles) : 0.0;
  }
  return record;
}

BenderRecord stack_bender_records(std::span<const BenderRecord> records) {
  require(!records.empty(), "a stack needs a record");
  if (records.size() == 1) return records.front();
  BenderRecord stack = detail::without_padding(records.front());
  const detail::FoundPulse first = detail::transmitted_pulse(stack);
  const std::size_t count = stack.receiver.size();
  stack.transmitter.assign(count, 0.0);
  stack.receiver.assign(count, 0.0);
  for (const BenderRecord& padded : records) {
    const BenderRecord record = detail::without_padding(padded);
    const detail::FoundPulse own = detail::transmitted_pulse(record);
    require(std::abs(own.pulse.period / first.pulse.period - 1.0) < stack_period_tolerance,
            "the records of a stack were sent at different frequencies");
    const double offset = (stack.first_sample - first.start + own.start - record.first_sample) / record.sample_interval;
    const double step = stack.sample_interval / record.sample_interval;
    const double weight = own.pulse.polarity * first.pulse.polarity / static_cast<double>(records.size());
    // Each channel is taken about its resting level, and moved to the stack's time axis.
    const auto add = [&](std::vector<double>& sum, std::vector<double> samples, double level) {
      for (double& sample : samples) sample -= level;
      sum = add_scaled(std::move(sum), weight, resample(samples, offset, step, count));
    };
    add(stack.transmitter, record.transmitter, own.level);
    add(stack.receiver, record.receiver, median(record.receiver));
  }
  return stack;
}

SystemDelay measure_system_delay(const BenderRecord& tip_to_tip) {
  const BenderRecord record = detail::without_padding(tip_to_tip);
  const detail::FoundPulse sent = detail::transmitted_pulse(record);
  const auto answer = detail::find_pulse({record.receiver, record.sample_interval, record.first_sample});
  require(answer.has_value(), "the receiver channel shows no pulse");
  const double delay = answer->start - sent.start;
  require(
      delay > -earliest_answer_periods * sent.pulse.period && delay < std::max(sent.pulse.period, longest_system_delay),
      "the receiver does not answer at once, as it does with the tips in contact");
  return {std::max(delay, 0.0), answer->pulse.polarity * sent.pulse.polarity};
}

}  // namespace stratawave
