#pragma once

#include <map>
#include <optional>

#include "stratawave/passive/noise.hpp"
#include "stratawave/signal/fft.hpp"

namespace stratawave::detail {

enum class WindowState { sound, gap, flat, transient };

struct NoiseWindow {
  WindowState state = WindowState::gap;
  /// Of a sound window or a transient. Bin k is at k over the window's length, and its phase counts from the window's
  /// start, whatever the channel's rate and the times of its samples. Valid until the channel's next window.
  std::span<const std::complex<double>> spectrum;
};

/// Takes the spectra of one channel's windows, which should come by rising time.
class NoiseWindows {
 public:
  /// `length` in s. The two cosine tapers together take the share `taper` of a window.
  NoiseWindows(const NoiseChannel& channel, double length, double taper);

  [[nodiscard]] NoiseWindow at(double start);

 private:
  /// The time of the first sample, or nothing if the window has a gap.
  std::optional<double> fill(double start);
  const std::vector<double>& samples_of(std::size_t piece);

  const NoiseChannel* channel_;
  std::vector<double> taper_;
  RepeatedFft fft_;
  std::map<std::size_t, std::vector<double>> fetched_;
};

/// The starts of windows of this length that fit in the spans, `step` apart.
[[nodiscard]] std::vector<double> window_starts(std::span<const TimeSpan> spans, double length, double step);

}  // namespace stratawave::detail
