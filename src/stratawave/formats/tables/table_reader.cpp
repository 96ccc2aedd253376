#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {
namespace {

using detail::GridRow;
using detail::TableSource;
using detail::Unit;
using Columns = std::vector<Table::Column>;
using Mark = Table::DecimalMark;

std::size_t filled_width(const std::vector<std::string>& cells) {
  std::size_t width = cells.size();
  while (width > 0 && cells[width - 1].empty()) --width;
  return width;
}

// Where two headings could be one column, the closer spelling is it and the other is passed on as unknown.
Columns name_columns(const TableSource& source, const TableSchema& schema) {
  const detail::HeadingMatcher matcher(schema);
  const std::vector<std::string>& headings = source.heading.cells;
  std::vector<std::optional<detail::HeadingMatch>> matches;
  std::map<std::string, int> best_rank;
  for (std::size_t i = 0; i < filled_width(headings); ++i) {
    const auto& match = matches.emplace_back(matcher.match(headings[i]));
    if (match) best_rank[match->column] = std::max(best_rank[match->column], match->rank);
  }
  Columns columns;
  std::map<std::string, std::size_t> places;
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const bool known = matches[i] && matches[i]->rank == best_rank[matches[i]->column];
    Table::Column column{.name = headings[i], .unit = detail::bracketed_part(headings[i])};
    if (known) column = {.name = matches[i]->column, .unit = matches[i]->unit, .known = true};
    if (column.name.starts_with('\'') && detail::needs_formula_guard(column.name)) column.name.erase(0, 1);
    if (column.name.empty()) column.name = fmt::format("column_{}", i + 1);
    if (const auto [earlier, added] = places.emplace(column.name, i); !added) {
      throw InputError(source.file, source.place(source.heading.line),
                       fmt::format("columns {} and {} are both {}", earlier->second + 1, i + 1, in_quotes(column.name)),
                       "Remove or rename one of them");
    }
    columns.push_back(std::move(column));
  }
  return columns;
}

void check_required(const TableSource& source, const TableSchema& schema, const Columns& columns) {
  std::vector<std::string> unknown;
  for (const Table::Column& column : columns) {
    if (!column.known) unknown.push_back(column.name);
  }
  for (const std::string& name : schema.required) {
    if (std::ranges::any_of(columns, [&](const Table::Column& column) { return column.name == name; })) continue;
    const auto near = nearest_name(name, unknown);
    throw InputError(source.file, source.place(source.heading.line), fmt::format("there is no column {}", name),
                     near ? fmt::format("If {} is meant, rename it", in_quotes(*near))
                          : fmt::format("The table needs the columns {}", fmt::join(schema.required, ", ")));
  }
}

bool is_summary(const GridRow& row) {
  static const std::set<std::string> labels{"total", "totals", "sum", "mean", "average"};
  const auto first = std::ranges::find_if_not(row.cells, &std::string::empty);
  const std::vector<std::string> words = detail::words_of(*first);
  return words.size() == 1 && labels.contains(words[0]);
}

// Leaves out comments, the heading where joined files repeat it, and totals at the foot.
void drop_other_rows(TableSource& source, std::size_t width) {
  const auto disabled = std::ranges::find_if(source.rows, [&](const GridRow& row) {
    return row.comment && row.cells.size() == width && detail::readings_of(row.cells.back()).is_number();
  });
  if (disabled != source.rows.end()) {
    source.diagnostics.warn("commented_row", fmt::format("Rows that start with # were left out as comments, the first "
                                                         "at {}. If one is data, put its first cell in quotes.",
                                                         source.place(disabled->line)));
  }
  std::erase_if(source.rows, [&](const GridRow& row) { return row.comment || row.cells == source.heading.cells; });
  if (source.rows.size() > 1 && is_summary(source.rows.back())) {
    source.diagnostics.warn(
        "summary_row", fmt::format("The totals or means at {} were left out.", source.place(source.rows.back().line)));
    source.rows.pop_back();
  }
}

bool is_unit_row(const GridRow& row, const Columns& columns) {
  bool unit_under_quantity = false;
  bool only_units = true;
  for (std::size_t i = 0; i < std::min(row.cells.size(), columns.size()); ++i) {
    const std::string& cell = row.cells[i];
    if (detail::is_absent(cell)) continue;
    const bool bracketed = cell.starts_with('(') || cell.starts_with('[');
    const bool unit = detail::find_unit(cell) != nullptr;
    if (!unit && detail::readings_of(bracketed ? detail::bracketed_part(cell) : cell).is_number()) return false;
    unit_under_quantity |= (unit || bracketed) && detail::unit_of_name(columns[i].name) != nullptr;
    only_units &= unit || bracketed;
  }
  return unit_under_quantity || (only_units && !std::ranges::all_of(row.cells, detail::is_absent));
}

void set_scale(Table::Column& column, std::size_t line, const TableSchema& schema, TableSource& source) {
  const Unit* own = detail::unit_of_name(column.name);
  const std::string place = fmt::format("{}, column {}", source.place(line), column.name);
  if (detail::is_absent(column.unit)) {
    if (own == nullptr || !column.known) return;
    source.diagnostics.assume("column_unit", fmt::format("The column {} states no unit; its values were taken as {}.",
                                                         column.name, own->symbol));
  } else if (own != nullptr) {
    const Unit* stated = detail::find_unit(column.unit, own->dimension);
    if (stated == nullptr) {
      throw InputError(source.file, place,
                       fmt::format("the unit {} cannot be converted to {}", in_quotes(column.unit), own->symbol),
                       fmt::format("Give the values in {}", own->symbol));
    }
    column.scale = stated->size / own->size;
  } else if (const Unit* stated = detail::find_unit(column.unit); column.known && stated && stated->size != 1.0) {
    if (stated->dimension == detail::Dimension::length && std::ranges::count(schema.any_length, column.name) > 0)
      return;
    throw InputError(source.file, place, fmt::format("this column cannot be given in {}", stated->symbol),
                     "Convert the values, and remove the unit");
  }
}

void apply_units(TableSource& source, const TableSchema& schema, Columns& columns) {
  GridRow units;
  if (!source.rows.empty() && is_unit_row(source.rows.front(), columns)) {
    units = std::move(source.rows.front());
    source.rows.erase(source.rows.begin());
  }
  units.cells.resize(columns.size());
  for (std::size_t i = 0; i < columns.size(); ++i) {
    Table::Column& column = columns[i];
    const std::string bracketed = detail::bracketed_part(units.cells[i]);
    const std::string below = bracketed.empty() ? units.cells[i] : bracketed;
    const bool label = i == 0 && lower_case(below).starts_with("unit");
    const bool from_row = !detail::is_absent(below) && !label;
    const std::string above = from_row ? std::exchange(column.unit, below) : "";
    set_scale(column, from_row ? units.line : source.heading.line, schema, source);

    const Unit* own = detail::unit_of_name(column.name);
    if (own == nullptr || above.empty()) continue;
    if (detail::find_unit(above, own->dimension) != detail::find_unit(below, own->dimension)) {
      source.diagnostics.warn("unit_conflict",
                              fmt::format("The heading of {} says {} but the row of units says {}, which was used.",
                                          column.name, in_quotes(above), in_quotes(below)));
    }
  }
}

void check_width(const TableSource& source, const GridRow& row, std::size_t width) {
  const std::size_t filled = filled_width(row.cells);
  if (filled > width) {
    const std::string cure = source.delimiter == ","
                                 ? "If a comma is part of a number or a name, put that cell in quotes or save the "
                                   "table with semicolons; otherwise give each column a heading"
                                 : "Give each column a heading, and put quotes around a cell that holds the separator";
    throw InputError(source.file, source.place(row.line),
                     fmt::format("the row has {} cells but the heading has {}", filled, width), cure);
  }
  if (row.cells.size() >= width || source.delimiter.empty()) return;
  const std::string problem = fmt::format("the row has {} of the heading's {} cells", row.cells.size(), width);
  if (row.unterminated) {
    throw InputError(source.file, source.place(row.line), problem + " and no line end, so the file seems cut",
                     "Copy the file again, or complete or remove this line");
  }
  throw InputError(source.file, source.place(row.line), problem,
                   "Give the row a cell for each column, even an empty one, or start the line with # if it is a note");
}

// A file cut inside its last number still has all its cells; only the number's length can give it away.
void warn_of_cut_number(TableSource& source, std::size_t width) {
  if (source.rows.size() < 3) return;
  const GridRow& last = source.rows.back();
  if (!last.unterminated || last.cells.size() != width || !detail::readings_of(last.cells.back()).is_number()) return;
  const auto longer = [&](const GridRow& row) { return row.cells[width - 1].size() > last.cells.back().size(); };
  if (!std::all_of(source.rows.begin(), source.rows.end() - 1, longer)) return;
  source.diagnostics.warn("possibly_cut", fmt::format("The file ends without a line end in {}, which is shorter than "
                                                      "every value above it. Check that the file is not cut.",
                                                      in_quotes(last.cells.back())));
}

struct MarkEvidence {
  bool point = false;
  bool comma = false;

  void add(const MarkEvidence& other) {
    point |= other.point;
    comma |= other.comma;
  }
  [[nodiscard]] bool any() const { return point || comma; }
};

// Numbers that can be read in only one way show the mark: first those of the column, then those of the known columns,
// then any.
void find_decimal_marks(const TableSource& source, Columns& columns) {
  std::vector<MarkEvidence> evidence(columns.size());
  MarkEvidence of_known;
  MarkEvidence of_all;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    std::size_t numbers = 0;
    std::size_t words = 0;
    for (const GridRow& row : source.rows) {
      if (detail::is_absent(row.cells[i])) continue;
      const detail::CellReadings readings = detail::readings_of(row.cells[i]);
      ++(readings.is_number() ? numbers : words);
      evidence[i].add({readings.with_point && !readings.with_comma, readings.with_comma && !readings.with_point});
    }
    columns[i].numeric = numbers > words;
    if (columns[i].numeric) of_all.add(evidence[i]);
    if (columns[i].numeric && columns[i].known) of_known.add(evidence[i]);
  }
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const MarkEvidence& shown = evidence[i].any() ? evidence[i] : of_known.any() ? of_known : of_all;
    if (shown.point && !shown.comma) {
      columns[i].mark = Mark::point;
    } else if (shown.comma) {
      // A workbook's own numbers have a point, whatever its text cells have.
      columns[i].mark = shown.point || source.delimiter.empty() ? Mark::unknown : Mark::comma;
    } else {
      columns[i].mark = source.delimiter == ";" ? Mark::unknown : Mark::likely_point;
    }
  }
}

void drop_empty_unnamed_columns(TableSource& source, Columns& columns) {
  std::vector<std::size_t> kept;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    const auto filled = [&](const GridRow& row) { return !row.cells[i].empty(); };
    if (filled(source.heading) || std::ranges::any_of(source.rows, filled)) kept.push_back(i);
  }
  const auto keep = [&](auto& items) {
    for (std::size_t i = 0; i < kept.size(); ++i) std::swap(items[i], items[kept[i]]);
    items.resize(kept.size());
  };
  if (kept.size() == columns.size()) return;
  keep(columns);
  for (GridRow& row : source.rows) keep(row.cells);
}

}  // namespace

Table detail::table_from(TableSource source, const TableSchema& schema) {
  Columns columns = name_columns(source, schema);
  check_required(source, schema, columns);
  drop_other_rows(source, columns.size());
  apply_units(source, schema, columns);
  const bool ends_in_later = !schema.later_column.empty() && columns.back().name == schema.later_column;
  for (GridRow& row : source.rows) {
    if (ends_in_later && row.cells.size() + 1 == columns.size() && !row.unterminated) row.cells.emplace_back();
    check_width(source, row, columns.size());
  }
  warn_of_cut_number(source, columns.size());
  for (GridRow& row : source.rows) row.cells.resize(columns.size());
  drop_empty_unnamed_columns(source, columns);
  find_decimal_marks(source, columns);

  std::vector<Table::Row> rows;
  rows.reserve(source.rows.size());
  for (GridRow& row : source.rows) rows.push_back({row.line, std::move(row.cells)});
  return {source.file, source.line_word(), std::move(columns), std::move(rows), std::move(source.diagnostics)};
}

Table parse_table(std::string_view bytes, const std::string& name, const TableSchema& schema) {
  return detail::table_from(detail::locate_table(bytes, name, schema), schema);
}

Table read_table(const std::filesystem::path& file, const TableSchema& schema) {
  return parse_table(read_file(file, input_limits::text_bytes), file.string(), schema);
}

std::set<std::string> known_columns(std::string_view bytes, const std::string& name, const TableSchema& schema) {
  const detail::TableSource source = detail::locate_table(bytes, name, schema);
  const detail::HeadingMatcher matcher(schema);
  std::set<std::string> known;
  for (const std::string& cell : source.heading.cells) {
    if (const auto match = matcher.match(cell)) known.insert(match->column);
  }
  return known;
}

void warn_of_unknown_columns(const Table& table, Diagnostics& diagnostics) {
  std::vector<std::string> names = table.unknown_columns();
  if (names.empty()) return;
  std::ranges::transform(names, names.begin(), in_quotes);
  diagnostics.warn("unknown_column",
                   fmt::format("These columns are not known and were not used: {}.", fmt::join(names, ", ")));
}

}  // namespace stratawave
