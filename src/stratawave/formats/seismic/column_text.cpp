// Traces as columns of numbers under any title lines, after optional columns of times and sample numbers.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/seismic/detail/record_readers.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/detail/delimited.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

constexpr std::size_t preamble_rows = 300;
constexpr std::size_t fewest_samples = 8;
/// A file is taken for a record unasked only from this width and length.
constexpr std::size_t fewest_record_columns = 6;
constexpr std::size_t fewest_record_rows = 32;

struct Block {
  std::string_view delimiter;
  std::size_t width = 0;
  std::size_t rows = 0;           // Of that width and all numbers, among those searched.
  std::size_t first_line = 0;     // Of the samples.
  std::vector<GridRow> headings;  // The rows just above, the nearest first.
};

// "NaN" and "Inf" are samples too, so that they spoil their trace and not the file.
std::optional<double> sample_in(std::string_view cell) {
  if (const auto value = parse_ungrouped(cell)) return value;
  const std::string word = lower_case(cell.substr(cell.starts_with('-') || cell.starts_with('+') ? 1 : 0));
  return word == "nan" || word == "inf" || word == "infinity" ? std::optional(std::nan("")) : std::nullopt;
}

bool next_row(RowReader& reader, GridRow& row) {
  if (!reader.next(row)) return false;
  while (row.cells.back().empty()) row.cells.pop_back();
  return true;
}

std::vector<double> numbers_in(const GridRow& row) {
  std::vector<double> numbers;
  for (const std::string& cell : row.cells) {
    const auto value = cell.ends_with(',') ? std::nullopt : sample_in(cell);
    if (value && !row.comment) numbers.push_back(*value);
  }
  return numbers;
}

double step_of(std::span<const double> values) {
  return (values.back() - values.front()) / static_cast<double>(values.size() - 1);
}

// The place of the first value that is off a straight line by more than a fraction of the step, if any.
std::optional<std::size_t> first_uneven(std::span<const double> values, double fraction) {
  const double step = step_of(values);
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double deviation = values[i] - values.front() - static_cast<double>(i) * step;
    if (!(std::abs(deviation) < fraction * std::abs(step))) return i;
  }
  return std::nullopt;
}

// A row of evenly spaced numbers at the top names the channels or their positions.
bool starts_samples(const GridRow& row, std::size_t width) {
  const std::vector<double> numbers = numbers_in(row);
  if (row.cells.size() != width || 2 * numbers.size() <= width) return false;
  const bool counts_channels = numbers.size() > 1 && numbers[0] == 1.0 && step_of(numbers) == 1.0;
  return (numbers.size() < 4 && !counts_channels) || first_uneven(numbers, 1e-3).has_value();
}

Block block_with(std::string_view text, std::string_view delimiter, const std::string& file) {
  RowReader reader(text, delimiter, file);
  std::vector<GridRow> rows;
  std::map<std::size_t, std::size_t> rows_of_width;
  Block block{.delimiter = delimiter};
  for (GridRow row; rows.size() < preamble_rows && block.rows < 64 && next_row(reader, row); rows.push_back(row)) {
    const std::size_t width = row.cells.size();
    if (numbers_in(row).size() == width && ++rows_of_width[width] > block.rows) {
      block.rows = rows_of_width[width];
      block.width = width;
    }
  }
  const auto first = std::ranges::find_if(rows, [&](const GridRow& row) { return starts_samples(row, block.width); });
  if (first == rows.end()) return {};
  block.first_line = first->line;
  for (auto above = first; above != rows.begin() && block.headings.size() < 2;) block.headings.push_back(*--above);
  return block;
}

// Tables of picks, stations, curves and layers are numbers in columns too.
bool names_other_quantities(const GridRow& heading) {
  static const std::set<std::string> quantities{
      "source",    "receiver", "distance", "station", "elevation", "easting", "northing",  "latitude",
      "longitude", "depth",    "top",      "bottom",  "thickness", "density", "frequency", "velocity",
      "slowness",  "vp",       "vs",       "vph",     "vsv",       "vsh",     "gvh",       "ghh",
      "s",         "g",        "stress",   "strain",  "void",      "p",       "q"};
  std::set<std::string> named;
  for (const std::string& cell : heading.cells) {
    if (sample_in(cell)) return false;
    const std::vector<std::string> words = words_of(cell);
    if (!words.empty() && quantities.contains(words[0])) named.insert(words[0]);
  }
  return named.size() > 1;
}

std::optional<Block> find_block(std::string_view text, const std::string& file) {
  std::optional<Block> best;
  for (const std::string_view delimiter : {"\t", ";", " ", ","}) {
    Block block = block_with(text, delimiter, file);
    if (block.rows >= fewest_samples && (!best || block.width > best->width)) best = std::move(block);
  }
  if (!best || best->headings.empty()) return best;
  const GridRow& heading = best->headings.front();
  return heading.cells.size() == best->width && names_other_quantities(heading) ? std::nullopt : best;
}

void check_trace_count(const GridRow& row, std::size_t width, const RecordInput& input) {
  if (row.cells.size() == width) return;
  const std::string place = fmt::format("line {}", row.line);
  const std::string problem = fmt::format("the line has {} values where the others have {}", row.cells.size(), width);
  if (row.unterminated && row.cells.size() < width) {
    throw InputError(input.name, place, "the file is cut short: " + problem,
                     "Copy it again, or set accept_cut_file = true to use the lines before");
  }
  throw InputError(input.name, place, problem, "Give each trace a value on every line, and start notes with #");
}

std::vector<std::vector<double>> read_columns(std::string_view text, const Block& block, const RecordInput& input,
                                              Diagnostics& diagnostics) {
  std::vector<std::vector<double>> columns(block.width);
  RowReader reader(text, block.delimiter, input.name);
  for (GridRow row; next_row(reader, row);) {
    if (row.line < block.first_line || row.comment) continue;
    if (row.unterminated && row.cells.size() < block.width && input.options.accept_cut_file) {
      diagnostics.warn("cut_file",
                       fmt::format("The file is cut in line {}; only the lines before were read.", row.line));
      break;
    }
    check_trace_count(row, block.width, input);
    const std::size_t count = columns[0].size() + 1;
    check_record_size(input, block.width, count, count * block.width);
    for (std::size_t i = 0; i < block.width; ++i) {
      const std::optional<double> value = sample_in(row.cells[i]);
      if (!value) {
        throw InputError(input.name, fmt::format("line {}, column {}", row.line, i + 1),
                         in_quotes(row.cells[i]) + " is not a number", "Correct it, or export the record again");
      }
      columns[i].push_back(*value);
    }
  }
  return columns;
}

/// Tables of coordinates need have no headings. Their columns rise, fall or count, where traces swing to and fro.
bool is_table_of_places(const std::vector<std::vector<double>>& columns) {
  int balance = 0;
  for (const std::vector<double>& column : columns) {
    if (column.size() < fewest_samples) return false;
    const auto [least, most] = std::ranges::minmax(column);
    if (least == most) continue;
    const double first_step = column[1] - column[0];
    std::size_t even = 0;
    for (std::size_t i = 1; i < column.size(); ++i)
      even += std::abs(column[i] - column[i - 1] - first_step) < 1e-3 * std::abs(first_step) ? 1 : 0;
    const bool is_monotonic = std::ranges::is_sorted(column) || std::ranges::is_sorted(column, std::greater());
    balance += is_monotonic || 4 * even > 3 * column.size() ? 1 : -1;
  }
  return columns.size() >= fewest_record_columns && balance > 0;
}

struct TimeHeading {
  bool says_time = false;
  const Unit* unit = nullptr;
};

TimeHeading time_heading_of(const Block& block, std::size_t column) {
  TimeHeading found;
  for (const GridRow& row : block.headings) {
    // A title such as "Time: 12:30" has fewer cells than a heading.
    if (row.cells.size() < block.width) continue;
    const std::vector<std::string> words = words_of(row.cells[column]);
    if (words.empty()) continue;
    const bool named = words[0] == "time" || words[0] == "t" || words[0] == "zeit" || words[0] == "temps";
    if (const Unit* unit = find_unit(words.back(), Dimension::time)) found.unit = unit;
    found.says_time |= named && row.cells.size() == block.width;
  }
  return found;
}

double seconds_per_unit(const TimeHeading& heading, double step, Diagnostics& diagnostics) {
  if (heading.unit != nullptr) return heading.unit->size;
  // A step of 0.02 s could not record even 25 Hz.
  if (step < 0.02) {
    diagnostics.assume("time_unit", "The column of times states no unit; it was taken as seconds.");
    return 1.0;
  }
  const bool micro = step >= 20.0;
  diagnostics.warn("time_unit", fmt::format("The column of times states no unit, and its step of {:g} is too long for "
                                            "seconds; it was taken as {}seconds. If that is wrong, set "
                                            "sample_interval_s and first_sample_s.",
                                            step, micro ? "micro" : "milli"));
  return micro ? 1e-6 : 1e-3;
}

// Whether a column is times or sample numbers; times also set the axis of `model`.
bool read_time_axis(std::span<const double> values, std::size_t column, const Block& block, const RecordInput& input,
                    RecordTrace& model, Diagnostics& diagnostics) {
  const TimeHeading heading = time_heading_of(block, column);
  const double step = step_of(values);
  const bool rising = std::ranges::is_sorted(values) && step > 0.0;
  // Times are often printed with few digits, but a missing row puts some out by half a step.
  const std::optional<std::size_t> uneven = first_uneven(values, 0.3);
  const bool steady = rising && !first_uneven(values, 0.1 * static_cast<double>(values.size()));
  if (!heading.says_time && !steady) return false;
  if (uneven || !rising) {
    throw InputError(input.name, fmt::format("column {}, sample {}", column + 1, uneven.value_or(0) + 1),
                     "the times do not rise in even steps",
                     "Restore any missing lines and print more digits, or remove the column and set sample_interval_s");
  }
  if (step == 1.0 && !heading.says_time && heading.unit == nullptr) {
    diagnostics.assume("sample_numbers", "The first column counts in ones and was taken as sample numbers.");
    return true;
  }
  const double unit = seconds_per_unit(heading, step, diagnostics);
  if (!is_plausible_interval(step * unit) || std::abs(values.front() * unit) > 1e5) {
    throw InputError(input.name, fmt::format("column {}", column + 1), "these are not times after a blow",
                     "Remove the column and set sample_interval_s");
  }
  // Drops the rounding noise of the division, so that files with one interval get equal values.
  model.sample_interval = parse_number(format_number(step * unit, 10));
  model.first_sample = values.front() * unit;
  return true;
}

/// How many columns before the traces hold times or sample numbers, in either order.
std::size_t read_axes(const std::vector<std::vector<double>>& columns, const Block& block, const RecordInput& input,
                      RecordTrace& model, Diagnostics& diagnostics) {
  if (columns.size() < 2 || !read_time_axis(columns[0], 0, block, input, model, diagnostics)) return 0;
  const std::vector<double>& next = columns[1];
  if (columns.size() < 3 || !std::ranges::is_sorted(next) || next.front() == next.back()) return 1;
  if (model.sample_interval) return step_of(next) == 1.0 && !first_uneven(next, 1e-3) ? 2 : 1;
  return read_time_axis(next, 1, block, input, model, diagnostics) ? 2 : 1;
}

}  // namespace

bool is_column_text(std::string_view text) {
  const std::optional<Block> block = find_block(text, "");
  if (!block || block->width < fewest_record_columns || block->rows < fewest_record_rows) return false;
  try {
    Diagnostics ignored;
    return !is_table_of_places(read_columns(text.substr(0, text.rfind('\n')), *block, {}, ignored));
  } catch (const InputError&) {
    return true;  // Reading it will name the fault.
  }
}

std::optional<Record> parse_column_text(std::string_view text, const RecordInput& input) {
  const std::optional<Block> block = find_block(text, input.name);
  if (!block) return std::nullopt;
  Record record{.format = "text", .sample_format = "text"};
  std::vector<std::vector<double>> columns = read_columns(text, *block, input, record.diagnostics);
  if (columns[0].size() < fewest_samples) return std::nullopt;

  if (is_table_of_places(columns)) {
    throw InputError(input.name, "", "its columns count or rise steadily, so this is a table of places and no record",
                     "Leave it out of `files`. With headings such as x, y and elevation_m it can serve as `stations`");
  }
  RecordTrace model;
  const std::size_t axes = read_axes(columns, *block, input, model, record.diagnostics);
  for (std::vector<double>& samples : std::span(columns).subspan(axes)) {
    ++model.channel;
    record.traces.push_back(model);
    record.traces.back().samples = std::move(samples);
  }
  return record;
}

}  // namespace stratawave::detail
