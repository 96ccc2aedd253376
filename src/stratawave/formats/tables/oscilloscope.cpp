#include "stratawave/formats/oscilloscope.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/tables/detail/number_block.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/numerics/least_squares.hpp"

namespace stratawave {
namespace {

using detail::Dimension;
using detail::GridRow;
using detail::NumberBlock;

std::string cell_at(const GridRow& row, std::size_t place) { return place < row.cells.size() ? row.cells[place] : ""; }

std::optional<double> number_in(const std::string& cell) {
  const detail::CellReadings readings = detail::readings_of(cell);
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

/// A unit alone, in brackets, or as the last of several words ("Time in ms", "time_us").
const detail::Unit* unit_in(const std::string& heading, Dimension dimension) {
  const std::vector<std::string> words = detail::words_of(heading);
  return words.empty() ? nullptr : detail::find_unit(words.back(), dimension);
}

struct Column {
  std::string name;
  std::vector<std::string> headings;  ///< The cells above it, nearest first.
  std::vector<double> values;

  [[nodiscard]] const detail::Unit* unit(Dimension dimension) const {
    for (const std::string& heading : headings) {
      if (const detail::Unit* found = unit_in(heading, dimension)) return found;
    }
    return nullptr;
  }
};

bool is_row_of_units(const GridRow& row, const std::vector<std::size_t>& places) {
  return detail::find_unit(cell_at(row, places.back())) != nullptr;
}

std::vector<Column> columns_of(NumberBlock& block) {
  // Keysight starts with rows that have a time and no volts.
  std::size_t above = block.first_row;
  while (above > 0 && number_in(cell_at(block.top[above - 1], 0))) --above;
  const std::size_t count =
      std::min<std::size_t>(above, above > 0 && is_row_of_units(block.top[above - 1], block.places) ? 2 : 1);
  std::vector<Column> columns;
  for (std::size_t k = 0; k < block.places.size(); ++k) {
    Column column{.values = std::move(block.columns[k])};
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
  NumberBlock block = detail::find_number_block(bytes, name);
  std::vector<Column> columns = columns_of(block);
  ScopeRecord record{.diagnostics = block.diagnostics};
  take_time(columns, block, name, sample_interval.has_value(), record);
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
