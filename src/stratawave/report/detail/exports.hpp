#pragma once

#include <span>

#include "stratawave/formats/tables/xlsx.hpp"
#include "stratawave/report/detail/presentation.hpp"

// The report's tables for other programs. They need the layers of the stations, but not their rows.

namespace stratawave::detail {

[[nodiscard]] std::string site_ags(std::span<const LineResults> lines);

/// Empty on a local grid, or if no line has coordinates.
[[nodiscard]] std::string site_kml(std::span<const LineResults> lines);

[[nodiscard]] std::vector<WorkbookSheet> site_sheets(std::span<const LineResults> lines);

}  // namespace stratawave::detail
