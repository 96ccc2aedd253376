#include "stratawave/formats/tables/csv_writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "stratawave/formats/tables/detail/delimited.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {

std::string format_decimals(double value, int decimals) {
  if (!std::isfinite(value)) return {};
  std::string text = fmt::format("{:.{}f}", value, std::max(decimals, 0));
  if (decimals > 0) {
    text.erase(text.find_last_not_of('0') + 1);
    if (text.ends_with('.')) text.pop_back();
  }
  return text == "-0" ? "0" : text;
}

std::string format_number(double value, int significant_digits) {
  if (!std::isfinite(value)) return {};
  if (value == 0.0) return "0";
  const int digits = std::clamp(significant_digits, 1, 17);
  const double size = std::abs(value);
  if (size < 1e-9 || size >= 1e15) return fmt::format("{:.{}g}", value, digits);
  // The printed exponent is exact, where a logarithm is not just below a power of ten.
  const std::string scientific = fmt::format("{:.{}e}", size, digits - 1);
  return format_decimals(value, digits - 1 - std::stoi(scientific.substr(scientific.find('e') + 1)));
}

CsvWriter::CsvWriter(const std::vector<std::string>& columns) : column_count_(columns.size()) { add_row(columns); }

CsvWriter& CsvWriter::text(std::string_view value) {
  std::string cell = detail::needs_formula_guard(value) ? "'" : "";
  cell.append(value);
  // Other programs split at semicolons and tabs, and a row that starts with "#" would be a comment.
  if (cell.find_first_of(",;\t\"\r\n") == std::string::npos && !cell.starts_with('#') && trimmed(cell) == cell) {
    return append(cell);
  }
  std::string quoted = "\"";
  for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
  return append(quoted + '"');
}

CsvWriter& CsvWriter::number(std::optional<double> value, int significant_digits) {
  return value ? append(format_number(*value, significant_digits)) : empty();
}

CsvWriter& CsvWriter::decimals(std::optional<double> value, int decimals) {
  return value ? append(format_decimals(*value, decimals)) : empty();
}

CsvWriter& CsvWriter::integer(long long value) { return append(std::to_string(value)); }

CsvWriter& CsvWriter::empty() { return append(""); }

void CsvWriter::end_row() {
  if (cells_in_row_ != column_count_) {
    throw std::logic_error(fmt::format("a CSV row has {} cells for {} columns", cells_in_row_, column_count_));
  }
  text_.push_back('\n');
  cells_in_row_ = 0;
}

void CsvWriter::add_row(const std::vector<std::string>& cells) {
  for (const std::string& cell : cells) text(cell);
  end_row();
}

CsvWriter& CsvWriter::append(std::string_view cell) {
  if (cells_in_row_++ > 0) text_.push_back(',');
  text_.append(cell);
  return *this;
}

}  // namespace stratawave
