#include "stratawave/results/layout.hpp"

#include <set>

namespace stratawave {

std::optional<MapPoint> LineLayout::place_at(double distance) const {
  return path.points.empty() && crs.is_local() ? MapPoint{distance, 0.0} : path.place_at(distance);
}

std::optional<std::array<double, 3>> LineLayout::vertex_at(double distance, double depth) const {
  const std::optional<MapPoint> place = place_at(distance);
  if (!place) return std::nullopt;
  return std::array{place->x, place->y, path.surface.elevation_at(distance) - depth};
}

std::vector<double> LineLayout::receivers() const {
  std::set<double> places;
  for (const Gather& shot : shots) {
    for (const Trace& trace : shot.traces) places.insert(trace.receiver);
  }
  return {places.begin(), places.end()};
}

}  // namespace stratawave
