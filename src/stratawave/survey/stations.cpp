#include "stratawave/survey/detail/stations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <memory>

#include "stratawave/formats/tables/number_table.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

bool holds_numbers(const Table& table, const std::string& column) {
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    if (parse_number(table.normalised(row, column))) return true;
  }
  return false;
}

/// Metres in the unit that the headings of x and y state, if either does.
std::optional<double> unit_of_coordinates(const Table& table) {
  std::optional<double> unit;
  for (const Table::Column& column : table.columns()) {
    const std::optional<double> own =
        column.name == "x" || column.name == "y" ? unit_size(column.unit, "m") : std::nullopt;
    if (own && unit && own != unit)
      throw InputError(table.file(), "columns x and y", "their units differ", "Give both in one unit");
    if (own) unit = own;
  }
  return unit;
}

void check_values(const Station& station) {
  if (station.x.has_value() != station.y.has_value() || station.latitude.has_value() != station.longitude.has_value()) {
    throw station.fault("the station has only one of its two coordinates",
                        "Give x and y, or latitude and longitude; a height belongs in elevation_m");
  }
  if (!station.distance && !station.x && !station.latitude) {
    throw station.fault("the station has no position", "Give distance_m, x and y, or latitude and longitude");
  }
  if (station.latitude && (std::abs(*station.latitude) > 90.0 || std::abs(*station.longitude) > 360.0)) {
    throw station.fault("the latitude or longitude is out of range", "Give decimal degrees, north and east positive");
  }
  if (std::abs(station.elevation.value_or(0.0)) > 11000.0 || std::abs(station.distance.value_or(0.0)) > 1e7) {
    throw station.fault("the distance or elevation is beyond any survey", "Give both in metres");
  }
}

void project_stations(std::vector<Station>& stations, CoordinateSystem& system, Diagnostics& diagnostics) {
  std::vector<Station*> fixes;
  std::vector<GpsPoint> points;
  for (Station& station : stations) {
    if (!station.latitude || station.x) continue;
    fixes.push_back(&station);
    points.push_back({*station.latitude, *station.longitude});
  }
  if (fixes.empty()) return;
  if (system.is_local()) {
    system = find_coordinate_system(utm_zone_of(points.front()));
    diagnostics.assume("utm_zone", fmt::format("No `crs` is given, so the GPS stations (taken as WGS 84) are projected "
                                               "into their UTM zone, {}.",
                                               system.name));
  }
  try {
    const std::vector<MapPoint> places = project_gps(points, system);
    for (std::size_t i = 0; i < fixes.size(); ++i)
      std::tie(fixes[i]->x, fixes[i]->y) = std::pair(places[i].x, places[i].y);
  } catch (const std::invalid_argument& fault) {
    throw fixes.front()->fault(fault.what(), "Check `crs`, and that latitude and longitude are not swapped");
  }
}

/// Adding up the steps between GPS fixes would add up their noise too, so distances are measured along a fitted line.
void measure_distances(std::vector<Station>& stations, const CoordinateSystem& system, Diagnostics& diagnostics) {
  std::vector<MapPoint> places;
  for (const Station& station : stations) {
    if (station.x) places.push_back({*station.x, *station.y});
  }
  const bool has_distances = stations.front().distance.has_value();
  for (const Station& station : stations) {
    if (station.distance.has_value() == has_distances) continue;
    throw station.fault("only some stations have a distance_m", "Give it for all of them, or for none");
  }
  if (places.empty()) return;
  const double span = std::hypot(places.back().x - places.front().x, places.back().y - places.front().y);
  if (span > 0.0 && span < 0.1 && std::abs(places.front().x) <= 360.0 && std::abs(places.front().y) <= 360.0) {
    throw stations.front().fault("x and y look like degrees", "Name the columns longitude and latitude");
  }
  LinePath straight;
  try {
    straight = straight_path_on(places, system);
  } catch (const std::invalid_argument&) {
    throw stations.front().fault("one place on the map does not give the line's direction",
                                 "Give the coordinates of at least two different stations");
  }
  double furthest = 0.0;
  double length = 0.0;
  for (Station& station : stations) {
    if (!station.x) continue;
    const LinePosition position = straight.locate({*station.x, *station.y});
    furthest = std::max(furthest, position.off_line);
    length = std::max(length, std::abs(position.distance));
    if (!has_distances) station.distance = position.distance;
  }
  if (!has_distances) {
    diagnostics.assume("station_distances",
                       fmt::format("The stations have no distance_m, so it is measured from the first one along the "
                                   "straight line that fits them best; they lie up to {:.2f} m off that line.",
                                   furthest));
  }
  if (furthest > std::max(1.0, 0.03 * length)) {
    diagnostics.warn("crooked_line", fmt::format("Stations lie up to {:.1f} m off a straight line {:.0f} m long. "
                                                 "Offsets are taken along the line, so velocities may be biased.",
                                                 furthest, length));
  }
}

void check_scale(const LinePath& path, const CoordinateSystem& system, Diagnostics& diagnostics) {
  const PathPoint& start = path.points.front();
  const PathPoint& end = path.points.back();
  const double on_map = GroundPlane(system, start.place).distance_between(start.place, end.place);
  const double stated = end.distance - start.distance;
  if (std::abs(on_map - stated) > std::max(1.0, 0.05 * stated)) {
    diagnostics.warn("station_scale",
                     fmt::format("The end stations are {:.1f} m apart on the map but {:.1f} m apart by "
                                 "distance_m. Check their units and `crs`.",
                                 on_map, stated));
  }
  if (!system.is_local() && !is_within_area(start.place, system)) {
    diagnostics.warn("outside_crs", fmt::format("The stations lie outside the area of {}. Check `crs`, and that x is "
                                                "the easting and y the northing.",
                                                system.name));
  }
}

void check_slopes(const GroundSurface& surface, Diagnostics& diagnostics) {
  for (std::size_t i = 1; i < surface.distances.size(); ++i) {
    const double rise = std::abs(surface.elevations[i] - surface.elevations[i - 1]);
    if (rise <= std::max(1.0, surface.distances[i] - surface.distances[i - 1])) continue;
    diagnostics.warn("steep_ground",
                     fmt::format("The ground changes by {:.1f} m between the stations at {:g} and {:g} m, "
                                 "steeper than 45 degrees. Check their elevations; leave an unknown one empty.",
                                 rise, surface.distances[i - 1], surface.distances[i]));
    return;
  }
}

}  // namespace

std::vector<Station> read_station_table(const std::filesystem::path& file, Diagnostics& diagnostics) {
  const TableSchema schema{.optional = {"distance_m", "x", "y", "latitude", "longitude", "elevation_m", "name", "note"},
                           .aliases = {{"easting", "x"},
                                       {"northing", "y"},
                                       {"lat", "latitude"},
                                       {"lon", "longitude"},
                                       {"long", "longitude"},
                                       {"z", "elevation_m"},
                                       {"id", "name"},
                                       {"point", "name"},
                                       {"sensor", "name"},
                                       {"comment", "note"}},
                           .any_length = {"x", "y"}};
  const auto table = std::make_shared<Table>(read_table(file, schema));
  diagnostics.append(table->diagnostics(), file.filename().string());
  // An elevation under a name that we do not know would otherwise be dropped, and the section drawn flat.
  std::vector<std::string> unknown = table->unknown_columns();
  std::erase_if(unknown, [&](const std::string& column) { return !holds_numbers(*table, column); });
  if (!unknown.empty()) {
    const auto nearest = nearest_name(unknown.front(), schema.optional);
    throw InputError(file.string(), "column " + in_quotes(unknown.front()), "this is no column of a station table",
                     nearest ? fmt::format("Rename it, perhaps to {}, or remove it", *nearest)
                             : "Use distance_m, x, y, latitude, longitude, elevation_m, name and note");
  }
  if (table->row_count() == 0) throw InputError(file.string(), "", "the table has no stations", "Add a row for each");
  const std::optional<double> unit = unit_of_coordinates(*table);
  std::vector<Station> stations;
  for (std::size_t row = 0; row < table->row_count(); ++row) {
    const auto cell = [&](std::string_view column) { return table->optional_number(row, column); };
    stations.push_back(
        {cell("distance_m"), cell("x"), cell("y"), cell("latitude"), cell("longitude"), cell("elevation_m"),
         [table, row](const auto& problem, const auto& cure) { return table->error_at(row, "", problem, cure); }, unit,
         table->text(row, "name")});
  }
  return stations;
}

double to_grid_units(double metres_per_unit, const CoordinateSystem& system) {
  const double factor = metres_per_unit / system.metres_per_unit;
  return std::abs(factor - 1.0) < 1e-4 ? 1.0 : factor;
}

LinePath path_through(std::vector<Station> stations, CoordinateSystem& system, Diagnostics& diagnostics) {
  if (stations.empty()) return {};
  for (const Station& station : stations) check_values(station);
  for (Station& station : stations) {
    if (!station.x || !station.unit) continue;
    const double factor = to_grid_units(*station.unit, system);
    std::tie(station.x, station.y) = std::pair(factor * *station.x, factor * *station.y);
  }
  project_stations(stations, system, diagnostics);
  measure_distances(stations, system, diagnostics);
  std::stable_sort(stations.begin(), stations.end(), [](auto& a, auto& b) { return a.distance < b.distance; });
  LinePath path;
  for (std::size_t i = 0; i < stations.size(); ++i) {
    const Station& station = stations[i];
    if (i > 0 && station.distance == stations[i - 1].distance) {
      const Station& twin = stations[i - 1];
      if (station.x == twin.x && station.y == twin.y && station.elevation == twin.elevation) continue;
      throw station.fault(fmt::format("two different stations lie at {:g} m", *station.distance), "Remove one of them");
    }
    if (station.x) path.points.push_back({*station.distance, {*station.x, *station.y}});
    if (station.elevation) {
      path.surface.distances.push_back(*station.distance);
      path.surface.elevations.push_back(*station.elevation);
    }
  }
  check_slopes(path.surface, diagnostics);
  if (!path.points.empty()) check_scale(path, system, diagnostics);
  return path;
}

}  // namespace stratawave::detail
