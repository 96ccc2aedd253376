#pragma once

#include <string>
#include <vector>

namespace stratawave {

/// A change to the manual rows of a table. An added row takes the place of a manual row for the same thing.
template <typename Row>
struct ManualEdit {
  std::vector<Row> remove;
  std::vector<Row> add;
};

template <typename Row>
struct EditedTable {
  std::string text;      ///< The whole table, as CSV.
  ManualEdit<Row> undo;  ///< The edit that brings the earlier manual rows back.
};

}  // namespace stratawave
