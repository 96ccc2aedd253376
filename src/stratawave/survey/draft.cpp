#include "stratawave/survey/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <set>
#include <utility>

#include "stratawave/formats/seismic/shots.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/survey/detail/paths.hpp"
#include "stratawave/survey/detail/shots.hpp"
#include "stratawave/survey/detail/stations.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;

/// Files that agree in all of this share a [[line.shots]] block.
struct Block {
  Component component = Component::vertical;
  bool opposite = false;
  bool needs_receivers = false;
  bool needs_interval = false;
  std::string sourceless_file;  ///< A file with no source position gets a block of its own.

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

bool repeats_a_receiver(const Record& record) {
  if (!detail::has_header_receivers(record.traces)) return false;
  std::set<std::pair<double, std::optional<double>>> seen;
  const std::vector<RecordTrace> shot = split_into_shots(record.traces).front();
  return std::any_of(shot.begin(), shot.end(), [&](const RecordTrace& trace) {
    return !trace.auxiliary && !trace.in_line && !seen.emplace(trace.receiver->x, trace.receiver->y).second;
  });
}

std::vector<Block> blocks_for(const fs::path& file, const Record& record) {
  const std::set<std::string> words = words_in(file);
  const auto says = [&](std::initializer_list<const char*> hints) {
    return std::any_of(hints.begin(), hints.end(), [&](const char* hint) { return words.contains(hint); });
  };
  const Component named =
      says({"sh", "shear", "love", "malw", "transverse"}) ? Component::transverse : Component::vertical;
  std::set<Component> components;
  for (const RecordTrace& trace : record.traces) {
    if (!trace.auxiliary && !trace.in_line) components.insert(trace.component.value_or(named));
  }
  const bool has_offsets = detail::has_header_offsets(record.traces);
  std::vector<Block> blocks;
  blocks.reserve(components.size());
  for (const Component component : components) {
    blocks.push_back({component, component == Component::transverse && says({"right", "minus", "neg"}),
                      (!detail::has_header_receivers(record.traces) && !has_offsets) ||
                          (components.size() == 1 && repeats_a_receiver(record)),
                      !record.traces.front().sample_interval,
                      record.traces.front().source || has_offsets ? "" : file.string()});
  }
  return blocks;
}

std::string toml_text(const std::string& text) {
  std::string result = "\"";
  for (const char letter : text) {
    const bool plain = static_cast<unsigned char>(letter) >= ' ' && letter != '"' && letter != '\\';
    result += plain ? std::string(1, letter) : fmt::format("\\u{:04x}", static_cast<int>(letter));
  }
  return result + '"';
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
  ask(!block.sourceless_file.empty(), "source_m", "-10");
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

}  // namespace

SurveyDraft draft_survey(const fs::path& folder) {
  if (!fs::is_directory(folder))
    throw InputError(folder.string(), "", "there is no such folder", "Name the folder that holds the records");
  SurveyDraft draft;
  std::map<Block, std::vector<fs::path>> blocks;
  std::vector<std::string> station_tables;
  for (const fs::path& file : files_under(folder)) {
    if (!looks_like_record(folder / file)) {
      if (is_station_table(folder / file)) station_tables.push_back(file);
      continue;
    }
    try {
      for (const Block& block : blocks_for(file, read_record(folder / file))) blocks[block].push_back(file);
    } catch (const InputError& fault) {
      draft.diagnostics.warn("unreadable_record", fmt::format("Left out: {}", fault.what()));
    }
  }
  if (blocks.empty()) {
    throw InputError(
        folder.string(), "",
        draft.diagnostics.warnings.empty() ? "the folder holds no shot record" : "none of its records can be read",
        "Name a folder of SEG-2, SEG-Y, SU or column-text files; `stratawave info` tells what is wrong with one");
  }
  draft.text = fmt::format(
      "# Distances are in metres along the line, and paths start from this file's folder.\n"
      "# `stratawave keys` lists every key; `stratawave check` shows how this file is understood.\n"
      "name = {}\n# crs = \"EPSG:32639\"  # of the stations' x and y; without it, a local grid\n\n[[line]]\nname = "
      "\"L1\"\n"
      "{}stations = {}  # distance_m, x and y (or latitude and longitude), elevation_m\n"
      "# water_table_m = 2.5  # otherwise found from V_PH\n"
      "# density = [{{ top_m = 0, kg_m3 = 1750 }}, {{ top_m = 2.5, kg_m3 = 2000 }}]\n",
      toml_text(fs::weakly_canonical(folder).filename()), station_tables.size() == 1 ? "" : "# ",
      toml_text(station_tables.empty() ? "stations.csv" : station_tables.front()));
  for (const auto& [block, files] : blocks)
    draft.text += block_text(block, files_value(folder, files), draft.diagnostics);
  draft.diagnostics.assume("one_line",
                           "All records are taken to lie on one line. Their component is a guess unless the "
                           "headers state it: check each `component`.");
  return draft;
}

}  // namespace stratawave
