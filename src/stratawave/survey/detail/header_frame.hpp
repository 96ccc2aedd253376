#pragma once

#include <span>

#include "stratawave/survey/detail/shots.hpp"

namespace stratawave::detail {

/// The one way from the headers' positions to distances along the line, on the ground.
///
/// The positions are either on the survey's grid (degrees are projected onto it), or on a grid of their own in the unit
/// that they state. A single number, or x with one small y for all, is the distance itself.
class HeaderFrame {
 public:
  /// Fills in whatever course or elevations `path` lacks and the headers have.
  HeaderFrame(const std::vector<RawShot>& shots, const CoordinateSystem& crs, LinePath& path, Diagnostics& diagnostics);

  [[nodiscard]] std::vector<double> distances_of(std::span<const Position> positions, const RawShot& shot);
  /// Whether the positions are on the survey's grid, in whatever unit they state or lack.
  [[nodiscard]] bool is_on_grid() const { return on_grid_; }
  /// Warns of a source or geophone that lies off the line.
  void report(Diagnostics& diagnostics) const;

 private:
  void take_elevations(std::span<const MapPoint> places, std::span<const std::optional<double>> heights, LinePath& path,
                       Diagnostics& diagnostics) const;
  void choose_grid(const RawShot& shot, const LinePath& path, Diagnostics& diagnostics);
  [[nodiscard]] LinePosition locate(MapPoint place) const;
  [[nodiscard]] std::vector<MapPoint> places_of(std::span<const Position> positions, const RawShot& shot) const;

  const CoordinateSystem& crs_;
  bool on_grid_ = false;
  bool in_grid_units_ = false;  ///< The headers' numbers are the grid's own, whatever unit they state.
  LinePath course_;             ///< With no points, x is the distance.
  double across_ = 0.0;
  double furthest_ = 0.0;
  std::filesystem::path furthest_file_;
};

}  // namespace stratawave::detail
