#include "stratawave/pipeline/moduli_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/stiffness/columns.hpp"

namespace stratawave {
namespace {

const TableSchema schema{.optional = {"vph_m_s", "vsv_m_s", "vsh_m_s", "density_kg_m3", "saturated", "undrained_ev_mpa",
                                      "gvh_mpa", "ghh_mpa"}};

struct Range {
  double least;
  double most;
  const char* unit;
};

constexpr Range p_velocity{20.0, 9000.0, "m/s"};
constexpr Range s_velocity{10.0, 5000.0, "m/s"};
constexpr Range density_range{500.0, 4500.0, "kg/m3"};
constexpr Range modulus_range{0.05, 2e5, "MPa"};

std::optional<double> within(const Table& table, std::size_t row, std::string_view column, const Range& range) {
  const std::optional<double> value = table.optional_number(row, column);
  if (value && (*value < range.least || *value > range.most)) {
    throw table.error_at(row, column, fmt::format("{:g} {} is impossible for soil or rock", *value, range.unit),
                         fmt::format("Give a value from {:g} to {:g} {}", range.least, range.most, range.unit));
  }
  return value;
}

Moduli moduli_in(const Table& table, std::size_t row, const StiffnessOptions& options) {
  const auto needed = [&](std::string_view column, const Range& range) {
    return within(table, row, column, range)
               ? table.number(row, column)
               : throw table.error_at(row, column, "the cell is empty", "Fill it, or remove the row");
  };
  if (!table.has("vsv_m_s") || (!table.optional_number(row, "vsv_m_s") && table.has("undrained_ev_mpa"))) {
    const double undrained_ev = needed("undrained_ev_mpa", modulus_range);
    const double gvh = needed("gvh_mpa", modulus_range);
    return moduli_from_undrained(1e6 * undrained_ev, 1e6 * gvh, 1e6 * needed("ghh_mpa", modulus_range), options);
  }
  const WaveVelocities ground{within(table, row, "vph_m_s", p_velocity), needed("vsv_m_s", s_velocity),
                              within(table, row, "vsh_m_s", s_velocity),
                              within(table, row, "density_kg_m3", density_range),
                              table.optional_flag(row, "saturated")};
  try {
    return moduli_from_velocities(ground, options);
  } catch (const std::invalid_argument& fault) {
    throw table.error_at(row, "vph_m_s", fmt::format("no solid has these velocities: {}", fault.what()),
                         "Check that the P and S columns are not swapped");
  }
}

void check_columns(const Table& table, Diagnostics& diagnostics) {
  if (!table.has("vsv_m_s") && !(table.has("undrained_ev_mpa") && table.has("gvh_mpa") && table.has("ghh_mpa"))) {
    throw InputError(table.file(), "the heading row", "the table has neither velocities nor undrained moduli",
                     "Give the columns vph_m_s,vsv_m_s,vsh_m_s,density_kg_m3 or undrained_ev_mpa,gvh_mpa,ghh_mpa");
  }
  if (table.row_count() == 0) throw InputError(table.file(), "", "the table has no rows", "Add one under the headings");
  if (!table.has("vsv_m_s")) return;
  for (const char* column : {"vph_m_s", "vsh_m_s", "density_kg_m3", "saturated"}) {
    const auto nearest = table.has(column) ? std::nullopt : nearest_name(column, table.unknown_columns());
    if (nearest)
      diagnostics.warn("unused_column", fmt::format("The column {} is not used. If it holds {}, rename it.",
                                                    in_quotes(*nearest), column));
  }
}

}  // namespace

ModuliTable add_moduli_to_table(std::string_view bytes, const std::filesystem::path& file,
                                const StiffnessOptions& options) {
  const Table table = parse_table(bytes, file.string(), schema);
  ModuliTable result;
  result.diagnostics.append(table.diagnostics(), file.filename().string());
  check_columns(table, result.diagnostics);

  std::vector<std::string> added;
  for (const StiffnessColumn& column : stiffness_columns()) added.emplace_back(name_of(column.quantity));
  added.insert(added.end(), {"drained_method", "flags"});
  const std::vector<std::string> inputs = table.column_names();
  std::vector<std::string> names;
  for (std::string name : inputs) {
    const auto taken = [&](const std::vector<std::string>& list) {
      return std::count(list.begin(), list.end(), name) > 0;
    };
    for (bool renamed = false; taken(added) || (renamed && taken(inputs)); renamed = true) name.insert(0, "input_");
    names.push_back(name);
  }
  names.insert(names.end(), added.begin(), added.end());

  CsvWriter csv(names);
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const Moduli moduli = moduli_in(table, row, options);
    for (const std::string& name : inputs) csv.text(table.normalised(row, name));
    for (const StiffnessColumn& column : stiffness_columns()) csv.number(column.value(moduli));
    csv.text(name_of(moduli.method)).text(fmt::format("{}", fmt::join(moduli.flags, " "))).end_row();
    for (const std::string& flag : moduli.flags) explain_stiffness_flag(flag, result.diagnostics);
    explain_drained_method(moduli.method, options, result.diagnostics);
  }
  result.csv = csv.str();
  return result;
}

}  // namespace stratawave
