#include "stratawave/arrivals/detail/onset_path.hpp"

#include <algorithm>
#include <cmath>

namespace stratawave::detail {
namespace {

// Scores along a path, in the units of Swing::score. Chosen by eye on the example and the field records, unless a
// reason is given.
/// The longest run of records that a path can skip.
constexpr int longest_gap = 8;
/// Earned for each record that a path crosses. It makes rival paths run the whole series, so that a short clear event
/// cannot beat a long faint one; whether a faint stretch is real is judged afterwards.
constexpr double record_reward = 1.5;
constexpr double skip_cost = 0.1;
/// Waveforms as like as this cost nothing. They must not gain much either, since late waves are the most alike.
constexpr double usual_correlation = 0.85;
constexpr double correlation_weight = 1.5;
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
      double total = path.total + own +
                     correlation_weight * (shape_correlation(previous.shape, candidate.shape) - usual_correlation);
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

}  // namespace

std::vector<std::optional<Candidate>> best_path(std::span<const PathStage> stages, ArrivalTrend trend) {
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
  std::vector<std::optional<Candidate>> path(stages.size());
  for (; best.stage >= 0; best = ends[best.stage][best.candidate]) {
    path[best.stage] = stages[best.stage].candidates[best.candidate];
  }
  return path;
}

}  // namespace stratawave::detail
