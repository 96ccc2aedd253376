#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/picks.hpp"

namespace stratawave {

/// Velocities at the nodes of a mesh that hangs from the ground surface. Node (column, row) has the index
/// column * rows + row. The logarithm of velocity is linear between nodes.
struct SectionGrid {
  std::vector<double> distances;   ///< Of the columns, rising evenly, m.
  std::vector<double> elevations;  ///< Of the surface at each column, m.
  std::size_t rows = 0;
  /// If not 0, this row and the one before it lie at the same depth: the two sides of a sharp boundary.
  std::size_t boundary_row = 0;
  std::vector<double> depths;      ///< Of each node below the surface, m; 0 in the first row.
  std::vector<double> velocities;  ///< At each node, m/s.

  [[nodiscard]] std::size_t node(std::size_t column, std::size_t row) const { return column * rows + row; }
};

/// The centre of one cell between four nodes.
struct SectionCell {
  double distance = 0.0;   ///< m
  double depth = 0.0;      ///< m
  double elevation = 0.0;  ///< m
  double velocity = 0.0;   ///< m/s
  double coverage = 0.0;   ///< Length of ray in and beside the cell, m; 0 where the velocity is not measured.
};

enum class TomographyStop { not_run, fitted_to_errors, no_further_gain, iteration_limit };

[[nodiscard]] std::string_view name_of(TomographyStop stop);

struct VelocitySection {
  SectionGrid grid;               ///< Empty if the picks allow no section.
  std::vector<double> coverage;   ///< Length of ray that each node accounts for, m.
  std::vector<double> predicted;  ///< Time for each pick, in the order given, s.
  double rms = 0.0;               ///< Over all picks, outliers included, s.
  double misfit = 0.0;            ///< Root mean square of residual over error, with outliers held down.
  double smoothing = 0.0;         ///< The weight of roughness that the misfit led to.
  int iterations = 0;
  TomographyStop stop = TomographyStop::not_run;
  Diagnostics diagnostics;

  [[nodiscard]] bool empty() const { return grid.velocities.empty(); }
  /// All cells, column by column from the top down. Show only those with coverage.
  [[nodiscard]] std::vector<SectionCell> cells() const;
  /// The velocity at a point, m/s, or nothing where no ray passes.
  [[nodiscard]] std::optional<double> velocity_at(double distance, double depth) const;
  /// The depth of the sharp boundary, m, or nothing if the section has none or does not reach this distance.
  [[nodiscard]] std::optional<double> boundary_at(double distance) const;
};

struct RayPoint {
  double distance = 0.0;   ///< m
  double elevation = 0.0;  ///< m
};

struct FirstArrivalRay {
  double time = 0.0;           ///< s
  std::vector<RayPoint> path;  ///< From the receiver to the source.
};

/// The fastest ray from the source to the receiver of each pick, by the shortest-path method (Moser 1991). The
/// network's directions are about 10 degrees apart, which makes times late by at most 0.5%, provided that velocity
/// changes by no more than a few percent from row to row where rays turn. All positions must lie on the grid.
[[nodiscard]] std::vector<FirstArrivalRay> trace_first_arrivals(const SectionGrid& grid,
                                                                std::span<const FirstBreak> picks);

}  // namespace stratawave
