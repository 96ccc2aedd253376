#include "stratawave/formats/tables/detail/number_block.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <span>

#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

constexpr std::size_t rows_searched_for_numbers = 400;
/// So many rows of numbers in a run are data, and not settings.
constexpr std::size_t least_rows = 16;

using NextRow = std::function<bool(GridRow&)>;

CellReadings readings_at(const GridRow& row, std::size_t place) {
  if (place >= row.cells.size() || row.comment) return {};
  const std::string& cell = row.cells[place];
  if (const CellReadings readings = readings_of(cell); readings.is_number() && readings.unit.empty()) return readings;
  const bool negative = cell.starts_with('-');
  const std::string word = lower_case(std::string_view(cell).substr(negative || cell.starts_with('+') ? 1 : 0));
  if (word != "\xE2\x88\x9E" && word != "inf" && word != "infinity") return {};
  const double beyond = (negative ? -1.0 : 1.0) * std::numeric_limits<double>::infinity();
  return {beyond, beyond};
}

struct Layout {
  NumberBlock block;
  bool decimal_comma = false;
  double purity = 0.0;  ///< The share of numbers among the filled cells; 0 if there is no block.
};

Layout layout_of(const NextRow& next) {
  Layout layout;
  std::vector<GridRow>& rows = layout.block.top;
  for (GridRow row; rows.size() < rows_searched_for_numbers && next(row);) rows.push_back(row);
  if (rows.size() < least_rows) return layout;

  // Settings may stand above the numbers or beside the first of them, so the columns are judged further down.
  const std::span<const GridRow> sample = std::span(rows).last(std::min<std::size_t>(rows.size() / 2, 50));
  std::vector<std::size_t> numbers;
  double filled = 0.0;
  int comma_votes = 0;
  for (const GridRow& row : sample) {
    numbers.resize(std::max(numbers.size(), row.cells.size()));
    for (std::size_t k = 0; k < row.cells.size(); ++k) {
      const CellReadings readings = readings_at(row, k);
      filled += row.cells[k].empty() ? 0.0 : 1.0;
      numbers[k] += readings.is_number() ? 1 : 0;
      comma_votes += (readings.with_comma ? 1 : 0) - (readings.with_point ? 1 : 0);
    }
  }
  double used = 0.0;
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    if (2 * numbers[k] <= sample.size()) continue;
    layout.block.places.push_back(k);
    used += static_cast<double>(numbers[k]);
  }
  layout.decimal_comma = comma_votes > 0;
  for (std::size_t i = 0, run = 0; i < rows.size() && used > 0.0; ++i) {
    const auto is_number = [&](std::size_t place) { return readings_at(rows[i], place).is_number(); };
    run = std::ranges::all_of(layout.block.places, is_number) ? run + 1 : 0;
    if (run < least_rows) continue;
    layout.block.first_row = i + 1 - run;
    // "1,5" may be one number or two; two are likelier.
    layout.purity = used / filled * (numbers.size() > 1 ? 1.0 : 0.9);
    break;
  }
  return layout;
}

/// Adds the row's numbers, or returns the place of the first cell that is none.
std::optional<std::size_t> add_row(const GridRow& row, Layout& layout) {
  NumberBlock& block = layout.block;
  for (std::size_t k = 0; k < block.places.size(); ++k) {
    const CellReadings readings = readings_at(row, block.places[k]);
    const std::optional<double> value = layout.decimal_comma ? readings.with_comma : readings.with_point;
    if (!value) return block.places[k];
    block.columns[k].push_back(*value);
  }
  block.lines.push_back(row.line);
  return {};
}

/// `next` starts again from the first row.
NumberBlock read_block(Layout layout, const NextRow& next, const std::string& file) {
  NumberBlock& block = layout.block;
  if (layout.purity == 0.0) {
    throw InputError(file, "", fmt::format("no columns of at least {} samples were found", least_rows),
                     "Export the waveform as CSV or text, with a column for the time and one for each channel");
  }
  block.columns.resize(block.places.size());
  std::optional<InputError> gap;
  GridRow row;
  for (std::size_t index = 0; next(row); ++index) {
    if (index < block.first_row || row.comment) continue;
    // A last line with no end may have lost digits, and one sample does not matter.
    if (row.unterminated && block.lines.size() >= least_rows) break;
    if (const auto place = add_row(row, layout)) {
      const std::string cell = *place < row.cells.size() ? row.cells[*place] : "";
      if (!gap) {
        gap.emplace(file, fmt::format("line {}, column {}", row.line, *place + 1),
                    cell.empty() ? "a sample is missing" : in_quotes(cell) + " is not a number",
                    "Export the record again, one capture to a file");
      }
    } else if (gap || block.lines.size() * block.places.size() > input_limits::table_cells) {
      throw gap.value_or(InputError(file, "", "the record is too long", "Export fewer points"));
    }
  }
  if (gap && block.lines.size() < least_rows) throw InputError(*gap);
  for (std::vector<double>& column : block.columns) column.resize(block.lines.size());
  if (gap) {
    block.diagnostics.warn("trailing_text",
                           fmt::format("What follows line {} holds no samples and was not read.", block.lines.back()));
  }
  return std::move(block);
}

NumberBlock best_block(const std::vector<NextRow>& readers, const std::string& file) {
  Layout best;
  NextRow chosen;
  for (const NextRow& reader : readers) {
    Layout layout = layout_of(NextRow(reader));
    if (layout.purity <= best.purity) continue;
    best = std::move(layout);
    chosen = reader;
  }
  return read_block(std::move(best), chosen, file);
}

}  // namespace

NumberBlock find_number_block(std::string_view bytes, const std::string& file) {
  std::vector<NextRow> readers;
  if (bytes.starts_with("PK\x03\x04")) {
    const std::vector<Sheet> sheets = read_workbook(bytes, file);
    readers.reserve(sheets.size());
    for (const Sheet& sheet : sheets) {
      readers.emplace_back([&sheet, index = std::size_t{0}](GridRow& row) mutable {
        if (index == sheet.rows.size()) return false;
        row = sheet.rows[index++];
        return true;
      });
    }
    return best_block(readers, file);
  }
  const std::string text = decode_text(bytes, file);
  for (const std::string_view delimiter : {"\t", ";", ",", "|", " "}) {
    readers.emplace_back(
        [reader = RowReader(text, delimiter, file)](GridRow& row) mutable { return reader.next(row); });
  }
  return best_block(readers, file);
}

}  // namespace stratawave::detail
