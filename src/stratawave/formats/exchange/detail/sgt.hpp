#pragma once

#include <string>
#include <string_view>

#include "stratawave/formats/exchange/first_break_file.hpp"

namespace stratawave::detail {

/// The picks and points of decoded .sgt text. Whether they are plausible as a whole is for the caller to check.
[[nodiscard]] FirstBreakFile parse_sgt(std::string_view text, const std::string& file);

}  // namespace stratawave::detail
