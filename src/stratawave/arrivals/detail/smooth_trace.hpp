#pragma once

#include <array>
#include <vector>

#include "stratawave/arrivals/onset.hpp"

namespace stratawave::detail {

// Shared by all steps of picking. Chosen by eye on the example and the field records.
constexpr int steps_per_period = 32;
/// An estimate of the period is held above this many samples, to which white noise would draw it down.
constexpr double fewest_samples_per_period = 8.0;
/// How many periods ahead of an onset tell the level of the noise.
constexpr int noise_periods = 6;
/// How many times its rms a motion must be to be clear of the noise.
constexpr double clear_of_noise = 3.0;

/// A record smoothed and resampled to a fixed number of steps a period, which frees all later work of time scales.
struct SmoothTrace {
  double start = 0.0;           ///< Time of the first value, s.
  double period = 0.0;          ///< s
  double gaussian_width = 0.0;  ///< Standard deviation of the Gaussian that smoothed it, s.
  double quiet = 0.0;           ///< The rms change over a quarter of a period, in the quiet parts of the whole record.
  std::vector<double> values;
  std::vector<double> roughness;  ///< Mean square of what the smoothing took out, around each value.

  [[nodiscard]] double step() const { return period / steps_per_period; }
  [[nodiscard]] double time_of(double index) const { return start + index * step(); }
  /// Linear between values; the end values hold beyond the ends.
  [[nodiscard]] double at(double time) const;
};

/// The part of a record that a search within the window needs. Has no values if the window misses the record.
[[nodiscard]] SmoothTrace smooth_trace(const Waveform& waveform, const OnsetWindow& window, double period);

/// The waveform around an onset, with zero mean and unit length.
using Shape = std::array<float, 20>;

[[nodiscard]] Shape shape_at(const SmoothTrace& trace, double time);
/// The correlation coefficient, from -1 to 1.
[[nodiscard]] double shape_correlation(const Shape& first, const Shape& second);

}  // namespace stratawave::detail
