#pragma once

#include <limits>
#include <optional>
#include <span>

namespace stratawave {

/// A view of evenly spaced samples. Their unit and scale do not matter.
struct Waveform {
  std::span<const double> samples;
  double sample_interval = 0.0;  ///< s
  double first_sample = 0.0;     ///< Time of the first sample, s.
};

/// The times between which an onset is looked for, s. The record before them still serves to measure the noise.
struct OnsetWindow {
  double earliest = -std::numeric_limits<double>::infinity();
  double latest = std::numeric_limits<double>::infinity();
};

/// What is known of the arrival. Every length of time in the search is a multiple of the period.
struct OnsetOptions {
  std::optional<double> period;  ///< Rough period of the arrival, s; otherwise the dominant period of the record.
  int polarity = 0;              ///< Expected sign of the first motion, +1 or -1; 0 if unknown.
  /// Motion smaller than this share of what follows within a period is a precursor, and is passed over: filter ringing
  /// ahead of any wave (the default), or P and near-field energy ahead of S (about 0.2).
  double precursor_ratio = 0.05;
  /// So is motion smaller than this share of the strongest that follows it at any time, as P is far ahead of S.
  double strongest_ratio = 0.0;
};

struct Onset {
  double time = 0.0;             ///< s
  double error = 0.0;            ///< One standard deviation, s.
  double signal_to_noise = 0.0;  ///< Height of the first swing over the rms of the motion before it.
  double rise_time = 0.0;        ///< From the onset to the first extreme, about a quarter of a period, s.
  int polarity = 0;              ///< Sign of the first motion.
};

/// Four times the lag at which the autocorrelation first crosses zero, s: the period of a sine, and little moved by
/// white noise. Empty if the record is constant.
[[nodiscard]] std::optional<double> dominant_period(const Waveform& waveform);

/// The start of the first swing that stands out from all that went before it, or nothing if no swing does.
///
/// The onset is where the tangent at the lowest point that is clear of the noise meets the level before the swing.
/// Unlike a threshold crossing, this hardly moves as the signal weakens. Needs about eight samples a period.
[[nodiscard]] std::optional<Onset> find_onset(const Waveform& waveform, const OnsetWindow& window = {},
                                              const OnsetOptions& options = {});

}  // namespace stratawave
