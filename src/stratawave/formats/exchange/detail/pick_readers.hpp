#pragma once

#include <string>
#include <string_view>

#include "stratawave/formats/exchange/first_break_file.hpp"

// Each takes decoded text.
namespace stratawave::detail {

[[nodiscard]] FirstBreakFile parse_sgt(std::string_view text, const std::string& file);

[[nodiscard]] bool is_seisimager(std::string_view text, const std::string& file);
[[nodiscard]] FirstBreakFile parse_seisimager(std::string_view text, const std::string& file);

}  // namespace stratawave::detail
