#include "stratawave/formats/oscilloscope.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <span>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/tables/detail/delimited.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/numerics/least_squares.hpp"

namespace stratawave {
namespace {

using detail::CellReadings;
using detail::Dimension;
using detail::GridRow;

/// The long columns of numbers in a file whose headings, if it has any, are not known beforehand.
struct NumberBlock {
  std::vector<GridRow> top;                     ///< The first rows of the file, which reach into the numbers.
  std::size_t first_row = 0;                    ///< The first of those that holds numbers.
  std::vector<std::size_t> places;              ///< Of each column among the cells of a row.
  std::vector<std::vector<double>> columns;     ///< A mark of over-range, such as "-inf", gives an infinity.
  std::vector<std::optional<Dimension>> typed;  ///< Of each column whose cells hold units; its values are then in SI.
  std::vector<std::size_t> lines;               ///< Of each row of numbers.
  Diagnostics diagnostics;
};

constexpr std::size_t rows_searched_for_numbers = 400;
/// So many rows of numbers in a run are data, and not settings.
constexpr std::size_t least_rows = 16;

using NextRow = std::function<bool(GridRow&)>;

std::string cell_at(const GridRow& row, std::size_t place) { return place < row.cells.size() ? row.cells[place] : ""; }

/// The unit of time or voltage that is typed after a number, or null.
const detail::Unit* typed_unit(const CellReadings& readings) {
  if (readings.unit.empty()) return nullptr;
  const detail::Unit* unit = detail::find_unit(readings.unit, Dimension::time);
  return unit != nullptr ? unit : detail::find_unit(readings.unit, Dimension::voltage);
}

CellReadings readings_at(const GridRow& row, std::size_t place) {
  if (place >= row.cells.size() || row.comment) return {};
  const std::string& cell = row.cells[place];
  if (const CellReadings readings = detail::readings_of(cell);
      readings.is_number() && (readings.unit.empty() || typed_unit(readings) != nullptr))
    return readings;
  const bool negative = cell.starts_with('-');
  const std::string word = lower_case(std::string_view(cell).substr(negative || cell.starts_with('+') ? 1 : 0));
  if (word != "\xE2\x88\x9E" && word != "inf" && word != "infinity") return {};
  const double beyond = (negative ? -1.0 : 1.0) * std::numeric_limits<double>::infinity();
  return {beyond, beyond};
}

/// What the units measure that most cells of a column hold.
std::optional<Dimension> dimension_typed_in(std::span<const GridRow> rows, std::size_t place) {
  std::size_t count = 0;
  for (const GridRow& row : rows) {
    const detail::Unit* unit = typed_unit(readings_at(row, place));
    if (unit != nullptr && 2 * ++count > rows.size()) return unit->dimension;
  }
  return {};
}

/// Whether the cell is a number with a unit if its column has them, and else without. Zero and over-range need none.
bool suits_column(const CellReadings& readings, std::optional<Dimension> typed) {
  if (const detail::Unit* unit = typed_unit(readings)) return typed == unit->dimension;
  const double value = readings.with_point.value_or(readings.with_comma.value_or(0.0));
  return readings.is_number() && (!typed || value == 0.0 || std::isinf(value));
}

std::string fault_of_sample(const GridRow& row, std::size_t place) {
  const std::string cell = cell_at(row, place);
  if (cell.empty()) return "a sample is missing";
  const CellReadings readings = readings_at(row, place);
  return in_quotes(cell) + (typed_unit(readings) != nullptr ? " has a unit unlike the rest of its column"
                            : readings.is_number()          ? " is not written like the rest of its column"
                                                            : " is not a number");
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
    layout.block.typed.push_back(dimension_typed_in(sample, k));
    used += static_cast<double>(numbers[k]);
  }
  layout.decimal_comma = comma_votes > 0;
  for (std::size_t i = 0, run = 0; i < rows.size() && used > 0.0; ++i) {
    const auto suits = [&](std::size_t place, std::optional<Dimension> typed) {
      return suits_column(readings_at(rows[i], place), typed);
    };
    run = std::ranges::equal(layout.block.places, layout.block.typed, suits) ? run + 1 : 0;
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
    if (!value || !suits_column(readings, block.typed[k])) return block.places[k];
    const detail::Unit* unit = typed_unit(readings);
    block.columns[k].push_back(*value * (unit != nullptr ? unit->size : 1.0));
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
      if (!gap) {
        gap.emplace(file, fmt::format("line {}, column {}", row.line, *place + 1), fault_of_sample(row, *place),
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

/// From delimited text or a workbook. No such block, or a row within it that lacks a number, is an InputError.
NumberBlock find_number_block(std::string_view bytes, const std::string& file) {
  std::vector<NextRow> readers;
  if (detail::is_zip_archive(bytes)) {
    const std::vector<detail::Sheet> sheets = detail::read_workbook(bytes, file);
    readers.reserve(sheets.size());
    for (const detail::Sheet& sheet : sheets) {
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
        [reader = detail::RowReader(text, delimiter, file)](GridRow& row) mutable { return reader.next(row); });
  }
  return best_block(readers, file);
}

std::optional<double> number_in(const std::string& cell) {
  const CellReadings readings = detail::readings_of(cell);
  const detail::Unit* unit = detail::find_unit(readings.unit, Dimension::time);
  if (!readings.is_number()) return {};
  return (readings.with_point ? *readings.with_point : *readings.with_comma) * (unit != nullptr ? unit->size : 1.0);
}

/// The value beside a name in the first column, or (Rigol) under a name in the headings.
std::string setting(const NumberBlock& block, std::string_view name, bool under = false) {
  for (std::size_t i = 0; i + 1 < block.top.size(); ++i) {
    const std::vector<std::string>& cells = block.top[i].cells;
    const std::size_t searched = !under ? 1 : i < block.first_row ? cells.size() : 0;
    for (std::size_t k = 0; k < searched; ++k) {
      if (lower_case(cell_at(block.top[i], k)) == name)
        return under ? cell_at(block.top[i + 1], k) : cell_at(block.top[i], 1);
    }
  }
  return {};
}

/// The number beside a name that starts with one of these, in SI units. Its unit follows the name or the number.
std::optional<double> stated_quantity(const NumberBlock& block, std::initializer_list<std::string_view> names,
                                      Dimension dimension, double usual_size) {
  for (const GridRow& row : std::span(block.top).first(block.first_row)) {
    const std::string name = lower_case(cell_at(row, 0));
    const CellReadings value = detail::readings_of(cell_at(row, 1));
    if (!value.is_number() || std::ranges::none_of(names, [&](auto start) { return name.starts_with(start); }))
      continue;
    const std::string written = value.unit + detail::bracketed_part(cell_at(row, 0));
    const detail::Unit* unit = detail::find_unit(written.empty() ? cell_at(row, 2) : written, dimension);
    if (unit == nullptr && !written.empty()) continue;
    return (value.with_point ? *value.with_point : *value.with_comma) * (unit != nullptr ? unit->size : usual_size);
  }
  return {};
}

std::optional<double> interval_of_stated_rate(const NumberBlock& block) {
  const std::optional<double> rate = stated_quantity(
      block, {"sample freq", "sampling freq", "sample rate", "sampling rate"}, Dimension::frequency, 1.0);
  return rate > 0.0 ? std::optional(1.0 / *rate) : std::nullopt;
}

void take_specimen(const NumberBlock& block, ScopeRecord& record) {
  record.specimen_height = stated_quantity(block, {"sample height", "specimen height"}, Dimension::length, 1e-3);
  if (!(record.specimen_height > 0.0)) record.specimen_height.reset();
  const std::string wave = lower_case(setting(block, "source type") + setting(block, "wave type"));
  for (const char* after : {"-wave", " wave"}) {
    if (wave.starts_with(std::string("p") + after)) record.compression_wave = true;
    if (wave.starts_with(std::string("s") + after)) record.compression_wave = false;
  }
}

struct Column {
  std::string name;
  std::vector<std::string> headings;  ///< The cells above it, nearest first.
  std::vector<double> values;
  std::optional<Dimension> typed;  ///< As in NumberBlock.

  /// A unit alone, in brackets, or as the last of several words ("Time in ms", "time_us").
  [[nodiscard]] const detail::Unit* unit(Dimension dimension) const {
    if (typed) return detail::find_unit(typed == Dimension::time ? "s" : "V", dimension);
    for (const std::string& heading : headings) {
      const std::vector<std::string> words = detail::words_of(heading);
      if (const detail::Unit* found = words.empty() ? nullptr : detail::find_unit(words.back(), dimension))
        return found;
    }
    return nullptr;
  }
};

/// Its last cell is a unit, or all are units and dashes.
bool holds_units(const GridRow& row, const std::vector<std::size_t>& places) {
  const auto is_unit = [&](std::size_t place) { return detail::find_unit(cell_at(row, place)) != nullptr; };
  const auto is_dash = [&](std::size_t place) { return detail::words_of(cell_at(row, place)).empty(); };
  return is_unit(places.back()) ||
         (std::ranges::any_of(places, is_unit) &&
          std::ranges::all_of(places, [&](std::size_t place) { return is_unit(place) || is_dash(place); }));
}

std::vector<Column> columns_of(NumberBlock& block) {
  // Keysight starts with rows that have a time and no volts.
  std::size_t above = block.first_row;
  while (above > 0 && number_in(cell_at(block.top[above - 1], 0))) --above;
  const bool has_units = above > 0 && holds_units(block.top[above - 1], block.places);
  const std::size_t count = std::min<std::size_t>(above, has_units ? 2 : 1);
  std::vector<Column> columns;
  for (std::size_t k = 0; k < block.places.size(); ++k) {
    Column column{.values = std::move(block.columns[k]), .typed = block.typed[k]};
    for (std::size_t up = 1; up <= count; ++up) {
      column.name = cell_at(block.top[above - up], block.places[k]);
      column.headings.push_back(column.name);
    }
    columns.push_back(std::move(column));
  }
  return columns;
}

bool rises(const std::vector<double>& values) {
  return std::ranges::is_sorted(values) && values.back() > values.front() &&
         std::isfinite(values.back() - values.front());
}

bool counts_rows(const std::vector<double>& values) {
  return values.front() == std::round(values.front()) &&
         std::ranges::adjacent_find(values, [](double a, double b) { return b != a + 1.0; }) == values.end();
}

/// The straight line through the times, which undoes rounding and jitter.
void set_time_axis(const Column& column, const NumberBlock& block, const std::string& file, ScopeRecord& record) {
  const std::vector<double>& times = column.values;
  std::vector<double> indices(times.size());
  std::iota(indices.begin(), indices.end(), 0.0);
  const StraightLine axis = fit_line(indices, times);

  double worst = 0.0;
  std::size_t widest = 1;
  std::size_t longest_run = 1;
  for (std::size_t i = 1, run = 1; i < times.size(); ++i) {
    worst = std::max(worst, std::abs(times[i] - axis.at(indices[i])));
    if (times[i] - times[i - 1] > times[widest] - times[widest - 1]) widest = i;
    run = times[i] == times[i - 1] ? run + 1 : 1;
    longest_run = std::max(longest_run, run);
  }
  // A time that is printed so many times over was rounded by half as many steps.
  if (!(worst <= axis.slope * static_cast<double>(longest_run))) {
    throw InputError(file, fmt::format("line {}", block.lines[widest]), "the times are not evenly spaced",
                     "Export the record again, with no rows left out");
  }
  const detail::Unit* unit = column.unit(Dimension::time);
  const double size = unit != nullptr ? unit->size : 1.0;
  record.sample_interval = axis.slope * size;
  record.first_sample = axis.at(0.0) * size;
}

/// Sets the time axis, and takes its columns out.
void take_time(std::vector<Column>& columns, const NumberBlock& block, const std::string& file, bool interval_given,
               ScopeRecord& record) {
  std::optional<double> stated = number_in(setting(block, "increment", true));
  if (!stated) stated = number_in(setting(block, "delta t"));
  const auto is_time = [](const Column& column) { return rises(column.values); };
  const auto is_named_time = [&](const Column& column) {
    return is_time(column) && column.unit(Dimension::time) != nullptr;
  };
  const bool indexed = counts_rows(columns.front().values) && !columns.front().unit(Dimension::time);
  const double first_index = indexed ? columns.front().values.front() : 0.0;
  if (indexed) columns.erase(columns.begin());
  if (const auto time = std::ranges::find_if(columns, is_named_time); time != columns.end())
    std::rotate(columns.begin(), time, time + 1);

  if (!stated && !columns.empty() && is_time(columns.front())) {
    set_time_axis(columns.front(), block, file, record);
  } else {
    if (!stated) stated = number_in(setting(block, "sample interval"));
    if (!stated) stated = interval_of_stated_rate(block);
    if (!stated && !interval_given) {
      throw InputError(file, "", "the file has no column of rising times and states no sample interval",
                       "Export it with times, one capture to a file, or give --sample-interval-us");
    }
    record.sample_interval = stated.value_or(0.0);
    record.first_sample = number_in(setting(block, "start", true)).value_or(0.0) + first_index * record.sample_interval;
  }
  // Some programs repeat the time before each channel.
  const std::vector<double> times =
      !columns.empty() && is_time(columns.front()) ? columns.front().values : std::vector<double>();
  std::erase_if(columns, [&](const Column& column) { return column.values == times || is_named_time(column); });
}

ScopeChannel channel_of(Column column) {
  const detail::Unit* unit = column.unit(Dimension::voltage);
  double least = 0.0;
  double most = 0.0;
  for (const double value : column.values) {
    if (std::abs(value) > 1e30) continue;
    least = std::min(least, value);
    most = std::max(most, value);
  }
  // Over-range samples (infinite, or 9.9e37 from some instruments) lie at the edge of the screen, as clipped ones do.
  for (double& value : column.values) value = std::clamp(value, least, most) * (unit != nullptr ? unit->size : 1.0);
  return {column.name, std::move(column.values)};
}

}  // namespace

ScopeRecord parse_oscilloscope(std::string_view bytes, const std::string& name, std::optional<double> sample_interval) {
  NumberBlock block = find_number_block(bytes, name);
  std::vector<Column> columns = columns_of(block);
  ScopeRecord record{.diagnostics = block.diagnostics};
  take_time(columns, block, name, sample_interval.has_value(), record);
  take_specimen(block, record);
  if (sample_interval) {
    if (record.sample_interval > 0.0) record.first_sample *= *sample_interval / record.sample_interval;
    record.sample_interval = *sample_interval;
  }
  if (!(record.sample_interval > 1e-15 && record.sample_interval < 1e9 && std::isfinite(record.first_sample))) {
    throw InputError(name, "", fmt::format("a sample interval of {:g} s is impossible", record.sample_interval),
                     "Give the right one with --sample-interval-us");
  }
  if (columns.empty()) throw InputError(name, "", "the file has times but no channel", "Export it with its channels");
  for (Column& column : columns) record.channels.push_back(channel_of(std::move(column)));
  if (record.channels.size() == 1 && record.channels[0].name.empty())
    record.channels[0].name = setting(block, "source");
  return record;
}

ScopeRecord read_oscilloscope(const std::filesystem::path& file, std::optional<double> sample_interval) {
  return parse_oscilloscope(read_file(file, input_limits::text_bytes), file.string(), sample_interval);
}

}  // namespace stratawave
