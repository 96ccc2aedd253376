#pragma once

#include "stratawave/formats/tables/table.hpp"
#include "stratawave/laboratory/bender/bender_test.hpp"

namespace stratawave::detail {

struct SheetRow {
  std::vector<std::filesystem::path> files;
  BenderConditions conditions;
  std::string error;
};

/// Whether the file is a table with a `file` column and another column of a sheet.
[[nodiscard]] bool is_test_sheet(const std::filesystem::path& file);

[[nodiscard]] std::vector<SheetRow> read_test_sheet(const std::filesystem::path& file, const BenderConditions& defaults,
                                                    Diagnostics& diagnostics);

/// Works out the length and the mean stress. Throws std::invalid_argument if there is no length, or for a value that
/// no specimen has.
void complete_conditions(BenderConditions& conditions);

/// The headings under which a mean effective stress is accepted as `stress_kpa`, and those of the two principal ones.
[[nodiscard]] std::vector<ColumnAlias> stress_aliases();

/// The mean stress as given, or (vertical + 2 horizontal) / 3, or else the one stress that is known.
[[nodiscard]] std::optional<double> mean_stress_of(std::optional<double> mean, std::optional<double> vertical,
                                                   std::optional<double> horizontal);

}  // namespace stratawave::detail
