#include "stratawave/formats/tables/detail/delimited.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {

RowReader::RowReader(std::string_view text, std::string_view delimiter, std::string file)
    : rest_(text), delimiter_(delimiter), file_(std::move(file)) {}

bool RowReader::next(GridRow& row) {
  while (!rest_.empty()) {
    read_row(row);
    if (!std::ranges::all_of(row.cells, &std::string::empty)) return true;
  }
  return false;
}

void RowReader::read_row(GridRow& row) {
  row.line = line_;
  row.cells.clear();
  skip_padding();
  row.comment = rest_.starts_with('#') && !is_spreadsheet_error(rest_);
  if (row.comment) rest_.remove_prefix(1);
  const bool at_blanks = delimiter_ == " ";
  while (true) {
    skip_padding();
    if (at_blanks && (rest_.empty() || rest_[0] == '\n')) break;
    if (row.cells.size() == input_limits::table_columns) {
      throw InputError(file_, fmt::format("line {}", row.line),
                       fmt::format("the line is over the limit of {} columns", input_limits::table_columns),
                       "Check that it is the right file");
    }
    std::string cell;
    if (!take_quoted_cell(row.comment, cell)) cell = take_plain_cell();
    row.cells.push_back(std::move(cell));
    if (at_blanks) continue;
    if (!rest_.starts_with(delimiter_)) break;
    rest_.remove_prefix(delimiter_.size());
  }
  row.unterminated = rest_.empty();
  if (!rest_.empty()) rest_.remove_prefix(1);
  ++line_;
}

void RowReader::skip_padding() {
  rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(delimiter_ == "\t" ? " " : " \t")));
}

bool RowReader::at_cell_end() const {
  if (rest_.empty() || rest_[0] == '\n') return true;
  if (delimiter_.size() > 1) return rest_.starts_with(delimiter_);
  return rest_[0] == delimiter_[0] || (delimiter_[0] == ' ' && rest_[0] == '\t');
}

// A quote that is not closed at the end of a cell is an ordinary character, so that it cannot swallow later rows.
bool RowReader::take_quoted_cell(bool one_line, std::string& cell) {
  if (!rest_.starts_with('"')) return false;
  std::size_t close = rest_.find('"', 1);
  while (close != std::string_view::npos && rest_.substr(close).starts_with("\"\"")) close = rest_.find('"', close + 2);
  if (close == std::string_view::npos) return false;

  const std::string_view start = rest_;
  const std::string_view inside = rest_.substr(1, close - 1);
  const auto line_ends = static_cast<std::size_t>(std::ranges::count(inside, '\n'));
  rest_.remove_prefix(close + 1);
  if (delimiter_ != " ") skip_padding();
  if (!at_cell_end() || (one_line && line_ends > 0)) {
    rest_ = start;
    return false;
  }
  line_ += line_ends;
  const std::string_view content = trimmed(inside);
  for (std::size_t i = 0; i < content.size(); i += content[i] == '"' ? 2 : 1) cell.push_back(content[i]);
  return true;
}

std::string RowReader::take_plain_cell() {
  const std::string_view start = rest_;
  while (!at_cell_end()) rest_.remove_prefix(1);
  // Between blanks, "Time (s)" is one heading, but "(s) (m)" is two units.
  const bool unit_follows = rest_.starts_with(" (") || rest_.starts_with(" [");
  if (delimiter_ == " " && unit_follows && start[0] != '(' && start[0] != '[') {
    rest_.remove_prefix(1);
    while (!at_cell_end()) rest_.remove_prefix(1);
  }
  return std::string(trimmed(start.substr(0, start.size() - rest_.size())));
}

bool needs_formula_guard(std::string_view text) {
  const std::size_t first = text.find_first_not_of("' \t\r\n");
  if (first == std::string_view::npos || std::string_view("=+-@").find(text[first]) == std::string_view::npos) {
    return false;
  }
  return !parse_number(text);
}

bool is_spreadsheet_error(std::string_view cell) {
  static constexpr std::array errors{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"};
  return std::ranges::any_of(errors, [&](const char* error) { return cell.starts_with(error); });
}

}  // namespace stratawave::detail
