#include "stratawave/arrivals/tracking.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "stratawave/arrivals/detail/swings.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

using detail::Swing;

// Tracking. Chosen by eye on the example and the field records, unless a reason is given.
constexpr std::size_t most_candidates = 20;
/// How many records on either side are evidence for an arrival, and how many are averaged into its onset.
constexpr int support_reach = 7;
constexpr int averaging_reach = 3;
constexpr double most_lateness_periods = 4.5;
constexpr double reversed_sensor_cost = 1.0;
/// A swing r tolerances from the expected time gains this times 1 - ln(1 + r^2).
constexpr double expectation_weight = 0.5;

// Scores along a path, in the units of Swing::score. Chosen by eye on the example and the field records, unless a
// reason is given.
/// The longest run of records that a path can skip.
constexpr int longest_gap = 8;
/// Earned for each record that a path crosses. It makes rival paths run the whole series, so that a short clear event
/// cannot beat a long faint one; whether a faint stretch is real is judged afterwards.
constexpr double record_reward = 2.0;
constexpr double skip_cost = 0.1;
/// Waveforms as like as this cost nothing. They must not gain much either, since late waves are the most alike.
constexpr double usual_correlation = 0.85;
constexpr double correlation_weight = 1.0;
/// The share of each step in the running slope.
constexpr double slope_update = 0.4;
constexpr double late_start_cost = 0.3;  // For each record between the source and the start of a path.

// A step's delay is compared with slope times distance. Each scale is the jitter plus a share of the expected delay.
/// What coupling and small differences in the ground give from record to record.
constexpr double jitter_periods = 0.12;
constexpr double bend_weight = 0.5;
constexpr double series_bend_share = 0.3;  // In a laboratory series.
constexpr double flattening_share = 0.5;   // Along a spread, where the curve flattens more readily than it steepens.
constexpr double steepening_share = 0.2;
constexpr double overshoot_weight = 0.7;  // For a delay that is negative, or steeper than the chord from the origin.
constexpr double overshoot_share = 0.1;
constexpr double overshoot_cost_per_period = 4.0;

// Telling an arrival from noise.
constexpr double noise_prominence = 0.65;  // What the best path through pure noise stays under, on average.
constexpr double least_support = 1.5;
constexpr double faint_contrast_share = 0.5;  // Of lone_contrast: a less prominent swing among clear ones is dropped,
constexpr double twin_correlation = 0.95;     // unless it correlates this well with one of them.

// Averaging with neighbours. One of correlation c has the weight 1 / (error^2 + mismatch_variance (1 - c) period^2).
constexpr double mismatch_variance = 0.03;
constexpr double least_neighbour_correlation = 0.5;
constexpr double lag_steps = 2.0;  // Steps of the smoothed trace from one trial lag to the next.
constexpr int lags_each_way = 4;
constexpr double clean_shift_discount = 0.5;  // The share of the shift that a wholly clean record declines.
constexpr double faint_error_periods = 0.1;   // For each unit of contrast below lone_contrast.

// Carrying an onset over to a record that has none of its own.
constexpr double carried_correlation = 0.7;
constexpr double carried_step_periods = 0.5;  // The neighbours differ by no more than this for each record.
constexpr double carried_lag_share = 0.5;     // Of the lag that matches best: a noisy record is half believed.

struct Candidate {
  Swing swing;
  detail::Shape shape;
};

/// One record of a series, ready for the search.
struct PathStage {
  double position = 0.0;
  detail::SmoothTrace trace;
  std::vector<Candidate> candidates;
};

using Path = std::vector<std::optional<Candidate>>;

std::optional<double> series_period(std::span<const SeriesTrace> series, const OnsetOptions& options) {
  std::vector<double> periods;
  for (const SeriesTrace& trace : series) {
    if (const auto period = detail::period_for(trace.waveform, options)) periods.push_back(*period);
  }
  return periods.empty() ? std::nullopt : std::optional(median(periods));
}

/// The sensor may be wired backwards: at a price, each clear swing is also offered upside down.
void add_reversed_candidates(std::vector<Candidate>& candidates) {
  const std::size_t count = candidates.size();
  for (std::size_t i = 0; i < count; ++i) {
    if (candidates[i].swing.contrast < detail::lone_contrast) continue;
    Candidate reversed = candidates[i];
    reversed.swing.score -= reversed_sensor_cost;
    for (float& value : reversed.shape) value = -value;
    candidates.push_back(reversed);
  }
}

PathStage prepare(const SeriesTrace& record, const OnsetOptions& options, double lateness_cost) {
  PathStage stage{.position = record.position,
                  .trace = detail::smooth_trace(record.waveform, record.window, *options.period)};
  std::vector<Swing> swings = find_swings(stage.trace, record.window, options);
  if (swings.empty()) return stage;
  // Of two swings that are equally good, the earlier is the likelier first arrival.
  const double likeliest = std::ranges::max(swings, {}, &Swing::score).onset.time;
  for (Swing& swing : swings)
    swing.score -= lateness_cost * std::clamp((swing.onset.time - likeliest) / *options.period, -most_lateness_periods,
                                              most_lateness_periods);
  if (record.expected) {
    for (Swing& swing : swings) {
      const double residual = (swing.onset.time - record.expected->time) / record.expected->tolerance;
      swing.score += expectation_weight * (1.0 - std::log1p(residual * residual));
    }
  }
  std::ranges::sort(swings, {}, [](const Swing& swing) { return std::pair(-swing.score, swing.onset.time); });
  swings.resize(std::min(swings.size(), most_candidates));
  for (const Swing& swing : swings) stage.candidates.push_back({swing, shape_at(stage.trace, swing.onset.time)});
  add_reversed_candidates(stage.candidates);
  return stage;
}

/// The best path that ends at one candidate. It carries its own running slope, so that the search can penalise a bend
/// while it compares only pairs of candidates.
struct PathEnd {
  double total = 0.0;
  std::optional<double> slope;
  int stage = -1;  ///< Of the candidate before; -1 at the start of a path.
  int candidate = -1;
};

/// ln(1 + (r / s)^2), from a Cauchy distribution: a real step in the ground or the specimen is costly but possible.
double cauchy_cost(double residual, double scale) { return std::log1p(residual * residual / (scale * scale)); }

struct Step {
  double from_position = 0.0;
  double from_time = 0.0;
  double distance = 0.0;
  double delay = 0.0;
};

double step_cost(const Step& step, std::optional<double> slope, ArrivalTrend trend, double period) {
  const double jitter = jitter_periods * period;
  const double expected = slope.value_or(0.0) * step.distance;
  if (trend != ArrivalTrend::spreading) {
    const double wrong_way = trend == ArrivalTrend::earlier ? std::max(step.delay, 0.0) : 0.0;
    return bend_weight *
               cauchy_cost(step.delay - expected, slope ? jitter + series_bend_share * std::abs(expected) : period) +
           cauchy_cost(wrong_way, jitter);
  }
  if (step.from_position <= 0.0) return cauchy_cost(std::min(step.delay, 0.0), jitter);
  // A curve that flattens with distance rises no faster than the chord from the origin.
  const double most = std::max(step.from_time, 0.0) / step.from_position * step.distance;
  const double beyond = std::max({-step.delay, step.delay - most, 0.0});
  const double bend = step.delay - expected;
  const double usual_bend = (bend < 0.0 ? flattening_share : steepening_share) * std::abs(expected);
  // The last term grows without bound, which forbids a leap to a later wave.
  return bend_weight * cauchy_cost(bend, jitter + usual_bend) +
         overshoot_weight * cauchy_cost(beyond, jitter + overshoot_share * most) +
         overshoot_cost_per_period * beyond / period;
}

void extend(PathEnd& end, const PathStage& stage, const Candidate& candidate, std::span<const PathStage> before,
            std::span<const std::vector<PathEnd>> ends, ArrivalTrend trend) {
  const int count = static_cast<int>(before.size());
  for (int from = count - 1; from >= std::max(count - 1 - longest_gap, 0); --from) {
    const double own = record_reward + candidate.swing.score - skip_cost * (count - 1 - from);
    for (int k = 0; k < std::ssize(before[from].candidates); ++k) {
      const Candidate& previous = before[from].candidates[k];
      const PathEnd& path = ends[from][k];
      double total =
          path.total + own +
          correlation_weight * (detail::shape_correlation(previous.shape, candidate.shape) - usual_correlation);
      if (total <= end.total) continue;
      const Step step{.from_position = before[from].position,
                      .from_time = previous.swing.onset.time,
                      .distance = stage.position - before[from].position,
                      .delay = candidate.swing.onset.time - previous.swing.onset.time};
      total -= step_cost(step, path.slope, trend, stage.trace.period);
      if (total <= end.total) continue;
      end = {.total = total, .slope = path.slope, .stage = from, .candidate = k};
      if (step.distance > 0.0) {
        const double slope = step.delay / step.distance;
        end.slope = std::lerp(path.slope.value_or(slope), slope, slope_update);
      }
    }
  }
}

/// The candidate of each stage on the path of highest total score, or nothing where the path skips a stage.
Path best_path(std::span<const PathStage> stages, ArrivalTrend trend) {
  std::vector<std::vector<PathEnd>> ends(stages.size());
  PathEnd best;
  for (int i = 0; i < std::ssize(stages); ++i) {
    for (int k = 0; k < std::ssize(stages[i].candidates); ++k) {
      const Candidate& candidate = stages[i].candidates[k];
      PathEnd end{.total = record_reward + candidate.swing.score};
      if (trend == ArrivalTrend::spreading) {
        // The arrival is clearest near the origin, so a path that starts far from it is suspect.
        end.total -= late_start_cost * i;
        if (stages[i].position > 0.0) end.slope = candidate.swing.onset.time / stages[i].position;
      }
      extend(end, stages[i], candidate, stages.first(i), ends, trend);
      ends[i].push_back(end);
      if (end.total > best.total) best = {.total = end.total, .stage = i, .candidate = k};
    }
  }
  Path path(stages.size());
  for (; best.stage >= 0; best = ends[best.stage][best.candidate]) {
    path[best.stage] = stages[best.stage].candidates[best.candidate];
  }
  return path;
}

/// The indices of the other picked records within `reach` of one.
std::vector<int> neighbours(const Path& path, int centre, int reach) {
  std::vector<int> found;
  for (int i = std::max(centre - reach, 0); i <= std::min(centre + reach, static_cast<int>(path.size()) - 1); ++i) {
    if (i != centre && path[i]) found.push_back(i);
  }
  return found;
}

/// The evidence for an arrival at one record: by how much its swing and those of like neighbours exceed `threshold`.
template <typename Threshold>
double support(const Path& path, int index, Threshold threshold) {
  const auto evidence = [&](int i) {
    return std::min(path[i]->swing.prominence, detail::sure_contrast) - threshold(i);
  };
  double sum = evidence(index);
  for (const int other : neighbours(path, index, support_reach)) {
    sum += evidence(other) * std::max(detail::shape_correlation(path[index]->shape, path[other]->shape), 0.0);
  }
  return sum;
}

/// Whether most neighbours show a clear arrival and a record shows nothing like it. It has then failed, and
/// they cannot vouch for it.
bool is_odd_one_out(const Path& path, int index) {
  const Swing& own = path[index]->swing;
  if (own.contrast > detail::lone_contrast || own.prominence > faint_contrast_share * detail::lone_contrast)
    return false;
  const std::vector<int> others = neighbours(path, index, averaging_reach);
  const auto is_twin = [&](int i) {
    return detail::shape_correlation(path[index]->shape, path[i]->shape) > twin_correlation;
  };
  if (std::ranges::any_of(others, is_twin)) return false;
  const auto clear =
      std::ranges::count_if(others, [&](int i) { return path[i]->swing.prominence > detail::sure_contrast; });
  return 2 * clear > std::ssize(others);
}

/// Some path through noise always scores well. An arrival shows by its own prominence or by that of like neighbours.
/// Less is asked of a swing at the expected time, provided that the series shows the arrival unaided somewhere.
Path without_noise(const Path& path, std::span<const SeriesTrace> series) {
  const auto unaided = [&](int) { return noise_prominence; };
  const auto aided = [&](int i) {
    const auto& expected = series[i].expected;
    const bool foreseen = expected && std::abs(path[i]->swing.onset.time - expected->time) < expected->tolerance;
    return foreseen ? 0.0 : noise_prominence;
  };
  Path kept(path.size());
  bool shown = false;
  for (int i = 0; i < std::ssize(path); ++i) {
    if (!path[i] || is_odd_one_out(path, i)) continue;
    const bool clear = path[i]->swing.prominence > detail::lone_contrast;
    shown = shown || clear || support(path, i, unaided) > least_support;
    if (clear || support(path, i, aided) > least_support) kept[i] = path[i];
  }
  return shown ? kept : Path(path.size());
}

struct Match {
  double time = 0.0;
  double correlation = -1.0;
};

/// The time at which a shape best matches those of one trace, which are taken at even steps from a first time.
Match best_match(std::span<const detail::Shape> shifted, double first_time, double step, const detail::Shape& shape) {
  const auto values = numbers_of(shifted, [&](const auto& own) { return detail::shape_correlation(own, shape); });
  const auto k = std::ranges::max_element(values) - values.begin();
  if (k == 0 || k + 1 == std::ssize(values)) return {};
  return {.time = first_time + (static_cast<double>(k) + vertex_offset(values, k)) * step, .correlation = values[k]};
}

/// Each like neighbour carries its own onset over to this record by cross-correlation. That averages out the noise in
/// the onsets and, unlike smoothing the times, keeps a real delay of one record.
Onset averaged_onset(const detail::SmoothTrace& trace, const Path& path, int index, double cleanness) {
  Onset onset = path[index]->swing.onset;
  const double step = lag_steps * trace.step();
  std::vector<detail::Shape> shifted;
  for (int k = -lags_each_way; k <= lags_each_way; ++k) shifted.push_back(shape_at(trace, onset.time + k * step));

  double total = 1.0 / (onset.error * onset.error);
  double shift = 0.0;
  double square = 0.0;
  for (const int other : neighbours(path, index, averaging_reach)) {
    const Match match = best_match(shifted, -lags_each_way * step, step, path[other]->shape);
    if (match.correlation < least_neighbour_correlation) continue;
    const double error = path[other]->swing.onset.error;
    const double weight =
        1.0 / (error * error + mismatch_variance * (1.0 - match.correlation) * trace.period * trace.period);
    total += weight;
    shift += weight * match.time;
    square += weight * match.time * match.time;
  }
  // Between clean records, the lag tells more of a change in waveform than of noise.
  onset.time += (1.0 - clean_shift_discount * cleanness) * shift / total;
  // A swing that hardly stands out may be the wrong one, which no measure of its sharpness shows.
  const double doubt =
      faint_error_periods * trace.period * std::max(detail::lone_contrast - path[index]->swing.contrast, 0.0);
  onset.error = std::hypot(onset.error, std::sqrt(square / total), doubt);
  return onset;
}

/// The onset of a record that the path skips, or whose own start is lost in noise, from like neighbours on both sides:
/// the whole waveform can match where no single swing stands out.
std::optional<Onset> carried_onset(std::span<const PathStage> stages, const std::vector<std::optional<Onset>>& onsets,
                                   int index) {
  const auto nearest = [&](int direction) {
    for (int i = index + direction; i >= 0 && i < std::ssize(onsets) && std::abs(i - index) <= averaging_reach;
         i += direction) {
      if (onsets[i]) return i;
    }
    return -1;
  };
  const detail::SmoothTrace& trace = stages[index].trace;
  const int before = nearest(-1);
  const int after = nearest(1);
  if (before < 0 || after < 0 || trace.values.empty() || stages[after].position == stages[before].position) return {};
  const double share =
      (stages[index].position - stages[before].position) / (stages[after].position - stages[before].position);
  Onset onset = *onsets[share < 0.5 ? before : after];
  onset.time = std::lerp(onsets[before]->time, onsets[after]->time, share);
  if (std::abs(onsets[after]->time - onsets[before]->time) > carried_step_periods * trace.period * (after - before))
    return {};
  const double step = lag_steps * trace.step();
  std::vector<detail::Shape> shifted;
  for (int k = -lags_each_way; k <= lags_each_way; ++k) shifted.push_back(shape_at(trace, onset.time + k * step));
  const auto match_of = [&](int i) {
    return best_match(shifted, -lags_each_way * step, step, shape_at(stages[i].trace, onsets[i]->time));
  };
  const Match match = std::ranges::max({match_of(before), match_of(after)}, {}, &Match::correlation);
  if (match.correlation < carried_correlation) return {};
  onset.time += carried_lag_share * match.time;
  onset.error = std::hypot(onset.error, faint_error_periods * trace.period, match.time);
  return onset;
}

}  // namespace

std::vector<std::optional<Onset>> track_onsets(std::span<const SeriesTrace> series, const TrackingOptions& options) {
  detail::validate(options.onset);
  require(std::ranges::is_sorted(series, {}, &SeriesTrace::position), "the positions of a series must not fall");
  for (const SeriesTrace& record : series) {
    detail::validate(record.waveform);
    require(!record.expected || record.expected->tolerance > 0.0, "an expected onset needs a tolerance above zero");
  }
  std::vector<std::optional<Onset>> onsets(series.size());
  OnsetOptions onset = options.onset;
  onset.period = series_period(series, options.onset);
  if (!onset.period) return onsets;

  std::vector<PathStage> stages;
  for (const SeriesTrace& record : series) stages.push_back(prepare(record, onset, options.lateness_cost));
  Path path = without_noise(best_path(stages, options.trend), series);
  std::vector<double> cleanness(path.size(), 0.0);
  for (std::size_t i = 0; i < path.size(); ++i) {
    if (!path[i]) continue;
    cleanness[i] = detail::move_to_departure(path[i]->swing.onset, series[i].waveform, *onset.period);
    path[i]->shape = shape_at(stages[i].trace, path[i]->swing.onset.time);
  }
  for (int i = 0; i < std::ssize(path); ++i) {
    if (!path[i]) continue;
    onsets[i] = averaged_onset(stages[i].trace, path, i, cleanness[i]);
    onsets[i]->time = std::clamp(onsets[i]->time, series[i].window.earliest, series[i].window.latest);
  }
  std::vector<std::optional<Onset>> filled = onsets;
  for (int i = 0; i < std::ssize(path) && options.trend == ArrivalTrend::spreading; ++i) {
    if (onsets[i]) continue;
    const std::optional<Onset> carried = carried_onset(stages, onsets, i);
    if (carried && carried->time >= series[i].window.earliest && carried->time <= series[i].window.latest)
      filled[i] = carried;
  }
  return filled;
}

}  // namespace stratawave
