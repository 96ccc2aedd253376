#include "stratawave/formats/seismic/shots.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/numerics/statistics.hpp"
#include "stratawave/signal/resample.hpp"

namespace stratawave {
namespace {

bool is_timed(const RecordTrace& trace) { return trace.start_time && trace.sample_interval; }

double end_time(const RecordTrace& trace) {
  return *trace.start_time + static_cast<double>(trace.samples.size() - 1) * *trace.sample_interval;
}

bool is_same_channel(const RecordTrace& first, const RecordTrace& second) {
  return !first.sensor.empty() && first.sensor == second.sensor && first.sensor_channel == second.sensor_channel;
}

/// `room` is the number of samples that gaps may still take, so that a small file cannot ask for much memory.
void add_stretch(std::vector<RecordTrace>& shot, RecordTrace trace, double& room) {
  const auto gap_after = [&](const RecordTrace& other) {
    return (*trace.start_time - end_time(other)) / *trace.sample_interval;
  };
  const auto earlier = std::ranges::find_if(shot, [&](const RecordTrace& other) {
    return is_same_channel(other, trace) && other.sample_interval == trace.sample_interval && gap_after(other) > 0.0 &&
           gap_after(other) < room;
  });
  if (earlier == shot.end()) return shot.push_back(std::move(trace));
  room -= gap_after(*earlier);
  const auto first = std::lround((*trace.start_time - *earlier->start_time) / *trace.sample_interval);
  earlier->samples.resize(static_cast<std::size_t>(first), earlier->samples.back());
  earlier->samples.insert(earlier->samples.end(), trace.samples.begin(), trace.samples.end());
}

std::vector<std::vector<RecordTrace>> split_by_time(std::vector<RecordTrace> traces) {
  std::ranges::stable_sort(traces, {}, &RecordTrace::start_time);
  std::vector<std::vector<RecordTrace>> shots;
  double end = -HUGE_VAL;
  double room = 0.0;
  for (const RecordTrace& trace : traces) room += static_cast<double>(trace.samples.size());
  for (RecordTrace& trace : traces) {
    if (*trace.start_time > end) shots.emplace_back();
    end = std::max(end, end_time(trace));
    add_stretch(shots.back(), std::move(trace), room);
  }
  for (std::vector<RecordTrace>& shot : shots) std::ranges::stable_sort(shot, {}, &RecordTrace::channel);
  return shots;
}

}  // namespace

bool are_one_shot(const std::vector<RecordTrace>& first, const std::vector<RecordTrace>& second) {
  const RecordTrace& one = first.front();
  const RecordTrace& other = second.front();
  // Files that each hold a spread of nameless traces are shots that were given no true time.
  if (!is_timed(one) || !is_timed(other) || (other.sensor.empty() && second.size() > 1)) return false;
  return *one.start_time <= end_time(other) && *other.start_time <= end_time(one) && one.source == other.source &&
         std::ranges::find_first_of(first, second, is_same_channel) == first.end();
}

std::vector<std::string> start_together(std::vector<RecordTrace>& shot) {
  if (shot.empty() || !std::ranges::all_of(shot, is_timed)) return {};
  std::vector<double> starts;
  starts.reserve(shot.size());
  for (const RecordTrace& trace : shot) starts.push_back(*trace.start_time);
  // Recorders that sample on their own clocks differ by up to a sample.
  const double usual = median(starts) + *shot.front().sample_interval;
  const auto latest = std::ranges::max_element(
      shot, {}, [&](const RecordTrace& trace) { return *trace.start_time <= usual ? *trace.start_time : -HUGE_VAL; });
  const double start = *latest->start_time;
  const double first_sample = latest->first_sample;
  std::vector<std::string> late;
  for (RecordTrace& trace : shot) {
    // Times since 1970 hold no more than the microsecond.
    const double lead = std::round(1e6 * (start - *trace.start_time)) / 1e6 / *trace.sample_interval;
    const double count = std::max(1.0, std::floor(static_cast<double>(trace.samples.size()) - lead + 1e-6));
    if (lead > 0.0) trace.samples = resample(trace.samples, lead, 1.0, static_cast<std::size_t>(count));
    if (lead < 0.0) late.push_back(trace.sensor);
    trace.marked_dead |= lead < 0.0;
    trace.start_time = start;
    trace.first_sample = first_sample;
  }
  return late;
}

std::vector<std::vector<RecordTrace>> split_into_shots(std::vector<RecordTrace> traces) {
  if (std::ranges::all_of(traces, is_timed)) return split_by_time(std::move(traces));
  // Some writers number every trace as a record of its own, or move the source with the receiver.
  const auto marks_shots = [&](auto member) {
    std::size_t changes = 0;
    for (std::size_t i = 1; i < traces.size(); ++i) changes += traces[i].*member != traces[i - 1].*member ? 1 : 0;
    return 2 * changes < traces.size();
  };
  const bool by_number = marks_shots(&RecordTrace::shot);
  const bool by_source = marks_shots(&RecordTrace::source);
  std::vector<std::vector<RecordTrace>> shots;
  for (RecordTrace& trace : traces) {
    const RecordTrace* last = shots.empty() ? nullptr : &shots.back().back();
    if (last == nullptr || (by_number && trace.shot != last->shot) ||
        (by_source && !trace.auxiliary && !last->auxiliary && trace.source != last->source)) {
      shots.emplace_back();
    }
    shots.back().push_back(std::move(trace));
  }
  return shots;
}

}  // namespace stratawave
