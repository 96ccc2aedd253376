#include "stratawave/laboratory/soil/detail/laboratory_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/exchange/ags_reader.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/laboratory/soil/laboratory_file.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {

std::vector<std::string> laboratory_quantities() {
  return {"axial_strain",
          "volumetric_strain",
          "radial_strain",
          "deviator",
          "axial_stress",
          "radial_stress",
          "mean_stress",
          "effective_axial_stress",
          "effective_radial_stress",
          "effective_mean_stress",
          "pore_pressure",
          "excess_pore_pressure",
          "back_pressure",
          "void_ratio",
          "settlement",
          "height",
          "stage"};
}

namespace detail {
namespace {

/// No test reaches this strain as a fraction, and hardly any stops short of it in percent.
constexpr double greatest_fraction = 0.7;

/// A column with a few values, such as a first void ratio, would cost all the other rows.
bool holds_readings(const Table& table, std::size_t column) {
  const Table::Column& described = table.columns()[column];
  std::size_t filled = 0;
  for (std::size_t row = 0; row < table.row_count(); ++row) filled += table.text(row, described.name).empty() ? 0 : 1;
  return described.numeric && 2 * filled > table.row_count();
}

/// A logger writes zeros for a transducer that is not fitted, and for what it cannot work out. Only a volume that is
/// held and a pressure can truly stay at zero.
bool is_unused_channel(const Table& table, std::size_t column, const std::string& quantity) {
  if (quantity == "volumetric_strain" || quantity.ends_with("_pressure")) return false;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    if (table.text(row, table.columns()[column].name).find_first_not_of("0.,+-eE") != std::string::npos) return false;
  }
  return true;
}

bool is_plain_number(const std::string& quantity) { return quantity == "void_ratio" || quantity == "stage"; }

bool is_unstated(const std::string& unit) { return unit.empty() || unit == "-"; }

/// The unit of a column that states none.
std::string usual_unit(const std::string& quantity, bool strains_in_percent) {
  if (quantity.ends_with("_strain")) return strains_in_percent ? "percent" : "fraction";
  if (is_plain_number(quantity)) return "fraction";
  return quantity == "settlement" || quantity == "height" ? "mm" : "kPa";
}

std::optional<double> si_size(const std::string& quantity, const std::string& unit) {
  if (quantity == "settlement" || quantity == "height") return unit_size(unit, "m");
  if (!quantity.ends_with("_strain") && !is_plain_number(quantity)) return unit_size(unit, "Pa");
  const std::string word = lower_case(unit);
  if (word == "fraction" || word == "1" || word == "mm/mm" || word == "m/m" || word == "in/in") return 1.0;
  if (word == "microstrain" || word == "µε" || word == "με" || word == "uε") return 1e-6;
  if (word == "mm/m" || word == "‰") return 1e-3;
  return unit_size(unit, "percent") ? std::optional(0.01) : std::nullopt;
}

/// Whether the heading is such as "Specimen", "Sample no." or "Test ID".
bool names_specimens(const NumberHeading& heading) {
  const std::string stem = lower_case(heading.stem);
  const std::vector<std::string_view> words = split_at_any(stem, " _.-#:");
  const auto among = [](std::string_view list) {
    return [known = split_at_any(list)](std::string_view word) { return std::ranges::count(known, word) > 0; };
  };
  return !words.empty() && among("specimen spec sample samp test borehole probe")(words.front()) &&
         std::all_of(words.begin() + 1, words.end(), among("id no nr number name ref reference label"));
}

NumberTable read_readings(const std::filesystem::path& file) {
  const std::string bytes = read_file(file, input_limits::text_bytes);
  if (!is_ags(bytes)) return parse_number_table(bytes, file.string());
  throw InputError(file.string(), "", "AGS4 holds the results of a triaxial test, and not its readings",
                   "Ask the laboratory for the logger's own export");
}

}  // namespace

LaboratorySheet::LaboratorySheet(const std::filesystem::path& file, const std::vector<std::string>& mappings,
                                 bool oedometer)
    : sheet_(read_readings(file)) {
  for (std::size_t i = 0; i < sheet_.headings.size(); ++i) {
    NumberHeading& heading = sheet_.headings[i];
    const std::string quantity = quantity_of_heading(heading, oedometer);
    // Brackets may hold the symbol, as in "Deviator stress (q)".
    if (quantity_of_heading({.stem = heading.unit}, oedometer) == quantity && !quantity.empty()) heading.unit.clear();
    if (quantity.empty() || !holds_readings(sheet_.table, i) || is_unused_channel(sheet_.table, i, quantity)) continue;
    const auto [known, added] = found_.try_emplace(quantity, Source{i, heading.unit});
    if (added) continue;
    // The plainer heading is the main reading, as "Axial strain" is beside "Local axial strain".
    Source& source = known->second;
    const bool plainer = heading.stem.size() < sheet_.headings[source.column].stem.size();
    source.rivals.push_back(plainer ? std::exchange(source.column, i) : i);
    if (plainer) source.unit = heading.unit;
  }
  for (const std::string& mapping : mappings) apply_mapping(mapping);
}

void LaboratorySheet::apply_mapping(const std::string& mapping) {
  const std::size_t equals = mapping.find('=');
  std::string quantity = lower_case(trimmed(mapping.substr(0, equals)));
  std::ranges::replace(quantity, '-', '_');
  const std::vector<std::string> quantities = laboratory_quantities();
  if (equals == std::string::npos || std::ranges::count(quantities, quantity) == 0) {
    throw InputError("", "--column", in_quotes(mapping) + " does not start with a known quantity and =",
                     "Write QUANTITY=COLUMN or QUANTITY=COLUMN:UNIT, with one of " + list_in_words(quantities, 20));
  }
  const std::size_t colon = mapping.rfind(':');
  const std::string name = lower_case(trimmed(mapping.substr(equals + 1, colon - equals - 1)));
  for (std::size_t i = 0; i < sheet_.headings.size(); ++i) {
    const NumberHeading& heading = sheet_.headings[i];
    if (name != lower_case(heading.written) && name != lower_case(heading.stem) && name != std::to_string(i + 1))
      continue;
    std::erase_if(found_, [&](const auto& entry) { return entry.second.column == i; });
    found_[quantity] = {i, colon == std::string::npos ? heading.unit : std::string(trimmed(mapping.substr(colon + 1)))};
    return;
  }
  throw lacks("column " + in_quotes(name), quantity);
}

bool LaboratorySheet::take(const std::string& quantity) {
  if (has(quantity) && std::ranges::count(taken_, quantity) == 0) taken_.push_back(quantity);
  return has(quantity);
}

std::string LaboratorySheet::label_of(std::size_t column) const {
  const std::string& written = sheet_.headings[column].written;
  return written.empty() ? fmt::format("column {}", column + 1) : in_quotes(written);
}

std::vector<std::string> LaboratorySheet::unknown_columns() const {
  std::vector<std::string> labels;
  for (std::size_t i = 0; i < sheet_.headings.size(); ++i) {
    const bool known = std::ranges::any_of(found_, [&](const auto& entry) { return entry.second.column == i; });
    if (!known && holds_readings(sheet_.table, i)) labels.push_back(fmt::format("{} {}", i + 1, label_of(i)));
  }
  return labels;
}

InputError LaboratorySheet::lacks(const std::string& what, const std::string& quantity,
                                  const std::string& other_cure) const {
  std::vector<std::string> labels;
  for (std::size_t i = 0; i < sheet_.headings.size(); ++i) {
    if (!sheet_.headings[i].written.empty()) labels.push_back(fmt::format("{} {}", i + 1, label_of(i)));
  }
  const std::string among = labels.empty() ? counted(sheet_.headings.size(), "column") + " without headings"
                                           : "the columns " + list_in_words(labels, 30);
  return {sheet_.table.file(), "", fmt::format("no {} is found among {}", what, among),
          fmt::format("Name it with --column {}=NUMBER:UNIT{}", quantity, other_cure)};
}

std::vector<std::string> LaboratorySheet::specimens_of(const std::vector<std::size_t>& rows) const {
  constexpr std::size_t least_readings = 3;
  const Table& table = sheet_.table;
  std::vector<std::string> names(rows.size());
  for (std::size_t i = 0; i < sheet_.headings.size(); ++i) {
    if (!names_specimens(sheet_.headings[i])) continue;
    std::vector<std::string> labels;
    for (std::size_t row = 0; row < table.row_count(); ++row) {
      const std::string cell = table.text(row, table.columns()[i].name);
      labels.push_back(cell.empty() && row > 0 ? labels.back() : cell);
    }
    // A logger's "Sample" may only count the readings.
    if (least_readings * std::set(labels.begin(), labels.end()).size() > labels.size()) continue;
    for (std::size_t k = 0; k < rows.size(); ++k) names[k] += (names[k].empty() ? "" : " ") + labels[rows[k]];
  }
  return names;
}

LaboratoryColumns LaboratorySheet::read(Diagnostics& diagnostics, std::vector<std::string>* specimens) const {
  const Table& table = sheet_.table;
  std::vector<std::size_t> rows;
  LaboratoryColumns columns;
  std::size_t incomplete = 0;
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    std::vector<double> values;
    for (const std::string& quantity : taken_) {
      if (const auto value = table.optional_number(row, table.columns()[found_.at(quantity).column].name))
        values.push_back(*value);
    }
    if (values.size() < taken_.size()) {
      ++incomplete;
      continue;
    }
    for (std::size_t i = 0; i < values.size(); ++i) columns[taken_[i]].push_back(values[i]);
    rows.push_back(row);
  }
  if (specimens != nullptr) *specimens = specimens_of(rows);
  if (columns.empty())
    throw InputError(table.file(), "", "no row has all the readings that are needed", "Fill them in");
  diagnostics.append(table.diagnostics());
  if (incomplete > 0)
    diagnostics.warn("incomplete_rows", fmt::format("Left out for an empty cell: {}.", counted(incomplete, "row")));

  const bool in_percent = columns.contains("axial_strain") && largest_size(columns["axial_strain"]) > greatest_fraction;
  std::vector<std::string> account;
  for (const std::string& quantity : taken_) {
    const Source& source = found_.at(quantity);
    // No soil has a void ratio of a few percent, whatever the heading says.
    const bool guessed = is_unstated(source.unit) || quantity == "stage" ||
                         (quantity == "void_ratio" && median(columns[quantity]) < 10.0);
    const std::string unit =
        guessed ? usual_unit(quantity, in_percent || largest_size(columns[quantity]) > greatest_fraction) : source.unit;
    const std::optional<double> size = si_size(quantity, unit);
    if (!size) {
      throw InputError(table.file(), label_of(source.column),
                       fmt::format("{} is no known unit of {}", in_quotes(unit), quantity),
                       fmt::format("Give the unit, or another column, with --column {}=NUMBER:UNIT", quantity));
    }
    for (double& value : columns[quantity]) value *= *size;
    account.push_back(fmt::format("{} from {}", quantity, label_of(source.column)));
    if (!is_plain_number(quantity)) account.back() += fmt::format(" ({}{})", guessed ? "assumed " : "", unit);
    for (const std::size_t rival : source.rivals) {
      diagnostics.warn("rival_column", fmt::format("{} could also be {} and was not used; --column chooses.",
                                                   label_of(rival), quantity));
    }
  }
  diagnostics.assume("columns", fmt::format("Read {}.", list_in_words(account, account.size())));
  return columns;
}

}  // namespace detail
}  // namespace stratawave
