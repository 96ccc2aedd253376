#include "stratawave/records/shot_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/records/trace_measures.hpp"

namespace stratawave {
namespace {

struct EnergyArrival {
  double receiver = 0.0;
  double time = 0.0;
};

/// In order along the line, from the traces on which the blow stands out.
std::vector<EnergyArrival> energy_arrivals(const Gather& gather) {
  constexpr double clear_contrast = 30.0;
  std::vector<EnergyArrival> arrivals;
  for (const Trace* trace : traces_by_receiver(gather)) {
    if (burst_contrast(trace->samples) < clear_contrast) continue;
    arrivals.push_back({trace->receiver, gather.time_of(static_cast<double>(half_peak_index(trace->samples)))});
  }
  return arrivals;
}

/// A running median of five, so that one noisy geophone cannot pose as the source.
std::vector<double> smoothed_times(const std::vector<EnergyArrival>& arrivals) {
  std::vector<double> times;
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    std::vector<double> near;
    for (std::size_t j = i - std::min<std::size_t>(i, 2); j < std::min(arrivals.size(), i + 3); ++j) {
      near.push_back(arrivals[j].time);
    }
    times.push_back(median(near));
  }
  return times;
}

bool check_source(const Gather& gather, const std::vector<EnergyArrival>& arrivals, Diagnostics& diagnostics) {
  const std::vector<double> times = smoothed_times(arrivals);
  const auto [earliest, latest] = std::minmax_element(times.begin(), times.end());
  // The median flattens the apex; its true place is the earliest of the traces that it covers.
  auto apex = static_cast<std::size_t>(earliest - times.begin());
  for (std::size_t i = apex - std::min<std::size_t>(apex, 2), end = std::min(times.size(), apex + 4); i < end; ++i) {
    if (arrivals[i].time < arrivals[apex].time) apex = i;
  }
  const auto stated = static_cast<std::size_t>(std::min_element(arrivals.begin(), arrivals.end(),
                                                                [&](const auto& a, const auto& b) {
                                                                  return std::abs(a.receiver - gather.source) <
                                                                         std::abs(b.receiver - gather.source);
                                                                }) -
                                               arrivals.begin());
  const auto [from, to] = std::minmax(apex, stated);
  const double lateness = std::min(times[stated], arrivals[stated].time) - *earliest;
  const bool far_off = to - from > 3 && lateness > 0.1 * (*latest - *earliest);
  // Beside a source the times are sure enough to show a smaller error, if they never fall on the way from the apex.
  const auto against_the_run = [&](const EnergyArrival& a, const EnergyArrival& b) {
    return apex < stated ? b.time < a.time : b.time > a.time;
  };
  const auto end = arrivals.begin() + static_cast<long>(to) + 1;
  const bool slightly_off =
      to - from >= 2 && std::adjacent_find(arrivals.begin() + static_cast<long>(from), end, against_the_run) == end &&
      arrivals[stated].time > 1.5 * arrivals[apex].time && arrivals[apex].time > 0.0;
  if (!far_off && !slightly_off) return true;
  diagnostics.warn("source_misplaced",
                   fmt::format("{}: the source is stated at {:g} m, but the energy comes first at the geophone at {:g} "
                               "m. Correct `source_m`, or `receivers_m` if the spread runs the other way.",
                               gather.name, gather.source, arrivals[apex].receiver));
  return false;
}

/// Where the line through the nearest arrivals meets zero offset, by the medians of Theil and Sen.
double intercept_of(const Gather& gather, const std::vector<EnergyArrival>& nearest) {
  const auto offset = [&](const EnergyArrival& arrival) { return std::abs(arrival.receiver - gather.source); };
  const std::vector<double> offsets = numbers_of(nearest, offset);
  const std::vector<double> times = numbers_of(nearest, &EnergyArrival::time);
  return median(add_scaled(times, -theil_sen_slope(offsets, times, 0.01), offsets));
}

void check_time_zero(const Gather& gather, std::vector<EnergyArrival> arrivals, Diagnostics& diagnostics) {
  constexpr double fastest_rock = 7000.0;  // m/s
  constexpr double slowest_soil = 40.0;    // m/s
  constexpr double longest_rise = 0.03;    // s, from the blow to half its peak on soft ground
  const auto offset = [&](const EnergyArrival& arrival) { return std::abs(arrival.receiver - gather.source); };
  std::sort(arrivals.begin(), arrivals.end(), [&](const auto& a, const auto& b) { return offset(a) < offset(b); });
  arrivals.resize(std::min<std::size_t>(arrivals.size(), 10));
  const double slack = 2.0 * gather.sample_interval + 1e-3;
  // A wrong delay shows first at the nearest geophones; a spike from the trigger's cable shows at the weak, far ones.
  const bool too_early = std::all_of(arrivals.begin(), arrivals.begin() + 2, [&](const EnergyArrival& arrival) {
    return arrival.time < offset(arrival) / fastest_rock - slack;
  });
  const EnergyArrival& nearest = arrivals.front();
  // The further the line is carried back, the less its intercept can be trusted.
  const double allowance = longest_rise + 0.5 * offset(nearest) / 100.0;
  const double intercept = intercept_of(gather, arrivals);
  const bool too_late =
      nearest.time > longest_rise + offset(nearest) / slowest_soil || std::min(intercept, nearest.time) > allowance;
  if (!too_early && !too_late) return;
  diagnostics.warn(
      "time_zero",
      fmt::format("{}: strong energy reaches the geophone {:g} m from the source at {:.0f} ms, too {} for "
                  "a blow at time zero. The delay or the trigger is wrong: correct `first_sample_s` (now "
                  "{:g}), or set `first_breaks = false`.",
                  gather.name, offset(nearest), 1e3 * nearest.time, too_late ? "late" : "early", gather.first_sample));
}

}  // namespace

void check_shot(const Gather& gather, Diagnostics& diagnostics) {
  const std::vector<EnergyArrival> arrivals = energy_arrivals(gather);
  if (arrivals.size() < 6) return;
  if (check_source(gather, arrivals, diagnostics) && gather.has_time_zero) {
    check_time_zero(gather, arrivals, diagnostics);
  }
}

void check_common_delay(std::span<const FirstBreak> picks, Diagnostics& diagnostics) {
  constexpr double least_error = 3e-3;  // s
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
    if (near_offset > 1.5 * (std::next(times.begin())->first - near_offset)) continue;
    // The nearest trace feels the blow's near field early, so an early time zero must show in the next two as well.
    const double intercept = intercept_from(times.begin());
    intercepts.push_back(intercept > 0.0 ? intercept
                                         : std::clamp(intercept_from(std::next(times.begin())), intercept, 0.0));
    // Loose topsoil bends the first two picks too, but even it is not slower than this.
    excesses.push_back(near_time - near_offset / (picks.front().component == Component::vertical ? 150.0 : 70.0));
  }
  if (intercepts.empty()) return;
  const double intercept = median(intercepts);
  if (intercept > -least_error && (intercept < least_error || median(excesses) < 1e-3)) return;
  diagnostics.warn(
      "time_zero",
      fmt::format("The picks nearest the sources point to a blow at {:.0f} ms, not at zero. Unless the topsoil is "
                  "extremely slow, the delay or the source positions are wrong, and so are the top layer's velocity "
                  "and every depth. Check `source_m`, or lower `first_sample_s` by {:.3f}.",
                  1e3 * intercept, intercept));
}

}  // namespace stratawave
