#include <algorithm>
#include <cmath>

#include "stratawave/bender/detail/methods.hpp"
#include "stratawave/bender/detail/pulse.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/signal/filter.hpp"

namespace stratawave::detail {
namespace {

using Samples = std::vector<double>;

// The points of a swing. Chosen by eye on generated and laboratory records, unless a reason is given.
/// The low-pass corner is sqrt(signal-to-noise) times the wave's frequency, within these.
constexpr double fewest_harmonics = 3.0;
constexpr double most_harmonics = 12.0;
constexpr double ripple_share = 0.1;            // Of a swing: a smaller turn is not its extreme.
constexpr double ripple_rise_times = 2.0;       // After the onset, over which the swing's size is first taken.
constexpr double peak_search_rise_times = 0.6;  // After the onset, where the search for the peak starts.
constexpr double rebound_ripple_share = 0.5;    // The same after a deflection, of its depth.
constexpr double trough_ripple_share = 0.3;     // The same for the trough after the peak.
constexpr double zero_crossing_share = 0.2;  // Of the rise, that must lie above zero for the swing to start from zero.
constexpr double near_peak_periods = 0.3;    // How far from an expected time a peak is looked for.
constexpr double swing_noise_ratio = 2.5;    // Above this a peak or a deflection is clear of the noise.
constexpr double least_deflection_share = 0.04;
constexpr double deflection_start_share = 0.1;  // Of its depth, at point A.
constexpr double earlier_gap_periods = 0.1;     // Before point A, where earlier motion ends.
constexpr double least_arrival_error_periods = 0.03;

// A flank is the time from a quarter to half of the swing's height. These count back from the quarter.
constexpr double crossing_flanks = 2.0;  // To the earliest zero crossing.
constexpr double onset_flanks = 6.0;     // To the earliest onset, with a margin.
constexpr double onset_margin_periods = 0.05;

/// The first peak of `sign` times the samples on the way from an index, passing over ripples smaller than `ripple`.
std::size_t next_extreme(const Samples& samples, std::size_t from, int direction, int sign, double ripple,
                         std::size_t reach) {
  std::size_t best = from;
  for (std::size_t i = from, steps = 0; i < samples.size() && steps <= reach; i += direction, ++steps) {
    if (sign * samples[i] > sign * samples[best]) best = i;
    if (sign * (samples[best] - samples[i]) > ripple) break;
  }
  return best;
}

/// The fractional index at which the samples, going back from `from`, pass a level.
double back_to_level(const Samples& samples, std::size_t from, std::size_t limit, double level) {
  const bool above = samples[from] > level;
  for (std::size_t i = from; i > limit; --i) {
    if ((samples[i - 1] > level) != above)
      return static_cast<double>(i) - (samples[i] - level) / (samples[i] - samples[i - 1]);
  }
  return static_cast<double>(limit);
}

std::span<const double> between(const Samples& samples, std::size_t from, std::size_t to) {
  return std::span(samples).subspan(std::min(from, to), to - std::min(from, to) + 1);
}

std::size_t period_of(const CleanBenderRecord& record) {
  return static_cast<std::size_t>(record.period / record.sample_interval);
}

Samples upright(const CleanBenderRecord& record, int polarity) {
  return numbers_of(smooth_receiver(record), [&](double sample) { return sample * polarity; });
}

/// A P wave ahead of the S wave is not noise, and fills only a part of the time before it.
double noise_before(const Samples& samples, std::size_t index, std::size_t period) {
  const std::vector<double> sizes = numbers_of(between(samples, 0, index - std::min(index / 2, period)),
                                               [](double sample) { return std::abs(sample); });
  return deviation_per_mad * median(sizes);
}

/// The swing that peaks at `top`. Where no deflection leads into it, it starts at its onset, if that is known.
std::optional<MainSwing> swing_at(const CleanBenderRecord& record, const Samples& samples, std::size_t top,
                                  const std::optional<Onset>& onset, int polarity, BodyWave wave) {
  const std::size_t period = period_of(record);
  const std::size_t floor = record.index_at(record.earliest);
  if (top <= floor || top + 2 >= samples.size()) return {};
  const std::size_t trough =
      next_extreme(samples, top, -1, -1, ripple_share * std::abs(samples[top]), std::min(period, top - floor));
  const double rise = samples[top] - samples[trough];
  if (!(rise > 0.0)) return {};
  // A swing that rides on slower motion is measured from its foot.
  const bool crosses = samples[trough] < 0.0 && samples[top] > zero_crossing_share * rise;
  const double level = crosses ? 0.0 : samples[trough];
  MainSwing swing{.polarity = polarity, .height = samples[top] - level, .noise = noise_before(samples, trough, period)};
  swing.following =
      -samples[next_extreme(samples, top, 1, -1, trough_ripple_share * swing.height, period)] / swing.height;

  // Where a deflection has died away before the wave comes, the last crossing is one of noise: the flank bounds it.
  const auto passes = [&](double share) { return back_to_level(samples, top, trough, level + share * swing.height); };
  const double flank = passes(0.5) - passes(0.25);
  const double crossing = record.time_of(std::max(passes(0.0), passes(0.25) - crossing_flanks * flank));
  const auto time_of_extreme = [&](std::size_t i) {
    return record.time_of(static_cast<double>(i) + vertex_offset(samples, i));
  };
  swing.points = {crossing, crossing, crossing, time_of_extreme(top)};
  swing.error = std::hypot(least_arrival_error_periods * record.period,
                           swing.noise / swing.height * 4.0 * flank * record.sample_interval);
  ArrivalPoints& points = swing.points;
  if (wave == BodyWave::s && crosses &&
      -samples[trough] > std::max(swing_noise_ratio * swing.noise, least_deflection_share * swing.height)) {
    swing.deflection = -samples[trough] / swing.height;
    points.b = std::min(time_of_extreme(trough), points.c);
    points.a = std::min(record.time_of(back_to_level(samples, trough, floor, deflection_start_share * samples[trough])),
                        points.b);
  } else if (onset &&
             onset->time > record.time_of(passes(0.25) - onset_flanks * flank) - onset_margin_periods * record.period) {
    // An onset further ahead of the flank than that is one of drift.
    points.a = points.b = points.c = onset->time;
    swing.error = onset->error;
  }
  swing.earlier =
      largest_size(between(samples, floor, record.index_at(points.a - earlier_gap_periods * record.period))) /
      swing.height;
  swing.later = largest_size(std::span(samples).subspan(top)) / swing.height;
  return swing;
}

}  // namespace

std::vector<double> smooth_receiver(const CleanBenderRecord& record) {
  // Smoothing rounds the corner at the arrival, so a clean record gets less of it.
  const double signal_to_noise = largest_size(record.receiver) / std::max(sample_noise(record.receiver), 1e-300);
  const double harmonics = std::clamp(std::sqrt(signal_to_noise), fewest_harmonics, most_harmonics);
  Samples samples = record.receiver;
  butterworth_filter(samples, record.sample_interval, {.high_cut = harmonics / record.period}, FilterPhase::zero, 2);
  return samples;
}

std::optional<MainSwing> main_swing(const CleanBenderRecord& record, const Onset& onset, int polarity, BodyWave wave) {
  const Samples samples = upright(record, polarity);
  const std::size_t period = period_of(record);
  const double ripple =
      ripple_share * largest_size(between(samples, record.index_at(onset.time),
                                          record.index_at(onset.time + ripple_rise_times * onset.rise_time)));
  const int sign = onset.polarity * polarity;
  std::size_t top = next_extreme(samples, record.index_at(onset.time + peak_search_rise_times * onset.rise_time), 1,
                                 sign, ripple, period);
  if (sign < 0)
    top = next_extreme(samples, top, 1, 1, std::max(ripple, rebound_ripple_share * std::abs(samples[top])), 2 * period);
  return swing_at(record, samples, top, sign > 0 ? std::optional(onset) : std::nullopt, polarity, wave);
}

std::optional<MainSwing> swing_peaking_near(const CleanBenderRecord& record, double time, int polarity, BodyWave wave) {
  const Samples samples = upright(record, polarity);
  const std::size_t from = record.index_at(time - near_peak_periods * record.period);
  const auto near = between(samples, from, record.index_at(time + near_peak_periods * record.period));
  std::optional<std::size_t> best;
  for (std::size_t i = 1; i + 1 < near.size(); ++i) {
    if (near[i] > near[i - 1] && near[i] >= near[i + 1] && (!best || near[i] > near[*best])) best = i;
  }
  if (!best) return {};
  std::optional<MainSwing> swing = swing_at(record, samples, from + *best, {}, polarity, wave);
  return swing && swing->height > swing_noise_ratio * swing->noise ? swing : std::nullopt;
}

}  // namespace stratawave::detail
