#include "stratawave/formats/tables/number_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {
namespace {

using detail::GridRow;
using Cells = std::vector<std::string>;

constexpr std::size_t rows_searched_for_readings = 400;
constexpr std::size_t least_readings = 3;

struct Shape {
  std::size_t numbers = 0;
  std::size_t words = 0;
  std::size_t width = 0;  ///< Up to the last filled cell.

  auto operator<=>(const Shape&) const = default;
};

Shape shape_of(const Cells& cells) {
  Shape shape;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (!cells[i].empty()) shape.width = i + 1;
    if (!detail::is_absent(cells[i])) ++(detail::readings_of(cells[i]).is_number() ? shape.numbers : shape.words);
  }
  return shape;
}

struct Readings {
  Shape usual;
  std::vector<std::size_t> columns;  ///< Those that hold the numbers. Remarks and notes may stand in any other.
  std::size_t first = 0;
  std::size_t count = 0;  ///< Of the rows searched that have the usual shape; 0 if there is no table.

  [[nodiscard]] Shape shape_within(const GridRow& row) const {
    Cells cells;
    for (const std::size_t i : columns) cells.push_back(i < row.cells.size() ? row.cells[i] : "");
    return shape_of(cells);
  }
  [[nodiscard]] bool resembles(const GridRow& row) const {
    const Shape shape = shape_within(row);
    return !row.comment && shape.words == 0 && (2 * shape.numbers >= usual.numbers || shape.numbers > 1);
  }
  [[nodiscard]] double purity() const {
    return count == 0 ? 0.0 : static_cast<double>(usual.numbers) / static_cast<double>(usual.numbers + usual.words);
  }
};

std::vector<std::size_t> number_columns(std::span<const GridRow> rows, const Readings& readings) {
  std::vector<std::size_t> numbers(readings.usual.width);
  for (const GridRow& row : rows) {
    if (row.comment || shape_of(row.cells) != readings.usual) continue;
    for (std::size_t i = 0; i < numbers.size(); ++i)
      numbers[i] += detail::readings_of(row.cells[i]).is_number() ? 1 : 0;
  }
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (2 * numbers[i] > readings.count) columns.push_back(i);
  }
  return columns;
}

/// Goes up from a run of readings, past labels and faulty rows. A faulty row must be reported, and not be taken for
/// the heading, which would lose the readings above it.
std::size_t first_reading(const std::vector<GridRow>& rows, const Readings& readings, std::size_t first) {
  const std::size_t size = readings.columns.size();
  for (std::size_t i = first; i > 0 && !rows[i - 1].comment; --i) {
    const Shape shape = readings.shape_within(rows[i - 1]);
    const Shape above = i > 1 ? readings.shape_within(rows[i - 2]) : Shape();
    const bool in_table = size > 2 || above.words == size || above.numbers == size;
    if (shape.numbers == size || (shape.numbers + 1 == size && in_table && i == first)) {
      first = i - 1;
    } else if (shape.numbers > 0 || shape.words > 1) {
      break;
    }
  }
  return first;
}

Readings find_readings(const std::vector<GridRow>& rows) {
  const std::span searched(rows.data(), std::min(rows.size(), rows_searched_for_readings));
  std::map<Shape, std::size_t> counts;
  Readings readings;
  for (const GridRow& row : searched) {
    const Shape shape = shape_of(row.cells);
    if (!row.comment && shape.numbers > 1 && ++counts[shape] > readings.count)
      readings = {.usual = shape, .count = counts[shape]};
  }
  readings.columns = number_columns(searched, readings);
  for (std::size_t i = 0, run = 0; i < searched.size() && readings.columns.size() > 1; ++i) {
    run = readings.resembles(rows[i]) ? run + 1 : 0;
    if (run < least_readings) continue;
    readings.first = first_reading(rows, readings, i + 1 - run);
    return readings;
  }
  return {};
}

struct Grid {
  detail::TableSource source;
  Readings readings;
  std::string text;  ///< Empty for a workbook.
};

Grid grid_of_workbook(std::string_view bytes, const std::string& file) {
  Grid grid{{file}};
  std::string name;
  std::size_t tables = 0;
  for (detail::Sheet& sheet : detail::read_workbook(bytes, file)) {
    const Readings readings = find_readings(sheet.rows);
    tables += readings.count > 0 ? 1 : 0;
    if (readings.count * readings.usual.numbers <= grid.readings.count * grid.readings.usual.numbers) continue;
    grid.readings = readings;
    grid.source.rows = std::move(sheet.rows);
    name = sheet.name;
  }
  if (tables > 1) {
    grid.source.diagnostics.warn("other_sheets", fmt::format("Only the sheet {} was read. Save any other that is "
                                                             "needed as a file of its own.",
                                                             in_quotes(name)));
  }
  return grid;
}

Grid grid_of_text(std::string_view bytes, const std::string& file) {
  // Not in one initialiser: if that throws, GCC 12 destroys the nested aggregate twice.
  Grid grid{{file}};
  grid.text = decode_text(bytes, file);
  for (const char* delimiter : {"\t", ";", "|", ",", " "}) {
    const Readings readings = find_readings(detail::split_rows(grid.text, delimiter, file, rows_searched_for_readings));
    if (readings.purity() <= grid.readings.purity()) continue;
    grid.readings = readings;
    grid.source.delimiter = delimiter;
  }
  if (grid.readings.count > 0)
    grid.source.rows = detail::split_rows(grid.text, grid.source.delimiter, file, std::string::npos);
  return grid;
}

/// The cells of a row above the readings, split in whichever way gives one for each column. None if it is a title.
Cells cells_above(const Grid& grid, const GridRow& row) {
  const std::size_t width = grid.readings.usual.width;
  const Shape own = shape_of(row.cells);
  if (own.width == width) return row.cells;
  std::string_view rest = grid.text;
  std::string line;
  for (std::size_t i = 0; i < row.line && !rest.empty(); ++i) line = detail::take_line(rest);
  Cells spaced;
  std::ranges::replace(line, '\t', ' ');
  for (std::string_view left = trimmed(line); !left.empty();) {
    const std::size_t gap = std::min(left.find("  "), left.size());
    if (left.substr(0, gap).find_first_not_of("#*") != std::string_view::npos) spaced.emplace_back(left.substr(0, gap));
    left = trimmed(left.substr(gap));
  }
  if (spaced.size() == width) return spaced;
  for (const char* delimiter : {" ", ",", ";"}) {
    const std::vector<GridRow> split = detail::split_rows(line, delimiter, grid.source.file, 1);
    if (!split.empty() && shape_of(split[0].cells).width == width) return split[0].cells;
  }
  // Between blanks, one missing or doubled word would shift every heading after it.
  return grid.source.delimiter != " " && own.width > 1 ? row.cells : Cells();
}

bool is_row_of_units(const Cells& cells) {
  const auto units = std::ranges::count_if(cells, [](const std::string& cell) {
    return cell.starts_with('(') || cell.starts_with('[') || cell == "-" || detail::find_unit(cell) != nullptr;
  });
  return units > 0 && 2 * units >= std::ssize(cells) - std::ranges::count(cells, "");
}

NumberHeading heading_of(const std::string& written) {
  for (std::size_t open = written.find_first_of("(["); open != std::string::npos;
       open = written.find_first_of("([", open + 1)) {
    const std::size_t close = written.find_first_of(")]", open);
    if (close == std::string::npos) break;
    const std::string inside(trimmed(written.substr(open + 1, close - open - 1)));
    if (detail::find_unit(inside) == nullptr && (open == 0 || close + 1 < written.size())) continue;
    return {written, std::string(trimmed(written.substr(0, open) + written.substr(close + 1))), inside};
  }
  for (std::size_t at = 1; at < written.size(); ++at) {
    if (written[at] != '%' && std::string_view("_ /,").find(written[at - 1]) == std::string_view::npos) continue;
    const std::string end(trimmed(written.substr(at)));
    // A last single letter, as in "eps_v" or "sigma_m", is a subscript.
    if ((end.size() < 2 && end != "%") || detail::find_unit(end) == nullptr) continue;
    std::string stem = written.substr(0, written.find_last_not_of("_ /,", at - 1) + 1);
    if (stem.ends_with(" in")) stem.resize(stem.size() - 3);
    return {written, stem, end};
  }
  return {written, written, ""};
}

std::vector<NumberHeading> find_headings(const Grid& grid) {
  std::vector<Cells> above;  // The nearest first.
  for (std::size_t i = grid.readings.first; i > 0 && above.size() < 3; --i) {
    const GridRow& row = grid.source.rows[i - 1];
    const auto is_rule = [](const std::string& cell) { return cell.find_first_not_of("-=_ ") == std::string::npos; };
    // A label such as "Loading" may stand between the headings and the readings.
    const bool is_label = above.empty() && grid.source.delimiter != " " && shape_of(row.cells).width == 1 && i > 1 &&
                          cells_above(grid, row).empty();
    if (!is_label && !std::ranges::all_of(row.cells, is_rule)) above.push_back(cells_above(grid, row));
  }
  above.resize(3);
  const bool has_units = is_row_of_units(above[0]);
  Cells units = has_units ? above[0] : Cells();
  Cells names = above[has_units ? 1 : 0];
  const Cells& upper = above[has_units ? 2 : 1];
  // "Strain, Stress, Stress" is the lower half of a heading in two rows.
  if (upper.size() == names.size() && std::set(names.begin(), names.end()).size() < shape_of(names).words) {
    for (std::size_t i = 0; i < names.size(); ++i) names[i] = std::string(trimmed(upper[i] + " " + names[i]));
  }
  // What stands beyond an empty heading at the table's edge is a note.
  const std::size_t usual = grid.readings.usual.width;
  const std::size_t width = names.size() > usual && !names[usual].empty() ? shape_of(names).width : usual;
  names.resize(width);
  units.resize(width);
  std::vector<NumberHeading> headings;
  for (std::size_t i = 0; i < width; ++i) {
    NumberHeading& heading = headings.emplace_back(heading_of(names[i]));
    const std::string bracketed = detail::bracketed_part(units[i]);
    if (!units[i].empty()) heading.unit = bracketed.empty() ? units[i] : bracketed;
  }
  return headings;
}

/// Takes out the rows above the readings, labels and repeated headings among them, and whatever follows the last.
void keep_readings(Grid& grid) {
  std::vector<GridRow>& rows = grid.source.rows;
  rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(grid.readings.first));
  const std::size_t last_line =
      std::find_if(rows.rbegin(), rows.rend(), [&](const GridRow& row) { return grid.readings.resembles(row); })->line;
  const auto is_other = [&](const GridRow& row) {
    return !row.comment && (row.line > last_line || grid.readings.shape_within(row).numbers == 0);
  };
  if (const auto other = std::ranges::find_if(rows, is_other); other != rows.end()) {
    grid.source.diagnostics.warn("text_rows", fmt::format("Rows that are not readings were left out, the first at {}.",
                                                          grid.source.place(other->line)));
  }
  std::erase_if(rows, is_other);
}

/// Takes off what stands to the right of the table. In text, a number right after it is left to be reported, as it
/// may be the second half of one with a decimal comma.
void drop_side_notes(detail::TableSource& source, std::size_t width) {
  std::size_t first_line = 0;
  for (GridRow& row : source.rows) {
    if (row.comment) continue;
    if (shape_of(row.cells).width > width) {
      if (!source.delimiter.empty() && detail::readings_of(row.cells[width]).is_number()) continue;
      if (first_line == 0) first_line = row.line;
    }
    if (row.cells.size() > width) row.cells.resize(width);
  }
  if (first_line == 0) return;
  source.diagnostics.assume(
      "side_notes", fmt::format("Notes beside the table were not read, the first at {}.", source.place(first_line)));
}

std::string unit_typed_in(const std::vector<GridRow>& rows, std::size_t column) {
  for (const GridRow& row : rows) {
    if (row.comment || column >= row.cells.size()) continue;
    if (std::string unit = detail::readings_of(row.cells[column]).unit; !unit.empty()) return unit;
  }
  return {};
}

}  // namespace

NumberTable read_number_table(const std::filesystem::path& file) {
  return parse_number_table(read_file(file, input_limits::text_bytes), file.string());
}

NumberTable parse_number_table(std::string_view bytes, const std::string& name) {
  Grid grid = detail::is_zip_archive(bytes) ? grid_of_workbook(bytes, name) : grid_of_text(bytes, name);
  if (grid.readings.count == 0) {
    throw InputError(name, "", "no table of readings is found",
                     "Give at least three rows of numbers, with a column for each quantity");
  }
  std::vector<NumberHeading> headings = find_headings(grid);
  keep_readings(grid);
  drop_side_notes(grid.source, headings.size());
  for (std::size_t i = 0; i < headings.size(); ++i) {
    const std::string typed = unit_typed_in(grid.source.rows, i);
    if (headings[i].unit.empty()) headings[i].unit = typed;
    // The table converts what is typed in a cell to the unit in its own heading.
    grid.source.heading.cells.push_back(typed.empty() ? fmt::format("number {}", i + 1)
                                                      : fmt::format("number {} ({})", i + 1, headings[i].unit));
  }
  return {detail::table_from(std::move(grid.source), {}), std::move(headings)};
}

std::optional<double> unit_size(std::string_view unit, std::string_view in_unit) {
  const detail::Unit* wanted = detail::find_unit(in_unit);
  const detail::Unit* stated = wanted != nullptr ? detail::find_unit(unit, wanted->dimension) : nullptr;
  return stated != nullptr ? std::optional(stated->size / wanted->size) : std::nullopt;
}

}  // namespace stratawave
