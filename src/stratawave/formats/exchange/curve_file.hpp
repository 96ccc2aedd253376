#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/picks.hpp"

namespace stratawave {

struct DispersionCurveFile {
  std::vector<DispersionPick> picks;  ///< At least one, in the file's order; all Origin::imported.
  bool has_stations = false;          ///< If false, every station is 0 and is for the caller to set.
  bool has_modes = false;             ///< If false, every mode is 0.
  Diagnostics diagnostics;            ///< The messages do not name the file.
};

/// Reads phase velocities from a table with the columns `frequency_hz,velocity_m_s` and optionally `error_m_s`,
/// `wave`, `mode` and `station_m`, from Geopsy text, a Dinver target or swprocess's JSON, whichever
/// the content shows. `wave` holds where the file names none. Any fault is an InputError.
[[nodiscard]] DispersionCurveFile read_dispersion_curve(const std::filesystem::path& file, Wave wave = Wave::rayleigh);

/// As read_dispersion_curve, for bytes in memory; `name` stands for the file in messages.
[[nodiscard]] DispersionCurveFile parse_dispersion_curve(std::string_view bytes, const std::string& name,
                                                         Wave wave = Wave::rayleigh);

}  // namespace stratawave
