// A wave arrives when it does, whatever frequency was sent; a swing a cycle late moves with the frequency.
#include <algorithm>
#include <cmath>
#include <map>

#include "stratawave/bender/detail/methods.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

/// Arrivals within this many periods of each other are of one swing: half the way to the next of the same sign.
constexpr double same_arrival_periods = 0.5;
/// A swing further off than this is another wave, or of another state. By judgement.
constexpr double farthest_move_periods = 2.5;

/// The arrival that is nearest to all the others. Of two, the one with less motion ahead of it; a person's own wins.
double shared_arrival(std::span<const BenderStage> stages, const MainSwings& swings,
                      const std::vector<std::size_t>& members) {
  const auto distance = [&](std::size_t own) {
    double sum = 0.0;
    for (const std::size_t other : members)
      sum += std::abs(swings[other]->points.c - swings[own]->points.c) / (1.0 + swings[other]->earlier);
    return sum;
  };
  for (const std::size_t i : members) {
    if (stages[i].known_time) return *stages[i].known_time;
  }
  return swings[std::ranges::min(members, {}, distance)]->points.c;
}

/// Where no two records agree, none can correct another: the error of each reaches to the nearest of the others.
void doubt_each(const std::vector<std::size_t>& members, MainSwings& swings) {
  for (const std::size_t i : members) {
    std::vector<double> gaps;
    for (const std::size_t other : members) {
      if (other != i) gaps.push_back(std::abs(swings[i]->points.c - swings[other]->points.c));
    }
    if (!gaps.empty()) swings[i]->sweep_gap = std::ranges::min(gaps);
  }
}

void move_swing(const CleanBenderRecord& record, double arrival, BodyWave wave, MainSwing& swing) {
  const auto found = swing_peaking_near(record, arrival + 0.25 * record.period, swing.polarity, wave);
  if (!found) return;
  const double own = swing.points.c;
  swing = *found;
  swing.own_arrival = own;
}

}  // namespace

void agree_within_sweeps(std::span<const BenderStage> stages, BodyWave wave, MainSwings& swings) {
  std::map<int, std::vector<std::size_t>> sweeps;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    if (stages[i].sweep && swings[i]) sweeps[*stages[i].sweep].push_back(i);
  }
  for (const auto& [number, members] : sweeps) {
    const double arrival = shared_arrival(stages, swings, members);
    const auto periods_off = [&](std::size_t i) {
      return std::abs(swings[i]->points.c - arrival) / stages[i].record->period;
    };
    if (std::ranges::none_of(members, [&](std::size_t i) { return stages[i].known_time.has_value(); }) &&
        std::ranges::count_if(members, [&](std::size_t i) { return periods_off(i) <= same_arrival_periods; }) < 2) {
      doubt_each(members, swings);
      continue;
    }
    for (const std::size_t i : members) {
      const CleanBenderRecord& record = *stages[i].record;
      const double periods = periods_off(i);
      if (periods > same_arrival_periods && periods < farthest_move_periods && !stages[i].known_time) {
        move_swing(record, arrival, wave, *swings[i]);
      }
      swings[i]->sweep_gap = swings[i]->points.c - arrival;
    }
  }
}

}  // namespace stratawave::detail
