#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/error.hpp"

namespace stratawave {

/// Another heading under which a known column is accepted.
struct ColumnAlias {
  std::string heading;  ///< In lower case with "_" between words, such as "easting" or "offset_m".
  std::string column;
};

/// The columns that a reader knows, by which the heading row is found. Names are in lower case and end in their unit,
/// if they have one: `time_s` is also found as "Time (s)", as "TIME", or as "time_ms", whose values are converted.
struct TableSchema {
  std::vector<std::string> required;
  std::vector<std::string> optional;
  std::vector<ColumnAlias> aliases;
  /// A last column that an earlier release did not write, so that a row added by an older script may lack it.
  std::string later_column;
  /// Columns that may state any unit of length. Their values stay in it, and the reader finds it in Column::unit.
  std::vector<std::string> any_length;
};

/// The data rows of a table, counted from 0. Asking for a cell of an absent column gives an empty cell.
class Table {
 public:
  /// What the file shows about a number such as 1,234 or 1.234, whose mark could also group thousands.
  enum class DecimalMark { point, comma, likely_point, unknown };
  struct Column {
    std::string name;      ///< The schema's name, or else the heading as written.
    std::string unit;      ///< As the heading or a row of units states it; may be empty.
    bool known = false;    ///< Whether it is in the schema.
    double scale = 1.0;    ///< From the stated unit to that of the name.
    bool numeric = false;  ///< Whether most of its filled cells are numbers.
    DecimalMark mark = DecimalMark::point;
  };
  struct Row {
    std::size_t line = 0;  ///< In the file or sheet, counted from 1.
    std::vector<std::string> cells;
  };

  /// Each row has a cell for each column. `line_word` is "line" for text and "row" for a workbook.
  Table(std::string file, std::string line_word, std::vector<Column> columns, std::vector<Row> rows,
        Diagnostics diagnostics);

  [[nodiscard]] const std::string& file() const { return file_; }
  [[nodiscard]] std::size_t row_count() const { return rows_.size(); }
  [[nodiscard]] const std::vector<Column>& columns() const { return columns_; }
  /// All columns in the file's order; no name occurs twice.
  [[nodiscard]] std::vector<std::string> column_names() const;
  /// The columns that are not in the schema.
  [[nodiscard]] std::vector<std::string> unknown_columns() const;
  [[nodiscard]] bool has(std::string_view column) const;
  /// What the reader doubts, such as a last line that may be cut. The messages do not name the file.
  [[nodiscard]] const Diagnostics& diagnostics() const { return diagnostics_; }

  /// The cell without quotes and surrounding blanks.
  [[nodiscard]] std::string text(std::size_t row, std::string_view column) const;
  /// The cell as a finite number in the unit of the column's name. Anything else is an InputError.
  [[nodiscard]] double number(std::size_t row, std::string_view column) const;
  /// As number, but nothing for an empty cell or a mark of absence such as "NA", "n/a", "NaN" or "-".
  [[nodiscard]] std::optional<double> optional_number(std::size_t row, std::string_view column) const;
  /// As optional_number, for a whole number.
  [[nodiscard]] std::optional<int> optional_integer(std::size_t row, std::string_view column) const;
  /// yes, true, y or 1; no, false, n or 0; nothing for an empty cell.
  [[nodiscard]] std::optional<bool> optional_flag(std::size_t row, std::string_view column) const;
  /// The place among `choices` (in lower case) of the cell's word, in any letter case; nothing for an empty cell.
  [[nodiscard]] std::optional<std::size_t> optional_choice(std::size_t row, std::string_view column,
                                                           const std::vector<std::string>& choices) const;
  /// The cell for passing on to another table: a number in one spelling however the file wrote it (and in the unit of
  /// the column's name), and any other cell as text.
  [[nodiscard]] std::string normalised(std::size_t row, std::string_view column) const;

  /// An error that names the file, the row's line and the column, which may be empty.
  [[nodiscard]] InputError error_at(std::size_t row, std::string_view column, const std::string& problem,
                                    const std::string& cure) const;

 private:
  [[nodiscard]] const Column* find(std::string_view column) const;
  [[nodiscard]] std::string_view cell(std::size_t row, std::string_view column) const;

  std::string file_;
  std::string line_word_;
  std::vector<Column> columns_;
  std::vector<Row> rows_;
  Diagnostics diagnostics_;
};

/// Reads delimited text or an XLSX workbook, however it was saved (see docs/formats.md). A table may have no rows.
/// A missing required column, or anything that leaves a value in doubt, is an InputError.
[[nodiscard]] Table read_table(const std::filesystem::path& file, const TableSchema& schema);

/// As read_table, for bytes in memory; `name` stands for the file in messages.
[[nodiscard]] Table parse_table(std::string_view bytes, const std::string& name, const TableSchema& schema);

/// The columns of the schema that a table's headings show, whether or not its rows can be read.
[[nodiscard]] std::set<std::string> known_columns(std::string_view bytes, const std::string& name,
                                                  const TableSchema& schema);

/// Says which columns a reader that passes none on has left out.
void warn_of_unknown_columns(const Table& table, Diagnostics& diagnostics);

}  // namespace stratawave
