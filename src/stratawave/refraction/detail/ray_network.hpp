#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "stratawave/refraction/section.hpp"

namespace stratawave::detail {

/// A place between two columns of a grid.
struct ColumnPlace {
  std::size_t column = 0;  ///< The one before it.
  double share = 0.0;      ///< Of the way to the next, 0 to 1.
};

/// Distances beyond the grid go to its ends.
[[nodiscard]] ColumnPlace place_of(const SectionGrid& grid, double distance);

/// The network of the shortest-path method (Moser 1991). Points lie along each row of the grid, as densely as the row
/// is thin, and are linked along the row and to the next one. A link keeps between its rows, so none crosses the air.
class RayNetwork {
 public:
  using Path = std::vector<std::uint32_t>;  ///< Points, from the receiver to the source.

  /// Lays out points and links, with a point on the surface for each station.
  RayNetwork(const SectionGrid& grid, std::vector<double> stations);

  /// Takes the velocities and depths of a grid that has the same columns and rows.
  void set_ground(const SectionGrid& grid);

  /// Calls `found(index, time, path)` for each receiver. The work grows with the spread's length, not the line's.
  void shoot(double source, std::span<const double> receivers,
             const std::function<void(std::size_t, double, const Path&)>& found) const;

  /// What a path owes to one node of the grid. A node may be named many times.
  struct Share {
    std::size_t column = 0;
    std::size_t row = 0;
    double length = 0.0;    ///< m
    double time = 0.0;      ///< Also the derivative of the time by the node's log slowness.
    double by_depth = 0.0;  ///< Derivative of the time by the node's depth, s/m.
  };
  void shares_of(const Path& path, std::vector<Share>& shares) const;

  [[nodiscard]] std::vector<RayPoint> course_of(const Path& path) const;

 private:
  struct Point {
    double distance = 0.0;
    std::size_t row = 0;
    ColumnPlace place;
    double elevation = 0.0;
  };
  struct Link {
    std::uint32_t to = 0;
    float time = 0.0F;
  };
  /// A lane is a row (even numbers) or the middle between two rows (odd), with sums from the start of the line.
  struct LanePoint {
    double elevation = 0.0;
    double slowness = 0.0;
    double arc = 0.0;
    double slowness_integral = 0.0;
  };

  [[nodiscard]] LanePoint lane_at(std::size_t lane, const ColumnPlace& place) const;
  [[nodiscard]] const LanePoint& lane_by(std::uint32_t point, std::size_t lane) const;
  [[nodiscard]] double length_of(std::uint32_t from, std::uint32_t to) const;
  [[nodiscard]] double time_of(std::uint32_t from, std::uint32_t to) const;
  [[nodiscard]] std::uint32_t first_point_from(double distance) const;
  [[nodiscard]] std::uint32_t station_at(double distance) const;

  std::size_t columns_ = 0;
  double start_ = 0.0;
  double width_ = 0.0;
  double margin_ = 0.0;        ///< How far beyond its stations a ray may stray.
  std::vector<Point> points_;  ///< In order of distance.
  std::vector<std::uint32_t> first_link_;
  std::vector<Link> links_;
  std::vector<LanePoint> lanes_;        ///< At each column of each lane.
  std::vector<LanePoint> point_lanes_;  ///< For each point, the lanes above, through and below it.
};

}  // namespace stratawave::detail
