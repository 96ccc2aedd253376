// Velocity logs from tables and AGS4 files.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/exchange/ags_reader.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/survey/detail/deep_data.hpp"

namespace stratawave::detail {
namespace {

/// The readings of each velocity. One at a single depth has that for both its top and its bottom.
using LogReadings = std::map<Quantity, std::vector<LogInterval>>;

void add_reading(const Table& table, std::size_t row, std::string_view column, const LogInterval& reading,
                 std::vector<LogInterval>& readings) {
  if (reading.velocity < 20.0 || reading.velocity > 9000.0)
    throw table.error_at(row, column, fmt::format("no ground has {:g} m/s", reading.velocity),
                         "Mind the unit, or leave the cell empty");
  if (reading.top < 0.0 || reading.bottom < reading.top || reading.bottom > 5000.0)
    throw table.error_at(row, "", "the depths are negative, or the bottom is above the top",
                         "Give depths below the ground");
  readings.push_back(reading);
}

/// Whether each row is of the hole that is asked for. A file of several holes needs that to be said.
std::vector<bool> rows_of_hole(const Table& table, std::string_view column, const LogFile& log) {
  std::vector<bool> chosen(table.row_count(), true);
  if (!table.has(column)) {
    if (!log.hole) return chosen;
    throw InputError(log.file.string(), "", fmt::format("no column says which rows are of the hole {}", *log.hole),
                     fmt::format("Head the column of the holes' names `{}`, or leave out the key `hole`", column));
  }
  std::vector<std::string> holes;
  std::string hole;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    // People name a hole on its first row only.
    if (!table.text(row, column).empty()) hole = table.text(row, column);
    if (std::ranges::count(holes, hole) == 0) holes.push_back(hole);
    chosen[row] = hole == log.hole.value_or(hole);
  }
  if (log.hole ? std::ranges::count(holes, *log.hole) == 0 : holes.size() > 1)
    throw InputError(log.file.string(), "", fmt::format("the file has logs of {}", list_in_words(holes, 20)),
                     "Name one with `hole`");
  return chosen;
}

LogReadings readings_of_table(std::string_view bytes, const LogFile& log, Diagnostics& diagnostics) {
  const std::string file = log.file;
  const Table table =
      parse_table(bytes, file,
                  {.optional = {"depth_m", "top_m", "bottom_m", "vsv_m_s", "vsh_m_s", "vph_m_s", "hole"},
                   .aliases = {{"borehole", "hole"},
                               {"loca_id", "hole"},
                               {"vs", "vsv_m_s"},
                               {"vp", "vph_m_s"},
                               {"base", "bottom_m"},
                               {"from", "top_m"},
                               {"to", "bottom_m"}}});
  diagnostics.append(table.diagnostics());
  warn_of_unknown_columns(table, diagnostics);
  const bool has_intervals = table.has("top_m") && table.has("bottom_m");
  if (!has_intervals && !table.has("depth_m"))
    throw InputError(file, "", "the log has no depths", "Give depth_m, or top_m and bottom_m");
  const std::vector<bool> chosen = rows_of_hole(table, "hole", log);
  LogReadings readings;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    if (!chosen[row]) continue;
    if (const auto vp = table.optional_number(row, "vph_m_s"); vp && vp < table.optional_number(row, "vsv_m_s"))
      throw table.error_at(row, "vph_m_s", "the P wave is slower than the S wave", "See if the columns are swapped");
    for (const Quantity quantity : {Quantity::vsv, Quantity::vsh, Quantity::vph}) {
      const std::optional<double> velocity = table.optional_number(row, name_of(quantity));
      if (!velocity) continue;
      add_reading(table, row, name_of(quantity),
                  {table.number(row, has_intervals ? "top_m" : "depth_m"),
                   table.number(row, has_intervals ? "bottom_m" : "depth_m"), *velocity},
                  readings[quantity]);
    }
  }
  return readings;
}

Quantity velocity_in_ags(const Table& group, std::size_t row) {
  // Our own files name the velocity as the analysis.
  const std::string analysis = lower_case(group.text(row, "ISTA_ANYN"));
  if (analysis == "vsh") return Quantity::vsh;
  if (analysis == "vsv") return Quantity::vsv;
  if (analysis == "vph") return Quantity::vph;
  const std::string type = lower_case(group.text(row, "ISTA_WVTY"));
  const std::string word = type.substr(0, type.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
  const auto is_among = [&](std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, word) > 0;
  };
  if (is_among({"p", "vp", "pwave", "primary"}) || word.starts_with("comp")) return Quantity::vph;
  // The shear wave of a downhole test travels down, whichever way it shakes, and so has V_SV.
  if (is_among({"s", "vs", "swave", "secondary", "shear", "sh", "sv"})) return Quantity::vsv;
  throw group.error_at(row, "ISTA_WVTY",
                       fmt::format("the wave type {} is not known", in_quotes(group.text(row, "ISTA_WVTY"))),
                       "Write P or S");
}

LogReadings readings_of_ags(std::string_view bytes, const LogFile& log) {
  const std::optional<Table> group = parse_ags_group(bytes, log.file.string(), "ISTA");
  if (!group)
    throw InputError(log.file.string(), "", "this AGS4 file has no group ISTA of velocities",
                     "Give the log as a table");
  const std::vector<bool> chosen = rows_of_hole(*group, "LOCA_ID", log);
  LogReadings readings;
  for (std::size_t row = 0; row < group->row_count(); ++row) {
    const std::optional<double> velocity = ags_number(*group, row, "ISTA_WVL", "m/s");
    if (!velocity || !chosen[row] || group->optional_flag(row, "ISTA_IVAL").value_or(false)) continue;
    const std::optional<double> middle = ags_number(*group, row, "ISTA_DPTH", "m");
    const double top = ags_number(*group, row, "ISTA_TOP", "m").value_or(middle.value_or(-1.0));
    const Quantity quantity = velocity_in_ags(*group, row);
    add_reading(*group, row, "ISTA_WVL", {top, ags_number(*group, row, "ISTA_BASE", "m").value_or(top), *velocity},
                readings[quantity]);
  }
  return readings;
}

/// Each holds halfway to its neighbours, but does not bridge a stretch without readings: it reaches no further than
/// the log's usual step, or than a share of its depth.
std::vector<LogInterval> intervals_round(const std::vector<LogInterval>& points) {
  constexpr double reach_in_depths = 0.15;
  std::vector<double> steps;
  for (std::size_t i = 1; i < points.size(); ++i) {
    if (points[i].top > points[i - 1].top) steps.push_back(points[i].top - points[i - 1].top);
  }
  if (steps.empty()) return {};
  const double first_step = steps.front();
  const double last_step = steps.back();
  std::ranges::sort(steps);
  std::vector<LogInterval> intervals = points;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const double depth = points[i].top;
    const double reach = std::max(steps[(steps.size() - 1) / 2], reach_in_depths * depth);
    const double above = i > 0 ? 0.5 * (points[i - 1].top + depth) : depth - 0.5 * first_step;
    const double below = i + 1 < points.size() ? 0.5 * (depth + points[i + 1].top) : depth + 0.5 * last_step;
    intervals[i].top = std::max({above, depth - reach, 0.0});
    intervals[i].bottom = std::min(below, depth + reach);
  }
  return intervals;
}

/// An interval that holds a finer one is an average, and goes; with a warning if the finer ones do not fill it.
std::vector<LogInterval> without_averages(const std::vector<LogInterval>& all, Diagnostics& diagnostics) {
  constexpr double depth_rounding = 0.011;  // m: depths are written to the centimetre.
  const auto thickness_of = [](const LogInterval& one) { return one.bottom - one.top; };
  std::vector<LogInterval> finest;
  std::vector<LogInterval> averages;
  for (const LogInterval& one : all) {
    const bool is_average = std::ranges::any_of(all, [&](const LogInterval& other) {
      return other.top >= one.top && other.bottom <= one.bottom && thickness_of(other) > 0.0 &&
             thickness_of(other) < thickness_of(one);
    });
    if (thickness_of(one) > 0.0) (is_average ? averages : finest).push_back(one);
  }
  std::vector<std::string> lost;
  for (const LogInterval& one : averages) {
    double filled = 0.0;
    for (const LogInterval& part : finest)
      filled += std::max(0.0, std::min(part.bottom, one.bottom) - std::max(part.top, one.top));
    if (filled < thickness_of(one) - depth_rounding) lost.push_back(fmt::format("{:g} to {:g} m", one.top, one.bottom));
  }
  if (!lost.empty()) {
    diagnostics.warn("log_averages", fmt::format("Left out as averages, since they hold a finer interval: {}. Give "
                                                 "each layer's own top, bottom and velocity.",
                                                 list_in_words(lost, 6)));
  }
  return finest;
}

/// Those that overlap share what they have in common.
std::vector<LogInterval> without_overlaps(const std::vector<LogInterval>& readings) {
  std::vector<LogInterval> intervals = readings;
  for (std::size_t i = 1; i < readings.size(); ++i) {
    if (readings[i].top >= readings[i - 1].bottom) continue;
    intervals[i - 1].bottom = intervals[i].top =
        std::max(0.5 * (readings[i - 1].bottom + readings[i].top), intervals[i - 1].top);
  }
  return intervals;
}

std::vector<LogInterval> intervals_of(std::vector<LogInterval> readings, const LogFile& log, Diagnostics& diagnostics) {
  std::ranges::stable_sort(readings, {},
                           [](const LogInterval& one) { return std::pair(one.top + one.bottom, one.top); });
  const auto twin = std::ranges::adjacent_find(readings, [](const LogInterval& one, const LogInterval& next) {
    return one.top == next.top && one.bottom == next.bottom && one.velocity != next.velocity;
  });
  if (twin != readings.end()) {
    throw InputError(
        log.file.string(),
        twin->top == twin->bottom ? fmt::format("depth {:g} m", twin->top)
                                  : fmt::format("depths {:g} to {:g} m", twin->top, twin->bottom),
        fmt::format("one wave has both {:g} and {:g} m/s", twin->velocity, std::next(twin)->velocity),
        "Keep one reading; or, for several holes, name them in a column `hole` and choose one with `hole`");
  }
  const bool are_points = std::ranges::all_of(readings, [](const LogInterval& one) { return one.top == one.bottom; });
  std::vector<LogInterval> intervals =
      are_points ? intervals_round(readings) : without_overlaps(without_averages(readings, diagnostics));
  std::erase_if(intervals, [](const LogInterval& one) { return one.bottom <= one.top; });
  return intervals;
}

}  // namespace

std::vector<VelocityLog> load_logs(const LogFile& log, Diagnostics& diagnostics) {
  const std::string bytes = read_file(log.file, input_limits::text_bytes);
  const std::string name = log.hole.value_or(log.file.filename().string());
  Diagnostics own;
  std::vector<VelocityLog> logs;
  for (const auto& [quantity, readings] :
       is_ags(bytes) ? readings_of_ags(bytes, log) : readings_of_table(bytes, log, own)) {
    if (std::vector<LogInterval> intervals = intervals_of(readings, log, own); !intervals.empty())
      logs.push_back({name, quantity, std::move(intervals), log.distance, log.fitted});
  }
  if (logs.empty())
    throw InputError(log.file.string(), "", "the log has no velocity over any depth",
                     "Give vsv_m_s, vsh_m_s or vph_m_s at two depths or more");
  diagnostics.append(own, name);
  return logs;
}

}  // namespace stratawave::detail
