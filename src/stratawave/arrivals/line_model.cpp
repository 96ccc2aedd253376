#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "stratawave/arrivals/detail/shot_picks.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

// The line's travel-time model. Chosen by eye on the example and the field records, unless a reason is given.
/// How many paths of other shots predict each onset.
constexpr std::ptrdiff_t nearby_paths = 9;
/// The scatter of good picks about the model, in periods.
constexpr double usual_scatter = 0.12;
constexpr std::size_t fewest_nearby_paths = 3;
constexpr double offset_bin_ratio = 1.25;  // A bin of the time curve spans at least this ratio of offsets.
constexpr std::size_t fewest_bin_picks = 3;
constexpr double nearby_least_offset = 0.5;  // A nearby path's offset over that of the predicted one.
constexpr double nearby_most_offset = 2.0;
constexpr double receiver_distance_weight = 2.0;  // Against 1 for the distance between sources.
constexpr double tolerance_deviations = 1.5;      // Of the nearby paths' residuals.

// Trigger errors.
constexpr std::size_t fewest_shift_picks = 6;
constexpr std::size_t shift_near_traces = 2;  // On each side of the source.
constexpr double near_shift_allowance = 1.5;  // The shift may be this many times what those traces show.
constexpr double shift_deviations = 2.5;      // Of the shot's residuals, which the shift must exceed.

struct Observation {
  const ShotPicks* shot = nullptr;
  double source = 0.0;
  double receiver = 0.0;
  double distance = 0.0;
  double time = 0.0;  ///< Less the shot's shift.
  double residual = 0.0;
};

/// The picks in order of distance.
std::vector<Observation> observations_of(std::span<const ShotPicks> shots) {
  std::vector<Observation> observations;
  for_each_trace(shots, [&](const ShotPicks& shot, const TracePick& trace) {
    if (!trace.onset) return;
    observations.push_back(
        {&shot, shot.gather->source, trace.receiver, trace.distance(), trace.onset->time - shot.shift});
  });
  std::ranges::sort(observations, {}, [](const Observation& o) { return std::pair(o.distance, o.time); });
  return observations;
}

/// Time against distance for the whole line.
struct TimeCurve {
  std::vector<double> distances{0.0};
  std::vector<double> times{0.0};

  [[nodiscard]] double at(double distance) const {
    if (distance <= distances.back() || distances.size() < 2) return interpolate(distances, times, distance);
    const double middle = 0.5 * distances.back();
    return times.back() + (times.back() - interpolate(distances, times, middle)) * (distance / middle - 2.0);
  }
};

/// Medians over bins that widen with distance, as the curve straightens.
TimeCurve fit_curve(std::span<const Observation> observations) {
  TimeCurve curve;
  std::vector<double> distances;
  std::vector<double> times;
  for (std::size_t i = 0; i < observations.size(); ++i) {
    if (observations[i].distance == 0.0) continue;
    distances.push_back(observations[i].distance);
    times.push_back(observations[i].time);
    if (i + 1 < observations.size() &&
        (observations[i + 1].distance < offset_bin_ratio * distances.front() || times.size() < fewest_bin_picks))
      continue;
    curve.distances.push_back(median(std::exchange(distances, {})));
    curve.times.push_back(std::max(median(std::exchange(times, {})), curve.times.back()));
  }
  return curve;
}

/// The residuals of the other shots' paths that lie nearest to one path.
std::vector<double> nearby_residuals(std::span<const Observation> observations, const ShotPicks& shot,
                                     const TracePick& trace) {
  const auto from =
      std::ranges::lower_bound(observations, nearby_least_offset * trace.distance(), {}, &Observation::distance);
  const auto to =
      std::ranges::upper_bound(observations, nearby_most_offset * trace.distance(), {}, &Observation::distance);
  std::vector<std::pair<double, double>> found;
  for (const Observation& other : std::span(from, to)) {
    if (other.shot == &shot) continue;
    // The ground under the two ends sets the delay, and the receiver's counts for more as it changes trace by trace.
    const auto apart = [&](double source, double receiver) {
      return std::abs(source - shot.gather->source) + receiver_distance_weight * std::abs(receiver - trace.receiver);
    };
    found.emplace_back(std::min(apart(other.source, other.receiver), apart(other.receiver, other.source)),
                       other.residual);
  }
  const auto count = std::min<std::ptrdiff_t>(std::ssize(found), nearby_paths);
  std::ranges::partial_sort(found, found.begin() + count);
  return numbers_of(std::span(found).first(count), &std::pair<double, double>::second);
}

void predict_shot(ShotPicks& shot, std::span<const Observation> observations, const TimeCurve& curve, double period) {
  for_each_trace(std::span(&shot, 1), [&](const ShotPicks&, TracePick& trace) {
    const std::vector<double> residuals = nearby_residuals(observations, shot, trace);
    trace.expected.reset();
    if (residuals.size() < fewest_nearby_paths) return;
    trace.expected = {
        .time = curve.at(trace.distance()) + median(residuals) + shot.shift,
        .tolerance = std::hypot(usual_scatter * period, tolerance_deviations * robust_deviation(residuals))};
  });
}

TimeCurve predict_line(std::span<ShotPicks> shots, double period) {
  std::vector<Observation> observations = observations_of(shots);
  TimeCurve curve = fit_curve(observations);
  for (Observation& observation : observations)
    observation.residual = observation.time - curve.at(observation.distance);
  parallel_for(shots.size(), [&](std::size_t i) { predict_shot(shots[i], observations, curve, period); });
  return curve;
}

struct Shift {
  double time = 0.0;
  double proven = 0.0;  ///< The part of it that every comparison confirms; 0 if it is no trigger error.
};

/// A trigger error moves near and far traces alike, against both the neighbouring shots and the line as a whole.
/// Slow ground spares the nearest traces, and a faulty neighbour does not move the line's curve.
Shift shift_of(const ShotPicks& shot, const TimeCurve& curve, double period) {
  std::vector<double> all;
  std::vector<double> nearest;
  std::vector<double> from_curve;
  for (const Branch& branch : shot.branches) {
    for (std::size_t i = 0; i < branch.size(); ++i) {
      if (!branch[i].onset || !branch[i].expected) continue;
      all.push_back(branch[i].onset->time - branch[i].expected->time);
      from_curve.push_back(branch[i].onset->time - curve.at(branch[i].distance()));
      if (i < shift_near_traces) nearest.push_back(all.back());
    }
  }
  if (all.size() < fewest_shift_picks || nearest.empty()) return {};
  const double time = median(all);
  const double sign = time > 0.0 ? 1.0 : -1.0;
  const double proven =
      std::min({sign * time, near_shift_allowance * sign * median(nearest), sign * median(from_curve)});
  return proven > std::max(usual_scatter * period, shift_deviations * robust_deviation(all)) ? Shift{time, proven}
                                                                                             : Shift{};
}

}  // namespace

void predict_onsets(std::span<ShotPicks> shots, double period) {
  for (ShotPicks& shot : shots) shot.shift = 0.0;
  TimeCurve curve = predict_line(shots, period);
  // One shot at a time, worst first, since a bad shot also makes its neighbours look wrong; and only a minority.
  for (std::size_t found = 1; 2 * found < shots.size(); ++found) {
    std::vector<Shift> shifts;
    for (const ShotPicks& shot : shots) shifts.push_back(shot.shift == 0.0 ? shift_of(shot, curve, period) : Shift{});
    const auto worst = std::ranges::max_element(shifts, {}, &Shift::proven);
    if (worst->proven == 0.0) break;
    shots[worst - shifts.begin()].shift = worst->time;
    curve = predict_line(shots, period);
  }
}

}  // namespace stratawave::detail
