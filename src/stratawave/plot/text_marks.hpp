#pragma once

#include <string>
#include <string_view>

namespace stratawave {

// Unicode sets these noncharacters aside for a program's own use, so no real name holds them.
inline constexpr std::string_view subscript_mark = "\xEF\xB7\x90";
inline constexpr std::string_view superscript_mark = "\xEF\xB7\x91";
inline constexpr std::string_view script_end_mark = "\xEF\xB7\x92";

/// Valid UTF-8 without the marks and without control characters other than the line end.
[[nodiscard]] std::string plain_text(std::string_view text);

}  // namespace stratawave
