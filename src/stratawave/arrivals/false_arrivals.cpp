#include <algorithm>
#include <cmath>
#include <ranges>
#include <vector>

#include "stratawave/arrivals/detail/shot_picks.hpp"
#include "stratawave/arrivals/detail/smooth_trace.hpp"
#include "stratawave/core/air.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

using Picked = std::vector<TracePick*>;

// False arrivals. Chosen by eye on the example and the field records, unless a reason is given.
constexpr double slowest_sound = speed_of_sound(-15.0);
constexpr double fastest_sound = speed_of_sound(45.0);
/// Rayleigh waves in soil and weathered rock are slower than this, m/s.
constexpr double fastest_ground_roll = 1000.0;
/// A rise time, in periods, about half that of the arrivals through the ground.
constexpr double sharp_rise = 0.15;
constexpr double arrival_margin_periods = 0.06;  // Allowed on the time that a velocity predicts.
constexpr std::size_t fewest_air_picks = 4;
constexpr double air_wave_rise_times = 0.7;    // After its onset, where the search for the ground's wave starts.
constexpr double air_wave_height_share = 0.5;  // Of the motion within a period: the sound of the blow is weaker.
constexpr double air_wave_roughness = 0.4;     // What smoothing takes off its first swing, over what it leaves.
constexpr double backward_step_periods = 0.2;  // More than the scatter of picks from one trace to the next.

// A run of picks is on the surface wave if its slope points to the source and the strongest motion follows closely.
constexpr std::size_t surface_wave_run = 5;
constexpr double direct_time_share = 0.75;  // Of the time, that slope times offset must explain.
constexpr double unparted_periods = 2.0;    // Before this time P and the surface wave overlap.
/// The strongest motion follows within this share of the time, plus so many periods.
constexpr double peak_lag_share = 0.3;
constexpr double peak_lag_periods = 0.75;

// Crosstalk from the trigger.
constexpr double crosstalk_periods = 0.25;  // Either side of time zero.
constexpr std::size_t fewest_crosstalk_picks = 6;
constexpr double crosstalk_speed_factor = 2.0;  // Its apparent velocity is this many times that of any rock.
constexpr double blanked_rise_times = 3.0;

Picked picked_traces(Branch& branch) {
  Picked picked;
  for (TracePick& trace : branch) {
    if (trace.onset && trace.offset != 0.0) picked.push_back(&trace);
  }
  return picked;
}

template <typename Value>
double median_of(std::span<TracePick* const> picked, Value value) {
  return median(numbers_of(picked, [&](const TracePick* trace) { return value(*trace); }));
}

/// s/m
double slowness_of(std::span<TracePick* const> picked) {
  return theil_sen_slope(numbers_of(picked, &TracePick::distance),
                         numbers_of(picked, [](const TracePick* trace) { return trace->onset->time; }));
}

bool follow_the_sound(std::span<TracePick* const> picked) {
  if (picked.size() < fewest_air_picks) return false;
  const double slowness = slowness_of(picked);
  return slowness * slowest_sound <= 1.0 && slowness * fastest_sound >= 1.0;
}

/// Whether a pick is no earlier than the line through others.
bool is_in_line(const TracePick& trace, std::span<TracePick* const> others, double period) {
  if (others.size() < fewest_air_picks) return false;
  const double slowness = slowness_of(others);
  const double expected = median_of(others, [&](const TracePick& other) {
    return other.onset->time + slowness * (trace.distance() - other.distance());
  });
  return trace.onset->time > expected - arrival_margin_periods * period;
}

int withhold(std::span<TracePick* const> picked) {
  for (TracePick* trace : picked) trace->onset.reset();
  return static_cast<int>(picked.size());
}

double time_of_strongest_motion(const ShotPicks& shot, const TracePick& trace, double period) {
  const double time = trace.onset->time;
  const SmoothTrace smooth =
      smooth_trace(shot.waveform_of(trace), {time, time + trace.distance() / slowest_wave}, period);
  if (smooth.values.empty()) return time;
  const double level = mean(smooth.values);
  const auto peak = std::ranges::max_element(smooth.values, {}, [&](double value) { return std::abs(value - level); });
  return smooth.time_of(static_cast<double>(peak - smooth.values.begin()));
}

/// The air wave is both. A direct wave in soil as slow as sound is faint too, but smooth.
struct SwingLook {
  bool is_faint = false;  ///< Much weaker than what follows it.
  bool is_rough = false;  ///< Much quicker than the arrivals of the line.
};

SwingLook look_of(const ShotPicks& shot, const TracePick& trace, double period) {
  const Onset& onset = *trace.onset;
  const SmoothTrace smooth = smooth_trace(shot.waveform_of(trace), {onset.time, onset.time + period}, period);
  double own = 0.0;
  double following = 0.0;
  std::vector<double> roughness;
  for (std::size_t i = 0; i < smooth.values.size(); ++i) {
    const double lag = smooth.time_of(static_cast<double>(i)) - onset.time;
    if (lag < 0.0 || lag > period) continue;
    following = std::max(following, std::abs(smooth.values[i] - smooth.at(onset.time)));
    if (lag > onset.rise_time) continue;
    own = following;
    roughness.push_back(smooth.roughness[i]);
  }
  return {own < air_wave_height_share * following,
          !roughness.empty() && std::sqrt(mean(roughness)) > air_wave_roughness * own};
}

}  // namespace

bool at_speed_of_sound(double distance, double time, double period) {
  return time > distance / fastest_sound - arrival_margin_periods * period &&
         time < distance / slowest_sound + arrival_margin_periods * period;
}

bool could_be_air_wave(const ShotPicks& shot, const TracePick& trace, double period) {
  return trace.onset->rise_time < sharp_rise * period &&
         at_speed_of_sound(trace.distance(), trace.onset->time - shot.shift, period);
}

bool look_past_air_wave(const ShotPicks& shot, Branch& branch, double period) {
  const Picked picked = picked_traces(branch);
  // Smooth picks at about the time of the sound are the ground's own, and so are the picks in line with them.
  Picked smooth = picked;
  std::erase_if(smooth, [&](const TracePick* trace) {
    return !at_speed_of_sound(trace->distance(), trace->onset->time - shot.shift, period) ||
           (could_be_air_wave(shot, *trace, period) && look_of(shot, *trace, period).is_rough);
  });
  // The wave in the ground comes no later than it does further out.
  double latest = HUGE_VAL;
  bool moved = false;
  for (TracePick* trace : picked | std::views::reverse) {
    const Onset& onset = *trace->onset;
    if (!could_be_air_wave(shot, *trace, period)) {
      latest = onset.time;
      continue;
    }
    const double after = onset.time + air_wave_rise_times * onset.rise_time;
    const auto [is_faint, is_rough] = look_of(shot, *trace, period);
    if (after > latest || !is_faint || !is_rough || is_in_line(*trace, smooth, period)) continue;
    trace->window.earliest = std::max(trace->window.earliest, after);
    moved = true;
  }
  return moved;
}

void restore_passed_ground_wave(const ShotPicks& shot, const Branch& before, Branch& after, double period) {
  for (std::size_t i = 0; i < after.size(); ++i) {
    if (after[i].window.earliest == before[i].window.earliest || !after[i].onset) continue;
    if (i + 1 < after.size() && after[i + 1].onset &&
        after[i].onset->time > after[i + 1].onset->time + backward_step_periods * period) {
      after = before;
      return;
    }
    if (before[i].onset && before[i].onset->polarity == shot.polarity && after[i].onset->polarity != shot.polarity)
      after[i] = before[i];
  }
}

int withhold_air_wave(const ShotPicks& shot, Branch& branch, double period) {
  const Picked all = picked_traces(branch);
  Picked picked = all;
  if (picked.empty()) return 0;
  const TracePick* farthest = picked.back();
  std::erase_if(picked, [&](const TracePick* trace) {
    return !at_speed_of_sound(trace->distance(), trace->onset->time - shot.shift, period);
  });
  if (!follow_the_sound(picked)) return 0;
  const bool sharp =
      median_of(picked, [](const TracePick& trace) { return trace.onset->rise_time; }) < sharp_rise * period;
  if (picked.back() == farthest) return withhold(picked);
  if (!sharp) return 0;
  // Where the wave in the ground overtakes the sound, the two have one time.
  const double overtaken = (*(std::ranges::find(all, picked.back()) + 1))->onset->time;
  std::erase_if(picked, [&](const TracePick* trace) {
    return trace->onset->time > overtaken - arrival_margin_periods * period || !could_be_air_wave(shot, *trace, period);
  });
  return withhold(picked);
}

int withhold_surface_wave(const ShotPicks& shot, Branch& branch, double period) {
  const Picked picked = picked_traces(branch);
  std::size_t kept = picked.size();
  double slowness = 0.0;
  for (std::size_t end = picked.size(); end >= surface_wave_run; --end) {
    const auto run = std::span(picked).subspan(end - surface_wave_run, surface_wave_run);
    const double time = median_of(run, [&](const TracePick& trace) { return trace.onset->time - shot.shift; });
    const double distance = run[surface_wave_run / 2]->distance();
    const double own = slowness_of(run);
    if (own * fastest_ground_roll < 1.0 || own * distance < direct_time_share * time) break;
    // Near the source the waves have not parted, and picks there only share the fate of those in line with them.
    if (time < unparted_periods * period && (slowness == 0.0 || time < direct_time_share * slowness * distance)) break;
    const double lead = median_of(
        run, [&](const TracePick& trace) { return time_of_strongest_motion(shot, trace, period) - trace.onset->time; });
    if (lead > peak_lag_share * time + peak_lag_periods * period) break;
    slowness = own;
    kept = end - surface_wave_run;
  }
  return withhold(std::span(picked).subspan(kept));
}

void withhold_impossibly_early(const ShotPicks& shot, Branch& branch, double period) {
  Picked picked = picked_traces(branch);
  std::erase_if(picked, [&](const TracePick* trace) {
    return trace->onset->time - shot.shift > trace->distance() / fastest_rock - arrival_margin_periods * period;
  });
  withhold(picked);
}

bool blank_crosstalk(const ShotPicks& shot, Branch& branch, double period) {
  Picked picked = picked_traces(branch);
  std::erase_if(picked,
                [&](const TracePick* trace) { return std::abs(trace->onset->time) > crosstalk_periods * period; });
  if (picked.size() < fewest_crosstalk_picks ||
      std::abs(slowness_of(picked)) * crosstalk_speed_factor * fastest_rock > 1.0)
    return false;
  const double time = median_of(picked, [](const TracePick& trace) { return trace.onset->time; });
  const double rise = median_of(picked, [](const TracePick& trace) { return trace.onset->rise_time; });
  for (TracePick& trace : branch) {
    const auto index = [&](double at) {
      return static_cast<std::size_t>(
          std::clamp(shot.gather->index_of(at), 0.0, static_cast<double>(trace.samples.size() - 1)));
    };
    const std::size_t from = index(time - rise);
    const std::size_t to = index(time + blanked_rise_times * rise);
    // Near the source the blanking would take the arrival as well.
    if (trace.onset && std::ranges::find(picked, &trace) == picked.end() &&
        trace.onset->time < time + blanked_rise_times * rise)
      continue;
    const double first = from == 0 ? trace.samples[to] : trace.samples[from];
    for (std::size_t i = from; i < to; ++i) {
      trace.samples[i] =
          std::lerp(first, trace.samples[to], static_cast<double>(i - from) / static_cast<double>(to - from));
    }
  }
  return true;
}

}  // namespace stratawave::detail
