#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/formats/tables/detail/delimited.hpp"
#include "stratawave/formats/tables/table.hpp"

namespace stratawave::detail {

struct Sheet {
  std::string name;
  std::vector<GridRow> rows;
};

/// Every sheet of an XLSX workbook as text, through GDAL.
[[nodiscard]] std::vector<Sheet> read_workbook(std::string_view bytes, const std::string& file);

/// The part of a file that holds the table.
struct TableSource {
  std::string file;
  std::string delimiter;  ///< Empty for a workbook.
  GridRow heading;
  std::vector<GridRow> rows;  ///< Those below the heading.
  Diagnostics diagnostics;

  [[nodiscard]] std::string line_word() const { return delimiter.empty() ? "row" : "line"; }
  [[nodiscard]] std::string place(std::size_t line) const { return line_word() + " " + std::to_string(line); }
};

[[nodiscard]] bool is_zip_archive(std::string_view bytes);

/// The first rows of decoded text. A table beyond the input limits is an InputError.
[[nodiscard]] std::vector<GridRow> split_rows(std::string_view text, std::string_view delimiter,
                                              const std::string& file, std::size_t most_rows);

/// Names the columns, and checks the units, the rows and the decimal marks.
[[nodiscard]] Table table_from(TableSource source, const TableSchema& schema);

/// Finds the sheet or delimiter, and the row, that show most of the schema's columns.
[[nodiscard]] TableSource locate_table(std::string_view bytes, const std::string& file, const TableSchema& schema);

/// The decoded text of a file that starts with a line of numbers and lacks the schema's headings, as the formats of
/// pyGIMLi and Geopsy do. Nothing for a file that should be read as a table.
[[nodiscard]] std::optional<std::string> text_without_headings(std::string_view bytes, const std::string& file,
                                                               const TableSchema& schema, bool starts_with_count);

/// A cell as a number under each decimal mark. "1,234" has both readings, "1,5" one, and "12" the same one twice.
struct CellReadings {
  std::optional<double> with_point;
  std::optional<double> with_comma;
  std::string unit;  ///< Typed after the number; may be empty.

  [[nodiscard]] bool is_number() const { return with_point || with_comma; }
  [[nodiscard]] bool is_ambiguous() const { return with_point && with_comma && *with_point != *with_comma; }
};

[[nodiscard]] CellReadings readings_of(std::string_view cell);

/// Whether the cell is empty or says that there is no value.
[[nodiscard]] bool is_absent(std::string_view cell);

}  // namespace stratawave::detail
