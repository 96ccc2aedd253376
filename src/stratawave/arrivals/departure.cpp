#include <algorithm>
#include <cmath>
#include <vector>

#include "stratawave/arrivals/detail/smooth_trace.hpp"
#include "stratawave/arrivals/detail/swings.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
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

}  // namespace

double move_to_departure(Onset& onset, const Waveform& waveform, double period) {
  const SmoothTrace fine =
      smooth_trace(waveform, {onset.time, onset.time + period / departure_sharpening}, period / departure_sharpening);
  const double rest_until = onset.time - rest_lead_periods * period;
  std::vector<double> rest;
  double strongest = 0.0;
  for (std::size_t i = 0; i < fine.values.size(); ++i) {
    const double time = fine.time_of(static_cast<double>(i));
    if (time > rest_until - period && time < rest_until) rest.push_back(fine.values[i]);
    if (time > onset.time) strongest = std::max(strongest, std::abs(fine.values[i] - fine.at(onset.time)));
  }
  if (rest.size() < fewest_rest_steps) return 0.0;
  const double level = mean(rest);
  const auto swing = [&](double time) { return onset.polarity * (fine.at(time) - level); };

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

}  // namespace stratawave::detail
