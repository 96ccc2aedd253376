#include "stratawave/formats/tables/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {
namespace {

using detail::CellReadings;
using Mark = Table::DecimalMark;

// Decimal digits that survive a double, so that 0.1 + 0.2 in a workbook and 3.77 ms in seconds print cleanly.
constexpr int exact_digits = 15;

std::string keyword_of(std::string_view cell) {
  std::string word = lower_case(detail::folded(cell));
  if (word.size() > 1 && word.ends_with('.')) word.pop_back();
  return word;
}

// Nothing if the cell is no number, or if its mark is in doubt.
std::optional<double> resolve(const CellReadings& readings, Mark mark) {
  if (!readings.is_ambiguous()) return readings.with_point ? readings.with_point : readings.with_comma;
  if (mark == Mark::point) return readings.with_point;
  if (mark == Mark::comma) return readings.with_comma;
  const bool written_with_point = std::abs(*readings.with_point) < std::abs(*readings.with_comma);
  return mark == Mark::likely_point && written_with_point ? readings.with_point : std::nullopt;
}

// Nothing if a unit typed in the cell does not suit the column.
std::optional<double> scale_of(const CellReadings& readings, const Table::Column& column) {
  if (readings.unit.empty()) return column.scale;
  const detail::Unit* own = detail::unit_of_name(column.name);
  if (own == nullptr) own = detail::find_unit(column.unit);
  const detail::Unit* typed = own != nullptr ? detail::find_unit(readings.unit, own->dimension) : nullptr;
  return typed != nullptr ? std::optional(typed->size / own->size) : std::nullopt;
}

// Leading zeros, or more digits than a double holds, mark a label.
bool is_label(std::string_view cell) {
  return std::ranges::all_of(cell, detail::is_digit) &&
         ((cell.size() > 1 && cell[0] == '0') || cell.size() > exact_digits);
}

}  // namespace

namespace detail {

CellReadings readings_of(std::string_view cell) {
  std::string plain = folded(cell);
  // Persian writes the decimal mark as a slash.
  const bool persian = cell.starts_with('\xDB') || cell.starts_with("-\xDB");
  if (persian && std::ranges::count(plain, '/') == 1) std::ranges::replace(plain, '/', '.');
  CellReadings readings{parse_decimal(plain, '.'), parse_decimal(plain, ',')};
  if (plain.find('.') != std::string::npos && cell.find('.') == std::string_view::npos) readings.with_comma.reset();
  if (readings.is_number()) return readings;

  const std::size_t unit = plain.find_first_not_of("0123456789+-.,' eE");
  if (unit == 0 || unit == std::string::npos || find_unit(plain.substr(unit)) == nullptr) return {};
  const std::string_view number = trimmed(std::string_view(plain).substr(0, unit));
  return {parse_decimal(number, '.'), parse_decimal(number, ','), plain.substr(unit)};
}

bool is_absent(std::string_view cell) {
  static constexpr std::array marks{"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"};
  return cell.size() < 8 && std::ranges::find(marks, keyword_of(cell)) != marks.end();
}

}  // namespace detail

Table::Table(std::string file, std::string line_word, std::vector<Column> columns, std::vector<Row> rows,
             Diagnostics diagnostics)
    : file_(std::move(file)),
      line_word_(std::move(line_word)),
      columns_(std::move(columns)),
      rows_(std::move(rows)),
      diagnostics_(std::move(diagnostics)) {}

std::vector<std::string> Table::column_names() const {
  std::vector<std::string> names(columns_.size());
  std::ranges::transform(columns_, names.begin(), &Column::name);
  return names;
}

std::vector<std::string> Table::unknown_columns() const {
  std::vector<std::string> names;
  for (const Column& column : columns_) {
    if (!column.known) names.push_back(column.name);
  }
  return names;
}

bool Table::has(std::string_view column) const { return find(column) != nullptr; }

std::string Table::text(std::size_t row, std::string_view column) const {
  const std::string_view value = cell(row, column);
  return std::string(value.starts_with('\'') && detail::needs_formula_guard(value) ? value.substr(1) : value);
}

double Table::number(std::size_t row, std::string_view column) const {
  if (const auto value = optional_number(row, column)) return *value;
  if (!has(column)) throw InputError(file_, "", fmt::format("there is no column {}", column), "Add it");
  const std::string_view value = cell(row, column);
  throw error_at(row, column, value.empty() ? "the cell is empty" : in_quotes(value) + " is not a number",
                 "Give a number, or remove the row");
}

std::optional<double> Table::optional_number(std::size_t row, std::string_view column) const {
  const std::string_view value = cell(row, column);
  if (detail::is_absent(value)) return std::nullopt;
  const Column& described = *find(column);
  const CellReadings readings = detail::readings_of(value);
  const std::optional<double> scale = scale_of(readings, described);
  if (!readings.is_number() || !scale) {
    throw error_at(row, column, in_quotes(value) + " is not a number",
                   detail::is_spreadsheet_error(value) ? "Mend the formula in the spreadsheet"
                                                       : "Write a plain number, such as 12.5 or -3");
  }
  const std::optional<double> number = resolve(readings, described.mark);
  if (!number) {
    throw error_at(row, column,
                   fmt::format("{} is ambiguous: it may be {} or {}, as its mark may be a decimal or a thousands "
                               "separator",
                               in_quotes(value), *readings.with_point, *readings.with_comma),
                   "Save the table without thousands separators, and with a fourth decimal if that is what is meant");
  }
  if (!std::isfinite(*number * *scale)) throw error_at(row, column, in_quotes(value) + " is too large", "Correct it");
  return *scale == 1.0 ? *number
                       : parse_number(format_number(*number * *scale, exact_digits)).value_or(*number * *scale);
}

std::optional<int> Table::optional_integer(std::size_t row, std::string_view column) const {
  const std::optional<double> value = optional_number(row, column);
  if (!value) return std::nullopt;
  if (*value != std::round(*value) || std::abs(*value) > 1e9) {
    throw error_at(row, column, in_quotes(cell(row, column)) + " is not a whole number of ordinary size", "Correct it");
  }
  return static_cast<int>(*value);
}

std::optional<bool> Table::optional_flag(std::size_t row, std::string_view column) const {
  const std::string_view value = cell(row, column);
  if (detail::is_absent(value)) return std::nullopt;
  const std::string word = keyword_of(value);
  const std::optional<double> number = detail::parse_ungrouped(word);
  if (word == "yes" || word == "y" || word == "true" || number == 1.0) return true;
  if (word == "no" || word == "n" || word == "false" || number == 0.0) return false;
  throw error_at(row, column, in_quotes(value) + " is neither yes nor no", "Write yes or no, true or false, or 1 or 0");
}

std::optional<std::size_t> Table::optional_choice(std::size_t row, std::string_view column,
                                                  const std::vector<std::string>& choices) const {
  const std::string_view value = cell(row, column);
  const auto choice = std::ranges::find(choices, keyword_of(value));
  if (choice != choices.end()) return static_cast<std::size_t>(choice - choices.begin());
  if (detail::is_absent(value)) return std::nullopt;
  throw error_at(row, column, in_quotes(value) + " is not known here",
                 fmt::format("Write one of: {}", fmt::join(choices, ", ")));
}

std::string Table::normalised(std::size_t row, std::string_view column) const {
  const Column* described = find(column);
  const std::string_view value = cell(row, column);
  if (described == nullptr || !described->numeric || is_label(value)) return text(row, column);
  const CellReadings readings = detail::readings_of(value);
  const std::optional<double> number = resolve(readings, described->mark);
  const std::optional<double> scale = scale_of(readings, *described);
  return number && scale ? format_number(*number * *scale, exact_digits) : text(row, column);
}

InputError Table::error_at(std::size_t row, std::string_view column, const std::string& problem,
                           const std::string& cure) const {
  const std::string line = fmt::format("{} {}", line_word_, rows_.at(row).line);
  return {file_, column.empty() ? line : fmt::format("{}, column {}", line, column), problem, cure};
}

const Table::Column* Table::find(std::string_view column) const {
  const auto found = std::ranges::find(columns_, column, &Column::name);
  return found == columns_.end() ? nullptr : &*found;
}

std::string_view Table::cell(std::size_t row, std::string_view column) const {
  const Column* found = find(column);
  return found == nullptr ? std::string_view() : rows_.at(row).cells.at(found - columns_.data());
}

}  // namespace stratawave
