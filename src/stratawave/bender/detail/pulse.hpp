#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/arrivals/onset.hpp"
#include "stratawave/bender/conditioning.hpp"

namespace stratawave::detail {

/// The standard deviation of the noise from sample to sample; no less than that of rounding to the recorder's steps.
[[nodiscard]] double sample_noise(std::span<const double> samples);

/// Each sample replaced by the median of itself and its neighbours, which removes lone spikes.
[[nodiscard]] std::vector<double> without_spikes(std::span<const double> samples);

/// A pulse on the time axis of its record.
struct FoundPulse {
  BenderPulse pulse;
  double start = 0.0;      ///< s
  double level = 0.0;      ///< At rest, V.
  double rise_time = 0.0;  ///< To 90% of the first peak, s.
};

/// The first pulse of a channel, or nothing if none stands well clear of the noise.
[[nodiscard]] std::optional<FoundPulse> find_pulse(const Waveform& channel);

/// The record without the zeros that some instruments put where they took no sample, and without glitches. Throws
/// std::invalid_argument for a record that is not well formed.
[[nodiscard]] BenderRecord without_padding(const BenderRecord& record);

/// The pulse of the transmitter; none is a std::invalid_argument.
[[nodiscard]] FoundPulse transmitted_pulse(const BenderRecord& record);

}  // namespace stratawave::detail
