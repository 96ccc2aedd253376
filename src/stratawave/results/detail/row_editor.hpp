#pragma once

#include <algorithm>
#include <span>
#include <utility>

#include "stratawave/formats/tables/manual_rows.hpp"
#include "stratawave/results/tables/manual_edit.hpp"

namespace stratawave::detail {

/// What an edit must know of a kind of table.
template <typename Row>
struct RowRules {
  std::vector<std::string> columns;
  std::vector<std::string> (*cells_of)(const Row&);
  /// Whether two rows are for the same thing, whatever their values.
  bool (*is_same)(const Row&, const Row&);
  /// The row that a manual row overrides when a stage writes the table anew.
  std::optional<std::size_t> (*overridden_by)(const Row&, std::span<const Row>);
};

/// Changes the manual rows of a table. An added row hides the row that a rerun would put it in place of, and removing
/// it brings that row back. All other rows keep their order and every cell, in any column that a person added too.
template <typename Row>
class RowEditor {
 public:
  /// `rows` are those of the table. `automatic` holds at least the picks that the rows to be removed are hiding.
  RowEditor(const RowRules<Row>& rules, const Table& table, const std::vector<Row>& rows,
            std::span<const Row> automatic)
      : rules_(rules), columns_(rules.columns) {
    for (const std::string& name : table.unknown_columns()) columns_.push_back(name);
    std::vector<Row> shown = rows;
    std::erase_if(shown, is_manual);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const auto hidden = is_manual(rows[i]) ? rules.overridden_by(rows[i], automatic) : std::nullopt;
      if (hidden && std::ranges::none_of(shown, [&](auto& row) { return rules.is_same(row, automatic[*hidden]); })) {
        shown.push_back(automatic[*hidden]);
        entries_.push_back({shown.back(), rules.cells_of(shown.back()), true});
      }
      entries_.push_back({rows[i], cells_in(table, i, columns_)});
    }
  }

  [[nodiscard]] EditedTable<Row> apply(const ManualEdit<Row>& edit) && {
    for (const Row& row : edit.add) {
      if (std::ranges::none_of(undo_.remove, [&](auto& added) { return rules_.is_same(added, row); })) add(row);
    }
    for (const Row& row : edit.remove) remove(row);
    hide_overridden();
    CsvWriter csv(columns_);
    for (Entry& entry : entries_) {
      entry.cells.resize(columns_.size());
      if (!entry.hidden) csv.add_row(entry.cells);
    }
    return {csv.str(), std::move(undo_)};
  }

 private:
  struct Entry {
    Row row;
    std::vector<std::string> cells;
    bool hidden = false;
    bool added = false;
  };

  static bool is_manual(const Row& row) { return row.origin == Origin::manual; }

  [[nodiscard]] bool is_earlier_manual(const Entry& entry, const Row& row) const {
    return is_manual(entry.row) && !entry.added && rules_.is_same(entry.row, row);
  }

  void add(const Row& row) {
    auto place = std::ranges::find_if(entries_, [&](auto& entry) { return is_earlier_manual(entry, row); });
    if (place == entries_.end())
      place = std::ranges::find_if(entries_, [&](auto& entry) { return rules_.is_same(entry.row, row); });
    std::vector<std::string> cells = rules_.cells_of(row);
    // A note beside a pick stays with it.
    if (place != entries_.end()) cells.insert(cells.end(), place->cells.begin() + cells.size(), place->cells.end());
    entries_.insert(place, {.row = row, .cells = std::move(cells), .added = true});
    undo_.remove.push_back(row);
    remove(row);
  }

  void remove(const Row& row) {
    const auto goes = [&](const Entry& entry) { return is_earlier_manual(entry, row); };
    if (const auto found = std::ranges::find_if(entries_, goes); found != entries_.end())
      undo_.add.push_back(found->row);
    std::erase_if(entries_, goes);
  }

  /// A row that was on show is hidden only by an added row: an edit must not change picks elsewhere.
  void hide_overridden() {
    std::vector<Row> others;
    std::vector<Entry*> places;
    std::vector<bool> was_hidden;
    for (Entry& entry : entries_) {
      if (is_manual(entry.row)) continue;
      others.push_back(entry.row);
      places.push_back(&entry);
      was_hidden.push_back(std::exchange(entry.hidden, false));
    }
    for (const Entry& entry : entries_) {
      const auto found = is_manual(entry.row) ? rules_.overridden_by(entry.row, others) : std::nullopt;
      if (found && (entry.added || was_hidden[*found])) places[*found]->hidden = true;
    }
  }

  const RowRules<Row>& rules_;
  std::vector<std::string> columns_;
  std::vector<Entry> entries_;
  ManualEdit<Row> undo_;
};

}  // namespace stratawave::detail
