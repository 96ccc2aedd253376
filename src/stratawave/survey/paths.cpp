#include "stratawave/survey/detail/paths.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cstring>

namespace stratawave::detail {
namespace {

namespace fs = std::filesystem;

constexpr auto path_keys = std::to_array<std::string_view>(
    {"files", "stations", "picks", "rayleigh_curve", "love_curve", "sensors", "file", "parameters", "law_file"});

bool is_key_letter(char letter) { return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_'; }

bool is_unicode_escape(std::string_view text) {
  return text.size() >= 6 && text[1] == 'u' &&
         text.substr(2, 4).find_first_not_of("0123456789abcdefABCDEF") == std::string_view::npos;
}

/// Copies the string that starts at `at`, and returns the place after it.
std::size_t copy_string(std::string_view toml, std::size_t at, bool is_path, std::string& out) {
  const char quote = toml[at];
  out += toml[at++];
  for (; at < toml.size() && toml[at] != quote && toml[at] != '\n'; ++at) {
    if (toml[at] != '\\' || (quote == '"' && is_unicode_escape(toml.substr(at)))) {
      out += toml[at];
    } else if (is_path) {
      out += '/';
      if (toml.substr(at + 1, 1) == "\\") ++at;
    } else {
      out += toml.substr(at, quote == '"' ? 2 : 1);
      if (quote == '"') ++at;
    }
  }
  if (at < toml.size()) out += toml[at];
  return at + 1;
}

void extend(const fs::path& folder, const fs::path& part, std::vector<fs::path>& found) {
  std::error_code ignored;
  if (fs::exists(folder / part, ignored)) {
    found.push_back(folder / part);
    return;
  }
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, ignored)) {
    const fs::path name = entry.path().filename();
    if (fnmatch(part.c_str(), name.c_str(), FNM_CASEFOLD | FNM_PERIOD) == 0) found.push_back(folder / name);
  }
}

}  // namespace

std::string with_forward_slashes(std::string_view toml) {
  std::string out;
  std::string_view word;
  std::string_view key;
  for (std::size_t at = 0; at < toml.size();) {
    const char letter = toml[at];
    if (letter == '"' || letter == '\'') {
      at = copy_string(toml, at, std::find(path_keys.begin(), path_keys.end(), key) != path_keys.end(), out);
      continue;
    }
    if (toml.substr(at, 2) == "\u00a0") {
      out += ' ';
      at += 2;
      continue;
    }
    std::size_t end = at + 1;
    if (letter == '#') {
      end = std::min(toml.find('\n', at), toml.size());
    } else if (letter == '=') {
      key = word;
    } else if (is_key_letter(letter)) {
      while (end < toml.size() && is_key_letter(toml[end])) ++end;
      word = toml.substr(at, end - at);
    }
    out += toml.substr(at, end - at);
    at = end;
  }
  return out;
}

std::vector<fs::path> matching_files(const fs::path& folder, std::string_view pattern) {
  if (pattern.size() > 2 && pattern.substr(1, 2) == ":/") {
    for (std::size_t slash = 2; slash != std::string_view::npos; slash = pattern.find('/', slash + 1)) {
      if (auto found = matching_files(folder, pattern.substr(slash + 1)); !found.empty()) return found;
    }
    return {};
  }
  std::vector<fs::path> found{folder};
  for (const fs::path& part : fs::path(pattern)) {
    std::vector<fs::path> deeper;
    for (const fs::path& start : found) extend(start, part, deeper);
    found = std::move(deeper);
  }
  std::error_code ignored;
  std::erase_if(found, [&](const fs::path& path) { return path.empty() || fs::is_directory(path, ignored); });
  std::sort(found.begin(), found.end(), [](auto& a, auto& b) { return strverscmp(a.c_str(), b.c_str()) < 0; });
  return found;
}

std::string toml_text(const std::string& text) {
  std::string result = "\"";
  for (const char letter : text) {
    const bool plain = static_cast<unsigned char>(letter) >= ' ' && letter != '"' && letter != '\\';
    result += plain ? std::string(1, letter) : fmt::format("\\u{:04x}", static_cast<int>(letter));
  }
  return result + '"';
}

}  // namespace stratawave::detail
