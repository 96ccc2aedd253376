#include "stratawave/arrivals/detail/departure.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "stratawave/arrivals/detail/smooth_trace.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

/// The least motion that shows on a plot, as a share of the strongest within the next period. Anti-alias filters spread
/// about as much ahead of any onset.
constexpr double visible_share = 0.005;

/// The highest noise, as a share of the first swing, at which a gentle start can be told from drift.
constexpr double noisiest = 0.04;

}  // namespace

double move_to_departure(Onset& onset, const Waveform& waveform, double period) {
  // A third of the period gives a third of the smoothing.
  const SmoothTrace fine = smooth_trace(waveform, {onset.time, onset.time + period / 3.0}, period / 3.0);
  const double rest_until = onset.time - 0.15 * period;
  std::vector<double> rest;
  double strongest = 0.0;
  for (std::size_t i = 0; i < fine.values.size(); ++i) {
    const double time = fine.time_of(static_cast<double>(i));
    if (time > rest_until - period && time < rest_until) rest.push_back(fine.values[i]);
    if (time > onset.time) strongest = std::max(strongest, std::abs(fine.values[i] - fine.at(onset.time)));
  }
  if (rest.size() < 8) return 0.0;
  const double level = mean(rest);
  const auto swing = [&](double time) { return onset.polarity * (fine.at(time) - level); };

  const double top = onset.time + onset.rise_time;
  const double height = swing(top);
  const double noise = clear_of_noise * std::sqrt(variance(rest));
  if (noise >= noisiest * height) return 0.0;
  const double visible = std::min(visible_share * strongest, 0.35 * height);
  const double clear = std::max(noise, visible);
  double time = top;
  while (swing(time) > clear && time > rest_until) time -= fine.step();
  // From the last sample that noise could explain, the tangent leads back to where the motion became visible.
  const double slope = (swing(time + fine.step()) - swing(time)) / fine.step();
  if (slope <= 0.0) return 0.0;
  const double departure = std::max(time - (swing(time) - visible) / slope, onset.time - 0.05 * period);
  const double clean = std::min(2.0 * (1.0 - noise / (noisiest * height)), 1.0);
  onset.time = std::lerp(onset.time, departure, clean);
  onset.rise_time = std::max(top - onset.time, fine.step());
  return clean;
}

}  // namespace stratawave::detail
