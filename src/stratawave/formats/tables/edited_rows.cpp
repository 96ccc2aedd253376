#include "stratawave/formats/tables/edited_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/tables/manual_rows.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

struct ComparedCell {
  std::string text;
  std::optional<double> number;
  double rounding = 0.0;  ///< Half of its last digit.
};

using ComparedRow = std::vector<ComparedCell>;

ComparedRow compared_row(const Table& table, std::size_t row, const std::vector<std::string>& columns) {
  ComparedRow cells;
  for (const std::string& column : columns) {
    ComparedCell& cell = cells.emplace_back(ComparedCell{lower_case(table.normalised(row, column))});
    cell.number = parse_number(cell.text);
    if (!cell.number) continue;
    cell.text = fmt::format("{:.9g}", *cell.number);
    for (cell.rounding = 1.0;
         std::abs(std::remainder(*cell.number, cell.rounding)) > 1e-6 * cell.rounding && cell.rounding > 1e-15;)
      cell.rounding /= 10.0;
    cell.rounding *= 0.5001;
  }
  return cells;
}

std::string joined_text(const ComparedRow& row) {
  std::string text;
  for (const ComparedCell& cell : row) text += cell.text + '\n';
  return text;
}

/// A spreadsheet rounds a whole column alike, to decimals or to digits, so a number that is rounder than the rest of
/// its column gets no more room than they.
void share_rounding(std::vector<std::pair<std::size_t, ComparedRow>>& rows) {
  for (std::size_t column = 0; !rows.empty() && column < rows.front().second.size(); ++column) {
    std::vector<double> steps;
    std::vector<double> shares;
    for (const auto& [row, cells] : rows) {
      if (cells[column].number.value_or(0.0) == 0.0) continue;
      steps.push_back(cells[column].rounding);
      shares.push_back(cells[column].rounding / std::abs(*cells[column].number));
    }
    if (steps.empty()) continue;
    const double step = median(steps);
    const double share = median(shares);
    for (auto& [row, cells] : rows) {
      // With as many digits, a number that starts with 1 has up to ten times the share of one that starts with 9.
      ComparedCell& cell = cells[column];
      const double by_digits = 10.0 * share * std::abs(cell.number.value_or(0.0));
      if (cell.rounding > std::max(step, by_digits)) cell.rounding = step;
    }
  }
}

/// A spreadsheet shortens the long numbers of a person's rows alone, to six digits or more.
constexpr double shortened_share = 5e-6;

bool cells_agree(const ComparedCell& one, const ComparedCell& other, bool rounded, bool manual) {
  if (one.text == other.text) return true;
  if (!one.number || !other.number) return false;
  return std::abs(*one.number - *other.number) <=
         std::max(rounded ? one.rounding : 0.0, manual ? shortened_share * std::abs(*other.number) : 0.0);
}

/// The places of the cells that differ from those of the original that agrees furthest; all, if there is none.
std::vector<std::size_t> differing_cells(const ComparedRow& now, const std::vector<ComparedRow>& originals,
                                         bool rounded, bool manual) {
  const auto agree = [&](const ComparedCell& one, const ComparedCell& other) {
    return cells_agree(one, other, rounded, manual);
  };
  const auto nearest = std::ranges::max_element(
      originals, {}, [&](const ComparedRow& then) { return std::ranges::mismatch(now, then, agree).in1; });
  std::vector<std::size_t> places;
  for (std::size_t k = 0; k < now.size(); ++k) {
    if (nearest == originals.end() || !agree(now[k], (*nearest)[k])) places.push_back(k);
  }
  return places;
}

}  // namespace

std::vector<EditedRow> find_edited_rows(const Table& table, const WrittenTable& written, const EditRules& rules) {
  const std::optional<Table> copy = table_if_present(written.file, rules.schema);
  if (!copy) return {};
  std::vector<std::string> columns = rules.keys;
  columns.insert(columns.end(), rules.values.begin(), written.is_exact ? rules.values.end() : rules.values.begin() + 1);
  std::erase_if(columns, [&](const std::string& column) { return !table.has(column); });
  const auto keys =
      static_cast<std::size_t>(std::ranges::count_if(rules.keys, [&](auto& key) { return table.has(key); }));
  std::vector<ComparedRow> originals;
  std::set<std::string> unchanged;
  for (std::size_t row = 0; row < copy->row_count(); ++row)
    unchanged.insert(joined_text(originals.emplace_back(compared_row(*copy, row, columns))));

  std::vector<std::pair<std::size_t, ComparedRow>> changed;
  const auto is_manual = [&](std::size_t row) { return origin_in(table, row) == Origin::manual; };
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    ComparedRow cells = compared_row(table, row, columns);
    if ((!is_manual(row) || written.with_manual_rows) && !unchanged.contains(joined_text(cells)))
      changed.emplace_back(row, std::move(cells));
  }
  const auto automatic = std::ranges::count_if(changed, [&](const auto& one) { return !is_manual(one.first); });
  const bool rounded = 2 * static_cast<std::size_t>(automatic) > table.row_count();
  if (rounded) share_rounding(changed);
  std::vector<EditedRow> edited;
  for (const auto& [row, cells] : changed) {
    const std::vector<std::size_t> places = differing_cells(cells, originals, rounded, is_manual(row));
    if (places.empty() || (places.front() < keys && !written.is_exact)) continue;
    EditedRow& edit = edited.emplace_back(EditedRow{row});
    if (places.front() < keys) continue;
    for (const std::size_t place : places) edit.columns.push_back(columns[place]);
  }
  if (!written.is_exact && 5 * edited.size() > table.row_count()) edited.clear();
  return edited;
}

std::string copy_as_written(const std::string& fresh, const std::filesystem::path& earlier_copy,
                            const EditRules& rules) {
  const std::optional<Table> earlier = table_if_present(earlier_copy, rules.schema);
  if (!earlier) return fresh;
  const Table table = parse_table(fresh, earlier_copy.string(), rules.schema);
  CsvWriter csv(rules.columns);
  std::set<std::string> keys;
  for (const Table* source : {&table, &*earlier}) {
    for (std::size_t row = 0; row < source->row_count(); ++row) {
      if (keys.insert(joined_text(compared_row(*source, row, rules.keys))).second || source == &table)
        csv.add_row(cells_in(*source, row, rules.columns));
    }
  }
  return csv.str();
}

void warn_of_edited_rows(const Table& table, const std::vector<EditedRow>& rows, Diagnostics& diagnostics) {
  if (rows.empty()) return;
  std::vector<std::string> numbers;
  numbers.reserve(rows.size());
  for (const EditedRow& edited : rows) numbers.push_back(std::to_string(edited.row + 1));
  diagnostics.warn(
      "edit_kept",
      fmt::format(
          "{}: it has {} changed without `origin` being set to manual (row{} {} under the headings). Such rows are "
          "kept, and are now marked manual. Remove one to get the automatic value back.",
          std::filesystem::path(table.file()).filename().string(), counted(rows.size(), "value"),
          rows.size() > 1 ? "s" : "", list_in_words(numbers)));
}

std::optional<std::string> adopt_edits(const std::filesystem::path& file, const WrittenTable& written,
                                       const EditRules& rules, Diagnostics& diagnostics) {
  const std::optional<Table> table = table_if_present(file, rules.schema);
  const std::vector<EditedRow> edited = table ? find_edited_rows(*table, written, rules) : std::vector<EditedRow>();
  if (edited.empty()) return std::nullopt;
  warn_of_edited_rows(*table, edited, diagnostics);
  std::vector<std::string> columns = rules.columns;
  for (const std::string& name : table->unknown_columns()) columns.push_back(name);
  const auto origin = static_cast<std::size_t>(std::ranges::find(columns, "origin") - columns.begin());
  CsvWriter csv(columns);
  auto next = edited.begin();
  for (std::size_t row = 0; row < table->row_count(); ++row) {
    std::vector<std::string> cells = cells_in(*table, row, columns);
    if (next != edited.end() && next->row == row) {
      cells[origin] = name_of(Origin::manual);
      ++next;
    }
    csv.add_row(cells);
  }
  return csv.str();
}

}  // namespace stratawave
