#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/results/tables/manual_edit.hpp"
#include "stratawave/survey/line_data.hpp"

namespace stratawave {

/// A row of channels.csv: traces that a person has taken out of all processing. What is not given matches anything, so
/// a file and a channel name one trace, and a receiver alone names a geophone in every shot.
struct KilledChannel {
  std::string file;
  int channel = 0;
  std::optional<double> source;    ///< Distance along the line, m.
  std::optional<double> receiver;  ///< Distance along the line, m.
  std::optional<Component> component;
  Origin origin = Origin::manual;

  /// Whether it names the trace of a pick.
  [[nodiscard]] bool covers(const FirstBreak& trace) const;
  bool operator==(const KilledChannel&) const = default;
};

/// The rows of channels.csv, from its bytes; none if there are no bytes. `name` stands for the file in messages.
[[nodiscard]] std::vector<KilledChannel> parse_channel_table(std::string_view bytes, const std::string& name);

/// As parse_channel_table; none if there is no such file.
[[nodiscard]] std::vector<KilledChannel> read_channel_table(const std::filesystem::path& file);

[[nodiscard]] EditedTable<KilledChannel> edit_channel_table(std::string_view bytes, const std::string& name,
                                                            const ManualEdit<KilledChannel>& edit);

[[nodiscard]] bool is_killed(std::span<const KilledChannel> killed, const FirstBreak& trace);

/// Takes the killed traces out of the gathers, and says so in the diagnostics.
void leave_out_killed(std::span<const KilledChannel> killed, LineData& data);

}  // namespace stratawave
