#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "stratawave/formats/tables/table.hpp"

namespace stratawave {

/// Whether the file starts as AGS does, in any version.
[[nodiscard]] bool is_ags(std::string_view bytes);

/// The rows of a group that have too few or too many cells, each with its fault. Their values may be shifted.
using AgsFaults = std::map<std::size_t, InputError>;

/// One group of an AGS4 file, or nothing if it has none. The columns have the group's headings for names, and its
/// units; the values are as written. Faults in other groups do no harm. AGS 3 is an InputError, and so is a
/// row of the wrong length, unless there is a list of `faults` to take it.
[[nodiscard]] std::optional<Table> parse_ags_group(std::string_view bytes, const std::string& file,
                                                   std::string_view group, AgsFaults* faults = nullptr);

/// The number in a cell, converted from its column's unit to `unit`, which a column without one is taken to have.
[[nodiscard]] std::optional<double> ags_number(const Table& group, std::size_t row, std::string_view heading,
                                               std::string_view unit);

}  // namespace stratawave
