#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/core/error.hpp"

namespace stratawave::detail {

/// A line of the formats of pyGIMLi and Geopsy: words between blanks, then an optional comment after "#".
struct NumberLine {
  std::size_t number = 0;  ///< Counted from 1.
  std::vector<std::string_view> words;
  std::string_view comment;
};

/// Walks through decoded text, which must outlive the lines, and passes over blank lines.
class NumberLines {
 public:
  NumberLines(std::string_view text, std::string file);

  /// False at the end of the text.
  bool next(NumberLine& line);
  /// As next, but also passes over lines that are only a comment.
  bool next_values(NumberLine& line);

  /// The word as a number; anything else is an InputError.
  [[nodiscard]] double number(const NumberLine& line, std::size_t word) const;
  /// The line's only word as a number of rows of `what`; anything else is an InputError.
  [[nodiscard]] std::size_t count(const NumberLine& line, std::string_view what) const;
  [[nodiscard]] InputError error_at(std::size_t line, const std::string& problem, const std::string& cure) const;

 private:
  std::string_view rest_;
  std::string file_;
  std::size_t lines_taken_ = 0;
};

/// How many numbers the first line that is not a comment holds; 0 if it holds anything else.
[[nodiscard]] std::size_t numbers_on_first_line(std::string_view text, const std::string& file);

}  // namespace stratawave::detail
