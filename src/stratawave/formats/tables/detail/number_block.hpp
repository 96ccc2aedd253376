#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/formats/tables/detail/delimited.hpp"

namespace stratawave::detail {

/// The long columns of numbers in a file whose headings, if it has any, are not known beforehand.
struct NumberBlock {
  std::vector<GridRow> top;                  ///< The first rows of the file, which reach into the numbers.
  std::size_t first_row = 0;                 ///< The first of those that holds numbers.
  std::vector<std::size_t> places;           ///< Of each column among the cells of a row.
  std::vector<std::vector<double>> columns;  ///< A mark of over-range, such as "-inf", gives an infinity.
  std::vector<std::size_t> lines;            ///< Of each row of numbers.
  Diagnostics diagnostics;
};

/// From delimited text or a workbook. No such block, or a row within it that lacks a number, is an InputError.
[[nodiscard]] NumberBlock find_number_block(std::string_view bytes, const std::string& file);

}  // namespace stratawave::detail
