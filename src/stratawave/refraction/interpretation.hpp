#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/core/depth_column.hpp"
#include "stratawave/core/diagnostics.hpp"
#include "stratawave/refraction/layered.hpp"
#include "stratawave/refraction/tomography.hpp"

namespace stratawave {

struct RefractionOptions {
  LayeredOptions layered;
  TomographyOptions tomography;
  bool with_tomography = true;
};

/// All that first breaks say about one line.
struct Refraction {
  LayeredRefraction layered;      ///< Empty if the picks allow no model.
  VelocitySection section;        ///< Empty if they allow only the layered one.
  std::vector<double> predicted;  ///< By the final model, for each pick in the order given, s; NaN if left out.
  double rms = 0.0;               ///< Of the final model over the picks that count, s.
  Diagnostics diagnostics;        ///< Those of both parts included.

  [[nodiscard]] bool empty() const { return layered.empty(); }
};

/// The ground under a stretch of the line, as one column.
struct StationColumn {
  DepthColumn velocity;         ///< m/s; empty if unknown. Below the resolved depth it is only continued.
  DepthColumn uncertainty;      ///< One standard deviation as a fraction of the velocity. It has its own steps.
  double resolved_depth = 0.0;  ///< m
  /// If found from the picks, it lies on a step of `velocity`.
  std::optional<WaterTable> water_table;
  double dry_depth = 0.0;  ///< If P picks show no water table: there is none down to this depth, m.
};

/// The layered model, then tomography from it where the picks allow. Picks are of one component. Poor picks give
/// warnings and an empty part, never an exception. A shot that no model fits beside the others is named and left out.
[[nodiscard]] Refraction interpret_refraction(std::span<const FirstBreak> picks, const GroundSurface& surface,
                                              const RefractionOptions& options = {});

/// The same for S picks, without those that are less than sqrt(2) times as late as the P waves of `compression`.
[[nodiscard]] Refraction interpret_shear_refraction(std::span<const FirstBreak> picks, const Refraction& compression,
                                                    const GroundSurface& surface,
                                                    const RefractionOptions& options = {});

/// The average ground between two distances (m), such as the ends of a surface-wave window.
///
/// It comes from the layered model if that fits about as well as the section, and otherwise from the section, averaged
/// along its rows so that the sharp boundary stays sharp. Reads only `layered` and `section`, and of those neither the
/// predicted times nor the diagnostics.
[[nodiscard]] StationColumn column_between(const Refraction& refraction, double from, double to);

}  // namespace stratawave
