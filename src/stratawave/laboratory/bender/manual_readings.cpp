#include "stratawave/laboratory/bender/detail/manual_readings.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/formats/tables/edited_rows.hpp"
#include "stratawave/formats/tables/manual_rows.hpp"

namespace stratawave::detail {
namespace {

/// The travel time that a row gives by way of one of its three values.
std::optional<double> time_from(const Table& table, std::size_t row, const std::string& column) {
  const std::optional<double> length = table.optional_number(row, "length_mm");
  const std::optional<double> density = table.optional_number(row, "density_kg_m3");
  std::optional<double> velocity;
  if (column == "velocity_m_s") {
    velocity = table.optional_number(row, column);
  } else if (column == "modulus_mpa") {
    const std::optional<double> modulus = table.optional_number(row, column);
    if (modulus > 0.0 && density > 0.0) velocity = std::sqrt(1e6 * *modulus / *density);
  } else {
    return table.optional_number(row, "time_s");
  }
  return length && velocity > 0.0 ? std::optional(1e-3 * *length / *velocity) : std::nullopt;
}

/// Without the table as it was written, an edit shows in a row whose time and velocity no longer agree. Where most
/// rows disagree, a spreadsheet has rounded them.
std::vector<EditedRow> rows_at_odds(const Table& table) {
  const auto differ = [](std::optional<double> a, std::optional<double> b) {
    return a && b && std::abs(*a / *b - 1.0) > 1e-3;
  };
  std::vector<EditedRow> rows;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const std::optional<double> time = time_from(table, row, "time_s");
    if (origin_in(table, row) == Origin::manual || !differ(time, time_from(table, row, "velocity_m_s"))) continue;
    const std::optional<double> by_modulus = time_from(table, row, "modulus_mpa");
    rows.push_back({row, by_modulus && !differ(time, by_modulus) ? "velocity_m_s" : "time_s"});
  }
  return 2 * rows.size() > table.row_count() ? std::vector<EditedRow>() : rows;
}

}  // namespace

std::vector<std::string> reading_columns() {
  return {"file",
          "method",
          "time_s",
          "velocity_m_s",
          "modulus_mpa",
          "time_error_s",
          "velocity_error_m_s",
          "modulus_error_mpa",
          "spread_percent",
          "specimen",
          "wave",
          "length_mm",
          "density_kg_m3",
          "stress_kpa",
          "void_ratio",
          "frequency_hz",
          "delay_s",
          "point_a_s",
          "point_b_s",
          "point_c_s",
          "point_d_s",
          "origin",
          "flags"};
}

const ManualReading* ManualReadings::find(const std::string& file, BenderMethod method) const {
  const auto found = std::ranges::find_if(
      readings, [&](const ManualReading& reading) { return reading.file == file && reading.method == method; });
  return found == readings.end() ? nullptr : &*found;
}

ManualReadings read_manual_readings(const std::optional<std::filesystem::path>& folder) {
  if (!folder) return {};
  const std::vector<std::string> columns = reading_columns();
  const TableSchema schema{{columns.begin(), columns.begin() + 3}, {columns.begin() + 3, columns.end()}};
  ManualReadings manual{table_if_present(*folder / readings_file, schema)};
  if (!manual.table) return manual;
  const Table& table = *manual.table;
  std::vector<std::string> methods(bender_methods.size());
  std::ranges::transform(bender_methods, methods.begin(),
                         [](BenderMethod method) { return std::string(name_of(method)); });
  const std::filesystem::path written = *folder / written_readings_file;
  const std::vector<EditedRow> edited =
      std::filesystem::exists(written)
          ? find_edited_rows(table, {written},
                             {columns, schema, {"file", "method"}, {"time_s", "velocity_m_s", "modulus_mpa"}})
          : rows_at_odds(table);
  warn_of_edited_rows(table, edited, manual.diagnostics);
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const auto edit = std::ranges::find(edited, row, &EditedRow::row);
    if (origin_in(table, row) != Origin::manual && edit == edited.end()) continue;
    const std::string column = edit == edited.end() || edit->column.empty() ? "time_s" : edit->column;
    const ManualReading reading{table.text(row, "file"),
                                bender_methods[table.optional_choice(row, "method", methods).value_or(0)],
                                time_from(table, row, column), row};
    if (reading.time && (*reading.time < 1e-6 || *reading.time > 0.1))
      throw table.error_at(row, column, "no specimen has this travel time",
                           column == "time_s" ? "Give it in seconds" : "Mind the unit");
    if (manual.find(reading.file, reading.method) != nullptr)
      throw table.error_at(row, "method", "this file has an earlier manual row for the method", "Keep one of them");
    manual.readings.push_back(reading);
  }
  return manual;
}

}  // namespace stratawave::detail
