#include "stratawave/formats/tables/detail/number_lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {

NumberLines::NumberLines(std::string_view text, std::string file) : rest_(text), file_(std::move(file)) {}

bool NumberLines::next(NumberLine& line) {
  while (!rest_.empty()) {
    const std::string_view text = take_line(rest_);
    ++lines_taken_;
    if (text.size() > 64 * input_limits::table_columns) {
      throw error_at(lines_taken_, "the line is over the limit on length", "Check that it is the right file");
    }
    const std::size_t hash = std::min(text.size(), text.find('#'));
    line = {lines_taken_, split_at_any(trimmed(text.substr(0, hash))), text.substr(std::min(text.size(), hash + 1))};
    if (!line.words.empty() || !trimmed(line.comment).empty()) return true;
  }
  return false;
}

bool NumberLines::next_values(NumberLine& line) {
  while (next(line)) {
    if (!line.words.empty()) return true;
  }
  return false;
}

double NumberLines::number(const NumberLine& line, std::size_t word) const {
  if (const auto value = parse_ungrouped(line.words.at(word))) return *value;
  throw error_at(line.number, in_quotes(line.words[word]) + " is not a number", "Correct it");
}

std::size_t NumberLines::count(const NumberLine& line, std::string_view what) const {
  const auto value = line.words.size() == 1 ? parse_number(line.words[0]) : std::nullopt;
  if (!value || *value < 0.0 || *value != std::floor(*value)) {
    throw error_at(line.number, fmt::format("the number of {} should stand here, alone", what),
                   "Make each count agree with the rows that follow it");
  }
  if (*value > input_limits::table_rows) {
    throw error_at(line.number, fmt::format("{} {} are over the limit of {}", *value, what, input_limits::table_rows),
                   "Correct the count");
  }
  return static_cast<std::size_t>(*value);
}

InputError NumberLines::error_at(std::size_t line, const std::string& problem, const std::string& cure) const {
  return {file_, line == 0 ? "" : fmt::format("line {}", line), problem, cure};
}

std::size_t numbers_on_first_line(std::string_view text, const std::string& file) {
  NumberLines lines(text, file);
  NumberLine line;
  if (!lines.next_values(line)) return 0;
  const auto is_number = [](std::string_view word) { return parse_ungrouped(word).has_value(); };
  return std::ranges::all_of(line.words, is_number) ? line.words.size() : 0;
}

}  // namespace stratawave::detail
