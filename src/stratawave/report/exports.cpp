#include "stratawave/report/detail/exports.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "stratawave/core/version.hpp"
#include "stratawave/formats/exchange/kml.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/report/detail/chapters.hpp"
#include "stratawave/results/digest.hpp"
#include "stratawave/results/line_folder.hpp"

namespace stratawave::detail {
namespace {

/// A workbook is built in memory, and the picks of a larger site would be most of it.
constexpr std::size_t most_lines_with_picks = 20;

FieldValue value_of(std::optional<double> number) { return number ? FieldValue(*number) : FieldValue(); }

WorkbookSheet project_sheet(std::span<const LineResults> lines) {
  const LineResults& line = lines.front();
  WorkbookSheet sheet{"project", {{"item", FieldKind::text}, {"value", FieldKind::text}}, {{"site", line.layout.site}}};
  for (const LineResults& each : lines) {
    for (const std::string& sentence : verdicts_in_words(each))
      sheet.rows.push_back({"verdict on " + each.layout.line, sentence});
  }
  for (const auto& [key, text] : line.project) sheet.rows.push_back({key, text});
  sheet.rows.push_back({"crs", line.layout.crs.is_local() ? "a local grid in metres" : line.layout.crs.name});
  sheet.rows.push_back({"stratawave", std::string(version())});
  sheet.rows.push_back({"how to read",
                        "_p05 and _p95 end a 90% interval. An empty cell is unknown. A value that is "
                        "assumed is named in flags. Moduli hold at small strain, and those of the method "
                        "bound are an upper bound. Read the sheet of notes."});
  return sheet;
}

void add_station(const LineResults& line, const StationResults& station, WorkbookSheet& sheet) {
  const auto place = line.layout.place_at(station.station);
  std::vector<FieldValue> row{line.layout.line,
                              station.station,
                              place ? FieldValue(std::round(1e3 * place->x) / 1e3) : FieldValue(),
                              place ? FieldValue(std::round(1e3 * place->y) / 1e3) : FieldValue(),
                              value_of(line.layout.path.elevation_at(station.station)),
                              station.resolved_depth};
  const auto add = [&](const std::optional<Estimate>& estimate, bool flag) {
    const std::size_t first = row.size();
    row.resize(first + 4);
    if (!estimate) return;
    row[first] = estimate->value;
    if (estimate->interval)
      std::tie(row[first + 1], row[first + 2]) = std::pair(estimate->interval->p05, estimate->interval->p95);
    row[first + 3] = flag ? "yes" : "no";
  };
  add(station.water_table, station.water_table_given);
  add(station.vs30, station.vs30_extrapolated);
  const SiteClasses& classes = station.classes;
  row.insert(row.end(), {classes.eurocode8, classes.nehrp, classes.asce7_22, classes.iran2800, verdict_name(station),
                         verdict_in_words(station)});
  for (const auto& [code, member] : site_codes)
    row.emplace_back(station.vs30 ? fmt::format("{}", fmt::join(station.possible_classes.at(code), " ")) : "");
  row.emplace_back(!station.vs30 ? "" : station.vs30_from_vsh ? "yes" : "no");
  row.emplace_back(!station.water_table ? "" : station.water_table_may_be_rock ? "yes" : "no");
  sheet.rows.push_back(std::move(row));
}

void add_layers(const LineResults& line, const StationResults& station, WorkbookSheet& sheet) {
  for (ProfileRow layer : station.layers) {
    for (auto& [column, estimate] : layer.values) estimate = rounded(estimate, find_quantity(column).value());
    std::vector<FieldValue> row = profile_values(station.station, layer, line.layout, RowKind::layer);
    for (FieldValue& cell : row) {
      if (auto* number = std::get_if<double>(&cell)) *number = std::round(1e3 * *number) / 1e3;
    }
    row.insert(row.begin(), line.layout.line);
    sheet.rows.push_back(std::move(row));
  }
}

/// The same table of all lines, one under another.
WorkbookSheet sheet_of(std::span<const LineResults> lines, Stage stage, const char* name) {
  const std::set<std::string> texts{"file", "component", "wave", "origin", "used", "drained_method", "flags"};
  WorkbookSheet sheet{std::filesystem::path(name).stem(), {{"line", FieldKind::text}}};
  for (const LineResults& line : lines) {
    const LineFolder folder(line.folder);
    if (!line.stages.contains(stage) || !folder.has(name)) continue;
    const Table table = folder.table(name);
    const std::size_t first = sheet.rows.size();
    sheet.rows.resize(first + table.row_count(), {line.layout.line});
    for (const std::string& column : table.column_names()) {
      const std::size_t index = std::ranges::find(sheet.columns, column, &MapField::name) - sheet.columns.begin();
      if (index == sheet.columns.size())
        sheet.columns.push_back({column, texts.contains(column) ? FieldKind::text : FieldKind::number});
      for (std::size_t i = 0; i < table.row_count(); ++i) {
        const std::string text = table.text(i, column);
        if (text.empty()) continue;
        const auto number = texts.contains(column) ? std::nullopt : parse_number(text);
        if (!number) sheet.columns[index].kind = FieldKind::text;
        std::vector<FieldValue>& row = sheet.rows[first + i];
        row.resize(std::max(row.size(), index + 1));
        row[index] = number ? FieldValue(*number) : FieldValue(text);
      }
    }
  }
  return sheet;
}

}  // namespace

std::string site_kml(std::span<const LineResults> lines) {
  const LineLayout& first = lines.front().layout;
  std::vector<KmlPlace> places;
  for (const LineResults& line : lines) {
    if (first.crs.is_local() || line.layout.path.points.empty()) continue;
    KmlPlace course{line.layout.line, {"Seismic line"}};
    for (const double distance : course_of(line.layout))
      course.vertices.push_back(*line.layout.vertex_at(distance, 0.0));
    places.push_back(std::move(course));
    for (const StationResults& station : line.stations) {
      std::vector<std::string> facts = station.layers.empty() ? std::vector<std::string>() : facts_in_words(station);
      facts.insert(facts.begin(), verdict_in_words(station));
      places.push_back({fmt::format("{}, {} m", line.layout.line, format_decimals(station.station, 2)),
                        facts,
                        {*line.layout.vertex_at(station.station, 0.0)}});
    }
  }
  return places.empty() ? "" : format_kml(first.site, places, first.crs.wkt);
}

std::vector<WorkbookSheet> site_sheets(std::span<const LineResults> lines) {
  constexpr FieldKind text = FieldKind::text;
  WorkbookSheet stations{"stations",
                         {{"line", text},
                          {"station_m"},
                          {"x"},
                          {"y"},
                          {"elevation_m"},
                          {"resolved_depth_m"},
                          {"water_table_m"},
                          {"water_table_m_p05"},
                          {"water_table_m_p95"},
                          {"water_table_given", text},
                          {"vs30_m_s"},
                          {"vs30_m_s_p05"},
                          {"vs30_m_s_p95"},
                          {"vs30_extrapolated", text},
                          {"eurocode8", text},
                          {"nehrp", text},
                          {"asce7_22", text},
                          {"iran2800", text},
                          {"verdict", text},
                          {"reasons", text}}};
  for (const auto& [code, member] : site_codes) stations.columns.push_back({fmt::format("{}_possible", code), text});
  stations.columns.insert(stations.columns.end(), {{"vs30_from_vsh", text}, {"water_table_may_be_rock", text}});
  WorkbookSheet layers{"layers", profile_fields(RowKind::layer)};
  layers.columns.insert(layers.columns.begin(), {"line", text});
  WorkbookSheet notes{"notes", {{"line", text}, {"kind", text}, {"code", text}, {"message", text}}};
  for (const LineResults& line : lines) {
    for (const StationResults& station : line.stations) {
      add_station(line, station, stations);
      add_layers(line, station, layers);
    }
    for (const auto& [code, message] : line.diagnostics.warnings)
      notes.rows.push_back({line.layout.line, "warning", code, message});
    for (const auto& [code, message] : line.diagnostics.assumptions)
      notes.rows.push_back({line.layout.line, "assumption", code, message});
  }
  std::vector<WorkbookSheet> sheets{project_sheet(lines)};
  for (WorkbookSheet* sheet : {&stations, &layers, &notes}) sheets.push_back(std::move(*sheet));
  sheets.push_back(sheet_of(lines, Stage::invert, result_files::profile));
  sheets.push_back(sheet_of(lines, Stage::design, result_files::design));
  sheets.push_back(sheet_of(lines, Stage::design, result_files::fe_layers));
  if (lines.size() <= most_lines_with_picks) {
    sheets.push_back(sheet_of(lines, Stage::refraction, result_files::picks_fit));
    sheets.push_back(sheet_of(lines, Stage::invert, result_files::dispersion_fit));
  }
  return sheets;
}

}  // namespace stratawave::detail
