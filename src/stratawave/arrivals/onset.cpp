#include "stratawave/arrivals/onset.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <vector>

#include "stratawave/arrivals/detail/swings.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/signal/fft.hpp"

namespace stratawave {
namespace {

// The first visible departure. Chosen by eye on the example and the field records, unless a reason is given.
/// The least motion that shows on a plot, as a share of the strongest within the next period. Anti-alias filters spread
/// about as much ahead of any onset.
constexpr double visible_share = 0.005;
/// The highest noise, as a share of the first swing, at which a gentle start can be told from drift.
constexpr double most_noise_share = 0.04;
constexpr double departure_sharpening = 3.0;  // The record is smoothed this many times less than for finding swings.
/// The level at rest is read over a period that ends so far before the onset.
constexpr double rest_lead_periods = 0.15;
constexpr std::size_t fewest_rest_steps = 8;
constexpr double most_visible_share = 0.35;  // Of the first swing: this much always counts as visible.
constexpr double longest_advance_periods = 0.05;
/// A trace at rest drifts if a straight line leaves less than this share of its variance.
constexpr double drifting_variance_share = 0.25;

/// Subtracts the level of a trace at rest, and returns it. Noise much slower than the arrival only tilts that level,
/// and hides no departure from it.
StraightLine take_out_level(std::span<const double> times, std::vector<double>& rest) {
  StraightLine level = fit_line(times, rest);
  if (level.residual_squares >= drifting_variance_share * variance(rest) * static_cast<double>(rest.size()))
    level.slope = 0.0;
  for (std::size_t i = 0; i < rest.size(); ++i) rest[i] -= level.at(times[i]);
  return level;
}

}  // namespace

double detail::move_to_departure(Onset& onset, const Waveform& waveform, double period) {
  const SmoothTrace fine =
      smooth_trace(waveform, {onset.time, onset.time + period / departure_sharpening}, period / departure_sharpening);
  const double rest_until = onset.time - rest_lead_periods * period;
  std::vector<double> rest_times;
  std::vector<double> rest;
  double strongest = 0.0;
  for (std::size_t i = 0; i < fine.values.size(); ++i) {
    const double time = fine.time_of(static_cast<double>(i));
    if (time > rest_until - period && time < rest_until) {
      rest_times.push_back(time);
      rest.push_back(fine.values[i]);
    }
    if (time > onset.time) strongest = std::max(strongest, std::abs(fine.values[i] - fine.at(onset.time)));
  }
  if (rest.size() < fewest_rest_steps) return 0.0;
  const StraightLine level = take_out_level(rest_times, rest);
  const auto swing = [&](double time) { return onset.polarity * (fine.at(time) - level.at(time)); };

  const double top = onset.time + onset.rise_time;
  const double height = swing(top);
  const double noise = clear_of_noise * std::sqrt(variance(rest));
  if (noise >= most_noise_share * height) return 0.0;
  const double visible = std::min(visible_share * strongest, most_visible_share * height);
  const double clear = std::max(noise, visible);
  double time = top;
  while (swing(time) > clear && time > rest_until) time -= fine.step();
  // From the last sample that noise could explain, the tangent leads back to where the motion became visible.
  const double slope = (swing(time + fine.step()) - swing(time)) / fine.step();
  if (slope <= 0.0) return 0.0;
  const double departure =
      std::max(time - (swing(time) - visible) / slope, onset.time - longest_advance_periods * period);
  const double clean = std::min(2.0 * (1.0 - noise / (most_noise_share * height)), 1.0);
  onset.time = std::lerp(onset.time, departure, clean);
  onset.rise_time = std::max(top - onset.time, fine.step());
  return clean;
}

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
