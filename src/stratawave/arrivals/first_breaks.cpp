#include "stratawave/arrivals/first_breaks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "stratawave/arrivals/detail/shot_picks.hpp"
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

// Picking a line. Chosen by eye on the example and the field records, unless a reason is given.
/// P and near-field motion ahead of S reach this share of it.
constexpr double shear_precursor_ratio = 0.15;
/// Far out, the P motion of a shear blow is many periods ahead. Set on simulated records of deep dry soil.
constexpr double shear_strongest_ratio = 0.045;
/// Far out, the first cycle of S is faint beside the next. On field records, from 0.6 to 0.8 leaves a third as many
/// picks a cycle late as the usual cost does; simulated records are picked alike with either.
constexpr double shear_lateness_cost = 0.7;
/// The near field and the tail of P run into the first swing of S, which therefore starts before the S wave arrives. On
/// simulated records it does so by this much, besides the lead that damping gives any onset.
constexpr double shear_lead_periods = 0.06;
/// Nothing but filter ringing comes before P, and on simulated records a direct P wave is as little as 0.5% of the wave
/// that follows.
constexpr double p_precursor_ratio = 0.001;
constexpr int picking_passes = 4;
/// The last pass also tracks at periods this many times shorter and longer: arrivals are quick near a source and slow
/// far from it.
constexpr double other_period_factor = 1.4;
constexpr int air_wave_rounds = 2;        // With some of its picks gone, a path may take the air wave on other traces.
constexpr std::size_t period_traces = 8;  // Of each side of a shot, nearest first, give the first period.
constexpr double starting_period_share = 0.8;  // Of their dominant period.
constexpr double lowest_summed_swing = -1.0;   // Each first swing, scaled to a height of 1, is clipped to this range.
constexpr double highest_summed_swing = 1.5;
constexpr double least_period_change = 0.5;  // Factors, from one pass to the next.
constexpr double most_period_change = 1.5;
constexpr double window_margin_periods = 2.0;  // Room for a trigger error.
constexpr double latest_over_expected = 1.5;
constexpr double polarity_vote_cap = 50.0;    // A signal-to-noise ratio above this earns no more weight.
constexpr double line_polarity_weight = 1.2;  // Against 1 for the shot's own vote.

// Terms of a pick's error, added in quadrature.
constexpr double free_residual_tolerances = 0.5;  // The residual from the other shots' prediction counts beyond this,
constexpr double residual_error_share = 0.3;      // and by this share.
constexpr double weak_signal_to_noise = 10.0;     // A weaker pick of a mostly unpicked shot may be a cycle late,
constexpr double hidden_cycle_periods = 0.5;      // and gets this error.
constexpr double air_wave_error_share = 0.25;     // Of the time.
/// Of the time: damping draws an onset out by about t / 2Q, here with Q = 25.
constexpr double damping_error_share = 0.02;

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
      for (const TracePick& trace : std::span(branch).first(std::min<std::size_t>(branch.size(), period_traces))) {
        if (const auto period = dominant_period(shot.waveform_of(trace))) periods.push_back(*period);
      }
    }
  }
  return periods.empty() ? std::nullopt : std::optional(starting_period_share * median(periods));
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
      sum[i] += std::clamp(swing(static_cast<double>(i) * step) / height, lowest_summed_swing, highest_summed_swing);
  });
  const double half = 0.5 * std::ranges::max(std::span(sum).first(sum.size() / 2));
  if (half <= 0.0) return period;
  const auto rise = std::ranges::find_if(sum, [&](double value) { return value > half; });
  const auto fall = std::find_if(rise, sum.end() - 1, [&](double value) { return value < half; });
  const auto crossing = [&](auto at) {
    return static_cast<double>(at - sum.begin()) - (*at - half) / (*at - *(at - 1));
  };
  const double width = *fall < half ? crossing(fall) - crossing(rise) : static_cast<double>(fall - rise);
  return std::clamp(3.0 * width * step, least_period_change * period, most_period_change * period);
}

void set_windows(std::span<ShotPicks> shots, const FirstBreakOptions& options, double period) {
  for_each_trace(shots, [&](const ShotPicks&, TracePick& trace) {
    OnsetWindow window{.earliest = -period,
                       .latest = trace.distance() / detail::slowest_wave + window_margin_periods * period};
    if (trace.expected)
      window.latest =
          std::min(window.latest, latest_over_expected * trace.expected->time + window_margin_periods * period);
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
                                            .precursor_ratio = precursors ? shear_precursor_ratio : p_precursor_ratio,
                                            .strongest_ratio = shear ? shear_strongest_ratio : 0.0},
                                  .trend = ArrivalTrend::spreading,
                                  .lateness_cost = shear ? shear_lateness_cost : TrackingOptions().lateness_cost};
    track_branch(shot, branch, options);
    if (blank_crosstalk(shot, branch, period)) track_branch(shot, branch, options);
    // A user who sets the slowest velocity has said which wave is meant.
    if (shear || limits.slowest_velocity) continue;
    const Branch as_first_tracked = branch;
    for (int round = 0; round < air_wave_rounds && look_past_air_wave(shot, branch, period); ++round)
      track_branch(shot, branch, options);
    restore_passed_ground_wave(shot, as_first_tracked, branch, period);
    shot.on_air_wave += withhold_air_wave(shot, branch, period);
    shot.on_surface_wave += withhold_surface_wave(shot, branch, period);
  }
}

/// The first onset of three, unless the middle one lies outside its error. It needs a second, and the distance to the
/// nearest other is added to its error.
std::optional<Onset> agreed_onset(const std::array<std::optional<Onset>, 3>& votes) {
  std::vector<Onset> onsets;
  for (const std::optional<Onset>& vote : votes) {
    if (vote) onsets.push_back(*vote);
  }
  if (onsets.size() < 2) return {};
  const auto distance_from = [](double time) {
    return [time](const Onset& other) { return std::abs(other.time - time); };
  };
  const auto from_middle = distance_from(median(numbers_of(onsets, &Onset::time)));
  const bool is_outvoted = onsets.size() == 3 && from_middle(onsets.front()) > onsets.front().error;
  Onset agreed = is_outvoted ? std::ranges::min(onsets, {}, from_middle) : onsets.front();
  std::vector<double> distances = numbers_of(onsets, distance_from(agreed.time));
  std::ranges::sort(distances);
  agreed.error = std::hypot(agreed.error, distances[1]);
  return agreed;
}

ShotPicks final_track(ShotPicks shot, const FirstBreakOptions& limits, double period) {
  track_shot(shot, limits, period);
  for_each_trace(std::span(&shot, 1), [&](const ShotPicks&, TracePick& trace) {
    if (trace.onset && shot.gather->component == Component::transverse)
      trace.onset->time = std::min(trace.onset->time + shear_lead_periods * period, trace.window.latest);
  });
  return shot;
}

/// On noisy records the best path changes with the period, so three periods vote.
void track_shot_by_vote(ShotPicks& shot, const FirstBreakOptions& limits, double period, double shortest) {
  const ShotPicks quick = final_track(shot, limits, std::max(period / other_period_factor, shortest));
  const ShotPicks slow = final_track(shot, limits, period * other_period_factor);
  shot = final_track(std::move(shot), limits, period);
  for (const auto withheld : {&ShotPicks::on_air_wave, &ShotPicks::on_surface_wave}) {
    const auto [fewer, more] = std::minmax(quick.*withheld, slow.*withheld);
    shot.*withheld = std::clamp(shot.*withheld, fewer, more);
  }
  for (std::size_t side = 0; side < shot.branches.size(); ++side) {
    for (std::size_t i = 0; i < shot.branches[side].size(); ++i) {
      std::optional<Onset>& onset = shot.branches[side][i].onset;
      onset = agreed_onset({onset, quick.branches[side][i].onset, slow.branches[side][i].onset});
    }
  }
}

/// Blows of one kind move the ground the same way first. A shot follows the line unless its own clear picks disagree.
void vote_on_polarity(std::span<ShotPicks> shots) {
  const auto vote = [](std::span<const ShotPicks> voters) {
    double sum = 0.0;
    double total = 1e-9;
    for_each_trace(voters, [&](const ShotPicks&, const TracePick& trace) {
      if (!trace.onset) return;
      const double weight = std::log1p(std::min(trace.onset->signal_to_noise, polarity_vote_cap));
      sum += weight * trace.onset->polarity;
      total += weight;
    });
    return sum / total;
  };
  const double line = vote(shots);
  for (ShotPicks& shot : shots) shot.polarity = vote(std::span(&shot, 1)) + line_polarity_weight * line > 0.0 ? 1 : -1;
}

/// Adds the doubts that no single branch can see.
void widen_errors(ShotPicks& shot, double period) {
  const bool vertical = shot.gather->component == Component::vertical;
  const bool sparse = shot.is_mostly_unpicked();
  for_each_trace(std::span(&shot, 1), [&](const ShotPicks&, TracePick& trace) {
    if (!trace.onset) return;
    Onset& onset = *trace.onset;
    // What the other shots cannot explain.
    const double residual = trace.expected ? std::abs(onset.time - trace.expected->time) -
                                                 free_residual_tolerances * trace.expected->tolerance
                                           : 0.0;
    // Where noise hides most of a shot, it may hide an earlier cycle on the rest.
    const double hidden = sparse && onset.signal_to_noise < weak_signal_to_noise ? hidden_cycle_periods * period : 0.0;
    const double sound = vertical && could_be_air_wave(shot, trace, period) ? air_wave_error_share * onset.time : 0.0;
    const double damping = damping_error_share * onset.time;
    onset.error =
        std::hypot(onset.error, residual_error_share * std::max(residual, 0.0), std::hypot(hidden, sound, damping));
  });
}

/// Each pass refines the period and the polarity for the next, and the last two are guided by the whole line.
void pick_line(std::span<ShotPicks> shots, const FirstBreakOptions& options, double period) {
  double shortest = 0.0;
  for (const ShotPicks& shot : shots)
    shortest = std::max(shortest, detail::fewest_samples_per_period * shot.gather->sample_interval);
  for (int pass = 0; pass < picking_passes; ++pass) {
    if (pass > 0) {
      period = arrival_period(shots, period);
      vote_on_polarity(shots);
    }
    period = std::max(period, shortest);
    if (pass > 1) predict_onsets(shots, period);
    set_windows(shots, options, period);
    parallel_for(shots.size(), [&](std::size_t i) {
      if (pass + 1 < picking_passes) return track_shot(shots[i], options, period);
      track_shot_by_vote(shots[i], options, period, shortest);
    });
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
