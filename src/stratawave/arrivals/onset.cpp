#include "stratawave/arrivals/onset.hpp"

#include <algorithm>
#include <complex>
#include <vector>

#include "stratawave/arrivals/detail/swings.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/signal/fft.hpp"

namespace stratawave {

std::optional<double> dominant_period(const Waveform& waveform) {
  detail::validate(waveform);
  if (waveform.samples.size() < 4 || std::ranges::min(waveform.samples) == std::ranges::max(waveform.samples))
    return {};
  std::vector<double> samples(waveform.samples.begin(), waveform.samples.end());
  const double middle = mean(samples);
  for (double& sample : samples) sample -= middle;
  const std::size_t length = fast_fft_length(2 * samples.size());
  Spectrum spectrum = real_fft(samples, length);
  for (auto& bin : spectrum) bin = std::norm(bin);
  const std::vector<double> correlation = inverse_real_fft(std::move(spectrum), length);
  for (std::size_t lag = 1; lag < samples.size(); ++lag) {
    if (correlation[lag] > 0.0) continue;
    const double overshoot = correlation[lag] / (correlation[lag] - correlation[lag - 1]);
    return 4.0 * (static_cast<double>(lag) - overshoot) * waveform.sample_interval;
  }
  return {};
}

std::optional<Onset> find_onset(const Waveform& waveform, const OnsetWindow& window, const OnsetOptions& options) {
  detail::validate(waveform);
  detail::validate(options);
  const std::optional<double> period = detail::period_for(waveform, options);
  if (!period) return {};
  std::vector<detail::Swing> swings = find_swings(detail::smooth_trace(waveform, window, *period), window, options);
  // With no neighbour to vouch for it, a swing must be one that noise hardly ever makes.
  std::erase_if(swings, [](const detail::Swing& swing) { return swing.prominence < detail::lone_contrast; });
  if (swings.empty()) return {};
  Onset onset = std::ranges::max(swings, {}, &detail::Swing::score).onset;
  detail::move_to_departure(onset, waveform, *period);
  onset.time = std::clamp(onset.time, window.earliest, window.latest);
  return onset;
}

}  // namespace stratawave
