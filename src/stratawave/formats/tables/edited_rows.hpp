#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "stratawave/formats/tables/table.hpp"

// A person may change a value and leave the row's origin at `auto`. A copy of the rows as they were written shows that.

namespace stratawave {

struct EditRules {
  std::vector<std::string> columns;
  TableSchema schema;
  std::vector<std::string> keys;    ///< The columns that say what a row is for.
  std::vector<std::string> values;  ///< Those that a person might correct.
};

struct WrittenTable {
  std::filesystem::path file;
  /// False for another table that merely repeats the rows, as is all that earlier releases left. It may lack rows or be
  /// out of date, so only a few changes to the first of the values count.
  bool is_exact = true;
  bool with_manual_rows = false;  ///< The copy holds them too, and they are compared like the others.
};

struct EditedRow {
  std::size_t row = 0;
  std::vector<std::string> columns;  ///< The values that differ, in their order; none for a row that was added.
};

/// The rows that differ from what was written, as a rule without the manual ones. Where most differ, a spreadsheet has
/// rounded them, and that is no edit. Nothing if there is no copy.
[[nodiscard]] std::vector<EditedRow> find_edited_rows(const Table& table, const WrittenTable& written,
                                                      const EditRules& rules);

/// The copy to keep of a fresh table: its rows, and those of the earlier copy for which it has none. An automatic row
/// that comes back, as when the review page undoes an edit, is then not taken for a person's.
[[nodiscard]] std::string copy_as_written(const std::string& fresh, const std::filesystem::path& earlier_copy,
                                          const EditRules& rules);

/// The warning for such rows.
void warn_of_edited_rows(const Table& table, const std::vector<EditedRow>& rows, Diagnostics& diagnostics);

/// The table as CSV with such rows marked manual, and the warning; nothing if it has none, or is not there.
[[nodiscard]] std::optional<std::string> adopt_edits(const std::filesystem::path& file, const WrittenTable& written,
                                                     const EditRules& rules, Diagnostics& diagnostics);

}  // namespace stratawave
