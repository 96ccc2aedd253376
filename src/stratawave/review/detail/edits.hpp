#pragma once

#include "stratawave/formats/json.hpp"
#include "stratawave/results/tables/channel_table.hpp"
#include "stratawave/results/tables/table_store.hpp"
#include "stratawave/review/detail/open_line.hpp"

namespace stratawave::detail {

// Rows as the page gets and sends them. The time or velocity of a rejection is null.
[[nodiscard]] Json json_of(const FirstBreak& pick);
[[nodiscard]] Json json_of(const DispersionPick& pick);
[[nodiscard]] Json json_of(const KilledChannel& row);

[[nodiscard]] Wave wave_named(const std::string& name);

/// Saves {"table": "picks", "dispersion" or "channels", "remove": [rows], "add": [rows]}, and returns the edit that
/// undoes it.
[[nodiscard]] Json save_edit(const Json& edit, const std::shared_ptr<OpenLine>& line, TableStore& tables);

}  // namespace stratawave::detail
