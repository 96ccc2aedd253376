#pragma once

#include <span>

#include "stratawave/core/picks.hpp"
#include "stratawave/refraction/layered.hpp"
#include "stratawave/refraction/section.hpp"
#include "stratawave/refraction/surface.hpp"

namespace stratawave {

struct TomographyOptions {
  double cell_width = 0.0;       ///< m; 0 takes it from the receiver spacing.
  double vertical_weight = 0.3;  ///< Of vertical against horizontal roughness; below 1 favours layering.
  double smoothing = 0.0;        ///< Weight of roughness; 0 chooses it from the misfit.
  int max_iterations = 25;
};

/// Two-dimensional travel-time tomography of first breaks of one component.
///
/// Gauss-Newton steps minimise the error-weighted residuals, under Student's t distribution, plus the roughness of log
/// velocity about the mean column of the layered start. The weight of roughness falls until the picks are fitted
/// to their errors or the fit stops improving. The start's water table in soil, or else its strongest well-fitted jump,
/// stays a sharp boundary whose depth is solved for along the line. The start's trigger shifts are applied.
///
/// Picks that cannot fix a section give an empty one and the warning "no_tomography". Throws std::invalid_argument for
/// bad options, a bad surface or picks of both components.
[[nodiscard]] VelocitySection invert_travel_times(std::span<const FirstBreak> picks, const GroundSurface& surface,
                                                  const LayeredRefraction& start,
                                                  const TomographyOptions& options = {});

}  // namespace stratawave
