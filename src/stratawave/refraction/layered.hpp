#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stratawave/core/depth_column.hpp"
#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/picks.hpp"
#include "stratawave/refraction/surface.hpp"

namespace stratawave {

struct LayeredOptions {
  int max_layers = 4;  ///< 1 to 5, the half-space included.
  /// Mean depth of the water table along the line, m, if known from a well. Ignored for S picks.
  std::optional<double> water_table;
};

/// One layer. Its velocity is uniform, or rises from `velocity` to `base_velocity` with v^exponent linear in depth.
/// Errors are one standard deviation, and include the spread of rival models that fit nearly as well.
struct RefractionLayer {
  double top = 0.0;        ///< Mean vertical depth below the surface, m.
  double top_error = 0.0;  ///< m
  double top_slope = 0.0;  ///< Gain in that depth for each metre along the line.
  double velocity = 0.0;   ///< At the top, m/s.
  double velocity_error = 0.0;
  double base_velocity = 0.0;  ///< At the base; for the last layer, at the deepest ray.
  double base_velocity_error = 0.0;
  double exponent = 1.0;
  /// Depth of the top below the plane of `top` and `top_slope`, m, at even steps from the first receiver to the last.
  /// Empty for a plane boundary.
  std::vector<double> relief;
};

struct WaterTable {
  double depth = 0.0;        ///< m
  double error = 0.0;        ///< One standard deviation, m; 0 if given.
  bool given = false;        ///< Taken from the options, not from the picks.
  bool may_be_rock = false;  ///< The ground below is too fast for most saturated soils.
};

/// A trigger error: all picks of one shot are late by this time. Predicted times include it.
struct ShotShift {
  std::string file;
  double source = 0.0;  ///< m
  double time = 0.0;    ///< s
};

struct LayeredRefraction {
  std::vector<RefractionLayer> layers;  ///< From the surface down; empty if the picks allow no model.
  double first_distance = 0.0;          ///< The ends of the line of receivers, m. Depths hold beyond them.
  double last_distance = 0.0;
  double deepest_ray = 0.0;     ///< Mean depth that the longest rays reach, m.
  double resolved_depth = 0.0;  ///< Ground 30% faster would have shown if it began above this depth, m.
  /// Its mean depth along the line. Never set for S picks.
  std::optional<WaterTable> water_table;
  /// For P picks that show no water table: there is none down to this depth, m. Otherwise 0.
  double dry_depth = 0.0;
  std::vector<ShotShift> shot_shifts;
  std::vector<double> predicted;  ///< Time for each pick, in the order given, s.
  double rms = 0.0;               ///< Over all picks, outliers included, s.
  double misfit = 0.0;            ///< Root mean square of residual over error, with outliers held down.
  Diagnostics diagnostics;

  [[nodiscard]] bool empty() const { return layers.empty(); }
  /// Depth of a layer's top at a distance along the line, m.
  [[nodiscard]] double top_at(std::size_t layer, double distance) const;
  /// Velocity at a point, m/s. The model must not be empty.
  [[nodiscard]] double velocity_at(double distance, double depth) const;
  /// Velocity against depth, with gradients cut into steps of about 10%. Empty if the model is.
  [[nodiscard]] DepthColumn column_at(double distance) const;
};

/// Fits level, dipping or undulating layers, each uniform or with a gradient, to first breaks of one component from any
/// geometry.
///
/// The time is the least over all rays of t = p x + sum of (h_source + h_receiver) sqrt(1/v^2 - p^2), the
/// intercept-time equation; it is exact for level layers and for one plane dipping boundary, and good to dips of about
/// 10 degrees between boundaries otherwise. Residuals are weighted by the pick errors (estimated where 0) under
/// Student's t distribution, and the Bayesian information criterion (Schwarz 1978) chooses the layers, gradients and
/// dip. Velocity can only rise with depth.
///
/// Too few or contradictory picks give an empty model and the warning "too_few_picks" or "contradictory_picks".
/// Throws std::invalid_argument for bad options, a bad surface or picks of both components.
[[nodiscard]] LayeredRefraction fit_layered_refraction(std::span<const FirstBreak> picks, const GroundSurface& surface,
                                                       const LayeredOptions& options = {});

}  // namespace stratawave
