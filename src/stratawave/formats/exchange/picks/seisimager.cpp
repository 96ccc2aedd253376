// SeisImager's .vs: a line that names the version, one that counts the shots, and for each shot a row of its position
// and its number of picks, then rows of position, time in ms and a flag.
#include <fmt/format.h>

#include <cmath>

#include "stratawave/formats/exchange/detail/pick_readers.hpp"
#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/tables/detail/number_lines.hpp"

namespace stratawave::detail {
namespace {

NumberLine next_vs_row(NumberLines& lines, std::size_t fewest_words, const std::string& what) {
  NumberLine line;
  if (!lines.next_values(line))
    throw lines.error_at(0, "the .vs file is cut short: it ends before " + what, "Copy it again");
  if (line.words.size() < fewest_words || line.words.size() > 3) {
    throw lines.error_at(line.number, fmt::format("a row of three numbers should stand here, for {}", what),
                         "Make each count agree with the rows that follow it");
  }
  return line;
}

std::size_t count_in_row(const NumberLines& lines, const NumberLine& line, std::string_view what) {
  return lines.count({line.number, {line.words[1]}}, what);
}

}  // namespace

bool is_seisimager(std::string_view text, const std::string& file) {
  NumberLine line;
  return numbers_on_first_line(text, file) == 3 && NumberLines(text, file).next_values(line) && line.words[0] == "1996";
}

FirstBreakFile parse_seisimager(std::string_view text, const std::string& file) {
  NumberLines lines(text, file);
  next_vs_row(lines, 3, "its version");
  const std::size_t shots = count_in_row(lines, next_vs_row(lines, 2, "the number of shots"), "shots");
  FirstBreakFile result;
  std::size_t unused = 0;
  for (std::size_t shot = 1; shot <= shots; ++shot) {
    const NumberLine head = next_vs_row(lines, 2, fmt::format("shot {} of {}", shot, shots));
    for (std::size_t pick = 1, count = count_in_row(lines, head, "picks"); pick <= count; ++pick) {
      const NumberLine row = next_vs_row(lines, 3, fmt::format("pick {} of shot {}", pick, shot));
      const FirstBreak found{.source = lines.number(head, 0),
                             .receiver = lines.number(row, 0),
                             .time = lines.number(row, 1) / 1e3,
                             .origin = Origin::imported};
      if (std::abs(found.source) + std::abs(found.receiver) + std::abs(found.time) > 1e9 ||
          result.picks.size() == input_limits::table_rows)
        throw lines.error_at(row.number, "a value is too large, or there are too many", "Correct it");
      if (lines.number(row, 2) == 0.0) {
        ++unused;
      } else {
        result.picks.push_back(found);
      }
    }
  }
  if (NumberLine line; lines.next_values(line) && line.words.size() > 2)
    throw lines.error_at(line.number, "there are more picks or shots than their counts say", "Correct the counts");
  if (unused > 0)
    result.diagnostics.warn("rows_without_pick", fmt::format("{} rows whose flag is 0 were left out.", unused));
  result.diagnostics.assume("length_unit", "The file states no unit for its positions; they were taken as metres.");
  return result;
}

}  // namespace stratawave::detail
