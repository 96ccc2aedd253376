#include "stratawave/results/tables/profile_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <sstream>

#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/table.hpp"

namespace stratawave {
namespace {

/// The columns before the quantities, which are written to the millimetre.
const std::vector<std::string> place_columns{"station_m", "x", "y", "top_m", "bottom_m", "elevation_m"};
const std::vector<std::string> top_columns{"top_m_p05", "top_m_p95"};

std::vector<std::string> column_names(RowKind kind) {
  std::vector<std::string> names;
  for (const MapField& field : profile_fields(kind)) names.push_back(field.name);
  return names;
}

FieldValue known(bool is_known, double value) { return is_known ? FieldValue(value) : FieldValue(); }

ProfileRow profile_row_in(const Table& table, std::size_t index) {
  ProfileRow row{.top = table.number(index, "top_m"),
                 .bottom = table.number(index, "bottom_m"),
                 .drained_method = find_drained_method(table.text(index, "drained_method"))};
  for (const std::string& name : table.column_names()) {
    if (!find_quantity(name)) continue;
    const auto value = table.optional_number(index, name);
    const auto low = table.optional_number(index, name + "_p05");
    const auto high = table.optional_number(index, name + "_p95");
    if (value) row.values[name] = {*value, low && high ? std::optional(Interval{*low, *high}) : std::nullopt};
  }
  const auto least = table.optional_number(index, top_columns[0]);
  const auto most = table.optional_number(index, top_columns[1]);
  if (least && most) row.top_interval = {*least, *most};
  std::istringstream flags(table.text(index, "flags"));
  for (std::string flag; flags >> flag;) row.flags.push_back(flag);
  return row;
}

}  // namespace

std::vector<MapField> profile_fields(RowKind kind) {
  std::vector<MapField> fields;
  fields.reserve(place_columns.size());
  for (const std::string& name : place_columns) fields.push_back({name});
  for (const std::string& name : profile_quantities()) {
    fields.push_back({name});
    if (name == name_of(Quantity::poisson_hh)) fields.push_back({"drained_method", FieldKind::text});
  }
  fields.push_back({"flags", FieldKind::text});
  for (const std::string& name : profile_quantities()) fields.insert(fields.end(), {{name + "_p05"}, {name + "_p95"}});
  if (kind == RowKind::layer) fields.insert(fields.end(), {{top_columns[0]}, {top_columns[1]}});
  return fields;
}

std::vector<FieldValue> profile_values(double station, const ProfileRow& row, const LineLayout& layout, RowKind kind) {
  const std::optional<MapPoint> place = layout.place_at(station);
  const std::optional<double> ground = layout.path.elevation_at(station);
  std::map<std::string, FieldValue> by_name{{"station_m", station},
                                            {"x", known(place.has_value(), place.value_or(MapPoint()).x)},
                                            {"y", known(place.has_value(), place.value_or(MapPoint()).y)},
                                            {"top_m", row.top},
                                            {"bottom_m", row.bottom},
                                            {"elevation_m", known(ground.has_value(), ground.value_or(0.0) - row.top)}};
  for (const auto& [name, estimate] : row.values) {
    by_name[name] = estimate.value;
    if (!estimate.interval) continue;
    by_name[name + "_p05"] = estimate.interval->p05;
    by_name[name + "_p95"] = estimate.interval->p95;
  }
  if (row.top_interval)
    std::tie(by_name[top_columns[0]], by_name[top_columns[1]]) =
        std::pair(row.top_interval->p05, row.top_interval->p95);
  if (row.drained_method) by_name["drained_method"] = std::string(name_of(*row.drained_method));
  by_name["flags"] = fmt::format("{}", fmt::join(row.flags, " "));
  std::vector<FieldValue> values;
  for (const MapField& field : profile_fields(kind)) values.push_back(by_name[field.name]);
  return values;
}

std::string format_profile_table(std::span<const StationRows> stations, const LineLayout& layout, RowKind kind) {
  CsvWriter csv(column_names(kind));
  for (const auto& [station, rows] : stations) {
    for (const ProfileRow& row : rows) {
      std::size_t column = 0;
      for (const FieldValue& value : profile_values(station, row, layout, kind)) {
        const bool is_place = column++ < place_columns.size();
        if (const auto* number = std::get_if<double>(&value)) {
          csv.text(is_place ? format_decimals(*number, 3) : format_number(*number, 5));
        } else {
          csv.text(std::holds_alternative<std::string>(value) ? std::get<std::string>(value) : "");
        }
      }
      csv.end_row();
    }
  }
  return csv.str();
}

std::vector<StationRows> read_profile_table(const std::filesystem::path& file) {
  TableSchema schema{.required = {"station_m", "top_m", "bottom_m"}, .optional = column_names(RowKind::layer)};
  std::erase_if(schema.optional,
                [&](auto& name) { return std::count(schema.required.begin(), schema.required.end(), name); });
  const Table table = read_table(file, schema);
  std::vector<StationRows> stations;
  for (std::size_t i = 0; i < table.row_count(); ++i) {
    const double station = table.number(i, "station_m");
    if (stations.empty() || stations.back().station != station) stations.push_back({station});
    stations.back().rows.push_back(profile_row_in(table, i));
  }
  return stations;
}

}  // namespace stratawave
