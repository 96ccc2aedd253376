#include <fmt/core.h>
#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <utility>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {
namespace {

using namespace std::string_view_literals;
using NamePair = std::pair<std::string_view, std::string_view>;

bool is_high(char byte) { return static_cast<unsigned char>(byte) >= 0x80; }

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const std::size_t before = text.size();
    if (!is_high(text.front())) {
      text.remove_prefix(1);
    } else if (detail::take_character(text) == 0xFFFD && before - text.size() == 1) {
      return false;
    }
  }
  return true;
}

// Nothing if a byte has no meaning in the encoding. A character cut off by the end of the file is dropped.
std::optional<std::string> to_utf8(std::string_view bytes, std::string_view encoding) {
  iconv_t opened = iconv_open("UTF-8", std::string(encoding).c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) return std::nullopt;
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);

  std::string text;
  char* input = const_cast<char*>(bytes.data());
  std::size_t input_left = bytes.size();
  std::array<char, 4096> buffer{};
  const auto convert = [&](char** from) {
    char* output = buffer.data();
    std::size_t room = buffer.size();
    const bool stopped = iconv(opened, from, &input_left, &output, &room) == static_cast<std::size_t>(-1);
    const int cause = stopped ? errno : 0;
    text.append(buffer.data(), output);
    return cause;
  };
  int cause = E2BIG;
  while (cause == E2BIG && input_left > 0) cause = convert(&input);
  if (cause == EILSEQ) return std::nullopt;
  convert(nullptr);  // Some code pages hold back a letter in case an accent follows.
  if (!is_utf8(text)) return std::nullopt;
  return text;
}

// Digits and separators have a zero high byte in UTF-16, and its side gives the byte order.
std::string_view unmarked_wide_encoding(std::string_view bytes) {
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < std::min<std::size_t>(bytes.size(), 4096); ++i) zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
  if (zeros[1] > 4 * zeros[0] + 1) return "UTF-16LE";
  if (zeros[0] > 4 * zeros[1] + 1) return "UTF-16BE";
  if (bytes.size() >= 4 && bytes.substr(1, 3) == "\0\0\0"sv) return "UTF-32LE";
  return bytes.starts_with("\0\0\0"sv) ? "UTF-32BE" : "";
}

// Only the words that hold a letter beyond ASCII: the numbers of a table would drown their statistics.
std::string words_beyond_ascii(std::string_view bytes) {
  std::string words;
  while (!bytes.empty() && words.size() < 65536) {
    const std::string_view word = bytes.substr(0, bytes.find_first_of(" \t\r\n,;\""));
    if (std::ranges::any_of(word, is_high)) words.append(word.substr(0, 256)).push_back(' ');
    bytes.remove_prefix(std::min(bytes.size(), word.size() + 1));
  }
  return words;
}

std::string detected_code_page(const std::string& words) {
  const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), words.data(), words.size());
  uchardet_data_end(detector.get());
  std::string name = uchardet_get_charset(detector.get());
  // Spreadsheets write the Windows pages, which a few letters cannot tell from their ISO relatives.
  static constexpr std::array<NamePair, 8> windows_relatives{{{"ISO-8859-1", "WINDOWS-1252"},
                                                              {"ISO-8859-15", "WINDOWS-1252"},
                                                              {"ISO-8859-2", "WINDOWS-1250"},
                                                              {"ISO-8859-3", "WINDOWS-1254"},
                                                              {"ISO-8859-9", "WINDOWS-1254"},
                                                              {"ISO-8859-7", "WINDOWS-1253"},
                                                              {"ISO-8859-8", "WINDOWS-1255"},
                                                              {"SHIFT_JIS", "CP932"}}};
  const auto relative = std::ranges::find(windows_relatives, name, &NamePair::first);
  return relative == windows_relatives.end() ? name : std::string(relative->second);
}

// The detector has no model of Persian, but its words are almost wholly the letters of Windows-1256, with alef, the
// commonest, at 0xC7: in the Cyrillic and Greek pages that is a rare capital.
bool looks_arabic(std::string_view words) {
  std::size_t letters = 0;
  std::size_t inner_capitals = 0;
  for (std::size_t i = 1; i < words.size(); ++i) {
    if (!is_high(words[i]) || !is_high(words[i - 1])) continue;
    const auto byte = static_cast<unsigned char>(words[i]);
    ++letters;
    const bool common = byte == 0xC7 || byte == 0xC8 || byte == 0xCA || byte == 0xCF || byte == 0xD1 || byte == 0xD3;
    inner_capitals += common ? 1 : 0;
  }
  const bool has_small = words.find_first_of("\xE1\xE3\xE4\xE5\xE6\xED") != std::string_view::npos;
  return letters >= 3 && has_small && 5 * inner_capitals >= letters;
}

std::optional<detail::DecodedText> from_code_page(std::string_view bytes) {
  const std::string words = words_beyond_ascii(bytes);
  const auto high = std::ranges::count_if(words, is_high);
  const auto letters = std::ranges::count_if(words, [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; });
  const bool latin = letters >= high || std::ranges::search_n(words, 3, true, {}, is_high).empty();
  std::string guess = !latin && looks_arabic(words) ? "WINDOWS-1256" : detected_code_page(words);
  // A lone degree or micro sign, or one accent, is no evidence against the commonest page.
  if (latin && (high < 4 || (guess != "WINDOWS-1250" && guess != "WINDOWS-1254"))) guess = "WINDOWS-1252";
  for (const std::string& page : {guess, std::string("WINDOWS-1252"), std::string("ISO-8859-1")}) {
    if (page.empty() || page == "ASCII" || page.starts_with("UTF")) continue;
    if (auto text = to_utf8(bytes, page)) return detail::DecodedText{std::move(*text), page};
  }
  return std::nullopt;
}

// UTF-8 in which a few bytes were spoilt, or pasted from a code page; each of those becomes U+FFFD.
std::optional<detail::DecodedText> from_damaged_utf8(std::string_view bytes) {
  std::string text;
  std::size_t whole = 0;
  std::size_t stray = 0;
  while (!bytes.empty()) {
    const std::string_view before = bytes;
    const char32_t c = detail::take_character(bytes);
    if (c >= 0x80) ++(c == 0xFFFD ? stray : whole);
    text.append(c == 0xFFFD ? "\xEF\xBF\xBD" : before.substr(0, before.size() - bytes.size()));
  }
  if (whole < 3 * stray) return std::nullopt;
  return detail::DecodedText{std::move(text), "UTF-8 with stray bytes"};
}

bool is_control(char c) {
  return static_cast<unsigned char>(c) < 0x20 && "\n\r\t\f\v"sv.find(c) == std::string_view::npos;
}

// False if the text holds control characters that no editor writes.
bool normalise_line_ends(std::string& text) {
  if (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    char c = text[i];
    if (c == '\r') {
      // "\r\r\n" is what Windows makes of "\r\n" written in text mode.
      if (text.compare(i, 3, "\r\r\n") == 0 || text.compare(i, 2, "\r\n") == 0) continue;
      c = '\n';
    }
    if (c == '\f' || c == '\v') c = ' ';
    if (is_control(c)) return false;
    text[kept++] = c;
  }
  text.resize(kept);
  return true;
}

}  // namespace

namespace detail {

std::string_view foreign_kind(std::string_view bytes) {
  static constexpr std::array<NamePair, 11> signatures{{
      {"PK\x03\x04", "a ZIP archive or an Office document"},
      {"\xD0\xCF\x11\xE0", "an old or password-protected Office document"},
      {"\x1F\x8B", "a gzip archive"},
      {"Rar!", "a RAR archive"},
      {"%PDF", "a PDF document"},
      {"\x89PNG", "a PNG image"},
      {"\xFF\xD8\xFF", "a JPEG image"},
      {"\x89HDF", "an HDF5 file"},
      {"SQLite format", "a database or GeoPackage"},
      {"MATLAB", "a MATLAB file"},
      {"version https://git-lfs", "a Git LFS pointer to data that were not fetched"},
  }};
  for (const auto& [signature, kind] : signatures) {
    if (bytes.starts_with(signature)) return kind;
  }
  return {};
}

std::optional<DecodedText> try_decode_text(std::string_view bytes) {
  static constexpr std::array<NamePair, 4> marks{{{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                  {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                  {"\xFF\xFE", "UTF-16LE"},
                                                  {"\xFE\xFF", "UTF-16BE"}}};
  const auto mark = std::ranges::find_if(marks, [&](const NamePair& m) { return bytes.starts_with(m.first); });
  const std::string_view wide = mark != marks.end() ? mark->second : unmarked_wide_encoding(bytes);
  std::optional<DecodedText> decoded;
  if (!wide.empty()) {
    if (auto text = to_utf8(bytes, wide)) decoded = DecodedText{std::move(*text), ""};
  } else if (bytes.find('\0') == std::string_view::npos) {
    while (bytes.starts_with("\xEF\xBB\xBF")) bytes.remove_prefix(3);
    decoded = is_utf8(bytes) ? DecodedText{std::string(bytes), ""} : from_damaged_utf8(bytes);
    if (!decoded) decoded = from_code_page(bytes);
  }
  if (!decoded || !normalise_line_ends(decoded->text)) return std::nullopt;
  return decoded;
}

DecodedText decode_text_or_fail(std::string_view bytes, const std::string& file) {
  if (bytes.size() > input_limits::text_bytes) {
    throw InputError(
        file, "",
        fmt::format("the file has {} bytes, over the limit of {} for text", bytes.size(), input_limits::text_bytes),
        "Check that it is the right file, or split it");
  }
  if (auto decoded = try_decode_text(bytes)) return std::move(*decoded);
  const std::string_view kind = foreign_kind(bytes);
  const auto control = std::ranges::find_if(bytes, is_control);
  const auto lines_before = std::count(bytes.begin(), control, '\n');
  if (kind.empty() && control != bytes.end() && lines_before > 0) {
    throw InputError(file, fmt::format("line {}", lines_before + 1),
                     fmt::format("the text holds the control character {:#04x}", static_cast<int>(*control)),
                     "Remove it, or copy the file again if it is damaged");
  }
  throw InputError(file, "", fmt::format("this is {}, not text", kind.empty() ? "binary data" : kind),
                   "Check that it is the right file, or save it as UTF-8 text");
}

}  // namespace detail

std::string decode_text(std::string_view bytes, const std::string& file) {
  return detail::decode_text_or_fail(bytes, file).text;
}

}  // namespace stratawave
