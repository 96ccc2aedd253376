#include "stratawave/survey/line_path.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

/// One short segment between GPS fixes can point anywhere, so an end's direction is taken over this length.
constexpr double end_base = 20.0;  // m

MapPoint along(const PathPoint& from, const PathPoint& to, double distance) {
  const double share = (distance - from.distance) / (to.distance - from.distance);
  return {std::lerp(from.place.x, to.place.x, share), std::lerp(from.place.y, to.place.y, share)};
}

template <typename Iterator>
const PathPoint& base_of_end(const Iterator& end_point, const Iterator& past_other_end) {
  return *std::find_if(end_point + 1, past_other_end - 1,
                       [&](const PathPoint& p) { return std::abs(p.distance - end_point->distance) >= end_base; });
}

/// The nearest place on the line through two points, between the given shares of the way from one to the other.
LinePosition nearest_on(const PathPoint& from, const PathPoint& to, MapPoint point, double least, double most) {
  const double dx = to.place.x - from.place.x;
  const double dy = to.place.y - from.place.y;
  const double length = std::hypot(dx, dy);
  if (length == 0.0) return {from.distance, HUGE_VAL};
  const double px = point.x - from.place.x;
  const double py = point.y - from.place.y;
  const double share = std::clamp((px * dx + py * dy) / (length * length), least, most);
  const double metres_per_unit = std::abs(to.distance - from.distance) / length;
  return {std::lerp(from.distance, to.distance, share), std::hypot(px - share * dx, py - share * dy) * metres_per_unit};
}

}  // namespace

std::optional<MapPoint> LinePath::place_at(double distance) const {
  if (points.empty()) return std::nullopt;
  if (distance <= points.front().distance) {
    return along(points.front(), base_of_end(points.begin(), points.end()), distance);
  }
  if (distance >= points.back().distance) {
    return along(points.back(), base_of_end(points.rbegin(), points.rend()), distance);
  }
  const auto next = std::partition_point(points.begin(), points.end(),
                                         [&](const PathPoint& point) { return point.distance < distance; });
  return along(*(next - 1), *next, distance);
}

std::optional<double> LinePath::elevation_at(double distance) const {
  return surface.distances.empty() ? std::nullopt : std::optional(surface.elevation_at(distance));
}

LinePosition LinePath::locate(MapPoint point) const {
  require(points.size() >= 2, "the line has no coordinates");
  LinePosition best = nearest_on(points.front(), base_of_end(points.begin(), points.end()), point, -HUGE_VAL, 0.0);
  const auto consider = [&](const LinePosition& other) {
    if (other.off_line < best.off_line) best = other;
  };
  consider(nearest_on(points.back(), base_of_end(points.rbegin(), points.rend()), point, -HUGE_VAL, 0.0));
  for (std::size_t i = 1; i < points.size(); ++i) consider(nearest_on(points[i - 1], points[i], point, 0.0, 1.0));
  return best;
}

LinePath straight_path_through(std::span<const MapPoint> points, double metres_per_unit) {
  require(!points.empty(), "a line needs two different places");
  MapPoint centre;
  for (const MapPoint& point : points) {
    centre.x += point.x / static_cast<double>(points.size());
    centre.y += point.y / static_cast<double>(points.size());
  }
  double xx = 0.0;
  double xy = 0.0;
  double yy = 0.0;
  for (const auto& [x, y] : points) {
    xx += (x - centre.x) * (x - centre.x);
    xy += (x - centre.x) * (y - centre.y);
    yy += (y - centre.y) * (y - centre.y);
  }
  require(xx + yy > 1e-6, "a line needs two different places");
  const double angle = 0.5 * std::atan2(2.0 * xy, xx - yy);
  MapPoint direction{std::cos(angle), std::sin(angle)};
  const auto reach = [&](MapPoint p) { return (p.x - centre.x) * direction.x + (p.y - centre.y) * direction.y; };
  if (reach(points.back()) < reach(points.front())) direction = {-direction.x, -direction.y};
  const auto place = [&](double r) { return MapPoint{centre.x + r * direction.x, centre.y + r * direction.y}; };
  const double start = reach(points.front());
  return {.points = {{0.0, place(start)}, {100.0 * metres_per_unit, place(start + 100.0)}}};
}

}  // namespace stratawave
