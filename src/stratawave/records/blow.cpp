#include "stratawave/records/blow.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/records/trace_measures.hpp"
#include "stratawave/signal/hum.hpp"

namespace stratawave {
namespace {

// Chosen by eye on the example and the field records, unless a reason is given.
constexpr double clear_contrast = 30.0;  // The burst_contrast from which a trace gives an arrival.
constexpr std::size_t fewest_arrivals = 6;
constexpr std::size_t median_reach = 2;  // Arrivals on each side, in the running median.

// Pick-up. It peaks within the first time of the blow, s, and has fallen to this share within the second. No wave in
// the ground reaches half of a spread so soon and is gone again.
constexpr double pick_up_reach = 0.003;
constexpr double longest_pick_up = 0.015;
constexpr double pick_up_floor = 0.1;
// Its tail can still outweigh the far traces. That has faded once it stays for pick_up_reach below this many times the
// record's median size, which the median of several traces of noise does not reach.
constexpr double faded_pick_up = 3.0;

// The surface waves of a shallow survey pass in a second or two.
constexpr double longest_blow = 2.0;  // s
constexpr double least_blow_share = 0.6;

/// The median size of the median trace, in its standard deviations.
double usual_size_of(const Gather& gather) {
  return median(numbers_of(gather.traces, [](const Trace& trace) {
    const double level = median(trace.samples);
    return median(numbers_of(trace.samples, [&](double sample) { return std::abs(sample - level); })) /
           (std::sqrt(variance(trace.samples)) + 1e-300);
  }));
}

/// Just past the last size above `quiet` that comes before `pause` quiet ones.
template <typename Iterator>
Iterator end_of_tail(Iterator start, const Iterator& last, double quiet, double pause) {
  for (Iterator at = start; at != last && static_cast<double>(at - start) < pause; ++at) {
    if (*at > quiet) start = at + 1;
  }
  return start;
}

}  // namespace

void remove_hum(Gather& gather) {
  for (Trace& trace : gather.traces) {
    if (!is_flat(trace.samples)) remove_mains_hum(trace.samples, gather.sample_interval);
  }
}

Gather without_pick_up(Gather gather) {
  const auto last = static_cast<double>(gather.sample_count()) - 1.0;
  const auto index = [&](double time) {
    return static_cast<std::size_t>(std::clamp(gather.index_of(time), 0.0, last));
  };
  if (gather.traces.size() < fewest_arrivals || last < 1.0) return gather;
  const std::size_t first = index(-longest_pick_up);
  const std::size_t end = index(longest_pick_up) + 1;
  std::vector<std::vector<double>> sizes(end - first);
  for (const Trace& trace : gather.traces) {
    const double level = median(trace.samples);
    const double scale = std::sqrt(variance(trace.samples)) + 1e-300;
    for (std::size_t i = first; i < end; ++i) sizes[i - first].push_back(std::abs(trace.samples[i] - level) / scale);
  }
  const std::vector<double> common = numbers_of(sizes, [](const std::vector<double>& own) { return median(own); });
  const auto peak = std::max_element(common.begin() + (index(-pick_up_reach) - first),
                                     common.begin() + (index(pick_up_reach) - first) + 1);
  if (!std::isfinite(*peak) || *peak < 1.0) return gather;
  // It may ring, so it lasts until its last strong swing, and the rest of the time searched must be quiet.
  const auto is_strong = [&](double size) { return size > pick_up_floor * *peak; };
  const auto rise = std::ranges::find_if(common, is_strong);
  const auto fall = std::find_if(common.rbegin(), common.rend(), is_strong).base();
  if (gather.time_of(static_cast<double>(first + (fall - common.begin()))) > 0.7 * longest_pick_up) return gather;
  const double quiet = faded_pick_up * usual_size_of(gather);
  const double pause = pick_up_reach / gather.sample_interval;
  const auto from = end_of_tail(std::reverse_iterator(rise), common.rend(), quiet, pause).base() - common.begin();
  const auto to = end_of_tail(fall, common.end(), quiet, pause) - common.begin();
  for (Trace& trace : gather.traces)
    std::fill(trace.samples.begin() + first + from, trace.samples.begin() + first + to, median(trace.samples));
  return gather;
}

bool could_hold_a_blow(const Gather& gather) {
  const auto window = static_cast<std::size_t>(longest_blow / gather.sample_interval);
  if (5 * window > 2 * gather.sample_count()) return true;
  std::vector<double> energy(gather.sample_count() + 1);
  for (const Trace& trace : gather.traces) {
    const std::vector<double> samples = unit_energy(trace.samples);
    for (std::size_t i = 0; i < samples.size(); ++i) energy[i + 1] += samples[i] * samples[i];
  }
  std::partial_sum(energy.begin(), energy.end(), energy.begin());
  double most = 0.0;
  for (std::size_t i = window; i < energy.size(); ++i) most = std::max(most, energy[i] - energy[i - window]);
  return most >= least_blow_share * energy.back();
}

std::vector<EnergyArrival> energy_arrivals(const Gather& recorded) {
  const Gather gather = without_pick_up(recorded);
  std::vector<EnergyArrival> arrivals;
  for (const Trace* trace : traces_by_receiver(gather)) {
    if (burst_contrast(trace->samples) < clear_contrast) continue;
    arrivals.push_back({trace->receiver, std::abs(gather.offset_of(*trace)),
                        gather.time_of(static_cast<double>(half_peak_index(trace->samples))),
                        std::sqrt(variance(trace->samples))});
  }
  if (arrivals.size() < fewest_arrivals) arrivals.clear();
  return arrivals;
}

std::vector<double> smoothed_times(const std::vector<EnergyArrival>& arrivals) {
  std::vector<double> times;
  for (std::size_t i = 0; i < arrivals.size(); ++i) {
    std::vector<double> near;
    for (std::size_t j = i - std::min(i, median_reach); j < std::min(arrivals.size(), i + median_reach + 1); ++j) {
      near.push_back(arrivals[j].time);
    }
    times.push_back(median(near));
  }
  return times;
}

std::size_t apex_of(const std::vector<EnergyArrival>& arrivals) {
  const std::vector<double> times = smoothed_times(arrivals);
  // The median flattens the apex; its true place is the earliest of the traces that it covers.
  auto apex = static_cast<std::size_t>(std::ranges::min_element(times) - times.begin());
  for (std::size_t i = apex - std::min(apex, median_reach), end = std::min(times.size(), apex + median_reach + 2);
       i < end; ++i) {
    if (arrivals[i].time < arrivals[apex].time) apex = i;
  }
  return apex;
}

std::optional<double> energy_velocity(const std::vector<EnergyArrival>& arrivals) {
  if (arrivals.empty()) return std::nullopt;
  const double apex = arrivals[apex_of(arrivals)].receiver;
  const std::vector<double> distances =
      numbers_of(arrivals, [&](auto& arrival) { return std::abs(arrival.receiver - apex); });
  const std::vector<double> times = numbers_of(arrivals, &EnergyArrival::time);
  const double slowness = theil_sen_slope(distances, times, 0.001);
  const bool is_clear =
      slowness * std::ranges::max(distances) > 5.0 * robust_deviation(add_scaled(times, -slowness, distances));
  return is_clear ? std::optional(1.0 / slowness) : std::nullopt;
}

}  // namespace stratawave
