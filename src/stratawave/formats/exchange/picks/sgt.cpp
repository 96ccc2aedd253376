// pyGIMLi's unified data format: a count, a comment that names the columns, and rows; first of points, then of picks.
#include "stratawave/formats/exchange/detail/pick_readers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/tables/detail/number_lines.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/text.hpp"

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

/// Takes the last of the comments that names the columns. Free text is not one: a heading has the block's first
/// column, and has only known ones or else as many as the rows, at least half of them known. Returns whether a further
/// comment follows it on its line, which stands for further values.
bool take_heading(const NumberLines& lines, const std::vector<NumberLine>& comments, std::size_t width,
                  const std::vector<std::string>& usual, SgtBlock& block) {
  bool is_open = false;
  for (const NumberLine& line : comments) {
    const std::string_view heading = line.comment.substr(0, line.comment.find('#'));
    std::vector<std::string_view> words = split_at_any(heading);
    const auto is_known = [&](std::string_view word) {
      const std::string name = lower_case(word.substr(0, word.find('/')));
      return std::ranges::count(usual, name) > 0 || name == "valid";
    };
    // A remark may follow the names.
    if (std::ranges::find_if_not(words, is_known) - words.begin() == static_cast<std::ptrdiff_t>(width))
      words.resize(width);
    std::map<std::string, SgtColumn> columns;
    for (std::size_t i = 0; i < words.size(); ++i) {
      const std::size_t slash = std::min(words[i].size(), words[i].find('/'));
      const std::string name = lower_case(words[i].substr(0, slash));
      columns[name] = {i, std::string(words[i].substr(slash))};
    }
    const auto known_count = static_cast<std::size_t>(std::ranges::count_if(words, is_known));
    const bool mostly_known = words.size() == width && 2 * known_count >= width;
    if (!columns.contains(usual.front()) || (known_count < words.size() && !mostly_known)) continue;
    if (columns.size() < words.size())
      throw lines.error_at(line.number, "a column is named twice", "Rename one of them");
    block.heading_line = line.number;
    block.columns = std::move(columns);
    is_open = heading.size() < line.comment.size();
  }
  return is_open;
}

SgtBlock read_block(NumberLines& lines, const char* what, const std::vector<std::string>& usual_columns) {
  NumberLine line;
  if (!lines.next_values(line)) {
    throw lines.error_at(0, fmt::format("the .sgt file is cut short: it ends before its {}", what), "Copy it again");
  }
  const std::size_t count = lines.count(line, what);
  const std::size_t count_line = line.number;
  SgtBlock block{.heading_line = count_line};
  constexpr std::size_t most_comments = 1000;
  std::vector<NumberLine> comments;
  bool is_open = false;
  std::size_t cells = 0;
  while (block.rows.size() < count && lines.next(line)) {
    if (line.words.empty() && block.rows.empty() && comments.size() < most_comments) comments.push_back(line);
    if (line.words.empty()) continue;
    if (block.rows.empty()) is_open = take_heading(lines, comments, line.words.size(), usual_columns, block);
    if (is_open && line.words.size() > block.columns.size()) line.words.resize(block.columns.size());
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

/// Points on the ground lie beside each other. Those of a crosshole, downhole or uphole test lie under each other.
void refuse_boreholes(const NumberLines& lines, const std::set<std::pair<double, double>>& places, const char* what) {
  std::size_t steep = 0;
  for (auto place = places.begin(); place != places.end() && std::next(place) != places.end(); ++place) {
    const auto& [distance, elevation] = *std::next(place);
    steep += std::abs(elevation - place->second) > 3.0 * (distance - place->first) ? 1 : 0;
  }
  if (steep < 2 || 2 * steep < places.size()) return;
  throw lines.error_at(
      0, fmt::format("the {} lie under one another, as in a borehole", what),
      "Give picks of a line on the surface: crosshole and downhole times cannot be fitted as refraction");
}

std::vector<FirstBreak> read_picks(NumberLines& lines, const std::vector<SurfacePoint>& points,
                                   Diagnostics& diagnostics) {
  const SgtBlock block = read_block(lines, "picks", {"s", "g", "t", "err"});
  if (!block.rows.empty() && !(block.columns.contains("g") && block.columns.contains("t"))) {
    throw lines.error_at(block.heading_line, "the picks lack one of the columns s, g and t",
                         "Put the line \"#s g t\" below their count, and give shot point, geophone point and time");
  }
  std::vector<FirstBreak> picks;
  std::map<char, std::set<std::pair<double, double>>> places;
  for (const NumberLine& row : block.rows) {
    const auto distance_of = [&](const char* column) {
      const double index = lines.number(row, block.columns.at(column).place);
      if (index >= 1.0 && index <= static_cast<double>(points.size()) && index == std::floor(index)) {
        const auto [distance, elevation] = points[static_cast<std::size_t>(index) - 1];
        places[column[0]].emplace(distance, elevation);
        return distance;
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
  refuse_boreholes(lines, places['g'], "geophones");
  refuse_boreholes(lines, places['s'], "shots");
  if (picks.size() < block.rows.size()) {
    diagnostics.warn("rows_without_pick",
                     fmt::format("{} rows that have no time or are marked as not valid were left out.",
                                 block.rows.size() - picks.size()));
  }
  return picks;
}

}  // namespace

FirstBreakFile detail::parse_sgt(std::string_view text, const std::string& file) {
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
