#include "stratawave/survey/detail/header_frame.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "stratawave/survey/detail/stations.hpp"

namespace stratawave::detail {
namespace {

/// Further from the stations than this, the headers use a grid of their own, m.
constexpr double same_grid = 50.0;
/// No site's own grid has coordinates as large, and hardly any map grid two as small.
constexpr double least_map_coordinate = 1e4;
/// Further than this from the line, which is more than a tape or a careful GPS fix is off, a place is not on it, m.
constexpr double most_off_line = 1.0;

bool is_near(const LinePath& path, MapPoint place) {
  if (path.points.empty()) return false;
  const LinePosition position = path.locate(place);
  return position.off_line < same_grid &&
         std::abs(position.distance - path.points.front().distance) < least_map_coordinate;
}

/// Whether places with one y lie along the stations, and suit them better as coordinates than as distances. A y of zero
/// may be a filler all the same, so then twice as many must lie between the end stations.
bool run_along_stations(std::span<const MapPoint> places, const LinePath& path) {
  if (path.points.empty()) return false;
  const auto is_between = [&](double distance) {
    return distance > path.points.front().distance - most_off_line &&
           distance < path.points.back().distance + most_off_line;
  };
  int as_coordinates = 0;
  int as_distances = 0;
  for (const MapPoint& place : places) {
    const LinePosition position = path.locate(place);
    if (position.off_line > most_off_line) return false;
    as_coordinates += is_between(position.distance) ? 1 : 0;
    as_distances += is_between(place.x) ? 1 : 0;
  }
  return as_coordinates > 0 && as_coordinates >= (std::abs(places.front().y) > most_off_line ? 1 : 2) * as_distances;
}

}  // namespace

HeaderFrame::HeaderFrame(const std::vector<RawShot>& shots, const CoordinateSystem& crs, LinePath& path,
                         Diagnostics& diagnostics)
    : crs_(crs) {
  std::vector<MapPoint> places;
  std::vector<std::optional<double>> heights;
  for (const RawShot& shot : shots) {
    if (!has_header_receivers(shot.traces) || (shot.set->receivers && shot.set->sources)) continue;
    if (places.empty()) choose_grid(shot, path, diagnostics);
    const RecordTrace& first = shot.traces.front();
    const double height_unit = in_grid_units_ && !first.unit_stated ? crs.metres_per_unit : 1.0;
    std::vector<Position> positions;
    for (const RecordTrace& trace : shot.traces) {
      positions.push_back(*trace.receiver);
      heights.push_back(trace.receiver->z ? std::optional(height_unit * *trace.receiver->z) : std::nullopt);
    }
    std::ranges::move(places_of(positions, shot), std::back_inserter(places));
  }
  if (places.empty()) return;
  // One y for all, and a small one, is a recorder's filler beside a distance.
  across_ = places.front().y;
  const bool is_distance = std::abs(across_) < least_map_coordinate && !on_grid_ &&
                           std::ranges::all_of(
                               places, [&](const MapPoint& place) { return place.y == across_; }) &&
                           !(crs.is_local() && run_along_stations(places, path));
  const bool shares_grid = on_grid_ || crs.is_local();
  if (!is_distance && shares_grid && is_near(path, places.front())) {
    course_ = path;
  } else if (!is_distance) {
    course_ = straight_path_on(places, on_grid_ ? crs : CoordinateSystem());
    diagnostics.assume("header_coordinates",
                       fmt::format("The headers hold {}. Distances are measured from the first geophone along the "
                                   "straight line that fits the geophones best.",
                                   shares_grid ? "map coordinates" : "coordinates on a grid of their own"));
  }
  if (std::ranges::any_of(shots, [](const RawShot& shot) { return shot.set->receivers.has_value(); })) return;
  if (path.points.empty() && shares_grid) path.points = course_.points;
  if (path.surface.distances.empty()) take_elevations(places, heights, path, diagnostics);
}

void HeaderFrame::take_elevations(std::span<const MapPoint> places, std::span<const std::optional<double>> heights,
                                  LinePath& path, Diagnostics& diagnostics) const {
  // Recorders write zeros for heights that were not set, but a zero among others is a height.
  if (std::ranges::all_of(heights, [](auto z) { return z.value_or(0.0) == 0.0; })) return;
  std::map<double, double> elevations;
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (!heights[i]) continue;
    double& elevation = elevations[std::round(100.0 * locate(places[i]).distance) / 100.0];
    if (*heights[i] != 0.0) elevation = *heights[i];
  }
  const auto is_cliff_to_zero = [](const auto& one, const auto& next) {
    return (one.second == 0.0 || next.second == 0.0) && std::abs(next.second - one.second) > next.first - one.first;
  };
  if (std::ranges::adjacent_find(elevations, is_cliff_to_zero) != elevations.end()) {
    std::erase_if(elevations, [](const auto& point) { return point.second == 0.0; });
    diagnostics.warn("unset_heights",
                     "Some geophones have a height of 0 in the headers, far from their neighbours'. It was taken as "
                     "not set. Give `elevation_m` in the stations if the ground there is not as beside them.");
  }
  for (const auto& [distance, elevation] : elevations) {
    path.surface.distances.push_back(distance);
    path.surface.elevations.push_back(elevation);
  }
}

void HeaderFrame::choose_grid(const RawShot& shot, const LinePath& path, Diagnostics& diagnostics) {
  const RecordTrace& trace = shot.traces.front();
  if (trace.receiver->angular) on_grid_ = true;
  if (trace.receiver->angular || crs_.is_local() || !trace.receiver->y) return;
  const MapPoint numbers{trace.receiver->x / trace.length_unit, *trace.receiver->y / trace.length_unit};
  const bool is_large = std::max(std::abs(numbers.x), std::abs(numbers.y)) > least_map_coordinate;
  const double stated = trace.unit_stated ? to_grid_units(trace.length_unit, crs_) : 1.0;
  // A grid's area is so wide that numbers of another grid or unit often lie in it. Stations are the better witness.
  const bool by_stations = !path.points.empty();
  const double otherwise = trace.unit_stated || !by_stations ? 1.0 : to_grid_units(1.0, crs_);
  for (const double factor : {stated, otherwise}) {
    const MapPoint place{factor * numbers.x, factor * numbers.y};
    if (by_stations ? !is_near(path, place) : !is_large || !is_within_area(place, crs_)) continue;
    on_grid_ = true;
    in_grid_units_ = factor == 1.0;
    if (!by_stations && !in_grid_units_ && !shot.set->header_unit && is_within_area(numbers, crs_)) {
      diagnostics.warn(
          "doubtful_unit",
          fmt::format("The headers state a unit that {} does not have, and their coordinates fit it in either. They "
                      "were taken as stated, which makes every distance and velocity {:.3g} times what the grid's "
                      "own unit gives. Say which is right with `header_unit`.",
                      crs_.name, factor));
    }
    if (factor != stated && trace.unit_stated) {
      diagnostics.warn(
          "false_unit",
          fmt::format("The headers' coordinates fit {} only if they are in its own unit, and not in the one "
                      "that they state, so they were taken so. `header_unit` states it for good, and for "
                      "their heights too.",
                      crs_.name));
    } else if (factor != stated) {
      diagnostics.assume("header_metres", "The headers state no unit. Their coordinates fit the stations in metres.");
    }
    return;
  }
  if (is_large && by_stations) {
    diagnostics.warn(
        "off_stations",
        fmt::format(
            "The coordinates in the headers of {} are not near the stations on {}, so they give only distances, "
            "{}. Check `crs`, `header_unit` and the stations, or give `receivers_m` and `source_m`.",
            shot.file.filename().string(), crs_.name,
            trace.unit_stated ? "in the unit that they state" : "and were taken as metres"));
  } else if (is_large) {
    diagnostics.warn("outside_crs", fmt::format("The headers' coordinates lie outside the area of {}, so they give "
                                                "distances but no place on the map. Check `crs` and `header_unit`.",
                                                crs_.name));
  }
}

std::vector<double> HeaderFrame::distances_of(std::span<const Position> positions, const RawShot& shot) {
  std::vector<double> distances;
  for (const MapPoint& place : places_of(positions, shot)) {
    const LinePosition position = locate(place);
    if (position.off_line > furthest_) std::tie(furthest_, furthest_file_) = std::pair(position.off_line, shot.file);
    // Map coordinates of eight digits leave rounding in the last ones.
    distances.push_back(std::round(1e6 * position.distance) / 1e6 + 0.0);
  }
  return distances;
}

void HeaderFrame::report(Diagnostics& diagnostics) const {
  if (furthest_ <= most_off_line) return;
  diagnostics.warn("off_line", fmt::format("The headers of {} put a source or geophone {:.1f} m off the line. Offsets "
                                           "are taken along the line, so short ones are too short there.",
                                           furthest_file_.filename().string(), furthest_));
}

LinePosition HeaderFrame::locate(MapPoint place) const {
  return course_.points.empty() ? LinePosition{place.x, std::abs(place.y - across_)} : course_.locate(place);
}

std::vector<MapPoint> HeaderFrame::places_of(std::span<const Position> positions, const RawShot& shot) const {
  // The readers give metres.
  const double unit = in_grid_units_ ? shot.traces.front().length_unit : on_grid_ ? crs_.metres_per_unit : 1.0;
  std::vector<MapPoint> places;
  std::vector<GpsPoint> fixes;
  for (const Position& position : positions) {
    places.push_back({position.x / unit, position.y ? *position.y / unit : across_});
    fixes.push_back({position.y.value_or(0.0), position.x});
  }
  if (!positions.front().angular) return places;
  if (crs_.is_local()) {
    throw shot.error("its positions are latitudes and longitudes",
                     fmt::format("Add crs = \"{}\" at the top of the survey file", utm_zone_of(fixes.front())));
  }
  try {
    return project_gps(fixes, crs_);
  } catch (const std::invalid_argument& fault) {
    throw shot.error(fault.what(), "Correct `crs`, or give `source_m` and `receivers_m`");
  }
}

}  // namespace stratawave::detail
