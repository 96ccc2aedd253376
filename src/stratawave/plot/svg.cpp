#include "stratawave/plot/detail/svg.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>

#include "stratawave/plot/text_marks.hpp"

namespace stratawave::detail {
namespace {

/// Rewrites what lies between each `open` and the next `close`.
std::string rewritten(std::string_view text, std::string_view open, char close,
                      const std::function<std::string(std::string_view)>& rewrite) {
  std::string result;
  for (std::size_t at = text.find(open); at != std::string_view::npos; at = text.find(open)) {
    const std::size_t begin = at + open.size();
    const std::size_t end = text.find(close, begin);
    if (end == std::string_view::npos) break;
    result.append(text.substr(0, begin)).append(rewrite(text.substr(begin, end - begin)));
    text.remove_prefix(end);
  }
  return result.append(text);
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

/// Rounds the numbers of a path, a place or a colour to hundredths, and drops blanks and repeats of "L".
std::string shortened(std::string_view text) {
  std::string result;
  char command = 0;
  bool after_number = false;
  for (const char* at = text.data(); at != text.data() + text.size();) {
    double number = 0.0;
    const auto [end, fault] = std::from_chars(at, text.data() + text.size(), number);
    if (fault == std::errc()) {
      fmt::format_to(std::back_inserter(result), "{}{}", after_number ? " " : "", std::round(number * 100.0) / 100.0);
      after_number = true;
      at = end;
      continue;
    }
    const char letter = *at++;
    if (letter == ' ' || (letter == 'L' && (command == 'L' || command == 'M'))) continue;
    command = letter;
    result += letter;
    after_number = false;
  }
  return result;
}

/// FNV-1a.
std::uint64_t fingerprint(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3;
  return hash;
}

std::string with_own_ids(std::string svg, const std::string& prefix) {
  std::map<std::string, std::size_t, std::less<>> numbers;
  const auto rename = [&](std::string_view id) {
    return fmt::format("{}{}", prefix, numbers.emplace(id, numbers.size()).first->second);
  };
  svg = rewritten(svg, " id=\"", '"', rename);
  svg = rewritten(svg, "href=\"#", '"', rename);
  return rewritten(svg, "url(#", ')', rename);
}

}  // namespace

std::string tidy_svg(std::string_view svg, std::string_view title) {
  std::string text(svg.substr(svg.find("<svg")));
  for (const char* attribute : {" d=\"", " x=\"", " y=\""}) text = rewritten(text, attribute, '"', shortened);
  text = rewritten(text, "rgb(", ')', shortened);
  for (const char* standard : {"stroke-opacity:1;", "fill-opacity:1;", "stroke-miterlimit:10;", "fill-rule:nonzero;",
                               "stroke-linecap:butt;", " clip-rule=\"nonzero\"", "  "}) {
    text = replaced(text, standard, "");
  }
  text = with_own_ids(text, "");
  text = with_own_ids(text, fmt::format("f{:08x}-", fingerprint(text + std::string(title)) >> 32));
  if (!title.empty()) {
    const std::string safe = replaced(replaced(replaced(plain_text(title), "&", "&amp;"), "<", "&lt;"), ">", "&gt;");
    text.insert(text.find('>') + 1, "\n<title>" + safe + "</title>");
  }
  return text;
}

}  // namespace stratawave::detail
