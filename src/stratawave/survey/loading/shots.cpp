#include "stratawave/survey/detail/shots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <tuple>

#include "stratawave/core/parallel.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/formats/seismic/shots.hpp"
#include "stratawave/survey/detail/sensor_order.hpp"

namespace stratawave::detail {
namespace {

namespace fs = std::filesystem;

void scale(std::optional<Position>& position, double factor) {
  if (!position || position->angular) return;
  position->x *= factor;
  if (position->y) *position->y *= factor;
  if (position->z) *position->z *= factor;
}

void refuse_beyond(const std::vector<int>& wanted, std::size_t count, std::string_view key, std::string_view noun,
                   const RawShot& shot) {
  for (const int number : wanted) {
    if (static_cast<std::size_t>(number) <= count) continue;
    throw shot.error(fmt::format("it has {}, but `{}` asks for number {}", counted(count, noun), key, number),
                     fmt::format("Correct `{}` in the survey file ({})", key, shot.set->place));
  }
}

/// Without `channels`, the headers' word on each trace decides: auxiliary traces and other components are passed over.
std::vector<RecordTrace> choose_channels(std::vector<RecordTrace> traces, const RawShot& shot) {
  const ShotSet& set = *shot.set;
  refuse_beyond(set.channels, traces.size(), "channels", "trace", shot);
  refuse_beyond(set.dead_channels, traces.size(), "dead_channels", "trace", shot);
  refuse_beyond(set.reversed_channels, traces.size(), "reversed_channels", "trace", shot);
  int channel = 0;
  for (RecordTrace& trace : traces) {
    trace.channel = ++channel;
    const double factor = set.header_unit.value_or(trace.length_unit) / trace.length_unit;
    trace.length_unit *= factor;
    trace.unit_stated |= set.header_unit.has_value();
    scale(trace.source, factor);
    scale(trace.receiver, factor);
    if (trace.offset) *trace.offset *= factor;
  }
  if (set.channels.empty()) {
    const bool crossline = std::ranges::count(traces, Component::transverse, &RecordTrace::component) > 0;
    const bool has_own = std::ranges::count(traces, set.component, &RecordTrace::component) > 0;
    std::erase_if(traces, [&](const RecordTrace& trace) {
      return trace.auxiliary || trace.in_line || trace.component.value_or(set.component) != set.component ||
             (trace.horizontal && (has_own || set.component == Component::vertical));
    });
    std::set<std::string> sensors;
    for (const RecordTrace& trace : traces) {
      if (!trace.horizontal || trace.sensor.empty() || sensors.insert(trace.sensor).second) continue;
      throw shot.error(
          fmt::format(
              "sensor {} has two horizontal components, and the headers do not say which points across the line",
              trace.sensor),
          "Name those traces with `channels`, or narrow `files`");
    }
    if (traces.empty()) {
      throw shot.error(fmt::format("its headers mark no trace as a {} geophone{}", name_of(set.component),
                                   crossline ? ": they are transverse" : ""),
                       "Correct `component`, or name the traces to use with `channels`");
    }
    return traces;
  }
  std::vector<RecordTrace> chosen;
  chosen.reserve(set.channels.size());
  for (const int wanted : set.channels) chosen.push_back(std::move(traces[wanted - 1]));
  return chosen;
}

/// Whether the survey file gives what a reader's finding asks for.
bool is_answered(std::string_view code, const ShotSet& set) {
  const bool is_placed = set.sources && set.receivers;
  if (code == "length_unit") return set.header_unit || is_placed;
  if (code == "coarse_coordinates") return is_placed;
  if (code == "no_trigger_time") return set.first_sample || !set.first_breaks;
  if (code == "reversed_delay") return set.first_sample.has_value();
  return (code == "rounded_interval" || code == "interval_conflict") && set.sample_interval;
}

/// A trace that two patterns both catch would count twice in its stack, or cancel itself.
void refuse_repeats(const std::vector<RawShot>& shots, const Survey& survey) {
  std::set<std::tuple<fs::path, std::string, int>> seen;
  for (const RawShot& shot : shots) {
    const fs::path file = fs::weakly_canonical(shot.file);
    for (const RecordTrace& trace : shot.traces) {
      if (seen.emplace(file, shot.label, trace.channel).second) continue;
      throw InputError(survey.file.string(), shot.set->place,
                       fmt::format("channel {} of {} is used twice", trace.channel, shot.file.filename().string()),
                       "Narrow `files`, or give each block its own `channels`");
    }
  }
}

/// Files with neither a name nor a date all seem recorded together, and an even spread takes any number of them.
void warn_of_blind_joins(const std::vector<RawShot>& shots, const ShotSet& set, Diagnostics& diagnostics) {
  // A clock that was never set counts from the start of 1970, s.
  constexpr double first_day = 86400.0;
  if (!set.receivers || !set.receivers->listed.empty() || !set.channels.empty()) return;
  for (const RawShot& shot : shots) {
    const RecordTrace& first = shot.traces.front();
    if (shot.other_files.empty() || !first.sensor.empty() || first.start_time > first_day) continue;
    diagnostics.warn(
        "undated_files",
        fmt::format("{} to {}: these files name no sensor and no date, and were taken as one blow on {}. If they are "
                    "several blows, give each a folder of its own; if not, confirm the number with `channels`.",
                    shot.file.filename().string(), shot.other_files.back().filename().string(),
                    counted(shot.traces.size(), "geophone")));
  }
}

}  // namespace

void add_shots_of(Record record, const fs::path& file, const ShotSet& set, std::vector<RawShot>& shots) {
  auto groups = split_into_shots(std::move(record.traces));
  refuse_beyond(set.records, groups.size(), "records", "shot", {&set, file});
  std::vector<int> wanted = set.records;
  if (wanted.empty()) {
    wanted.resize(groups.size());
    std::iota(wanted.begin(), wanted.end(), 1);
  }
  for (const int number : wanted) {
    std::vector<RecordTrace>& traces = groups[number - 1];
    const auto partner = std::ranges::find_if(shots, [&](const RawShot& shot) {
      const bool is_told_apart = !traces.front().sensor.empty() || shot.file.parent_path() == file.parent_path();
      return shot.file != file && is_told_apart && are_one_shot(shot.traces, traces);
    });
    if (partner == shots.end()) {
      shots.push_back(
          {&set, file, groups.size() > 1 ? fmt::format("shot {}", number) : "", shots.size(), std::move(traces)});
      continue;
    }
    std::ranges::move(traces, std::back_inserter(partner->traces));
    partner->other_files.push_back(file);
  }
}

bool holds_recorder_fix(const std::vector<RecordTrace>& traces) {
  const auto& first = traces.front().receiver;
  return first && first->x != 0.0 && first->y.value_or(0.0) != 0.0 && traces.size() > 1 && traces.back().receiver &&
         !has_header_receivers(traces);
}

bool has_header_receivers(const std::vector<RecordTrace>& traces) {
  const auto& first = traces.front().receiver;
  // No spread is as short as this, unless its numbers are degrees.
  const double same_place = first && first->angular ? 1e-7 : 0.01;
  return std::ranges::all_of(traces, [](auto& trace) { return trace.receiver.has_value(); }) &&
         std::ranges::any_of(traces, [&](auto& trace) {
           return std::hypot(trace.receiver->x - first->x, trace.receiver->y.value_or(0.0) - first->y.value_or(0.0)) >
                  same_place;
         });
}

bool has_header_offsets(const std::vector<RecordTrace>& traces) {
  return std::ranges::any_of(
      traces, [&](auto& trace) { return trace.offset.value_or(0.0) != traces.front().offset.value_or(0.0); });
}

std::vector<RawShot> read_raw_shots(const Survey& survey, const SurveyLine& line, Diagnostics& diagnostics) {
  std::vector<RawShot> shots;
  // One instrument's quirk shows in every file, and is said once.
  using FilesByFinding = std::map<std::pair<std::string, std::string>, std::vector<std::string>>;
  FilesByFinding assumed;
  FilesByFinding doubted;
  for (const ShotSet& set : line.shots) {
    std::vector<Record> records(set.files.size());
    parallel_for(records.size(), [&](std::size_t i) { records[i] = read_record(set.files[i], set.reading); });
    std::vector<RawShot> own;
    for (std::size_t i = 0; i < records.size(); ++i) {
      const Diagnostics& found = records[i].diagnostics;
      for (const auto& [code, message] : found.assumptions) {
        if (!is_answered(code, set)) assumed[{code, message}].push_back(set.files[i].filename());
      }
      for (const auto& [code, message] : found.warnings) {
        if (!is_answered(code, set)) doubted[{code, message}].push_back(set.files[i].filename());
      }
      add_shots_of(std::move(records[i]), set.files[i], set, own);
    }
    order_sensors(own, diagnostics);
    warn_of_blind_joins(own, set, diagnostics);
    const std::size_t count = own.size();
    for (RawShot& shot : own) {
      shot.traces = choose_channels(std::move(shot.traces), shot);
      if (const std::vector<std::string> late = start_together(shot.traces); !late.empty()) {
        doubted[{"late_sensor",
                 fmt::format("The record of {} starts after the others, and was left out.", list_in_words(late))}]
            .push_back(shot.file.filename());
      }
      shots.push_back(std::move(shot));
    }
    if (set.sources && set.sources->listed.size() > 1 && set.sources->listed.size() != count) {
      throw InputError(survey.file.string(), set.place,
                       fmt::format("`source_m` lists {} for {}", counted(set.sources->listed.size(), "position"),
                                   counted(count, "shot")),
                       "Give one position for all, or one for each");
    }
  }
  for (const auto& [entry, files] : assumed)
    diagnostics.assume(entry.first, list_in_words(files, 3) + ": " + entry.second);
  for (const auto& [entry, files] : doubted)
    diagnostics.warn(entry.first, list_in_words(files, 3) + ": " + entry.second);
  refuse_repeats(shots, survey);
  return shots;
}

}  // namespace stratawave::detail
