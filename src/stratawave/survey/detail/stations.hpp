#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/survey/projection.hpp"

namespace stratawave::detail {

/// A surveyed point as the user gave it, in a table or in the survey file.
struct Station {
  std::optional<double> distance;
  std::optional<double> x;
  std::optional<double> y;
  std::optional<double> latitude;
  std::optional<double> longitude;
  std::optional<double> elevation;
  std::function<InputError(const std::string& problem, const std::string& cure)> fault;
  std::optional<double> unit;  ///< Metres in the unit of x and y, if a heading states one.
  std::string name;
};

[[nodiscard]] std::vector<Station> read_station_table(const std::filesystem::path& file, Diagnostics& diagnostics);

/// The factor from coordinates in a stated unit to those of the grid. Any foot is the grid's own foot: the two differ
/// by two parts in a million, which would move a place by metres.
[[nodiscard]] double to_grid_units(double metres_per_unit, const CoordinateSystem& system);

/// GPS stations are projected into `system`; a local grid is first replaced by the UTM zone of the first station.
/// Stations without distances get them along the straight line that fits them best.
[[nodiscard]] LinePath path_through(std::vector<Station> stations, CoordinateSystem& system, Diagnostics& diagnostics);

}  // namespace stratawave::detail
