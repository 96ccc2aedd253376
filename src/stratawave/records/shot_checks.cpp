#include "stratawave/records/shot_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/records/blow.hpp"

namespace stratawave {
namespace {

// Checks of a shot. Chosen by eye on the example and the field records, unless a reason is given.

// A misplaced source, by the geophones between it and the earliest arrival.
constexpr std::size_t far_off_geophones = 4;
constexpr double far_off_lateness_share = 0.1;  // Of the range of the times.
constexpr std::size_t slightly_off_geophones = 2;
constexpr double slightly_off_time_ratio = 1.5;
// A record that ends before the surface wave has crossed the spread leaves the far traces only the P wave, which is
// early but weak. Beside a source, a trace has at least this share of the size of any other.
constexpr double least_apex_share = 0.25;

// A wrong time zero.
constexpr std::size_t nearest_arrivals = 10;
constexpr double least_offset_gap = 0.01;           // m, between two arrivals that give a slope.
constexpr double fastest_rock = 7000.0;             // m/s
constexpr double slowest_soil = 40.0;               // m/s
constexpr double longest_rise = 0.03;               // s, from the blow to half its peak on soft ground
constexpr double early_slack_samples = 2.0;         // An arrival may be early by these two together.
constexpr double early_slack_time = 1e-3;           // s
constexpr double intercept_doubt_velocity = 200.0;  // m/s; the nearest offset over this is allowed on the intercept.

// A delay that all shots share.
constexpr double least_common_delay = 3e-3;   // s
constexpr double near_offset_spacings = 1.5;  // A shot counts if its nearest pick is within this.
constexpr double slowest_topsoil_p = 150.0;   // m/s
constexpr double slowest_topsoil_s = 70.0;    // m/s
constexpr double least_excess_time = 1e-3;    // s, over the time through such topsoil.

bool check_source(const Gather& gather, const std::vector<EnergyArrival>& arrivals, Diagnostics& diagnostics) {
  const std::vector<double> times = smoothed_times(arrivals);
  const auto [earliest, latest] = std::minmax_element(times.begin(), times.end());
  const std::size_t apex = apex_of(arrivals);
  const std::size_t stated = std::ranges::min_element(arrivals, {}, &EnergyArrival::offset) - arrivals.begin();
  if (arrivals[apex].size < least_apex_share * arrivals[stated].size) return true;
  const auto [from, to] = std::minmax(apex, stated);
  const double lateness = std::min(times[stated], arrivals[stated].time) - *earliest;
  const bool far_off = to - from >= far_off_geophones && lateness > far_off_lateness_share * (*latest - *earliest);
  // Beside a source the times are sure enough to show a smaller error, if they never fall on the way from the apex.
  const auto against_the_run = [&](const EnergyArrival& a, const EnergyArrival& b) {
    return apex < stated ? b.time < a.time : b.time > a.time;
  };
  const auto end = arrivals.begin() + static_cast<long>(to) + 1;
  const bool slightly_off =
      to - from >= slightly_off_geophones &&
      std::adjacent_find(arrivals.begin() + static_cast<long>(from), end, against_the_run) == end &&
      arrivals[stated].time > slightly_off_time_ratio * arrivals[apex].time && arrivals[apex].time > 0.0;
  if (!far_off && !slightly_off) return true;
  diagnostics.warn("source_misplaced",
                   fmt::format("{}: the source is stated at {:g} m, but the energy comes first at the geophone at {:g} "
                               "m. Correct `source_m`, or `receivers_m` if the spread runs the other way.",
                               gather.name, gather.source, arrivals[apex].receiver));
  return false;
}

/// Where the line through the nearest arrivals meets zero offset, by the medians of Theil and Sen.
double intercept_of(const std::vector<EnergyArrival>& nearest) {
  const std::vector<double> offsets = numbers_of(nearest, &EnergyArrival::offset);
  const std::vector<double> times = numbers_of(nearest, &EnergyArrival::time);
  return median(add_scaled(times, -theil_sen_slope(offsets, times, least_offset_gap), offsets));
}

void check_time_zero(const Gather& gather, std::vector<EnergyArrival> arrivals, Diagnostics& diagnostics) {
  std::ranges::sort(arrivals, {}, &EnergyArrival::offset);
  arrivals.resize(std::min(arrivals.size(), nearest_arrivals));
  const double slack = early_slack_samples * gather.sample_interval + early_slack_time;
  // A wrong delay shows first at the nearest geophones; a spike from the trigger's cable shows at the weak, far ones.
  const bool too_early = std::all_of(arrivals.begin(), arrivals.begin() + 2, [&](const EnergyArrival& arrival) {
    return arrival.time < arrival.offset / fastest_rock - slack;
  });
  const EnergyArrival& nearest = arrivals.front();
  // The further the line is carried back, the less its intercept can be trusted.
  const double allowance = longest_rise + nearest.offset / intercept_doubt_velocity;
  const double intercept = intercept_of(arrivals);
  const bool too_late =
      nearest.time > longest_rise + nearest.offset / slowest_soil || std::min(intercept, nearest.time) > allowance;
  if (!too_early && !too_late) return;
  diagnostics.warn(
      "time_zero",
      fmt::format("{}: strong energy reaches the geophone {:g} m from the source at {:.0f} ms, too {} for "
                  "a blow at time zero. The delay or the trigger is wrong: correct `first_sample_s` (now "
                  "{:g}), or set `first_breaks = false`.",
                  gather.name, nearest.offset, 1e3 * nearest.time, too_late ? "late" : "early", gather.first_sample));
}

}  // namespace

void check_shot(const Gather& gather, Diagnostics& diagnostics) {
  const std::vector<EnergyArrival> arrivals = energy_arrivals(gather);
  if (arrivals.empty()) return;
  if (check_source(gather, arrivals, diagnostics) && gather.has_time_zero) {
    check_time_zero(gather, arrivals, diagnostics);
  }
}

void check_common_delay(std::span<const FirstBreak> picks, Diagnostics& diagnostics) {
  std::map<std::tuple<std::string, double, bool>, std::map<double, double>> branches;
  for (const FirstBreak& pick : picks) {
    branches[{pick.file, pick.source, pick.receiver < pick.source}][std::abs(pick.receiver - pick.source)] = pick.time;
  }
  std::vector<double> intercepts;
  std::vector<double> excesses;
  for (const auto& [shot, times] : branches) {
    if (times.size() < 3) continue;
    const auto intercept_from = [](auto near) {
      const auto next = std::next(near);
      return near->second - near->first * (next->second - near->second) / (next->first - near->first);
    };
    const auto [near_offset, near_time] = *times.begin();
    if (near_offset > near_offset_spacings * (std::next(times.begin())->first - near_offset)) continue;
    // The nearest trace feels the blow's near field early, so an early time zero must show in the next two as well.
    const double intercept = intercept_from(times.begin());
    intercepts.push_back(intercept > 0.0 ? intercept
                                         : std::clamp(intercept_from(std::next(times.begin())), intercept, 0.0));
    // Loose topsoil bends the first two picks too, but even it is not slower than this.
    excesses.push_back(near_time - near_offset / (picks.front().component == Component::vertical ? slowest_topsoil_p
                                                                                                 : slowest_topsoil_s));
  }
  if (intercepts.empty()) return;
  const double intercept = median(intercepts);
  if (intercept > -least_common_delay && (intercept < least_common_delay || median(excesses) < least_excess_time))
    return;
  diagnostics.warn(
      "time_zero",
      fmt::format("The picks nearest the sources point to a blow at {:.0f} ms, not at zero. Unless the topsoil is "
                  "extremely slow, the delay or the source positions are wrong, and so are the top layer's velocity "
                  "and every depth. Look at those picks and check `source_m`, or {} `first_sample_s` by {:.3f}.",
                  1e3 * intercept, intercept > 0.0 ? "lower" : "raise", std::abs(intercept)));
}

}  // namespace stratawave
