#include "stratawave/records/shot_groups.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "stratawave/numerics/statistics.hpp"
#include "stratawave/records/blow.hpp"

namespace stratawave {
namespace {

// Chosen by eye on the field records, whose repeats of a blow stay far inside these.
/// A source has moved if the time between two geophones has changed by this share of what a wave takes between them,
constexpr double moved_share = 0.7;
/// and by this much, s.
constexpr double least_moved_time = 0.004;
/// A switch on a hammer is never off by more, s.
constexpr double longest_trigger_error = 0.02;
/// Of the geophones, which must show such a delay.
constexpr double delayed_share = 0.8;
constexpr double like_correlation = 0.7;
/// Waves change shape when their offset does, so a side of a moved source need only be as alike as this.
constexpr double moved_correlation = 0.5;
/// Faster waves take at most this share of the time of the strong energy,
constexpr double forerunner_share = 0.7;
/// and are weak, so they need only be as alike as this.
constexpr double forerunner_correlation = 0.4;
/// In spacings. An apex may be one off, and a source within the spread half of one.
constexpr double apex_doubt = 1.5;
constexpr double source_doubt = 0.75;
/// One geophone can be noisy.
constexpr std::size_t fewest_on_a_side = 2;
/// Delays are tried in steps of 1 ms, a small part of the shortest strong period.
constexpr int lags_in_trigger_error = 20;

struct BlowTimes {
  std::vector<EnergyArrival> arrivals;
  std::vector<double> receivers;
  std::vector<double> times;
  std::size_t apex = 0;
  double slowness = 0.0;

  explicit BlowTimes(const Gather& gather) : arrivals(energy_arrivals(gather)) {
    const std::optional<double> velocity = energy_velocity(arrivals);
    if (!velocity) return;
    receivers = numbers_of(arrivals, &EnergyArrival::receiver);
    times = numbers_of(arrivals, &EnergyArrival::time);
    apex = apex_of(arrivals);
    slowness = 1.0 / *velocity;
  }

  [[nodiscard]] bool is_known() const { return !times.empty(); }
  [[nodiscard]] bool is_inside() const { return apex > 0 && apex + 1 < times.size(); }
  [[nodiscard]] double at(double receiver) const { return interpolate(receivers, times, receiver); }
  [[nodiscard]] double spacing() const {
    return (receivers.back() - receivers.front()) / static_cast<double>(receivers.size() - 1);
  }
};

bool are_from_one_place(const BlowTimes& first, const BlowTimes& second, bool has_time_zero) {
  if (!first.is_known() || !second.is_known()) return true;
  const double here = first.receivers[first.apex];
  const double there = second.receivers[second.apex];
  const auto delay_at = [&](double receiver) { return second.at(receiver) - first.at(receiver); };
  const double crossing = std::abs(here - there) * std::min(first.slowness, second.slowness);
  // The geophones on the far side of each apex show it too, which one noisy trace cannot do.
  const auto delay_beyond = [&](double apex, double other) {
    std::vector<double> delays;
    for (const double receiver : first.receivers) {
      if ((receiver - apex) * (apex - other) >= 0.0) delays.push_back(delay_at(receiver));
    }
    return delays.empty() ? delay_at(apex) : median(delays);
  };
  if (std::abs(here - there) > apex_doubt * first.spacing()) {
    const double least = std::max(least_moved_time, moved_share * crossing);
    if (delay_at(here) - delay_at(there) > least && delay_beyond(here, there) - delay_beyond(there, here) > least)
      return false;
  }
  if (!has_time_zero || (first.is_inside() && second.is_inside())) return true;
  const std::vector<double> delays = numbers_of(first.receivers, delay_at);
  return quantile(delays, 1.0 - delayed_share) < longest_trigger_error &&
         quantile(delays, delayed_share) > -longest_trigger_error;
}

struct Likeness {
  double delay = 0.0;
  double correlation = 0.0;  ///< Negative if mirrored.
};

/// The delay of the second blow, up to `lags` steps either way, at which the median trace between two places is most
/// like that of the first.
Likeness likeness_of(const Gather& first, const Gather& second, int lags, double from = -HUGE_VAL,
                     double to = HUGE_VAL) {
  const std::vector<const Trace*> ones = traces_by_receiver(first);
  const std::vector<const Trace*> others = traces_by_receiver(second);
  const auto level_of = [](const Trace* trace) { return mean(trace->samples); };
  const std::array levels{numbers_of(ones, level_of), numbers_of(others, level_of)};
  Likeness best;
  for (int lag = -lags; lag <= lags; ++lag) {
    const double delay = longest_trigger_error * lag / lags_in_trigger_error;
    std::vector<double> correlations;
    for (std::size_t k = 0; k < std::min(ones.size(), others.size()); ++k) {
      if (ones[k]->receiver < from || ones[k]->receiver > to) continue;
      std::array<double, 3> sums{0.0, 1e-300, 1e-300};
      for (std::size_t i = 0; i < first.sample_count(); ++i) {
        const double index = std::round(second.index_of(first.time_of(static_cast<double>(i)) + delay));
        if (index < 0.0 || index >= static_cast<double>(second.sample_count())) continue;
        const double one = ones[k]->samples[i] - levels[0][k];
        const double other = others[k]->samples[static_cast<std::size_t>(index)] - levels[1][k];
        sums = {sums[0] + one * other, sums[1] + one * one, sums[2] + other * other};
      }
      correlations.push_back(sums[0] / std::sqrt(sums[1]) / std::sqrt(sums[2]));
    }
    const double correlation = median(correlations);
    if (std::abs(correlation) > std::abs(best.correlation)) best = {delay, correlation};
  }
  return best;
}

/// Whether the median trace of two blows is alike at one small delay. The strong energy's time can jump by a cycle
/// between repeats, where an early wave is about half as strong as the largest.
bool have_like_waveforms(const Gather& first, const Gather& second) {
  return std::abs(likeness_of(first, second, lags_in_trigger_error).correlation) > like_correlation;
}

/// A trigger delays all traces alike. A source that moves within the spread delays those behind it and hastens those
/// ahead, however alike the longer side looks. The energy's times and the waveforms must both show that.
bool does_delay_change_sides(const Gather& one, const BlowTimes& first, const Gather& other, const BlowTimes& second) {
  if (!first.is_known() || !second.is_known()) return false;
  const double low = std::min(first.receivers[first.apex], second.receivers[second.apex]);
  const double high = std::max(first.receivers[first.apex], second.receivers[second.apex]);
  std::vector<double> below;
  std::vector<double> above;
  for (const double receiver : first.receivers) {
    if (receiver <= low) below.push_back(second.at(receiver) - first.at(receiver));
    if (receiver >= high) above.push_back(second.at(receiver) - first.at(receiver));
  }
  if (std::min(below.size(), above.size()) < fewest_on_a_side) return false;
  const double least =
      std::max(least_moved_time, moved_share * first.spacing() * std::min(first.slowness, second.slowness));
  const double step = median(below) - median(above);
  if (std::abs(step) <= least) return false;
  // Further than have_like_waveforms looks, which can match a longer delay half a cycle off.
  const Likeness before = likeness_of(one, other, 2 * lags_in_trigger_error, -HUGE_VAL, low);
  const Likeness after = likeness_of(one, other, 2 * lags_in_trigger_error, high, HUGE_VAL);
  return before.correlation * after.correlation > 0.0 &&
         std::min(std::abs(before.correlation), std::abs(after.correlation)) > moved_correlation &&
         std::copysign(1.0, step) * (before.delay - after.delay) > least;
}

/// Only what comes well ahead of the strong energy, faded out towards it.
Gather forerunners_of(const Gather& gather, const BlowTimes& blow) {
  Gather early = without_pick_up(gather);
  for (Trace& trace : early.traces) {
    const double level = median(trace.samples);
    const double end = forerunner_share * blow.at(trace.receiver);
    for (std::size_t i = 0; i < trace.samples.size(); ++i) {
      const double time = early.time_of(static_cast<double>(i));
      trace.samples[i] =
          time > 0.0 && time < end ? (trace.samples[i] - level) * std::sin(std::numbers::pi * time / end) : 0.0;
    }
  }
  return early;
}

/// A trigger delays all waves alike. A source that moves beyond the spread delays the fast ones less than the slow.
bool does_delay_change_with_wave(const Gather& one, const BlowTimes& first, const Gather& other,
                                 const BlowTimes& second) {
  if (!one.has_time_zero || !first.is_known() || !second.is_known()) return false;
  // This spares plain repeats the correlations.
  const auto delay_at = [&](double receiver) { return second.at(receiver) - first.at(receiver); };
  if (std::abs(median(numbers_of(first.receivers, delay_at))) < 0.5 * least_moved_time) return false;
  const auto [delay, correlation] = likeness_of(one, other, lags_in_trigger_error);
  if (std::abs(delay) < least_moved_time || std::abs(correlation) < forerunner_correlation) return false;
  const Gather forerunners = forerunners_of(one, first);
  const Likeness early = likeness_of(forerunners, forerunners_of(other, first), lags_in_trigger_error);
  const double share = early.delay / delay;
  if (early.correlation * std::copysign(1.0, correlation) < forerunner_correlation || share < 0.0 ||
      share > forerunner_share || std::abs(early.delay - delay) < least_moved_time)
    return false;
  Gather retimed = other;
  retimed.first_sample -= delay;
  return likeness_of(forerunners, forerunners_of(retimed, first), 0).correlation / early.correlation < 0.5;
}

/// Between the two geophones either side of the apex, or beyond the end by the time that the energy takes to come.
double source_of(const BlowTimes& blow, double rise) {
  const std::size_t apex = blow.apex;
  const double spacing = std::abs(blow.receivers[apex == 0 ? 1 : apex - 1] - blow.receivers[apex]);
  const double shift = blow.is_inside()
                           ? std::clamp(0.5 * (blow.times[apex - 1] - blow.times[apex + 1]) / blow.slowness,
                                        -0.5 * spacing, 0.5 * spacing)
                           : (apex == 0 ? -1.0 : 1.0) * std::max(0.0, blow.times[apex] - rise) / blow.slowness;
  return blow.receivers[apex] + 0.5 * spacing * std::round(2.0 * shift / spacing);
}

}  // namespace

std::vector<ShotGroup> group_by_source(std::span<const Gather* const> blows) {
  if (blows.size() < 2) return {{{0}}};
  std::vector<BlowTimes> times;
  std::vector<double> rises;
  for (const Gather* blow : blows) {
    const BlowTimes& own = times.emplace_back(*blow);
    if (own.is_known() && own.is_inside()) rises.push_back(own.times[own.apex]);
  }
  const bool has_time_zero = blows.front()->has_time_zero;
  std::vector<ShotGroup> groups;
  for (std::size_t i = 0; i < blows.size(); ++i) {
    auto group = std::ranges::find_if(groups, [&](const ShotGroup& other) {
      return std::ranges::all_of(other.members, [&](std::size_t j) {
        if (does_delay_change_sides(*blows[j], times[j], *blows[i], times[i])) return false;
        if (does_delay_change_with_wave(*blows[j], times[j], *blows[i], times[i])) return false;
        return are_from_one_place(times[j], times[i], has_time_zero) || have_like_waveforms(*blows[j], *blows[i]);
      });
    });
    if (group == groups.end()) group = groups.emplace(groups.end());
    group->members.push_back(i);
    if (group->source || !times[i].is_known() || !(has_time_zero || times[i].is_inside())) continue;
    group->source = source_of(times[i], rises.empty() ? 0.0 : median(rises));
    group->is_within_spread =
        times[i].is_inside() || (!rises.empty() && *group->source == times[i].receivers[times[i].apex]);
  }
  const double stated = blows.front()->source;
  std::ranges::stable_sort(groups, {}, [&](const ShotGroup& group) {
    const BlowTimes& first = times[group.members.front()];
    if (!first.is_known()) return std::tuple(0.0, -static_cast<double>(group.members.size()), 0.0);
    const double nearest = std::clamp(stated, first.receivers.front(), first.receivers.back());
    const bool is_placed = group.source && first.is_inside() && nearest == stated;
    const double spacings = std::abs((is_placed ? *group.source : first.receivers[first.apex]) - nearest) /
                            (first.receivers[1] - first.receivers[0]);
    return std::tuple(spacings > (is_placed ? source_doubt : apex_doubt) ? spacings : 0.0,
                      -static_cast<double>(group.members.size()), std::abs(group.source.value_or(stated) - stated));
  });
  return groups;
}

}  // namespace stratawave
