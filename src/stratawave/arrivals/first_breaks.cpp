#include "stratawave/arrivals/first_breaks.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "stratawave/arrivals/detail/false_arrivals.hpp"
#include "stratawave/arrivals/detail/line_model.hpp"
#include "stratawave/arrivals/detail/pick_report.hpp"
#include "stratawave/arrivals/detail/smooth_trace.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/signal/hum.hpp"

namespace stratawave {
namespace {

using detail::Branch;
using detail::ShotPicks;
using detail::TracePick;

/// P and near-field motion ahead of S reach this share of it.
constexpr double shear_precursor_ratio = 0.15;
/// Nothing but filter ringing comes before P, and a direct P wave can be a hundredth of the wave that follows.
constexpr double p_precursor_ratio = 0.005;

void validate(std::span<const Gather> gathers, const FirstBreakOptions& options) {
  for (const Gather& gather : gathers) {
    require(gather.component == gathers.front().component, "first breaks are picked on one component at a time");
    require(gather.sample_interval > 0.0, "picking needs a sample interval above zero");
  }
  require(options.minimum_offset.value_or(0.0) >= 0.0, "the minimum offset is a distance, and cannot be negative");
  require(!options.maximum_offset || *options.maximum_offset > options.minimum_offset.value_or(0.0),
          "the maximum offset must be above the minimum offset and above zero");
  require(options.slowest_velocity.value_or(1.0) > 0.0, "the slowest velocity must be above zero");
  require(!options.fastest_velocity || *options.fastest_velocity > options.slowest_velocity.value_or(0.0),
          "the fastest velocity must be above the slowest velocity and above zero");
  require(options.latest_time.value_or(1.0) > 0.0, "the latest time must be after the blow");
}

ShotPicks arrange(const Gather& gather, const FirstBreakOptions& options) {
  ShotPicks shot{.gather = &gather, .branches = std::vector<Branch>(3)};
  for (const Trace& trace : gather.traces) {
    TracePick pick{.channel = trace.channel, .receiver = trace.receiver, .offset = gather.offset_of(trace)};
    if (trace.samples.empty() || pick.distance() < options.minimum_offset.value_or(0.0) ||
        pick.distance() > options.maximum_offset.value_or(pick.distance())) {
      continue;
    }
    pick.samples = trace.samples;
    remove_mains_hum(pick.samples, gather.sample_interval);
    butterworth_filter(pick.samples, gather.sample_interval, options.band, FilterPhase::causal);
    // A geophone at the source belongs to neither side, and its waveform is like no other.
    shot.branches[pick.offset == 0.0 ? 0 : pick.offset < 0.0 ? 1 : 2].push_back(std::move(pick));
  }
  std::erase_if(shot.branches, [](const Branch& branch) { return branch.empty(); });
  for (Branch& branch : shot.branches) {
    std::ranges::sort(branch, {}, [](const TracePick& trace) { return std::pair(trace.distance(), trace.channel); });
  }
  return shot;
}

/// A little under the dominant period near the sources, where the records are signal rather than noise.
std::optional<double> starting_period(std::span<const ShotPicks> shots) {
  std::vector<double> periods;
  for (const ShotPicks& shot : shots) {
    for (const Branch& branch : shot.branches) {
      for (const TracePick& trace : std::span(branch).first(std::min<std::size_t>(branch.size(), 8))) {
        if (const auto period = dominant_period(shot.waveform_of(trace))) periods.push_back(*period);
      }
    }
  }
  return periods.empty() ? std::nullopt : std::optional(0.8 * median(periods));
}

/// The period of the first arrivals themselves: a sine stays above half its height for a third of its period. The
/// width is read on the sum of all first swings, since noise would make each of them look short.
double arrival_period(std::span<const ShotPicks> shots, double period) {
  std::vector<double> sum(3 * detail::steps_per_period / 2, 0.0);
  const double step = period / detail::steps_per_period;
  for_each_trace(shots, [&](const ShotPicks& shot, const TracePick& trace) {
    if (!trace.onset || detail::at_speed_of_sound(trace.distance(), trace.onset->time, period)) return;
    const Onset& onset = *trace.onset;
    const auto smooth = detail::smooth_trace(shot.waveform_of(trace), {onset.time, onset.time}, period);
    const auto swing = [&](double lag) {
      return onset.polarity * (smooth.at(onset.time + lag) - smooth.at(onset.time));
    };
    const double height = swing(onset.rise_time);
    if (height <= 0.0) return;
    for (std::size_t i = 0; i < sum.size(); ++i)
      sum[i] += std::clamp(swing(static_cast<double>(i) * step) / height, -1.0, 1.5);
  });
  const double half = 0.5 * std::ranges::max(std::span(sum).first(sum.size() / 2));
  if (half <= 0.0) return period;
  const auto rise = std::ranges::find_if(sum, [&](double value) { return value > half; });
  const auto fall = std::find_if(rise, sum.end() - 1, [&](double value) { return value < half; });
  const auto crossing = [&](auto at) {
    return static_cast<double>(at - sum.begin()) - (*at - half) / (*at - *(at - 1));
  };
  const double width = *fall < half ? crossing(fall) - crossing(rise) : static_cast<double>(fall - rise);
  return std::clamp(3.0 * width * step, 0.5 * period, 1.5 * period);
}

void set_windows(std::span<ShotPicks> shots, const FirstBreakOptions& options, double period) {
  for_each_trace(shots, [&](const ShotPicks&, TracePick& trace) {
    // The margins leave room for a trigger error.
    OnsetWindow window{.earliest = -period, .latest = trace.distance() / detail::slowest_wave + 2.0 * period};
    if (trace.expected) window.latest = std::min(window.latest, 1.5 * trace.expected->time + 2.0 * period);
    if (options.fastest_velocity) window.earliest = trace.distance() / *options.fastest_velocity;
    if (options.slowest_velocity) window.latest = std::min(window.latest, trace.distance() / *options.slowest_velocity);
    window.latest = std::min(window.latest, options.latest_time.value_or(window.latest));
    trace.window = window;
  });
}

void track_branch(const ShotPicks& shot, Branch& branch, const TrackingOptions& options) {
  std::vector<SeriesTrace> series;
  for (const TracePick& trace : branch) {
    series.push_back({shot.waveform_of(trace), trace.distance(), trace.window, trace.expected});
  }
  const auto onsets = track_onsets(series, options);
  for (std::size_t i = 0; i < branch.size(); ++i) branch[i].onset = onsets[i];
}

void track_shot(ShotPicks& shot, const FirstBreakOptions& limits, double period) {
  const bool shear = shot.gather->component == Component::transverse;
  shot.on_air_wave = 0;
  shot.on_surface_wave = 0;
  for (Branch& branch : shot.branches) {
    // At the source itself the recorder is overdriven, and its filters ring far ahead of the blow.
    const bool precursors = shear || branch.front().offset == 0.0;
    const TrackingOptions options{.onset = {.period = period,
                                            .polarity = shot.polarity,
                                            .precursor_ratio = precursors ? shear_precursor_ratio : p_precursor_ratio},
                                  .trend = ArrivalTrend::spreading};
    track_branch(shot, branch, options);
    if (blank_crosstalk(shot, branch, period)) track_branch(shot, branch, options);
    // A user who sets the slowest velocity has said which wave is meant.
    if (shear || limits.slowest_velocity) continue;
    shot.on_air_wave += withhold_air_wave(shot, branch, period);
    shot.on_surface_wave += withhold_surface_wave(shot, branch, period);
  }
}

/// Blows of one kind move the ground the same way first. A shot follows the line unless its own clear picks disagree.
void vote_on_polarity(std::span<ShotPicks> shots) {
  const auto vote = [](std::span<const ShotPicks> voters) {
    double sum = 0.0;
    double total = 1e-9;
    for_each_trace(voters, [&](const ShotPicks&, const TracePick& trace) {
      if (!trace.onset) return;
      const double weight = std::log1p(std::min(trace.onset->signal_to_noise, 50.0));
      sum += weight * trace.onset->polarity;
      total += weight;
    });
    return sum / total;
  };
  const double line = vote(shots);
  for (ShotPicks& shot : shots) shot.polarity = vote(std::span(&shot, 1)) + 1.2 * line > 0.0 ? 1 : -1;
}

/// Adds the doubts that no single branch can see.
void widen_errors(ShotPicks& shot, double period) {
  const bool vertical = shot.gather->component == Component::vertical;
  const bool sparse = shot.is_mostly_unpicked();
  for_each_trace(std::span(&shot, 1), [&](const ShotPicks&, TracePick& trace) {
    if (!trace.onset) return;
    Onset& onset = *trace.onset;
    // What the other shots cannot explain.
    const double miss =
        trace.expected ? std::abs(onset.time - trace.expected->time) - 0.5 * trace.expected->tolerance : 0.0;
    // Where noise hides most of a shot, it may hide an earlier cycle on the rest.
    const double hidden = sparse && onset.signal_to_noise < 10.0 ? 0.5 * period : 0.0;
    const double sound = vertical && could_be_air_wave(shot, trace, period) ? 0.25 * onset.time : 0.0;
    // Damping draws an onset out by about t / 2Q, in a way that a clean-looking trace does not show.
    const double drawn_out = 0.02 * onset.time;
    onset.error = std::hypot(onset.error, 0.3 * std::max(miss, 0.0), std::hypot(hidden, sound, drawn_out));
  });
}

/// Each pass refines the period and the polarity for the next, and the last two are guided by the whole line.
void pick_line(std::span<ShotPicks> shots, const FirstBreakOptions& options, double period) {
  double shortest = 0.0;
  for (const ShotPicks& shot : shots)
    shortest = std::max(shortest, detail::fewest_samples_per_period * shot.gather->sample_interval);
  for (int pass = 0; pass < 4; ++pass) {
    if (pass > 0) {
      period = arrival_period(shots, period);
      vote_on_polarity(shots);
    }
    period = std::max(period, shortest);
    if (pass > 1) predict_onsets(shots, period);
    set_windows(shots, options, period);
    parallel_for(shots.size(), [&](std::size_t i) { track_shot(shots[i], options, period); });
  }
  predict_onsets(shots, period);
  for (ShotPicks& shot : shots) {
    for (Branch& branch : shot.branches) withhold_impossibly_early(shot, branch, period);
    widen_errors(shot, period);
  }
}

}  // namespace

FirstBreakResult pick_first_breaks(std::span<const Gather> gathers, const FirstBreakOptions& options) {
  validate(gathers, options);
  std::vector<ShotPicks> shots(gathers.size());
  parallel_for(gathers.size(), [&](std::size_t i) {
    if (gathers[i].has_time_zero) shots[i] = arrange(gathers[i], options);
  });
  std::erase_if(shots, [](const ShotPicks& shot) { return shot.gather == nullptr; });
  if (const std::optional<double> period = starting_period(shots)) pick_line(shots, options, *period);
  return detail::report_picks(shots);
}

}  // namespace stratawave
