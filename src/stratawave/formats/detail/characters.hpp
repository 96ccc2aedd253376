#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace stratawave::detail {

struct DecodedText {
  std::string text;
  std::string code_page;  ///< Empty unless the encoding had to be guessed from the letters.
};

/// As decode_text, but nothing for bytes that are not text.
[[nodiscard]] std::optional<DecodedText> try_decode_text(std::string_view bytes);

/// As decode_text, and says what was guessed.
[[nodiscard]] DecodedText decode_text_or_fail(std::string_view bytes, const std::string& file);

/// What a well-known foreign file is, from its first bytes, such as "a PDF document"; otherwise empty.
[[nodiscard]] std::string_view foreign_kind(std::string_view bytes);

/// Takes the first character off non-empty UTF-8 text. A byte that starts no valid character gives U+FFFD.
char32_t take_character(std::string_view& text);

/// The text with ASCII in place of its look-alikes: other scripts' digits and separators, full-width forms, dashes,
/// special spaces, superscripts and the micro sign. Marks of writing direction are dropped.
[[nodiscard]] std::string folded(std::string_view text);

/// A number in folded text with the given decimal mark ('.' or ','). The other mark, a space or an apostrophe may
/// stand between groups of three digits.
[[nodiscard]] std::optional<double> parse_decimal(std::string_view text, char mark);

/// A number with a decimal point or, failing that, a decimal comma: for formats that never group thousands.
[[nodiscard]] std::optional<double> parse_ungrouped(std::string_view text);

/// Takes the first line off the text, and returns it without its "\n".
std::string_view take_line(std::string_view& text);

[[nodiscard]] constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

}  // namespace stratawave::detail
