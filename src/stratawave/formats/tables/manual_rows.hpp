#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stratawave/core/picks.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/table.hpp"

namespace stratawave {

/// A row with no origin was typed by a person, since this program always writes one.
[[nodiscard]] Origin origin_in(const Table& table, std::size_t row);

/// A row's cells in these columns, for writing it again.
[[nodiscard]] std::vector<std::string> cells_in(const Table& table, std::size_t row,
                                                const std::vector<std::string>& columns);

/// A person's row, and the fresh row whose place it takes, if any.
struct KeptRow {
  std::size_t row = 0;
  std::optional<std::size_t> replaces;
};

/// A pick table as CSV: the fresh rows, each kept row in place of the one that it replaces, and the other kept rows at
/// the end. Kept rows keep every cell, in any column that the person added too.
[[nodiscard]] std::string merge_rows(std::vector<std::string> columns, std::vector<std::vector<std::string>> fresh,
                                     const std::optional<Table>& earlier, const std::vector<KeptRow>& kept);

/// The table in a file, or nothing if there is no such file.
[[nodiscard]] std::optional<Table> table_if_present(const std::filesystem::path& file, const TableSchema& schema);

}  // namespace stratawave
