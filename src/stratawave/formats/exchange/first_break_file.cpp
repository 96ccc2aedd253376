#include "stratawave/formats/exchange/first_break_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "stratawave/formats/exchange/detail/pick_readers.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/tables/detail/number_lines.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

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

FirstBreakFile picks_by_content(std::string_view bytes, const std::string& name) {
  const TableSchema schema = pick_schema();
  if (const auto text = detail::text_without_headings(bytes, name, schema, /*starts_with_count=*/true))
    return detail::parse_sgt(*text, name);
  if (const auto text = detail::text_without_headings(bytes, name, schema, /*starts_with_count=*/false);
      text && detail::is_seisimager(*text, name))
    return detail::parse_seisimager(*text, name);
  return from_table(parse_table(bytes, name, schema));
}

}  // namespace

bool is_possible_time(const FirstBreak& pick) {
  constexpr double slowest_first_break = 20.0;  // m/s
  return !(pick.time < -0.05 || pick.time > 0.2 + std::abs(pick.receiver - pick.source) / slowest_first_break);
}

FirstBreakFile parse_first_breaks(std::string_view bytes, const std::string& name) {
  FirstBreakFile content = picks_by_content(bytes, name);
  drop_picks_before_the_blow(content);
  if (content.picks.empty()) throw InputError(name, "", "the file holds no picks", "Check that it is the right file");
  check_time_unit(content.picks, name);
  if (const auto late = std::erase_if(content.picks, [](const FirstBreak& pick) { return !is_possible_time(pick); });
      late > 0)
    content.diagnostics.warn("impossible_picks",
                             fmt::format("{} picks that are later than any ground allows were left out.", late));
  return content;
}

FirstBreakFile read_first_breaks(const std::filesystem::path& file) {
  return parse_first_breaks(read_file(file, input_limits::text_bytes), file.string());
}

}  // namespace stratawave
