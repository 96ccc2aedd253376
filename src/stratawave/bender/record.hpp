#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace stratawave {

/// What the oscilloscope saw of one pulse through a specimen. Both channels have the same length.
struct BenderRecord {
  std::vector<double> transmitter;  ///< V
  std::vector<double> receiver;     ///< V
  double sample_interval = 0.0;     ///< s
  double first_sample = 0.0;        ///< Time of the first sample, s.

  [[nodiscard]] double time_of(double index) const { return first_sample + index * sample_interval; }
  /// The sample nearest to a time; the first or the last for a time beyond the record.
  [[nodiscard]] std::size_t index_at(double time) const;
};

/// Indices among the channels of a capture, from 0.
struct BenderChannels {
  std::size_t transmitter = 0;
  std::size_t receiver = 0;
  bool several_receivers = false;  ///< Another channel carries a signal too, and the clearest was taken.
};

/// The transmitter is the channel that comes to rest first, or the stronger of two that do so together; the receiver
/// is the clearest of the others. Either may be given. Needs at least two channels of one length.
[[nodiscard]] BenderChannels recognise_bender_channels(std::span<const std::vector<double>> channels,
                                                       std::optional<std::size_t> transmitter = {},
                                                       std::optional<std::size_t> receiver = {});

/// The receiver of a capture that holds no whole pulse, because it starts too late; nothing if it holds one.
[[nodiscard]] std::optional<std::size_t> receiver_without_pulse(std::span<const std::vector<double>> channels,
                                                                double sample_interval);

/// The record with one sine cycle of this frequency for its transmitter, sent at time zero. One that starts later is
/// extended back to the pulse, by noise like its own; one with few samples a period is interpolated.
[[nodiscard]] BenderRecord with_sine_sent(BenderRecord record, double frequency);

/// The mean of repeats, lined up on the starts of their pulses; a pulse of the opposite sign is subtracted. Throws
/// std::invalid_argument if a record has no pulse or the pulses differ in frequency.
[[nodiscard]] BenderRecord stack_bender_records(std::span<const BenderRecord> records);

/// A tip-to-tip record: what the elements and the electronics add to every travel time.
struct SystemDelay {
  double time = 0.0;  ///< s
  int polarity = 1;   ///< -1 if the receiver answers with the opposite sign.
};

/// From start to start. Throws std::invalid_argument unless both channels show a pulse, within a period of each other.
[[nodiscard]] SystemDelay measure_system_delay(const BenderRecord& tip_to_tip);

}  // namespace stratawave
