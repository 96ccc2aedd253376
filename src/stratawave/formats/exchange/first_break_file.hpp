#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/picks.hpp"

namespace stratawave {

/// A shot or geophone point of a pick file.
struct SurfacePoint {
  double distance = 0.0;   ///< Along the line, m.
  double elevation = 0.0;  ///< m
};

struct FirstBreakFile {
  std::vector<FirstBreak> picks;     ///< At least one; all Origin::imported.
  std::vector<SurfacePoint> points;  ///< By rising distance; empty unless the file gives elevations other than zero.
  Diagnostics diagnostics;           ///< The messages do not name the file.
};

/// False for a time that is long before the blow, or later than any ground would make it.
[[nodiscard]] bool is_possible_time(const FirstBreak& pick);

/// Reads first breaks from pyGIMLi's unified data format (.sgt), from SeisImager (.vs), or from a table with the
/// columns `source_m,receiver_m,time_s` and optionally `error_s`, `component`, `file` and `channel`, whichever the
/// content shows. Rows with no time are left out. Times that can only be milliseconds are an InputError, as is any
/// other fault.
[[nodiscard]] FirstBreakFile read_first_breaks(const std::filesystem::path& file);

/// As read_first_breaks, for bytes in memory; `name` stands for the file in messages.
[[nodiscard]] FirstBreakFile parse_first_breaks(std::string_view bytes, const std::string& name);

/// The picks, which must be of one component, as pyGIMLi .sgt text. `elevation_at` gives the elevation (m) at a
/// distance along the line; without it the ground is level at 0. Errors are written if every pick has one.
[[nodiscard]] std::string format_sgt(std::span<const FirstBreak> picks,
                                     const std::function<double(double)>& elevation_at = {});

}  // namespace stratawave
