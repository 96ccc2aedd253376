#include "stratawave/survey/detail/sensor_order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "stratawave/core/wording.hpp"

namespace stratawave::detail {
namespace {

using SensorChannel = std::pair<std::string, std::string>;

SensorChannel sensor_channel_of(const RecordTrace& trace) { return {trace.sensor, trace.sensor_channel}; }

/// The number of each sensor, if the names differ in one number alone and those nearly count up, as serial numbers
/// seldom do. Else nothing.
std::map<std::string, long> station_numbers_of(const std::vector<RecordTrace>& traces) {
  constexpr const char* digits = "0123456789";
  constexpr std::size_t most_digits = 6;
  const std::string& first = traces.front().sensor;
  std::size_t start = first.size();
  for (const RecordTrace& trace : traces) {
    if (trace.sensor == first) continue;
    start = std::min(start, static_cast<std::size_t>(std::ranges::mismatch(first, trace.sensor).in1 - first.begin()));
  }
  start = start == 0 ? 0 : first.find_last_not_of(digits, start - 1) + 1;
  std::map<std::string, long> numbers;
  std::set<long> distinct;
  std::set<std::string> endings;
  for (const RecordTrace& trace : traces) {
    const std::size_t end = std::min(trace.sensor.find_first_not_of(digits, start), trace.sensor.size());
    if (end <= start || end - start > most_digits) return {};
    distinct.insert(numbers[trace.sensor] = std::stol(trace.sensor.substr(start, end - start)));
    endings.insert(trace.sensor.substr(end));
  }
  if (endings.size() > 1 || *distinct.rbegin() - *distinct.begin() >= 2 * std::ssize(distinct)) return {};
  return numbers;
}

/// One trace, without its samples, for each channel of any of the shots.
std::vector<RecordTrace> roster_of(std::span<RawShot> shots) {
  std::vector<RecordTrace> roster;
  std::set<SensorChannel> listed;
  const auto add = [&](const RawShot& shot) {
    for (const RecordTrace& trace : shot.traces) {
      if (!listed.insert(sensor_channel_of(trace)).second) continue;
      roster.push_back({.receiver = trace.receiver,
                        .marked_dead = true,
                        .component = trace.component,
                        .in_line = trace.in_line,
                        .horizontal = trace.horizontal,
                        .sensor = trace.sensor,
                        .sensor_channel = trace.sensor_channel});
    }
  };
  add(*std::ranges::max_element(shots, {}, [](const RawShot& shot) { return shot.traces.size(); }));
  std::ranges::for_each(shots, add);
  return roster;
}

void add_absent_sensors(RawShot& shot, const std::vector<RecordTrace>& roster, std::set<std::string>& absent) {
  for (RecordTrace trace : roster) {
    if (std::ranges::count(shot.traces, sensor_channel_of(trace), sensor_channel_of) > 0) continue;
    const RecordTrace& other = shot.traces.front();
    trace.samples.resize(other.samples.size());
    trace.sample_interval = other.sample_interval;
    trace.first_sample = other.first_sample;
    trace.start_time = other.start_time;
    trace.source = other.source;
    absent.insert(trace.sensor);
    shot.traces.push_back(std::move(trace));
  }
}

/// Whether the source is between the end sensor and the next, as it is if that makes their gap like the following one.
/// The distances are from that end on.
template <typename Iterator>
bool is_inside_end(const Iterator& distance) {
  // A spread is taped more evenly than this.
  constexpr double uneven_share = 0.1;
  const double spacing = distance[2] - distance[1];
  const double misfit = std::abs(distance[1] + distance[0] - spacing);
  return misfit < uneven_share * spacing && misfit < std::abs(distance[1] - distance[0] - spacing);
}

/// Distances fall towards the source and rise beyond it.
void sign_offsets(std::vector<RecordTrace>& traces) {
  if (!std::ranges::all_of(traces, [](const RecordTrace& trace) { return trace.offset >= 0.0; })) return;
  std::vector<double> distances;
  std::vector<std::size_t> starts;  // Of each sensor's traces, and their end.
  for (std::size_t i = 0; i < traces.size(); ++i) {
    if (i > 0 && traces[i].sensor == traces[i - 1].sensor) continue;
    distances.push_back(*traces[i].offset);
    starts.push_back(i);
  }
  starts.push_back(traces.size());
  const auto nearest = static_cast<std::size_t>(std::ranges::min_element(distances) - distances.begin());
  const bool has_spacing = distances.size() > 2;
  bool is_before = false;
  if (nearest == 0) {
    is_before = has_spacing && is_inside_end(distances.begin());
  } else if (nearest + 1 == distances.size()) {
    is_before = !has_spacing || !is_inside_end(distances.rbegin());
  } else {
    is_before = distances[nearest + 1] < distances[nearest - 1];
  }
  for (RecordTrace& trace : std::span(traces).first(starts[is_before ? nearest + 1 : nearest])) *trace.offset *= -1.0;
}

/// A recorder of many channels may be one station, whose channel codes then name the geophones.
bool is_one_recorder(const RawShot& shot) {
  std::set<std::string> codes;
  for (const RecordTrace& trace : shot.traces) {
    if (trace.sensor != shot.traces.front().sensor || trace.horizontal || trace.sensor_channel.empty()) return false;
    codes.insert(trace.sensor_channel);
  }
  return codes.size() > 1 && codes.size() == shot.traces.size();
}

void name_by_channel(std::span<RawShot> shots) {
  for (RawShot& shot : shots) {
    for (RecordTrace& trace : shot.traces) trace.sensor = trace.sensor_channel;
  }
}

void report_order(const std::vector<RecordTrace>& roster, const std::map<std::string, long>& numbers,
                  const Distances& receivers, Diagnostics& diagnostics) {
  diagnostics.assume("sensor_order",
                     fmt::format("`receivers_m` places the sensors in the order of their {}, from {} to {}.",
                                 numbers.empty() ? "files" : "numbers", roster.front().sensor, roster.back().sensor));
  if (!numbers.empty() && receivers.listed.size() != numbers.size() &&
      numbers.at(roster.back().sensor) - numbers.at(roster.front().sensor) >= std::ssize(numbers)) {
    diagnostics.warn("channel_gap",
                     "The sensors' numbers have a gap, and `receivers_m` places them as if they had none. If a "
                     "sensor is missing, list the places of the others.");
  }
}

}  // namespace

void order_sensors(std::span<RawShot> shots, Diagnostics& diagnostics) {
  if (std::ranges::all_of(shots, is_one_recorder)) name_by_channel(shots);
  const auto is_named = [](const RawShot& shot) {
    return std::ranges::count(shot.traces, std::string(), &RecordTrace::sensor) == 0 &&
           shot.traces.front().sensor != shot.traces.back().sensor;
  };
  if (shots.empty() || !std::ranges::all_of(shots, is_named)) return;
  const ShotSet& set = *shots.front().set;
  std::vector<RecordTrace> roster = roster_of(shots);
  const std::map<std::string, long> numbers = station_numbers_of(roster);
  if (!numbers.empty()) std::ranges::stable_sort(roster, {}, [&](auto& trace) { return numbers.at(trace.sensor); });
  std::map<SensorChannel, std::size_t> places;
  for (const RecordTrace& trace : roster) places.emplace(sensor_channel_of(trace), places.size());
  const bool has_whole_shot =
      std::ranges::any_of(shots, [&](const RawShot& shot) { return shot.traces.size() >= roster.size(); });
  if (set.receivers && numbers.empty() && !has_whole_shot) {
    throw shots.front().error("no shot has all the sensors of its block, and their names do not give their order",
                              "Give each set of sensors a [[line.shots]] block with its own `receivers_m`");
  }
  std::set<std::string> absent;
  for (RawShot& shot : shots) {
    if (set.receivers) add_absent_sensors(shot, roster, absent);
    std::ranges::stable_sort(shot.traces, {}, [&](auto& trace) { return places.at(sensor_channel_of(trace)); });
    sign_offsets(shot.traces);
  }
  if (!set.receivers) return;
  report_order(roster, numbers, *set.receivers, diagnostics);
  if (!absent.empty()) {
    diagnostics.warn("absent_sensor", fmt::format("Some shots have no trace of {}. The others keep their places.",
                                                  list_in_words({absent.begin(), absent.end()})));
  }
}

void order_sensors(std::span<RecordedSensor> sensors, const Distances& receivers, Diagnostics& diagnostics) {
  if (sensors.empty() || !std::ranges::all_of(sensors, &RecordedSensor::is_named)) return;
  std::vector<RecordTrace> roster;
  for (const RecordedSensor& one : sensors) roster.push_back({.sensor = one.sensor.name});
  const std::map<std::string, long> numbers = station_numbers_of(roster);
  if (!numbers.empty()) {
    std::ranges::stable_sort(roster, {}, [&](const RecordTrace& trace) { return numbers.at(trace.sensor); });
    std::ranges::stable_sort(sensors, {}, [&](const RecordedSensor& one) { return numbers.at(one.sensor.name); });
  }
  report_order(roster, numbers, receivers, diagnostics);
}

}  // namespace stratawave::detail
