#include "stratawave/laboratory/bender/detail/test_sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

namespace fs = std::filesystem;

struct Quantity {
  const char* column;
  std::optional<double> BenderConditions::* member;
  double unit;  ///< The column's, in SI.
  double least;
  double most;
};

constexpr std::array quantities{Quantity{"length_mm", &BenderConditions::length, 1e-3, 2.0, 5000.0},
                                Quantity{"height_mm", &BenderConditions::height, 1e-3, 2.0, 5000.0},
                                Quantity{"settlement_mm", &BenderConditions::settlement, 1e-3, -1000.0, 1000.0},
                                Quantity{"protrusion_mm", &BenderConditions::protrusion, 1e-3, 0.0, 100.0},
                                Quantity{"diameter_mm", &BenderConditions::diameter, 1e-3, 2.0, 5000.0},
                                Quantity{"density_kg_m3", &BenderConditions::density, 1.0, 100.0, 6000.0},
                                Quantity{"delay_us", &BenderConditions::delay, 1e-6, -1000.0, 1000.0},
                                Quantity{"stress_kpa", &BenderConditions::stress, 1e3, 0.0, 1e6},
                                Quantity{"vertical_stress_kpa", &BenderConditions::vertical_stress, 1e3, 0.0, 1e6},
                                Quantity{"horizontal_stress_kpa", &BenderConditions::horizontal_stress, 1e3, 0.0, 1e6},
                                Quantity{"void_ratio", &BenderConditions::void_ratio, 1.0, 0.01, 20.0},
                                Quantity{"manual_time_s", &BenderConditions::manual_time, 1.0, 1e-6, 0.1}};

TableSchema sheet_schema() {
  TableSchema schema{
      .required = {"file"},
      .optional = {"wave", "direction", "specimen", "stage", "saturated", "polarity", "transmitter", "receiver"},
      .aliases = stress_aliases()};
  for (const Quantity& quantity : quantities) schema.optional.emplace_back(quantity.column);
  schema.aliases.insert(schema.aliases.end(),
                        {{"files", "file"}, {"file_name", "file"}, {"bulk_density", "density_kg_m3"}});
  return schema;
}

void read_wave(const Table& table, std::size_t row, BenderConditions& conditions, Diagnostics& diagnostics) {
  using enum BenderDirection;
  if (const auto wave = table.optional_choice(row, "wave", {"s", "p", "sv", "pv", "sh", "ph"})) {
    conditions.wave = *wave % 2 == 0 ? BodyWave::s : BodyWave::p;
    conditions.direction = std::array{conditions.direction, vertical, horizontal}[*wave / 2];
  }
  const auto way = table.optional_choice(
      row, "direction", {"v", "vertical", "vh", "vv", "sv", "pv", "hv", "hh", "sh", "ph", "h", "horizontal"});
  if (!way) return;
  conditions.direction = *way < 6 ? vertical : *way == 6 ? horizontal_vertical : horizontal;
  if (*way >= 10 && conditions.wave == BodyWave::s && lower_case(table.text(row, "wave")) != "sh") {
    if (lower_case(table.text(row, "wave")) == "sv") {
      conditions.direction = horizontal_vertical;
    } else {
      diagnostics.assume("horizontal_motion",
                         "A horizontal S wave is taken to move the soil horizontally too, which gives V_SH. Write the "
                         "direction hv if it moves it vertically.");
    }
  }
}

BenderConditions conditions_in(const Table& table, std::size_t row, BenderConditions conditions,
                               Diagnostics& diagnostics) {
  if (table.optional_number(row, "height_mm")) conditions.length.reset();
  for (const Quantity& quantity : quantities) {
    if (const auto value = table.optional_number(row, quantity.column))
      conditions.*quantity.member = *value * quantity.unit;
  }
  read_wave(table, row, conditions, diagnostics);
  if (const auto flag = table.optional_flag(row, "saturated")) conditions.saturated = flag;
  if (const auto sign = table.optional_choice(row, "polarity", {"normal", "reversed", "1", "-1"}))
    conditions.polarity = *sign % 2 == 0 ? 1 : -1;
  for (const auto& [column, text] : {std::pair("transmitter", &conditions.transmitter),
                                     {"receiver", &conditions.receiver},
                                     {"specimen", &conditions.specimen},
                                     {"stage", &conditions.stage}}) {
    if (!table.text(row, column).empty()) *text = table.text(row, column);
  }
  try {
    complete_conditions(conditions);
  } catch (const std::invalid_argument& fault) {
    throw table.error_at(row, "", fault.what(), "Correct the row, and mind the units");
  }
  return conditions;
}

/// Names between semicolons or bars, from the sheet's folder.
std::vector<fs::path> files_in(std::string cell, const fs::path& folder) {
  std::ranges::replace(cell, '\\', '/');
  std::vector<fs::path> files;
  for (const std::string_view name : split_at_any(cell, ";|")) {
    if (!trimmed(name).empty()) files.push_back(folder / trimmed(name));
  }
  return files;
}

}  // namespace

std::vector<ColumnAlias> stress_aliases() {
  return {{"mean_stress", "stress_kpa"},
          {"mean_effective_stress", "stress_kpa"},
          {"effective_stress", "stress_kpa"},
          {"confining_stress", "stress_kpa"},
          {"axial_stress", "vertical_stress_kpa"},
          {"sigma_v", "vertical_stress_kpa"},
          {"radial_stress", "horizontal_stress_kpa"},
          {"sigma_h", "horizontal_stress_kpa"}};
}

std::optional<double> mean_stress_of(std::optional<double> mean, std::optional<double> vertical,
                                     std::optional<double> horizontal) {
  if (mean) return mean;
  if (vertical && horizontal) return (*vertical + 2.0 * *horizontal) / 3.0;
  return vertical ? vertical : horizontal;
}

void complete_conditions(BenderConditions& conditions) {
  if (!conditions.length) {
    require(conditions.height && conditions.protrusion,
            "the path needs its length from tip to tip, or the specimen's height and the protrusion of the elements");
    conditions.length = *conditions.height - conditions.settlement.value_or(0.0) - *conditions.protrusion;
  }
  conditions.stress = mean_stress_of(conditions.stress, conditions.vertical_stress, conditions.horizontal_stress);
  for (const Quantity& quantity : quantities) {
    const std::optional<double> value = conditions.*quantity.member;
    if (value && !(*value >= quantity.least * quantity.unit && *value <= quantity.most * quantity.unit)) {
      throw std::invalid_argument(fmt::format("{} is {:g}, and must be from {:g} to {:g}", quantity.column,
                                              *value / quantity.unit, quantity.least, quantity.most));
    }
  }
}

bool is_test_sheet(const fs::path& file) {
  try {
    // No sheet is as large as a long record, which is not worth reading twice.
    const auto known = known_columns(read_file(file, std::size_t{2} << 20), file.string(), sheet_schema());
    return known.contains("file") && known.size() > 1;
  } catch (const InputError&) {
    return false;
  }
}

std::vector<SheetRow> read_test_sheet(const fs::path& file, const BenderConditions& defaults,
                                      Diagnostics& diagnostics) {
  const Table table = read_table(file, sheet_schema());
  if (table.row_count() == 0) throw InputError(table.file(), "", "the sheet has no rows", "Add one for each record");
  Diagnostics own = table.diagnostics();
  warn_of_unknown_columns(table, own);
  if (!table.has("stress_kpa") && table.has("vertical_stress_kpa") != table.has("horizontal_stress_kpa"))
    own.warn("one_stress", "Only one principal stress is given, and it stands for the mean stress.");
  std::vector<SheetRow> rows;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    SheetRow& entry = rows.emplace_back(SheetRow{files_in(table.text(row, "file"), file.parent_path())});
    try {
      if (entry.files.empty()) throw table.error_at(row, "file", "the cell is empty", "Name the record's file");
      entry.conditions = conditions_in(table, row, defaults, own);
    } catch (const InputError& fault) {
      entry.error = fault.what();
    }
  }
  diagnostics.append(own, file.filename().string());
  return rows;
}

}  // namespace stratawave::detail
