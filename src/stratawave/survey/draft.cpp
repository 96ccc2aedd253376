#include "stratawave/survey/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <set>
#include <utility>

#include "stratawave/formats/seismic/shots.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/survey/detail/gathers.hpp"
#include "stratawave/survey/detail/method_settings.hpp"
#include "stratawave/survey/detail/paths.hpp"
#include "stratawave/survey/detail/stations.hpp"
#include "stratawave/survey/noise_files.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;
using detail::toml_text;

/// Files that agree in all of this share a [[line.shots]] block.
struct Block {
  Component component = Component::vertical;
  bool opposite = false;
  bool needs_receivers = false;
  bool needs_interval = false;
  std::string sourceless_file;             ///< A shot with no source position gets a block of its own.
  std::optional<std::size_t> moved_group;  ///< Blows from one place, where the header stayed as the source moved.
  std::optional<double> found_source;
  bool is_source_rough = false;

  auto operator<=>(const Block&) const = default;
};

std::vector<fs::path> files_under(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code ignored;
  for (fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied, ignored), end;
       entry != end; entry.increment(ignored)) {
    const bool hidden = entry->path().filename().string().starts_with('.');
    if (hidden || entry.depth() >= 3 || fs::exists(entry->path() / "summary.json", ignored))
      entry.disable_recursion_pending();
    if (!hidden && entry->is_regular_file(ignored)) files.push_back(entry->path().lexically_relative(folder));
  }
  std::sort(files.begin(), files.end(), [](auto& a, auto& b) { return strverscmp(a.c_str(), b.c_str()) < 0; });
  return files;
}

/// The runs of letters in a path, in lower case.
std::set<std::string> words_in(const fs::path& file) {
  std::string text = lower_case((file.parent_path() / file.stem()).string());
  std::ranges::replace_if(text, [](char letter) { return letter < 'a' || letter > 'z'; }, ' ');
  const std::vector<std::string_view> words = split_at_any(text);
  return {words.begin(), words.end()};
}

bool repeats_a_receiver(const std::vector<RecordTrace>& shot) {
  if (!detail::has_header_receivers(shot)) return false;
  std::set<std::pair<double, std::optional<double>>> seen;
  return std::any_of(shot.begin(), shot.end(), [&](const RecordTrace& trace) {
    return !trace.auxiliary && !trace.in_line && !seen.emplace(trace.receiver->x, trace.receiver->y).second;
  });
}

std::vector<Block> blocks_for(const detail::RawShot& shot) {
  const std::vector<RecordTrace>& traces = shot.traces;
  const std::set<std::string> words = words_in(shot.file);
  const auto says = [&](std::initializer_list<const char*> hints) {
    return std::any_of(hints.begin(), hints.end(), [&](const char* hint) { return words.contains(hint); });
  };
  const Component named =
      says({"sh", "shear", "love", "malw", "transverse"}) ? Component::transverse : Component::vertical;
  std::set<Component> components;
  for (const RecordTrace& trace : traces) {
    if (!trace.auxiliary && !trace.in_line && !trace.horizontal) components.insert(trace.component.value_or(named));
  }
  if (components.empty() && std::ranges::any_of(traces, &RecordTrace::horizontal))
    components.insert(Component::transverse);
  const bool has_offsets = detail::has_header_offsets(traces);
  const bool has_source = (traces.front().source && !detail::holds_recorder_fix(traces)) || has_offsets;
  std::vector<Block> blocks;
  blocks.reserve(components.size());
  for (const Component component : components) {
    blocks.push_back({component, component == Component::transverse && says({"right", "minus", "neg"}),
                      (!detail::has_header_receivers(traces) && !has_offsets) ||
                          (components.size() == 1 && repeats_a_receiver(traces)),
                      !traces.front().sample_interval, has_source ? "" : shot.file.string()});
  }
  return blocks;
}

/// One pattern, if it catches just these files; otherwise their list.
std::string files_value(const fs::path& folder, const std::vector<fs::path>& files) {
  if (files.size() == 1) return toml_text(files.front());
  const std::string pattern = files.front().parent_path() / ("*" + files.front().extension().string());
  const std::vector<fs::path> caught = detail::matching_files(folder, pattern);
  if (std::equal(files.begin(), files.end(), caught.begin(), caught.end(),
                 [&](auto& a, auto& b) { return folder / a == b; })) {
    return toml_text(pattern);
  }
  std::string list = "[\n";
  for (const fs::path& file : files) list += fmt::format("  {},\n", toml_text(file));
  return list + "]";
}

std::string block_text(const Block& block, const std::string& files, Diagnostics& diagnostics) {
  std::string text = fmt::format(
      "\n[[line.shots]]\nfiles = {}\ncomponent = \"{}\"  # check: \"vertical\", or \"transverse\" for sideways blows\n",
      files, name_of(block.component));
  if (block.component == Component::transverse) {
    text += block.opposite ? "polarity = -1  # the opposite strike, going by the files' names\n"
                           : "# polarity = -1  # for the opposite strike, in a block of its own\n";
  }
  const auto ask = [&](bool lacking, const char* key, const char* example) {
    text += fmt::format("# {} = {}{}\n", key, example,
                        lacking ? "  # NEEDED: the headers do not give it" : "  # overrides the headers");
    if (lacking)
      diagnostics.warn("key_needed",
                       fmt::format("The headers do not give `{}`: fill it in where the file says NEEDED.", key));
  };
  if (block.found_source && !block.is_source_rough) {
    text += fmt::format(
        "source_m = {:.4g}  # check: found from the traces, since the header did not move with the source\n",
        *block.found_source);
  } else {
    ask(!block.sourceless_file.empty() || block.moved_group, "source_m",
        fmt::format("{:.4g}", block.found_source.value_or(-10.0)).c_str());
  }
  ask(block.needs_receivers, "receivers_m", "{ first = 0, spacing = 2 }");
  if (block.needs_interval) {
    ask(true, "sample_interval_s", "0.001");
    text += "# first_breaks = false  # if the first sample is not at the blow\n";
  }
  return text;
}

bool is_station_table(const fs::path& file) {
  const std::string extension = lower_case(file.extension().string());
  if (extension != ".csv" && extension != ".txt" && extension != ".tsv" && extension != ".xlsx") return false;
  try {
    Diagnostics ignored;
    CoordinateSystem crs;
    static_cast<void>(detail::path_through(detail::read_station_table(file, ignored), crs, ignored));
    return true;
  } catch (const InputError&) {
    return false;
  }
}

/// What a folder holds. Paths start from it.
struct FolderContent {
  std::map<Block, std::vector<fs::path>> blocks;
  std::vector<std::string> station_tables;
  std::string crs;                                  ///< For headers in degrees.
  std::map<fs::path, std::vector<fs::path>> noise;  ///< By their folder.
  std::vector<std::string> sensor_tables;
  bool are_sensors_named = false;
};

/// Whether a file is a long recording by the clock, which no shot is. Shorter noise is known by its traces.
bool is_long_recording(const Record& record, const fs::path& file, std::set<std::string>& names) {
  constexpr double longest_shot = 60.0;  // s
  const auto is_short = [](const RecordTrace& trace) {
    return static_cast<double>(trace.samples.size()) * trace.sample_interval.value_or(0.0) <= longest_shot;
  };
  if (std::ranges::all_of(record.traces, is_short)) return false;
  Diagnostics ignored;
  bool is_long = false;
  for (const RecordedSensor& recorded : read_noise_files(std::array{file}, {}, ignored)) {
    for (const NoiseChannel& channel : recorded.sensor.channels) {
      if (std::ranges::none_of(spans_of(channel), [](const TimeSpan& span) { return span.length() > longest_shot; }))
        continue;
      is_long = true;
      const std::string name = lower_case(recorded.sensor.name);
      for (const std::string_view part : split_at_any(name, ".")) names.emplace(part);
    }
  }
  return is_long;
}

/// Moves the tables whose rows are named after the sensors out of the stations' tables.
void find_sensor_tables(const fs::path& folder, const std::set<std::string>& names, FolderContent& content) {
  std::erase_if(content.station_tables, [&](const std::string& table) {
    Diagnostics ignored;
    const bool of_sensors = std::ranges::any_of(
        detail::read_station_table(folder / table, ignored),
        [&](const auto& row) { return names.contains(lower_case(row.name.substr(row.name.rfind('.') + 1))); });
    if (of_sensors) content.sensor_tables.push_back(table);
    return of_sensors;
  });
}

FolderContent survey_folder(const fs::path& folder, Diagnostics& diagnostics) {
  FolderContent content;
  const ShotSet everything;
  std::vector<detail::RawShot> shots;
  std::set<std::string> sensor_names;
  for (const fs::path& file : files_under(folder)) {
    if (!looks_like_record(folder / file)) {
      if (is_station_table(folder / file)) content.station_tables.push_back(file);
      continue;
    }
    try {
      const std::size_t earlier = shots.size();
      Record record = read_record(folder / file);
      if (record.traces.front().sample_interval && is_long_recording(record, folder / file, sensor_names)) {
        content.noise[file.parent_path()].push_back(file);
        content.are_sensors_named |= !record.traces.front().sensor.empty();
        continue;
      }
      detail::add_shots_of(std::move(record), file, everything, shots);
      // Shots that are known by their times still need their lengths.
      for (detail::RawShot& shot : std::span(shots).subspan(earlier)) {
        for (RecordTrace& trace : shot.traces) {
          if (!trace.start_time) trace.samples = std::vector<double>();
        }
      }
    } catch (const InputError& fault) {
      diagnostics.warn("unreadable_record", fmt::format("Left out: {}", fault.what()));
    }
  }
  find_sensor_tables(folder, sensor_names, content);
  std::set<fs::path> listed;
  for (const detail::RawShot& shot : shots) {
    if (!listed.insert(shot.file).second) continue;
    if (const auto& place = shot.traces.front().receiver;
        place && place->angular && detail::has_header_receivers(shot.traces))
      content.crs = utm_zone_of({place->y.value_or(0.0), place->x});
    for (const Block& block : blocks_for(shot)) {
      std::vector<fs::path>& files = content.blocks[block];
      files.push_back(shot.file);
      files.insert(files.end(), shot.other_files.begin(), shot.other_files.end());
    }
  }
  return content;
}

SurveyDraft draft_of(const fs::path& folder, const FolderContent& content) {
  SurveyDraft draft;
  const std::vector<std::string>& tables = content.station_tables;
  draft.text = fmt::format(
      "# Distances are in metres along the line, and paths start from this file's folder.\n"
      "# `stratawave keys` lists every key; `stratawave check` shows how this file is understood.\n"
      "name = {}\n{}\n\n[[line]]\nname = \"L1\"\n"
      "{}stations = {}  # distance_m, x and y (or latitude and longitude), elevation_m\n"
      "# water_table_m = 2.5  # otherwise found from V_PH\n"
      "# density = [{{ top_m = 0, kg_m3 = 1750 }}, {{ top_m = 2.5, kg_m3 = 2000 }}]\n",
      toml_text(fs::weakly_canonical(folder).filename()),
      content.crs.empty()
          ? "# crs = \"EPSG:32639\"  # of the stations' x and y; without it, a local grid"
          : fmt::format("crs = \"{}\"  # the UTM zone of the headers' latitudes and longitudes", content.crs),
      tables.size() == 1 ? "" : "# ", toml_text(tables.empty() ? "stations.csv" : tables.front()));
  for (const auto& [block, files] : content.blocks) {
    if (!files.empty()) draft.text += block_text(block, files_value(folder, files), draft.diagnostics);
  }
  for (const auto& [place, files] : content.noise) {
    draft.text += fmt::format("\n[[line.passive]]  # ambient noise; each array needs a block of its own\nfiles = {}\n",
                              files_value(folder, files));
    const std::vector<std::string>& known = content.sensor_tables;
    const auto beside =
        std::ranges::find_if(known, [&, &own = place](const fs::path& table) { return table.parent_path() == own; });
    const bool is_needed = known.empty() && content.are_sensors_named;
    draft.text += known.empty()
                      ? fmt::format("# sensors = \"sensors.csv\"  # {}name, and x and y or latitude and longitude\n",
                                    is_needed ? "NEEDED: " : "")
                      : fmt::format("sensors = {}\n", toml_text(beside == known.end() ? known.front() : *beside));
    if (is_needed)
      draft.diagnostics.warn("key_needed", "The records do not give `sensors`: fill it in where the file says NEEDED.");
  }
  return draft;
}

/// Reads the records as the draft has them. Noise goes into blocks of its own, and blows whose source moved get their
/// own.
void revise_by_traces(const fs::path& folder, FolderContent& content, Diagnostics& diagnostics) {
  const Survey survey = detail::parse_survey(draft_of(folder, content).text, folder / "survey.toml");
  LineData data{.path = survey.lines.front().path};
  std::vector<fs::path> noise;
  const std::vector<detail::BlowSet> sets = detail::load_blows(survey, survey.lines.front(), data, &noise);
  std::map<std::pair<fs::path, Component>, Block> moved;
  std::size_t count = 0;
  for (const detail::BlowSet& set : sets) {
    // A file of many shots would need `records` as well.
    if (set.groups.size() < 2 || !set.shots.front().label.empty()) continue;
    for (const ShotGroup& group : set.groups) {
      const bool is_as_stated = &group == &set.groups.front();
      for (const std::size_t i : group.members) {
        if (!is_as_stated)
          moved[{set.shots[i].file, set.shots[i].set->component}] = {
              .moved_group = count, .found_source = group.source, .is_source_rough = !group.is_within_spread};
      }
      ++count;
    }
    diagnostics.warn(
        "source_moves",
        fmt::format(
            "The source moves and the header does not: the blows that state {:g} m come from {} places. Each has a "
            "block with the `source_m` that its traces suggest. Check those against the field notes.",
            set.blows.front().gather.source, set.groups.size()));
  }
  for (const auto& [block, files] : std::exchange(content.blocks, {})) {
    for (const fs::path& file : files) {
      if (std::ranges::count(noise, folder / file) > 0) {
        if (std::vector<fs::path>& own = content.noise[file.parent_path()]; std::ranges::count(own, file) == 0)
          own.push_back(file);
        continue;
      }
      Block own = block;
      if (const auto found = moved.find({folder / file, block.component}); found != moved.end()) {
        own.moved_group = found->second.moved_group;
        own.found_source = found->second.found_source;
        own.is_source_rough = found->second.is_source_rough;
      }
      content.blocks[own].push_back(file);
    }
  }
}

}  // namespace

SurveyDraft draft_survey(const fs::path& folder) {
  if (!fs::is_directory(folder))
    throw InputError(folder.string(), "", "there is no such folder", "Name the folder that holds the records");
  Diagnostics diagnostics;
  FolderContent content = survey_folder(folder, diagnostics);
  if (content.blocks.empty() && content.noise.empty()) {
    const std::string_view first =
        diagnostics.warnings.empty() ? "" : std::string_view(diagnostics.warnings.front().message);
    throw InputError(folder.string(), "",
                     first.empty()
                         ? "the folder holds no shot record"
                         : fmt::format("none of its records can be read. {}", first.substr(0, first.size() - 1)),
                     "Name a folder of SEG-2, SEG-Y, SU, miniSEED, SAC or column files; `stratawave info` tells what "
                     "is wrong with one");
  }
  SurveyDraft draft = draft_of(folder, content);
  try {
    if (!draft.diagnostics.has("key_needed")) {
      revise_by_traces(folder, content, diagnostics);
      draft = draft_of(folder, content);
      const Survey survey = detail::parse_survey(draft.text, folder / "survey.toml");
      static_cast<void>(load_line(survey, survey.lines.front()));
    }
  } catch (const InputError& fault) {
    diagnostics.warn("draft_refused", fmt::format("The file cannot be run as it is. {}", fault.what()));
  }
  draft.diagnostics.append(diagnostics);
  draft.diagnostics.assume("one_line",
                           "All records are taken to lie on one line. Their component is a guess unless the "
                           "headers state it: check each `component`.");
  return draft;
}

}  // namespace stratawave
