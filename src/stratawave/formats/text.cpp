#include "stratawave/formats/text.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

#include "stratawave/formats/detail/characters.hpp"

namespace stratawave {
namespace {

constexpr char32_t replacement_character = 0xFFFD;

bool is_special_space(char32_t c) { return c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x3000; }

bool is_invisible(char32_t c) {
  return c == 0x061C || c == 0x200B || c == 0x200E || c == 0x200F || (c >= 0x202A && c <= 0x202E) ||
         (c >= 0x2066 && c <= 0x2069) || c == 0xFEFF;
}

bool is_blank(char32_t c) {
  return c == ' ' || c == '\t' || c == '\n' || c == '\r' || is_special_space(c) || is_invisible(c);
}

// 0 if the character has no ASCII look-alike.
char ascii_for(char32_t c) {
  if (c >= 0x0660 && c <= 0x0669) return static_cast<char>('0' + (c - 0x0660));
  if (c >= 0x06F0 && c <= 0x06F9) return static_cast<char>('0' + (c - 0x06F0));
  if (c >= 0xFF01 && c <= 0xFF5E) return static_cast<char>(c - 0xFEE0);
  if (c == 0x2212 || (c >= 0x2010 && c <= 0x2014)) return '-';
  if (c == 0x066C || c == 0x2019) return '\'';
  if (c == 0xB5 || c == 0x03BC) return 'u';
  if (c == 0xB2 || c == 0xB3) return static_cast<char>('2' + (c - 0xB2));
  if (c == 0x066B) return '.';
  if (c == 0x060C) return ',';
  if (c == 0x066A) return '%';
  return is_special_space(c) ? ' ' : '\0';
}

// Appends the digits before the decimal mark. False if they are grouped, but not in threes.
bool take_whole_part(std::string_view& text, char other_mark, std::string& plain) {
  const auto take_digits = [&] {
    const auto count = static_cast<std::size_t>(std::ranges::find_if_not(text, detail::is_digit) - text.begin());
    plain.append(text.substr(0, count));
    text.remove_prefix(count);
    return count;
  };
  const bool starts_with_zero = text.starts_with('0');
  const std::size_t leading = take_digits();
  if (text.empty() || (text[0] != other_mark && text[0] != ' ' && text[0] != '\'')) return true;
  if (leading == 0 || leading > 3 || starts_with_zero) return false;
  const char separator = text[0];
  while (text.starts_with(separator)) {
    text.remove_prefix(1);
    if (take_digits() != 3) return false;
  }
  return text.find_first_of("eEdD") == std::string_view::npos;
}

// Edits that turn one word into the other, a swap of neighbours counting as one (Damerau 1964).
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> previous(b.size() + 1);
  std::vector<std::size_t> current(b.size() + 1);
  std::iota(previous.begin(), previous.end(), std::size_t{0});
  for (std::size_t i = 1; i <= a.size(); ++i) {
    current[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      current[j] = std::min({previous[j] + 1, current[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        current[j] = std::min(current[j], older[j - 2] + 1);
      }
    }
    older.swap(previous);
    previous.swap(current);
  }
  return previous.back();
}

}  // namespace

namespace detail {

char32_t take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const std::size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < more) return replacement_character;
  char32_t c = lead & (0x3FU >> more);
  for (const char byte : text.substr(0, more)) {
    if ((byte & 0xC0) != 0x80) return replacement_character;
    c = (c << 6) | (byte & 0x3F);
  }
  static constexpr std::array<char32_t, 4> least{0, 0x80, 0x800, 0x10000};
  if (c < least[more] || c > 0x10FFFF || (c >= 0xD800 && c <= 0xDFFF)) return replacement_character;
  text.remove_prefix(more);
  return c;
}

std::string folded(std::string_view text) {
  if (std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; })) return std::string(text);
  std::string result;
  while (!text.empty()) {
    const std::string_view before = text;
    const char32_t c = take_character(text);
    if (const char ascii = ascii_for(c)) {
      result.push_back(ascii);
    } else if (!is_invisible(c)) {
      result.append(before.substr(0, before.size() - text.size()));
    }
  }
  return result;
}

std::optional<double> parse_decimal(std::string_view text, char mark) {
  std::string plain = text.starts_with('-') ? "-" : "";
  if (text.starts_with('-') || text.starts_with('+')) text.remove_prefix(1);
  if (text.empty() || (!is_digit(text[0]) && text[0] != mark)) return std::nullopt;
  const char other_mark = mark == '.' ? ',' : '.';
  if (!take_whole_part(text, other_mark, plain)) return std::nullopt;
  for (const char c : text) {
    if (c == other_mark) return std::nullopt;
    plain.push_back(c == mark ? '.' : (c == 'D' || c == 'd') ? 'e' : c);
  }
  double value = 0.0;
  const char* end = plain.data() + plain.size();
  const auto [stop, fault] = std::from_chars(plain.data(), end, value);
  if (fault != std::errc() || stop != end || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<double> parse_ungrouped(std::string_view text) {
  std::string plain(text);
  std::ranges::replace(plain, ',', '.');
  return parse_number(plain);
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

}  // namespace detail

std::optional<double> parse_number(std::string_view text) {
  text = trimmed(text);
  if (text.find(' ') != std::string_view::npos) return std::nullopt;
  const std::string plain = detail::folded(text);
  if (plain.find(',') != std::string::npos) return std::nullopt;
  return detail::parse_decimal(plain, '.');
}

std::optional<std::string> nearest_name(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string wanted = lower_case(word.substr(0, 100));
  std::optional<std::string> nearest;
  std::size_t least = std::string::npos;
  for (const std::string& candidate : candidates) {
    const std::string name = lower_case(candidate.substr(0, 100));
    const std::size_t shorter = std::min(name.size(), wanted.size());
    const std::size_t distance = edit_distance(wanted, name);
    const bool misspelt = distance <= std::max<std::size_t>(1, wanted.size() / 3) && distance < shorter;
    const bool part =
        shorter >= 3 && (name.find(wanted) != std::string::npos || wanted.find(name) != std::string::npos);
    if ((misspelt || part) && distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string_view trimmed(std::string_view text) {
  const char* first = nullptr;
  const char* end = nullptr;
  while (!text.empty()) {
    const char* here = text.data();
    if (is_blank(detail::take_character(text))) continue;
    if (first == nullptr) first = here;
    end = text.data();
  }
  return first == nullptr ? text : std::string_view(first, end);
}

std::vector<std::string_view> split_at_any(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (std::size_t start = text.find_first_not_of(separators); start != std::string_view::npos;) {
    const std::size_t end = text.find_first_of(separators, start);
    pieces.push_back(text.substr(start, end - start));
    start = text.find_first_not_of(separators, end);
  }
  return pieces;
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (int count = 0; !text.empty() && count < 40; ++count) {
    const std::string_view before = text;
    const char32_t c = detail::take_character(text);
    const bool unprintable = c < 0x20 || (c >= 0x7F && c < 0xA0) || c == replacement_character;
    result.append(unprintable ? "?" : before.substr(0, before.size() - text.size()));
  }
  return result + (text.empty() ? "\"" : "...\"");
}

std::string xml_escaped(std::string_view text) {
  constexpr std::string_view special = "&<>\"'";
  constexpr std::array entities{"&amp;", "&lt;", "&gt;", "&quot;", "&#39;"};
  std::string escaped;
  for (const char letter : text) {
    if (const std::size_t kind = special.find(letter); kind != std::string_view::npos) {
      escaped += entities.at(kind);
    } else {
      escaped += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return escaped;
}

}  // namespace stratawave
