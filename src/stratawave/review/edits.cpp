#include "stratawave/review/detail/edits.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/results/file_names.hpp"
#include "stratawave/results/tables/dispersion_table.hpp"
#include "stratawave/results/tables/first_break_table.hpp"

namespace stratawave::detail {
namespace {

namespace fs = std::filesystem;

std::optional<double> number_in(const Json& row, const char* key) {
  return row.value(key, Json()).is_null() ? std::nullopt : std::optional(row.at(key).get<double>());
}

int count_in(const Json& row, const char* key) {
  const double value = number_in(row, key).value_or(0.0);
  require(value >= 0.0 && value < 1e6 && value == std::floor(value), "A channel or a mode must be a whole number.");
  return static_cast<int>(value);
}

Component component_in(const Json& row) {
  const auto name = row.at("component").get<std::string>();
  require(name == "vertical" || name == "transverse", "The component must be vertical or transverse.");
  return name == "vertical" ? Component::vertical : Component::transverse;
}

/// Names that are not UTF-8 reach the page with their odd bytes replaced.
std::string file_in(const Json& row, const OpenLine& line) {
  std::string name = row.value("file", "");
  const std::string sent = format_json(name);
  const auto shot =
      std::ranges::find_if(line.layout.shots, [&](const Gather& other) { return format_json(other.name) == sent; });
  return shot == line.layout.shots.end() ? name : shot->name;
}

FirstBreak first_break_in(const Json& row, const OpenLine& line) {
  FirstBreak pick{file_in(row, line),
                  count_in(row, "channel"),
                  row.at("source").get<double>(),
                  row.at("receiver").get<double>(),
                  component_in(row),
                  number_in(row, "time").value_or(std::nan("")),
                  number_in(row, "error").value_or(0.0),
                  Origin::manual};
  const bool on_line = std::ranges::any_of(line.layout.shots, [&](const Gather& shot) {
    return std::ranges::any_of(shot.traces, [&](const Trace& trace) {
      return find_on_same_trace(first_break_on(shot, trace), {&pick, 1}).has_value();
    });
  });
  require(on_line, "The line has no such trace. Load the page again.");
  return pick;
}

DispersionPick curve_point_in(const Json& row, const OpenLine& /*line*/) {
  return {row.at("station").get<double>(),
          wave_named(row.at("wave").get<std::string>()),
          count_in(row, "mode"),
          row.at("frequency").get<double>(),
          number_in(row, "velocity").value_or(std::nan("")),
          number_in(row, "error").value_or(0.0),
          Origin::manual,
          row.value("source", Json()) == name_of(PickSource::passive) ? PickSource::passive : PickSource::shots};
}

KilledChannel killed_channel_in(const Json& row, const OpenLine& line) {
  return {file_in(row, line), count_in(row, "channel"), number_in(row, "source"), number_in(row, "receiver"),
          row.value("component", Json()).is_null() ? std::nullopt : std::optional(component_in(row))};
}

EditedTable<FirstBreak> edit_picks(const std::string& bytes, const std::string& name, OpenLine& line,
                                   const ManualEdit<FirstBreak>& edit) {
  const std::vector<FirstBreak> table = parse_first_break_table(bytes, name, line.layout);
  for (const FirstBreak& pick : edit.add) line.remember_automatic(pick, table);
  return edit_first_break_table(bytes, name, line.layout, edit, line.automatic_picks(edit.remove));
}

EditedTable<DispersionPick> edit_curves(const std::string& bytes, const std::string& name, OpenLine& line,
                                        const ManualEdit<DispersionPick>& edit) {
  const std::vector<StationImages> images = line.folder.shown_images();
  return edit_dispersion_table(bytes, name, windows_of(images), edit, line.automatic_curves(images));
}

EditedTable<KilledChannel> edit_channels(const std::string& bytes, const std::string& name, OpenLine& /*line*/,
                                         const ManualEdit<KilledChannel>& edit) {
  return edit_channel_table(bytes, name, edit);
}

template <typename Row, typename Editor>
Json save(const Json& request, const std::shared_ptr<OpenLine>& line, TableStore& tables, const char* name,
          Row (*row_in)(const Json&, const OpenLine&), Editor editor) {
  ManualEdit<Row> edit;
  for (const Json& row : request.value("remove", Json::array())) edit.remove.push_back(row_in(row, *line));
  for (const Json& row : request.value("add", Json::array())) edit.add.push_back(row_in(row, *line));
  const fs::path file = line->folder.file(name);
  // The change may be made again later, on what a run has written; the page undoes what it saw.
  const auto undo = std::make_shared<std::optional<ManualEdit<Row>>>();
  tables.change(file, [edit, file, line, undo, editor](const std::string& bytes) {
    EditedTable<Row> edited = editor(bytes, file.string(), *line, edit);
    if (!*undo) *undo = std::move(edited.undo);
    return std::move(edited.text);
  });
  Json reply{{"table", request.at("table")}, {"remove", Json::array()}, {"add", Json::array()}};
  for (const Row& row : (*undo)->remove) reply["remove"].push_back(json_of(row));
  for (const Row& row : (*undo)->add) reply["add"].push_back(json_of(row));
  return reply;
}

}  // namespace

Json json_of(const FirstBreak& pick) {
  return {{"file", pick.file},
          {"channel", pick.channel},
          {"source", pick.source},
          {"receiver", pick.receiver},
          {"component", name_of(pick.component)},
          {"time", pick.time},
          {"error", pick.error}};
}

Json json_of(const DispersionPick& pick) {
  return {{"station", pick.station},        {"wave", name_of(pick.wave)},    {"mode", pick.mode},
          {"frequency", pick.frequency},    {"velocity", pick.velocity},     {"error", pick.error},
          {"origin", name_of(pick.origin)}, {"source", name_of(pick.source)}};
}

Json json_of(const KilledChannel& row) {
  return {{"file", row.file},
          {"channel", row.channel},
          {"source", row.source ? Json(*row.source) : Json()},
          {"receiver", row.receiver ? Json(*row.receiver) : Json()},
          {"component", row.component ? Json(name_of(*row.component)) : Json()}};
}

Wave wave_named(const std::string& name) {
  require(name == "rayleigh" || name == "love", "The wave must be rayleigh or love.");
  return name == "love" ? Wave::love : Wave::rayleigh;
}

Json save_edit(const Json& edit, const std::shared_ptr<OpenLine>& line, TableStore& tables) {
  const auto table = edit.at("table").get<std::string>();
  if (table == "picks") return save(edit, line, tables, result_files::picks, first_break_in, edit_picks);
  if (table == "dispersion") return save(edit, line, tables, result_files::dispersion, curve_point_in, edit_curves);
  require(table == "channels", "Only picks, dispersion and channels can be edited.");
  return save(edit, line, tables, result_files::channels, killed_channel_in, edit_channels);
}

}  // namespace stratawave::detail
