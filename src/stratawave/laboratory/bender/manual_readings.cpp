#include "stratawave/laboratory/bender/detail/manual_readings.hpp"

#include <algorithm>

#include "stratawave/formats/tables/manual_rows.hpp"

namespace stratawave::detail {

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
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    if (origin_in(table, row) != Origin::manual) continue;
    const ManualReading reading{table.text(row, "file"),
                                bender_methods[table.optional_choice(row, "method", methods).value_or(0)],
                                table.optional_number(row, "time_s"), row};
    if (reading.time && (*reading.time < 1e-6 || *reading.time > 0.1))
      throw table.error_at(row, "time_s", "no specimen has this travel time", "Give it in seconds");
    if (manual.find(reading.file, reading.method) != nullptr)
      throw table.error_at(row, "method", "this file has an earlier manual row for the method", "Keep one of them");
    manual.readings.push_back(reading);
  }
  return manual;
}

}  // namespace stratawave::detail
