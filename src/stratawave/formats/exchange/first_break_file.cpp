#include "stratawave/formats/exchange/first_break_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/tables/detail/number_lines.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

using detail::Dimension;
using detail::NumberLine;
using detail::NumberLines;

struct SgtColumn {
  std::size_t place = 0;
  std::string unit;  // After a slash, as in "t/ms".
};

struct SgtBlock {
  std::size_t heading_line = 0;
  std::map<std::string, SgtColumn> columns;
  std::vector<NumberLine> rows;
};

// Takes the comment as the heading if it names the column that the block cannot do without.
void try_heading(const NumberLines& lines, const NumberLine& line, const std::string& key, SgtBlock& block) {
  std::map<std::string, SgtColumn> columns;
  const std::vector<std::string_view> words = split_at_any(line.comment);
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::size_t slash = std::min(words[i].size(), words[i].find('/'));
    columns[lower_case(words[i].substr(0, slash))] = {i, std::string(words[i].substr(slash))};
  }
  if (!columns.contains(key) || !block.columns.empty()) return;
  if (columns.size() < words.size()) throw lines.error_at(line.number, "a column is named twice", "Rename one of them");
  block.heading_line = line.number;
  block.columns = std::move(columns);
}

SgtBlock read_block(NumberLines& lines, const char* what, const std::vector<std::string>& usual_columns) {
  NumberLine line;
  if (!lines.next_values(line)) {
    throw lines.error_at(0, fmt::format("the .sgt file is cut short: it ends before its {}", what), "Copy it again");
  }
  const std::size_t count = lines.count(line, what);
  const std::size_t count_line = line.number;
  SgtBlock block{.heading_line = count_line};
  std::size_t cells = 0;
  while (block.rows.size() < count && lines.next(line)) {
    if (line.words.empty() && block.rows.empty()) try_heading(lines, line, usual_columns.front(), block);
    if (line.words.empty()) continue;
    if (block.columns.empty()) {
      for (std::size_t i = 0; i < std::min(line.words.size(), usual_columns.size()); ++i) {
        block.columns[usual_columns[i]] = {i};
      }
    }
    if (line.words.size() != block.columns.size()) {
      throw lines.error_at(line.number,
                           fmt::format("the row has {} values where the {} have {} columns", line.words.size(), what,
                                       block.columns.size()),
                           fmt::format("Check the row, and the count on line {}", count_line));
    }
    cells += line.words.size();
    if (cells > input_limits::table_cells) throw lines.error_at(line.number, "too many values", "Split the file");
    block.rows.push_back(line);
  }
  if (block.rows.size() < count) {
    throw lines.error_at(
        count_line, fmt::format("the .sgt file is cut short: it has {} of its {} {}", block.rows.size(), count, what),
        "Copy it again, or correct the count");
  }
  return block;
}

// In SI units; 0 if the block has no such column.
double value_in(const NumberLines& lines, const SgtBlock& block, const NumberLine& row, const std::string& name,
                Dimension dimension) {
  const auto column = block.columns.find(name);
  if (column == block.columns.end()) return 0.0;
  const double value = lines.number(row, column->second.place);
  if (std::abs(value) > 1e9) throw lines.error_at(row.number, fmt::format("{} is too large", value), "Correct it");
  if (column->second.unit.empty()) return value;
  if (const detail::Unit* unit = detail::find_unit(column->second.unit, dimension)) return value * unit->size;
  throw lines.error_at(block.heading_line, fmt::format("the unit of column {} is not known", name),
                       "Give metres and seconds");
}

std::vector<SurfacePoint> read_points(NumberLines& lines) {
  const SgtBlock block = read_block(lines, "points", {"x", "y", "z"});
  for (const auto& [name, column] : block.columns) {
    if (name == "x" || name == "y" || name == "z") continue;
    throw lines.error_at(block.heading_line, fmt::format("the coordinate column {} is not known", in_quotes(name)),
                         "Name the distance along the line x and the elevation y");
  }
  std::vector<SurfacePoint> with_y;
  std::vector<SurfacePoint> with_z;
  for (const NumberLine& row : block.rows) {
    const auto coordinate = [&](const char* name) { return value_in(lines, block, row, name, Dimension::length); };
    with_y.push_back({coordinate("x"), coordinate("y")});
    with_z.push_back({coordinate("x"), coordinate("z")});
  }
  const auto varies = [](const std::vector<SurfacePoint>& points) {
    return std::ranges::any_of(points, [&](const SurfacePoint& p) { return p.elevation != points[0].elevation; });
  };
  const bool z_is_set = std::ranges::any_of(with_z, [](const SurfacePoint& p) { return p.elevation != 0.0; });
  if (z_is_set && varies(with_y)) {
    throw lines.error_at(block.heading_line, "the points have both y and z, so x is not a distance along the line",
                         "Give the distance as x and the elevation as y, and put map coordinates in the stations file");
  }
  return z_is_set ? with_z : with_y;
}

std::vector<FirstBreak> read_picks(NumberLines& lines, const std::vector<SurfacePoint>& points,
                                   Diagnostics& diagnostics) {
  const SgtBlock block = read_block(lines, "picks", {"s", "g", "t", "err"});
  if (!block.rows.empty() && !(block.columns.contains("g") && block.columns.contains("t"))) {
    throw lines.error_at(block.heading_line, "the picks lack one of the columns s, g and t",
                         "Put the line \"#s g t\" below their count, and give shot point, geophone point and time");
  }
  std::vector<FirstBreak> picks;
  for (const NumberLine& row : block.rows) {
    const auto distance_of = [&](const char* column) {
      const double index = lines.number(row, block.columns.at(column).place);
      if (index >= 1.0 && index <= static_cast<double>(points.size()) && index == std::floor(index)) {
        return points[static_cast<std::size_t>(index) - 1].distance;
      }
      throw lines.error_at(row.number, fmt::format("there is no point {}", index),
                           fmt::format("Number the points from 1 to {}", points.size()));
    };
    const auto valid = block.columns.find("valid");
    if (valid != block.columns.end() && lines.number(row, valid->second.place) == 0.0) continue;
    if (lower_case(row.words[block.columns.at("t").place]) == "nan") continue;
    picks.push_back({.source = distance_of("s"),
                     .receiver = distance_of("g"),
                     .time = value_in(lines, block, row, "t", Dimension::time),
                     .error = value_in(lines, block, row, "err", Dimension::time),
                     .origin = Origin::imported});
    if (picks.back().error < 0.0) throw lines.error_at(row.number, "the error is negative", "Correct it");
  }
  if (picks.size() < block.rows.size()) {
    diagnostics.warn("rows_without_pick",
                     fmt::format("{} rows that have no time or are marked as not valid were left out.",
                                 block.rows.size() - picks.size()));
  }
  return picks;
}

// pyGIMLi's unified data format: a count, a comment that names the columns, and rows; first of points, then of picks.
FirstBreakFile from_sgt(std::string_view text, const std::string& file) {
  NumberLines lines(text, file);
  FirstBreakFile result{.points = read_points(lines)};
  result.picks = read_picks(lines, result.points, result.diagnostics);
  // A block of topography may follow, which starts with its count.
  if (NumberLine line; lines.next_values(line) && line.words.size() > 1) {
    throw lines.error_at(line.number, "there are more picks than their count says", "Correct the count");
  }
  std::ranges::sort(result.points, {}, &SurfacePoint::distance);
  const auto repeats = std::ranges::unique(result.points, {}, &SurfacePoint::distance);
  result.points.erase(repeats.begin(), repeats.end());
  if (std::ranges::all_of(result.points, [](const SurfacePoint& p) { return p.elevation == 0.0; }))
    result.points.clear();
  return result;
}

// m/s: S waves in peat, and P waves in the stiffest rock, with a margin. They are less than 1000 apart, so no ground
// is plausible both in seconds and in milliseconds.
constexpr double slowest_ground = 15.0;
constexpr double fastest_ground = 12'000.0;

TableSchema pick_schema() {
  return {.required = {"source_m", "receiver_m", "time_s"},
          .optional = {"error_s", "component", "file", "channel", "origin"},
          .aliases = {{"shot_m", "source_m"},
                      {"geophone_m", "receiver_m"},
                      {"travel_time", "time_s"},
                      {"uncertainty", "error_s"},
                      {"err", "error_s"}}};
}

// Coordinates that were dropped in silence would leave the user believing that the topography is in use.
void check_unknown_columns(const Table& table, Diagnostics& diagnostics) {
  for (const std::string& column : table.unknown_columns()) {
    for (const std::string& word : detail::words_of(column)) {
      const bool coordinate = word == "x" || word == "y" || word == "z" || word.starts_with("elev") ||
                              word == "height" || word == "easting" || word == "northing";
      if (!coordinate) continue;
      throw InputError(table.file(), "",
                       fmt::format("the coordinate column {} has no use in a table of picks", in_quotes(column)),
                       "Remove it, and give coordinates and elevations in the stations file");
    }
  }
  warn_of_unknown_columns(table, diagnostics);
}

FirstBreakFile from_table(const Table& table) {
  FirstBreakFile result{.diagnostics = table.diagnostics()};
  check_unknown_columns(table, result.diagnostics);
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const std::optional<double> time = table.optional_number(row, "time_s");
    if (!time) continue;
    const bool transverse = table.optional_choice(row, "component", {"vertical", "transverse"}) == 1U;
    result.picks.push_back({.file = table.text(row, "file"),
                            .channel = table.optional_integer(row, "channel").value_or(0),
                            .source = table.number(row, "source_m"),
                            .receiver = table.number(row, "receiver_m"),
                            .component = transverse ? Component::transverse : Component::vertical,
                            .time = *time,
                            .error = table.optional_number(row, "error_s").value_or(0.0),
                            .origin = Origin::imported});
    const FirstBreak& pick = result.picks.back();
    if (pick.error < 0.0) throw table.error_at(row, "error_s", "the error is negative", "Correct it");
    if (std::max(std::abs(pick.source), std::abs(pick.receiver)) > 1e9) {
      throw table.error_at(row, "", "a position is too large", "Give distances along the line in metres");
    }
  }
  if (result.picks.size() < table.row_count()) {
    result.diagnostics.warn("rows_without_pick", fmt::format("{} rows that have no time were left out.",
                                                             table.row_count() - result.picks.size()));
  }
  return result;
}

// Programs mark an unpicked trace with 0 or -1. At the source itself a pick may be slightly negative.
void drop_picks_before_the_blow(FirstBreakFile& content) {
  const std::size_t dropped = std::erase_if(content.picks, [](const FirstBreak& pick) {
    return pick.time <= 0.0 && (pick.time < -0.01 || std::abs(pick.receiver - pick.source) > 0.01);
  });
  if (dropped == 0) return;
  content.diagnostics.warn("picks_before_blow", fmt::format("{} picks at or before the time of the blow were left out. "
                                                            "If they are real, the trigger was late.",
                                                            dropped));
}

void check_time_unit(const std::vector<FirstBreak>& picks, const std::string& name) {
  std::vector<double> velocities;
  std::vector<double> times;
  std::vector<double> errors;
  for (const FirstBreak& pick : picks) {
    const double offset = std::abs(pick.receiver - pick.source);
    if (offset == 0.0 || pick.time <= 0.0) continue;
    velocities.push_back(std::min(offset / pick.time, 1e300));
    times.push_back(pick.time);
    errors.push_back(pick.error);
  }
  if (velocities.empty()) return;
  const double velocity = median(velocities);
  if (velocity < slowest_ground) {
    throw InputError(
        name, "", fmt::format("offset over time is about {:.2g} m/s, so the times seem to be milliseconds", velocity),
        "Give them in seconds, or head the column time_ms (t/ms in a .sgt file)");
  }
  if (velocity > fastest_ground) {
    throw InputError(name, "", fmt::format("offset over time is about {:.0f} m/s, faster than any rock", velocity),
                     "Check that positions are in metres and times in seconds");
  }
  if (median(errors) > median(times)) {
    throw InputError(name, "", "the errors are larger than the times, so they seem to be milliseconds or percentages",
                     "Give them in seconds, or head the column error_ms (err/ms in a .sgt file)");
  }
}

}  // namespace

FirstBreakFile parse_first_breaks(std::string_view bytes, const std::string& name) {
  const TableSchema schema = pick_schema();
  const auto text = detail::text_without_headings(bytes, name, schema, /*starts_with_count=*/true);
  FirstBreakFile content = text ? from_sgt(*text, name) : from_table(parse_table(bytes, name, schema));
  drop_picks_before_the_blow(content);
  if (content.picks.empty()) throw InputError(name, "", "the file holds no picks", "Check that it is the right file");
  check_time_unit(content.picks, name);
  return content;
}

FirstBreakFile read_first_breaks(const std::filesystem::path& file) {
  return parse_first_breaks(read_file(file, input_limits::text_bytes), file.string());
}

std::string format_sgt(std::span<const FirstBreak> picks, const std::function<double(double)>& elevation_at) {
  // pyGIMLi merges points within a millimetre.
  const auto millimetres = [](double distance) { return std::round(distance * 1000.0); };
  std::map<double, std::size_t> numbers;
  for (const FirstBreak& pick : picks) {
    require(pick.component == picks.front().component, "a .sgt file holds the picks of one component");
    numbers[millimetres(pick.source)] = 0;
    numbers[millimetres(pick.receiver)] = 0;
  }
  std::string text = fmt::format("{} # shot and geophone points\n#x y\n", numbers.size());
  std::size_t count = 0;
  for (auto& [position, number] : numbers) {
    number = ++count;
    const double distance = position / 1000.0;
    text += fmt::format("{} {}\n", format_decimals(distance, 3),
                        format_decimals(elevation_at ? elevation_at(distance) : 0.0, 3));
  }
  const bool errors = std::ranges::all_of(picks, [](const FirstBreak& pick) { return pick.error > 0.0; });
  text += fmt::format("{} # picks\n#s g t{}\n", picks.size(), errors ? " err" : "");
  for (const FirstBreak& pick : picks) {
    text += fmt::format("{} {} {}{}\n", numbers[millimetres(pick.source)], numbers[millimetres(pick.receiver)],
                        format_decimals(pick.time, 7), errors ? " " + format_number(pick.error, 4) : "");
  }
  return text;
}

}  // namespace stratawave
