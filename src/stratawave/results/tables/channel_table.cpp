#include "stratawave/results/tables/channel_table.hpp"

#include <cmath>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/results/detail/row_editor.hpp"
#include "stratawave/results/file_names.hpp"
#include "stratawave/results/tables/first_break_table.hpp"

namespace stratawave {
namespace {

const TableSchema channel_schema{{"channel", "origin"}, {"file", "source_m", "receiver_m", "component"}};

std::vector<std::string> cells_of(const KilledChannel& row) {
  return {row.file,
          row.channel > 0 ? std::to_string(row.channel) : "",
          row.source ? format_decimals(*row.source, 3) : "",
          row.receiver ? format_decimals(*row.receiver, 3) : "",
          row.component ? std::string(name_of(*row.component)) : "",
          std::string(name_of(Origin::manual))};
}

const detail::RowRules<KilledChannel> rules{
    {"file", "channel", "source_m", "receiver_m", "component", "origin"},
    cells_of,
    [](const KilledChannel& a, const KilledChannel& b) { return cells_of(a) == cells_of(b); },
    [](const KilledChannel&, std::span<const KilledChannel>) { return std::optional<std::size_t>(); }};

Table table_in(std::string_view bytes, const std::string& name) {
  return parse_table(bytes.empty() ? CsvWriter(rules.columns).str() : std::string(bytes), name, channel_schema);
}

std::vector<KilledChannel> rows_in(const Table& table) {
  std::vector<KilledChannel> rows;
  for (std::size_t i = 0; i < table.row_count(); ++i) {
    const std::optional<int> channel = table.optional_integer(i, "channel");
    KilledChannel row{table.text(i, "file"), channel.value_or(0), table.optional_number(i, "source_m"),
                      table.optional_number(i, "receiver_m")};
    if (const auto component = table.optional_choice(i, "component", {"vertical", "transverse"}))
      row.component = static_cast<Component>(*component);
    if (channel ? *channel < 1 : !row.receiver)
      throw table.error_at(i, "channel", "the row names no trace", "Give a channel, counted from 1, or receiver_m");
    rows.push_back(std::move(row));
  }
  return rows;
}

std::string in_words(const KilledChannel& row) {
  return (row.channel > 0 ? "channel " + std::to_string(row.channel)
                          : "the geophone at " + format_decimals(*row.receiver, 3) + " m") +
         (row.file.empty() ? "" : " of " + row.file);
}

}  // namespace

bool KilledChannel::covers(const FirstBreak& trace) const {
  const auto allows = [](std::optional<double> stated, double place) {
    return !stated || std::abs(*stated - place) < 0.005;
  };
  return (channel == 0 || channel == trace.channel) && allows(receiver, trace.receiver) &&
         allows(source, trace.source) && component.value_or(trace.component) == trace.component &&
         (file.empty() || file == trace.file);
}

std::vector<KilledChannel> parse_channel_table(std::string_view bytes, const std::string& name) {
  return rows_in(table_in(bytes, name));
}

std::vector<KilledChannel> read_channel_table(const std::filesystem::path& file) {
  return parse_channel_table(std::filesystem::exists(file) ? read_file(file) : "", file.string());
}

EditedTable<KilledChannel> edit_channel_table(std::string_view bytes, const std::string& name,
                                              const ManualEdit<KilledChannel>& edit) {
  const Table table = table_in(bytes, name);
  auto edited = detail::RowEditor<KilledChannel>(rules, table, rows_in(table), {}).apply(edit);
  static_cast<void>(parse_channel_table(edited.text, name));  // Refuses what the next run would refuse.
  return edited;
}

bool is_killed(std::span<const KilledChannel> killed, const FirstBreak& trace) {
  return std::ranges::any_of(killed, [&](const KilledChannel& row) { return row.covers(trace); });
}

void leave_out_killed(std::span<const KilledChannel> killed, LineData& data) {
  std::vector<std::string> found;
  std::vector<std::string> missing;
  for (const KilledChannel& row : killed) {
    const bool matches = std::ranges::any_of(data.imported_picks, [&](auto& pick) { return row.covers(pick); }) ||
                         std::ranges::any_of(data.gathers, [&](const Gather& gather) {
                           return std::ranges::any_of(
                               gather.traces, [&](auto& trace) { return row.covers(first_break_on(gather, trace)); });
                         });
    (matches ? found : missing).push_back(in_words(row));
  }
  for (std::size_t i = data.gathers.size(); i-- > 0;) {
    Gather& gather = data.gathers[i];
    std::erase_if(gather.traces, [&](const Trace& trace) { return is_killed(killed, first_break_on(gather, trace)); });
    if (!gather.traces.empty()) continue;
    data.gathers.erase(data.gathers.begin() + i);
    data.stacks.erase(data.stacks.begin() + i);
  }
  const std::string table = result_files::channels;
  if (!found.empty())
    data.diagnostics.assume("killed_channel", "Left out, as " + table + " asks: " + list_in_words(found) + ".");
  if (!missing.empty()) {
    data.diagnostics.warn("killed_channel_unknown", table + " names no live trace with " + list_in_words(missing) +
                                                        ". Correct or remove the row.");
  }
}

}  // namespace stratawave
