#pragma once

#include "stratawave/formats/json.hpp"
#include "stratawave/results/tables/table_store.hpp"
#include "stratawave/review/detail/open_line.hpp"
#include "stratawave/signal/filter.hpp"

// What the page shows of a line, in SI units. A part that no run has made yet is empty.
namespace stratawave::detail {

/// The geometry of each shot, and the pick, the fitted time and the kills of each of its traces.
[[nodiscard]] Json shots_view(const OpenLine& line, TableStore& tables);

/// A shot's filtered samples as 32-bit floats, trace after trace, each scaled to a peak of 1.
[[nodiscard]] std::string samples_view(const Gather& gather, const PassBand& band, FilterPhase phase);

/// The stations, the picks that count, the rejections, the picks before any edit, and the fitted velocities.
[[nodiscard]] Json curves_view(const OpenLine& line, TableStore& tables);

/// A dispersion image, with the power in each frequency's row scaled to a peak of 255.
[[nodiscard]] Json image_view(const OpenLine& line, double station, Wave wave);

/// The profile of each station, the summary, and whether edits have been made since.
[[nodiscard]] Json profile_view(const OpenLine& line, TableStore& tables);

}  // namespace stratawave::detail
