#include "stratawave/formats/exchange/ags_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/tables/detail/delimited.hpp"
#include "stratawave/formats/tables/number_table.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave {
namespace {

/// The start of a file without blanks, quotes, a byte order mark or the zero bytes of UTF-16.
std::string opening_of(std::string_view bytes) {
  constexpr std::size_t bytes_searched = 200;
  std::string opening(bytes.substr(0, bytes_searched));
  std::erase_if(opening, [](unsigned char c) { return c <= ' ' || c == '"' || c >= 0x80; });
  return opening;
}

bool is_version_3(std::string_view bytes) { return opening_of(bytes).starts_with("**PROJ"); }

class GroupBuilder {
 public:
  GroupBuilder(std::string file, std::string_view group, AgsFaults* faults)
      : file_(std::move(file)), group_(group), faults_(faults) {}

  void add(detail::GridRow row) {
    const std::string kind = row.cells.front();
    row.cells.erase(row.cells.begin());
    if (kind == "HEADING") return name_columns(row);
    if (kind != "UNIT" && kind != "TYPE" && kind != "DATA") {
      fail(row, fmt::format("a row of {} starts with {}", group_, in_quotes(kind)),
           "Start it with DATA, or join it to the line above");
    }
    // A spreadsheet pads every row to the widest group.
    while (row.cells.size() > columns_.size() && row.cells.back().empty()) row.cells.pop_back();
    if (row.cells.size() != columns_.size()) {
      const std::string problem =
          fmt::format("the row has {} cells but {} has {} headings", row.cells.size(), group_, columns_.size());
      const std::string cure = "Give the group a HEADING row, and each row a cell for each heading";
      if (faults_ == nullptr || kind != "DATA" || columns_.empty()) fail(row, problem, cure);
      faults_->try_emplace(rows_.size(), file_, fmt::format("line {}", row.line), problem, cure);
      row.cells.resize(columns_.size());
    }
    for (std::size_t i = 0; kind == "UNIT" && i < columns_.size(); ++i) columns_[i].unit = row.cells[i];
    if (kind != "DATA") return;
    if (rows_.size() == input_limits::table_rows || rows_.size() * columns_.size() > input_limits::table_cells)
      fail(row, group_ + " is over the limit on the size of a table", "Split the file");
    rows_.push_back({row.line, std::move(row.cells)});
  }

  [[nodiscard]] std::optional<Table> table() && {
    if (columns_.empty()) return std::nullopt;
    return Table(file_, "line", std::move(columns_), std::move(rows_), {});
  }

 private:
  void name_columns(detail::GridRow& row) {
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    if (std::set(row.cells.begin(), row.cells.end()).size() < row.cells.size())
      fail(row, group_ + " has a heading twice", "Remove one of the two");
    if (columns_.empty()) {
      for (const std::string& name : row.cells) columns_.push_back({.name = name, .numeric = true});
    } else if (!std::ranges::equal(row.cells, columns_, {}, {}, &Table::Column::name)) {
      fail(row, group_ + " comes twice, with other headings", "Join the two, or give each a file of its own");
    }
  }

  [[noreturn]] void fail(const detail::GridRow& row, const std::string& problem, const std::string& cure) const {
    throw InputError(file_, fmt::format("line {}", row.line), problem, cure);
  }

  std::string file_;
  std::string group_;
  AgsFaults* faults_;
  std::vector<Table::Column> columns_;
  std::vector<Table::Row> rows_;
};

}  // namespace

bool is_ags(std::string_view bytes) { return opening_of(bytes).starts_with("GROUP,") || is_version_3(bytes); }

std::optional<Table> parse_ags_group(std::string_view bytes, const std::string& file, std::string_view group,
                                     AgsFaults* faults) {
  if (is_version_3(bytes)) throw InputError(file, "", "this is AGS 3, which is not read", "Export it as AGS4");
  const std::string text = decode_text(bytes, file);
  detail::RowReader reader(text, ",", file);
  GroupBuilder builder(file, group, faults);
  bool inside = false;
  for (detail::GridRow row; reader.next(row);) {
    if (row.cells.front() == "GROUP") {
      inside = row.cells.size() > 1 && row.cells[1] == group;
    } else if (inside && !row.comment) {
      builder.add(row);
    }
  }
  return std::move(builder).table();
}

std::optional<double> ags_number(const Table& group, std::size_t row, std::string_view heading, std::string_view unit) {
  const std::optional<double> value = group.optional_number(row, heading);
  if (!value) return value;
  const std::string& stated = std::ranges::find(group.columns(), heading, &Table::Column::name)->unit;
  const std::optional<double> size = stated.empty() ? 1.0 : unit_size(stated, unit);
  if (size) return *value * *size;
  throw group.error_at(row, heading, fmt::format("the unit {} cannot be converted to {}", in_quotes(stated), unit),
                       "Correct the group's UNIT row");
}

}  // namespace stratawave
