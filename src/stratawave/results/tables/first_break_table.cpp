#include "stratawave/results/tables/first_break_table.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/formats/exchange/first_break_file.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/results/detail/row_editor.hpp"

namespace stratawave {
namespace {

const std::vector<std::string> first_break_columns{"file",      "channel", "source_m", "receiver_m",
                                                   "component", "time_s",  "error_s",  "origin"};
const TableSchema first_break_schema{{"source_m", "receiver_m", "time_s", "origin"},
                                     {"file", "channel", "component", "error_s"}};

std::vector<std::string> first_break_cells(const FirstBreak& pick) {
  return {pick.file,
          pick.channel > 0 ? std::to_string(pick.channel) : "",
          format_decimals(pick.source, 3),
          format_decimals(pick.receiver, 3),
          std::string(name_of(pick.component)),
          format_decimals(pick.time, 6),
          pick.error > 0.0 ? format_decimals(pick.error, 6) : "",
          std::string(name_of(pick.origin))};
}

/// Several shots can share a file name, in one file or in different folders; the stated source tells them apart.
bool take_place_from(const LineLayout& layout, std::optional<double> source, bool has_component, FirstBreak& pick) {
  const Component stated = pick.component;
  double nearest = HUGE_VAL;
  for (const Gather& shot : layout.shots) {
    if (pick.file.empty() || shot.name != pick.file || (has_component && shot.component != stated)) continue;
    for (const Trace& trace : shot.traces) {
      const double gap = std::abs(shot.source - source.value_or(shot.source));
      if (trace.channel != pick.channel || gap >= nearest) continue;
      nearest = gap;
      std::tie(pick.source, pick.receiver, pick.component) = std::tuple(shot.source, trace.receiver, shot.component);
    }
  }
  return std::isfinite(nearest);
}

/// A row with no time has NaN for it.
FirstBreak pick_in(const Table& table, std::size_t row, const LineLayout& layout) {
  const auto component = table.optional_choice(row, "component", {"vertical", "transverse"});
  FirstBreak pick{.file = table.text(row, "file"),
                  .channel = table.optional_integer(row, "channel").value_or(0),
                  .component = static_cast<Component>(component.value_or(0)),
                  .time = table.optional_number(row, "time_s").value_or(std::nan("")),
                  .error = table.optional_number(row, "error_s").value_or(0.0),
                  .origin = origin_in(table, row)};
  if (pick.origin != Origin::manual ||
      !take_place_from(layout, table.optional_number(row, "source_m"), component.has_value(), pick)) {
    // A rejection needs no place, and stays harmless when its trace is dead or gone.
    if (std::isnan(pick.time) && !table.optional_number(row, "source_m")) {
      pick.source = pick.receiver = std::nan("");
      return pick;
    }
    if (!pick.file.empty() && !table.optional_number(row, "source_m")) {
      throw table.error_at(row, "channel", "the survey has no live trace of this file and channel",
                           "Correct them, give source_m and receiver_m, or remove the row");
    }
    pick.source = table.number(row, "source_m");
    pick.receiver = table.number(row, "receiver_m");
  }
  if (!is_possible_time(pick)) {
    throw table.error_at(row, "time_s", "no first break comes at this time", "Give it in seconds after the blow");
  }
  if (pick.error < 0.0)
    throw table.error_at(row, "error_s", "the error is negative", "Give it in seconds, or leave it empty");
  return pick;
}

std::vector<FirstBreak> picks_in(const Table& table, const LineLayout& layout) {
  std::vector<FirstBreak> picks;
  picks.reserve(table.row_count());
  for (std::size_t row = 0; row < table.row_count(); ++row) picks.push_back(pick_in(table, row, layout));
  return picks;
}

bool is_on_same_trace(const FirstBreak& manual, const FirstBreak& other) {
  return manual.component == other.component && std::abs(manual.source - other.source) < 0.005 &&
         std::abs(manual.receiver - other.receiver) < 0.005 &&
         (manual.file.empty() || other.file.empty() || manual.file == other.file);
}

EditRules first_break_edit_rules() {
  return {first_break_columns,
          first_break_schema,
          {"file", "channel", "source_m", "receiver_m", "component"},
          {"time_s", "error_s"}};
}

}  // namespace

std::string first_breaks_as_written(std::span<const FirstBreak> picks, const std::filesystem::path& earlier_copy) {
  return copy_as_written(format_first_break_table(picks, {}, {}), earlier_copy, first_break_edit_rules());
}

std::optional<std::string> adopt_first_break_edits(const std::filesystem::path& file, const WrittenTable& written,
                                                   Diagnostics& diagnostics) {
  return adopt_edits(file, written, first_break_edit_rules(), diagnostics);
}

std::string format_first_break_table(std::span<const FirstBreak> picks, const LineLayout& layout,
                                     const std::filesystem::path& earlier) {
  const std::optional<Table> table = table_if_present(earlier, first_break_schema);
  std::vector<KeptRow> kept;
  for (std::size_t row = 0; table && row < table->row_count(); ++row) {
    if (origin_in(*table, row) != Origin::manual) continue;
    kept.push_back({row, find_on_same_trace(pick_in(*table, row, layout), picks)});
  }
  std::vector<std::vector<std::string>> fresh;
  std::transform(picks.begin(), picks.end(), std::back_inserter(fresh), first_break_cells);
  return merge_rows(first_break_columns, std::move(fresh), table, kept);
}

std::vector<FirstBreak> read_first_break_table(const std::filesystem::path& file, const LineLayout& layout) {
  std::vector<FirstBreak> picks = parse_first_break_table(read_file(file), file.string(), layout);
  std::erase_if(picks, [](const FirstBreak& pick) { return std::isnan(pick.time); });
  return picks;
}

std::vector<FirstBreak> parse_first_break_table(std::string_view bytes, const std::string& name,
                                                const LineLayout& layout) {
  std::vector<FirstBreak> picks = picks_in(parse_table(bytes, name, first_break_schema), layout);
  std::vector<FirstBreak> manual = picks;
  std::erase_if(manual, [](const FirstBreak& pick) { return pick.origin != Origin::manual; });
  std::erase_if(picks, [&](const FirstBreak& pick) {
    return pick.origin != Origin::manual && (std::isnan(pick.time) || find_on_same_trace(pick, manual));
  });
  return picks;
}

EditedTable<FirstBreak> edit_first_break_table(std::string_view bytes, const std::string& name,
                                               const LineLayout& layout, const ManualEdit<FirstBreak>& edit,
                                               std::span<const FirstBreak> automatic) {
  const detail::RowRules<FirstBreak> rules{first_break_columns, first_break_cells, is_on_same_trace,
                                           find_on_same_trace};
  const Table table = parse_table(bytes, name, first_break_schema);
  auto edited = detail::RowEditor<FirstBreak>(rules, table, picks_in(table, layout), automatic).apply(edit);
  static_cast<void>(parse_first_break_table(edited.text, name, layout));  // Refuses what the next run would refuse.
  return edited;
}

FirstBreak first_break_on(const Gather& gather, const Trace& trace) {
  return {gather.name, trace.channel, gather.source, trace.receiver, gather.component};
}

std::optional<std::size_t> find_on_same_trace(const FirstBreak& pick, std::span<const FirstBreak> picks) {
  const auto twin =
      std::find_if(picks.begin(), picks.end(), [&](auto& other) { return is_on_same_trace(pick, other); });
  return twin == picks.end() ? std::nullopt : std::optional<std::size_t>(twin - picks.begin());
}

std::string format_first_break_fit(std::span<const FirstBreak> picks, std::span<const double> predicted) {
  std::vector<std::string> names = first_break_columns;
  names.emplace_back("fitted_time_s");
  CsvWriter csv(names);
  for (std::size_t i = 0; i < picks.size(); ++i) {
    std::vector<std::string> cells = first_break_cells(picks[i]);
    cells.push_back(format_decimals(predicted[i], 6));
    csv.add_row(cells);
  }
  return csv.str();
}

}  // namespace stratawave
