#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/formats/tables/table.hpp"

namespace stratawave {

struct NumberHeading {
  std::string written;  ///< Empty if the column has no heading.
  std::string stem;     ///< Without its unit.
  std::string unit;     ///< From the heading, a row of units or the cells, and not checked; may be empty.
};

/// A table of readings whose headings are for the caller to interpret. Its values are in the headings' units.
struct NumberTable {
  Table table;
  std::vector<NumberHeading> headings;  ///< One for each of the table's columns.
};

/// As read_table, but finds the table by its rows of numbers, of which there must be three. Headings may be absent,
/// or lined up with blanks above values that are separated otherwise. Of a workbook, reads the sheet with most numbers.
[[nodiscard]] NumberTable read_number_table(const std::filesystem::path& file);

/// As read_number_table, for bytes in memory; `name` stands for the file in messages.
[[nodiscard]] NumberTable parse_number_table(std::string_view bytes, const std::string& name);

/// How many of the second unit make one of the first, such as 1000 for "MN/m2" and "kPa". Nothing if either is
/// unknown or they measure different things.
[[nodiscard]] std::optional<double> unit_size(std::string_view unit, std::string_view in_unit);

}  // namespace stratawave
