#include "stratawave/formats/tables/detail/table_source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/tables/detail/headings.hpp"
#include "stratawave/formats/tables/detail/number_lines.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

constexpr std::size_t rows_searched = 200;
constexpr std::size_t bytes_searched = std::size_t{1} << 20;

struct HeadingRow {
  // In order of importance, for comparing rows.
  struct Score {
    bool complete = false;
    std::size_t known = 0;
    bool uncommented = false;
    bool several_cells = false;

    auto operator<=>(const Score&) const = default;
  };

  Score score;
  std::size_t index = 0;
};

HeadingRow best_heading(const std::vector<GridRow>& rows, const TableSchema& schema) {
  const HeadingMatcher matcher(schema);
  HeadingRow best;
  for (std::size_t i = 0; i < std::min(rows.size(), rows_searched); ++i) {
    std::set<std::string> known;
    for (const std::string& cell : rows[i].cells) {
      if (cell.empty() || is_digit(cell[0])) continue;
      if (const auto match = matcher.match(cell)) known.insert(match->column);
    }
    if (known.empty()) continue;
    const bool complete = std::ranges::all_of(schema.required, [&](const auto& name) { return known.contains(name); });
    const HeadingRow::Score score{complete, known.size(), !rows[i].comment, rows[i].cells.size() > 1};
    if (score > best.score) best = {score, i};
  }
  return best;
}

std::pair<std::string_view, HeadingRow> best_delimiter(std::string_view text, const std::string& file,
                                                       const TableSchema& schema) {
  // The last three are the Arabic comma and semicolon, and runs of blanks.
  std::vector<std::string_view> delimiters{"\t", ";", ",", "|", "\xD8\x8C", "\xD8\x9B", " "};
  const std::string_view first_line = text.substr(0, text.find('\n'));
  if (first_line.size() == 5 && lower_case(first_line).starts_with("sep=")) {
    delimiters.insert(delimiters.begin(), first_line.substr(4));
  }
  std::pair<std::string_view, HeadingRow> best;
  for (const std::string_view delimiter : delimiters) {
    const auto rows = split_rows(text.substr(0, bytes_searched), delimiter, file, rows_searched);
    const HeadingRow heading = best_heading(rows, schema);
    if (heading.score > best.second.score) best = {delimiter, heading};
  }
  return best;
}

[[noreturn]] void fail_without_heading(const std::string& file, const TableSchema& schema) {
  const bool all = !schema.required.empty();
  throw InputError(file, "", "no row names the columns that are needed",
                   fmt::format("Put a row above the values with {}{}", all ? "the headings " : "headings from ",
                               fmt::join(all ? schema.required : schema.optional, ", ")));
}

void take_rows(std::vector<GridRow> rows, std::size_t heading, TableSource& source) {
  source.heading = std::move(rows.at(heading));
  rows.erase(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(heading) + 1);
  source.rows = std::move(rows);
}

TableSource locate_in_workbook(std::string_view bytes, const std::string& file, const TableSchema& schema) {
  std::vector<Sheet> sheets = read_workbook(bytes, file);
  std::vector<HeadingRow> headings;
  headings.reserve(sheets.size());
  for (const Sheet& sheet : sheets) headings.push_back(best_heading(sheet.rows, schema));
  const auto best = std::ranges::max_element(headings, {}, &HeadingRow::score);
  if (best == headings.end() || best->score.known == 0) fail_without_heading(file, schema);

  Sheet& chosen = sheets[best - headings.begin()];
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    const bool rival = schema.required.empty() ? headings[i].score == best->score : headings[i].score.complete;
    if (&sheets[i] == &chosen || !rival || headings[i].index + 1 == sheets[i].rows.size()) continue;
    throw InputError(
        file, "",
        fmt::format("the sheets {} and {} both hold such a table", in_quotes(chosen.name), in_quotes(sheets[i].name)),
        "Save the one that is meant as a file of its own");
  }
  TableSource source{.file = file};
  take_rows(std::move(chosen.rows), best->index, source);
  return source;
}

}  // namespace

bool is_zip_archive(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }

std::vector<GridRow> split_rows(std::string_view text, std::string_view delimiter, const std::string& file,
                                std::size_t most_rows) {
  RowReader reader(text, delimiter, file);
  std::vector<GridRow> rows;
  std::size_t cells = 0;
  for (GridRow row; rows.size() < most_rows && reader.next(row);) {
    cells += row.cells.size();
    if (rows.size() == input_limits::table_rows || cells > input_limits::table_cells) {
      throw InputError(file, fmt::format("line {}", row.line),
                       fmt::format("the table is over the limit of {} rows or {} cells", input_limits::table_rows,
                                   input_limits::table_cells),
                       "Check that it is the right file, or split it");
    }
    rows.push_back(row);
  }
  return rows;
}

TableSource locate_table(std::string_view bytes, const std::string& file, const TableSchema& schema) {
  if (is_zip_archive(bytes)) return locate_in_workbook(bytes, file, schema);

  const DecodedText decoded = decode_text_or_fail(bytes, file);
  if (decoded.text.find_first_not_of(" \t\n") == std::string::npos) {
    throw InputError(file, "", "the file is empty", "Save or copy it again");
  }
  const auto [delimiter, heading] = best_delimiter(decoded.text, file, schema);
  if (heading.score.known == 0) fail_without_heading(file, schema);

  TableSource source{.file = file, .delimiter = std::string(delimiter)};
  std::vector<GridRow> rows = split_rows(decoded.text, delimiter, file, std::string::npos);
  // A quote that closes beyond the part that was searched can join rows.
  if (heading.index >= rows.size()) fail_without_heading(file, schema);
  take_rows(std::move(rows), heading.index, source);
  if (!decoded.code_page.empty()) {
    source.diagnostics.assume("code_page",
                              fmt::format("The text is not valid Unicode and was read as {}. If names look "
                                          "wrong, save the file as UTF-8.",
                                          decoded.code_page));
  }
  return source;
}

std::optional<std::string> text_without_headings(std::string_view bytes, const std::string& file,
                                                 const TableSchema& schema, bool starts_with_count) {
  if (is_zip_archive(bytes)) return std::nullopt;
  std::string text = decode_text(bytes, file);
  const std::size_t numbers = numbers_on_first_line(text, file);
  if (numbers == 0 || (numbers == 1) != starts_with_count) return std::nullopt;
  // A comment may be a table's heading, but above a lone count it only describes the rows.
  const HeadingRow::Score heading = best_delimiter(text, file, schema).second.score;
  if (heading.complete && (heading.uncommented || !starts_with_count)) return std::nullopt;
  return text;
}

}  // namespace stratawave::detail
