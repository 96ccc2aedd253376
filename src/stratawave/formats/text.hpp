#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stratawave {

/// Text as valid UTF-8 with "\n" line ends and no byte-order mark, from UTF-8, UTF-16 or UTF-32 (marked or not) or a
/// legacy code page, which is found from the letters. Bytes that are not text are an InputError that names `file`.
[[nodiscard]] std::string decode_text(std::string_view bytes, const std::string& file);

/// A finite number with a decimal point, whatever the locale. Takes surrounding blanks, a leading "+", the Unicode
/// minus, a Fortran "D" exponent, and Persian or Arabic digits with their own decimal and thousands separators.
/// A comma is never taken: only a whole table can show what it means.
[[nodiscard]] std::optional<double> parse_number(std::string_view text);

/// The candidate that the word is most likely a misspelling or a shortening of, if any is close. Ignores letter case.
[[nodiscard]] std::optional<std::string> nearest_name(std::string_view word,
                                                      const std::vector<std::string>& candidates);

/// The text without leading and trailing blanks, no-break spaces and marks of writing direction.
[[nodiscard]] std::string_view trimmed(std::string_view text);

/// The non-empty pieces of the text between any of the separators.
[[nodiscard]] std::vector<std::string_view> split_at_any(std::string_view text, std::string_view separators = " \t");

/// The text with the letters A to Z in lower case.
[[nodiscard]] std::string lower_case(std::string_view text);

/// A piece of a user's file as a message shows it: in quotes, shortened, and free of control characters.
[[nodiscard]] std::string in_quotes(std::string_view text);

/// UTF-8 text for an element or an attribute of XML or HTML. Control characters, which XML forbids, become blanks.
[[nodiscard]] std::string xml_escaped(std::string_view text);

}  // namespace stratawave
