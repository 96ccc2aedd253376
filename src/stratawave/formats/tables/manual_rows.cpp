#include "stratawave/formats/tables/manual_rows.hpp"

#include <set>

namespace stratawave {

Origin origin_in(const Table& table, std::size_t row) {
  const auto choice = table.optional_choice(row, "origin", {"auto", "manual", "imported"});
  return choice ? static_cast<Origin>(*choice) : Origin::manual;
}

std::vector<std::string> cells_in(const Table& table, std::size_t row, const std::vector<std::string>& columns) {
  std::vector<std::string> cells;
  cells.reserve(columns.size());
  for (const std::string& name : columns) {
    cells.push_back(name == "origin" ? std::string(name_of(origin_in(table, row)))
                    : name == "file" ? table.text(row, name)
                                     : table.normalised(row, name));
  }
  return cells;
}

std::string merge_rows(std::vector<std::string> columns, std::vector<std::vector<std::string>> fresh,
                       const std::optional<Table>& earlier, const std::vector<KeptRow>& kept) {
  if (!kept.empty()) {
    for (const std::string& name : earlier->unknown_columns()) columns.push_back(name);
  }
  std::set<std::size_t> replaced;
  for (const auto& [row, replaces] : kept) {
    std::vector<std::string> cells = cells_in(*earlier, row, columns);
    if (replaces && replaced.insert(*replaces).second) {
      fresh[*replaces] = std::move(cells);
    } else {
      fresh.push_back(std::move(cells));
    }
  }
  CsvWriter csv(columns);
  for (std::vector<std::string>& cells : fresh) {
    cells.resize(columns.size());
    csv.add_row(cells);
  }
  return csv.str();
}

std::optional<Table> table_if_present(const std::filesystem::path& file, const TableSchema& schema) {
  return std::filesystem::exists(file) ? std::optional(read_table(file, schema)) : std::nullopt;
}

}  // namespace stratawave
