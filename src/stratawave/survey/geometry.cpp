#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "stratawave/core/wording.hpp"
#include "stratawave/survey/detail/shots.hpp"

namespace stratawave::detail {
namespace {

/// Turns the headers' positions into distances along the line.
class HeaderFrame {
 public:
  HeaderFrame(const std::vector<RawShot>& shots, const CoordinateSystem& crs, LinePath& path, Diagnostics& diagnostics)
      : crs_(crs) {
    std::vector<MapPoint> places;
    std::vector<Position> positions;
    for (const RawShot& shot : shots) {
      if (!has_header_receivers(shot.traces) || (shot.set->receivers && shot.set->sources)) continue;
      for (const RecordTrace& trace : shot.traces) positions.push_back(*trace.receiver);
      const std::vector<MapPoint> more = places_of(std::span(positions).last(shot.traces.size()), shot);
      places.insert(places.end(), more.begin(), more.end());
    }
    if (places.empty()) return;
    // One y for all, and a small one, is a recorder's filler beside a distance. No map grid is that small.
    across_ = places.front().y;
    if (std::abs(across_) > 1e4 || std::any_of(places.begin(), places.end(), [&](auto& p) { return p.y != across_; })) {
      lay_on_map(places, path, diagnostics);
    }
    const bool overridden = std::any_of(shots.begin(), shots.end(), [](auto& shot) { return shot.set->receivers; });
    if (!overridden) adopt(positions, places, path);
  }

  [[nodiscard]] std::vector<double> distances_of(std::span<const Position> positions, const RawShot& shot) {
    std::vector<double> distances;
    for (const MapPoint& place : places_of(positions, shot)) {
      const LinePosition position = locate(place);
      if (position.off_line > furthest_) std::tie(furthest_, furthest_file_) = std::pair(position.off_line, shot.file);
      distances.push_back(position.distance);
    }
    return distances;
  }

  void report(Diagnostics& diagnostics) const {
    if (furthest_ <= 1.0) return;
    diagnostics.warn("off_line",
                     fmt::format("The headers of {} put a source or geophone {:.1f} m off the line. Offsets "
                                 "are taken along the line, so short ones are too short there.",
                                 furthest_file_.filename().string(), furthest_));
  }

 private:
  [[nodiscard]] LinePosition locate(MapPoint place) const {
    return course_.points.empty() ? LinePosition{place.x, std::abs(place.y - across_)} : course_.locate(place);
  }

  [[nodiscard]] std::vector<MapPoint> places_of(std::span<const Position> positions, const RawShot& shot) const {
    std::vector<MapPoint> places;
    std::vector<GpsPoint> fixes;
    for (const Position& position : positions) {
      // The readers give metres, while a map grid may be in feet.
      const double unit = position.y && std::abs(*position.y) > 1e4 ? crs_.metres_per_unit : 1.0;
      places.push_back({position.x / unit, position.y.value_or(across_) / unit});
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

  void lay_on_map(const std::vector<MapPoint>& places, const LinePath& path, Diagnostics& diagnostics) {
    constexpr double same_grid = 50.0;  // m: further from the stations than this, the headers use a grid of their own
    if (!path.points.empty() && path.locate(places.front()).off_line < same_grid) {
      course_ = path;
      return;
    }
    course_ = straight_path_through(places, crs_.metres_per_unit);
    diagnostics.assume("header_coordinates",
                       "The headers hold map coordinates. Distances are measured from the first geophone along the "
                       "straight line that fits the geophones best.");
  }

  void adopt(const std::vector<Position>& positions, const std::vector<MapPoint>& places, LinePath& path) const {
    if (path.points.empty()) path.points = course_.points;
    std::map<double, double> elevations;
    for (std::size_t i = 0; i < places.size(); ++i) {
      if (positions[i].z.value_or(0.0) == 0.0) continue;
      elevations[std::round(100.0 * locate(places[i]).distance) / 100.0] = *positions[i].z;
    }
    if (!path.surface.distances.empty()) return;
    for (const auto& [distance, elevation] : elevations) {
      path.surface.distances.push_back(distance);
      path.surface.elevations.push_back(elevation);
    }
  }

  const CoordinateSystem& crs_;
  LinePath course_;  // With no points, x is the distance.
  double across_ = 0.0;
  double furthest_ = 0.0;
  std::filesystem::path furthest_file_;
};

std::optional<double> stated_source(const RawShot& shot, HeaderFrame& frame) {
  if (const auto& sources = shot.set->sources) return sources->at(sources->listed.size() == 1 ? 0 : shot.number_in_set);
  const auto& position = shot.traces.front().source;
  return position ? std::optional(frame.distances_of({&*position, 1}, shot).front()) : std::nullopt;
}

std::vector<double> given_receivers(const RawShot& shot, Diagnostics& diagnostics) {
  const Distances& given = *shot.set->receivers;
  if (!given.listed.empty() && given.listed.size() != shot.traces.size()) {
    throw shot.error(fmt::format("{} are in use, but `receivers_m` lists {}", counted(shot.traces.size(), "channel"),
                                 counted(given.listed.size(), "position")),
                     "List one position for each, or choose the channels with `channels`");
  }
  std::vector<double> receivers;
  std::set<int> steps;
  for (std::size_t i = 0; i < shot.traces.size(); ++i) {
    receivers.push_back(given.at(i));
    if (i > 0) steps.insert(shot.traces[i].channel - shot.traces[i - 1].channel);
  }
  if (given.listed.empty() && steps.size() > 1) {
    diagnostics.warn(
        "channel_gap",
        "The channels in use have a gap, and `receivers_m` spaces them evenly as if they had none. To leave "
        "out a geophone and keep its place, name it in `dead_channels`.");
  }
  return receivers;
}

ShotGeometry geometry_of(const RawShot& shot, HeaderFrame& frame, Diagnostics& diagnostics) {
  std::optional<double> source = stated_source(shot, frame);
  std::vector<double> receivers;
  if (shot.set->receivers) {
    receivers = given_receivers(shot, diagnostics);
  } else if (has_header_receivers(shot.traces)) {
    std::vector<Position> positions;
    positions.reserve(shot.traces.size());
    for (const RecordTrace& trace : shot.traces) positions.push_back(*trace.receiver);
    receivers = frame.distances_of(positions, shot);
  } else if (has_header_offsets(shot.traces)) {
    source = source.value_or(0.0);
    for (const RecordTrace& trace : shot.traces) receivers.push_back(*source + trace.offset.value_or(0.0));
    diagnostics.assume("header_offsets",
                       "Some headers hold only offsets, so their geophones are placed from the source, which is at 0 m "
                       "unless the headers or `source_m` say otherwise.");
  } else {
    const auto& first = shot.traces.front().receiver;
    throw shot.error(first && shot.traces.back().receiver
                         ? fmt::format("its headers put every receiver at {:g} m", first->x)
                         : "its headers do not give the position of every receiver",
                     "Give `receivers_m` in the survey file, as in receivers_m = { first = 0, spacing = 2 }");
  }
  if (!source && has_header_offsets(shot.traces)) source = receivers.front() - shot.traces.front().offset.value_or(0.0);
  if (!source) {
    throw shot.error("its headers give no source position",
                     fmt::format("Give `source_m` in the survey file ({})", shot.set->place));
  }
  return {*source, std::move(receivers)};
}

void refuse_impossible(const RawShot& shot, const ShotGeometry& geometry) {
  constexpr double longest_offset = 2e4;  // m
  std::map<long, int> channel_at;
  for (std::size_t i = 0; i < geometry.receivers.size(); ++i) {
    const int channel = shot.traces[i].channel;
    const double receiver = geometry.receivers[i];
    if (!(std::abs(receiver - geometry.source) < longest_offset && std::abs(receiver) < 1e8)) {
      throw shot.error(
          fmt::format("channel {} is at {:g} m and the source at {:g} m, too far apart for a shallow survey", channel,
                      receiver, geometry.source),
          "Give `source_m` and `receivers_m`, or `header_unit`");
    }
    const auto [other, is_new] = channel_at.emplace(std::lround(receiver * 100.0), channel);
    if (is_new) continue;
    throw shot.error(fmt::format("channels {} and {} are both at {:g} m", other->second, channel, receiver),
                     "If the record holds several components, give each a [[line.shots]] block with its own "
                     "`channels`; otherwise give `receivers_m`");
  }
}

bool counts_stations(const std::vector<double>& receivers) {
  const auto steps_by_one = [](double a, double b) { return a == std::round(a) && std::abs(b - a) == 1.0; };
  return std::equal(receivers.begin(), receivers.end() - 1, receivers.begin() + 1, steps_by_one);
}

}  // namespace

std::vector<ShotGeometry> resolve_geometry(const std::vector<RawShot>& shots, const CoordinateSystem& crs,
                                           LinePath& path, Diagnostics& diagnostics) {
  HeaderFrame frame(shots, crs, path, diagnostics);
  std::vector<ShotGeometry> geometries;
  for (const RawShot& shot : shots) {
    geometries.push_back(geometry_of(shot, frame, diagnostics));
    refuse_impossible(shot, geometries.back());
    if (!shot.set->receivers && counts_stations(geometries.back().receivers)) {
      diagnostics.warn("station_numbers",
                       "The headers' receiver positions are whole numbers one apart, and may count stations instead of "
                       "metres; every velocity is in proportion to the spacing. Give `receivers_m` and `source_m`, or "
                       "confirm the 1 m spacing with `receivers_m`.");
    }
  }
  frame.report(diagnostics);
  return geometries;
}

}  // namespace stratawave::detail
