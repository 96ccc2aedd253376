#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace stratawave::detail {

/// A row of text or of a sheet, before anything is known of its meaning.
struct GridRow {
  std::size_t line = 0;            ///< Where it starts, counted from 1.
  std::vector<std::string> cells;  ///< Trimmed and without quotes.
  bool comment = false;            ///< Starts with "#", which is taken off.
  bool unterminated = false;       ///< The text ends in this row, with no line end.
};

/// Walks through the rows of decoded text. Rows in which every cell is empty are passed over.
class RowReader {
 public:
  /// The delimiter " " stands for any run of spaces and tabs. `file` is named if a row is over the limit on columns.
  RowReader(std::string_view text, std::string_view delimiter, std::string file);

  /// False at the end of the text.
  bool next(GridRow& row);

 private:
  void read_row(GridRow& row);
  void skip_padding();
  [[nodiscard]] bool at_cell_end() const;
  bool take_quoted_cell(bool one_line, std::string& cell);
  std::string take_plain_cell();

  std::string_view rest_;
  std::string_view delimiter_;
  std::string file_;
  std::size_t line_ = 1;
};

/// Whether a spreadsheet would run the text as a formula, or it already looks like text guarded against that.
[[nodiscard]] bool needs_formula_guard(std::string_view text);

/// Whether the cell is a spreadsheet's error value, such as #DIV/0! or #N/A.
[[nodiscard]] bool is_spreadsheet_error(std::string_view cell);

}  // namespace stratawave::detail
