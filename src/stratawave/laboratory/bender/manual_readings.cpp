#include "stratawave/laboratory/bender/detail/manual_readings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/wording.hpp"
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
    if (!differ(time, time_from(table, row, "velocity_m_s"))) continue;
    const std::optional<double> by_modulus = time_from(table, row, "modulus_mpa");
    rows.push_back({row, {by_modulus && !differ(time, by_modulus) ? "velocity_m_s" : "time_s"}});
  }
  return 2 * rows.size() > table.row_count() ? std::vector<EditedRow>() : rows;
}

/// The first changed value that is filled in. A row in which they were only emptied is a rejection, unless it is
/// marked manual and keeps its time.
std::string column_to_keep(const Table& table, const EditedRow& edit) {
  for (const std::string& column : edit.columns) {
    if (table.optional_number(edit.row, column)) return column;
  }
  return edit.columns.empty() || origin_in(table, edit.row) == Origin::manual ? "time_s" : edit.columns.front();
}

/// These columns only repeat the options or the sheet.
void warn_of_edited_conditions(const Table& table, const WrittenTable& written, EditRules rules,
                               Diagnostics& diagnostics) {
  for (const auto& [column, option] : {std::pair("length_mm", "--length-mm"), {"density_kg_m3", "--density"}}) {
    rules.values = {column};
    std::vector<std::string> numbers;
    for (const EditedRow& edit : find_edited_rows(table, written, rules)) {
      if (!edit.columns.empty()) numbers.push_back(std::to_string(edit.row + 1));
    }
    if (numbers.empty()) continue;
    diagnostics.warn("edit_not_kept",
                     fmt::format("A change to `{}` in {} (row{} {} under the headings) cannot be kept. Give the value "
                                 "with {}, or in the test sheet.",
                                 column, readings_file, numbers.size() > 1 ? "s" : "", list_in_words(numbers), option));
  }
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
  const WrittenTable written{.file = *folder / written_readings_file, .with_manual_rows = true};
  const EditRules rules{columns, schema, {"file", "method"}, {"time_s", "velocity_m_s", "modulus_mpa"}};
  const std::vector<EditedRow> edited =
      std::filesystem::exists(written.file) ? find_edited_rows(table, written, rules) : rows_at_odds(table);
  std::vector<EditedRow> unmarked = edited;
  std::erase_if(unmarked, [&](const EditedRow& edit) { return origin_in(table, edit.row) == Origin::manual; });
  warn_of_edited_rows(table, unmarked, manual.diagnostics);
  warn_of_edited_conditions(table, written, rules, manual.diagnostics);
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const auto edit = std::ranges::find(edited, row, &EditedRow::row);
    if (origin_in(table, row) != Origin::manual && edit == edited.end()) continue;
    const std::string column = edit == edited.end() ? "time_s" : column_to_keep(table, *edit);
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
