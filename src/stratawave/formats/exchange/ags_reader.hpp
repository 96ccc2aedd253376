#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "stratawave/formats/tables/table.hpp"

namespace stratawave {

/// Whether the file starts as AGS does, in any version.
[[nodiscard]] bool is_ags(std::string_view bytes);

/// One group of an AGS4 file, or nothing if it has none. The columns have the group's headings for names, and its
/// units; the values are as written. Faults in other groups do no harm. AGS 3 is an InputError.
[[nodiscard]] std::optional<Table> parse_ags_group(std::string_view bytes, const std::string& file,
                                                   std::string_view group);

/// The number in a cell, converted from its column's unit to `unit`, which a column without one is taken to have.
[[nodiscard]] std::optional<double> ags_number(const Table& group, std::size_t row, std::string_view heading,
                                               std::string_view unit);

}  // namespace stratawave
