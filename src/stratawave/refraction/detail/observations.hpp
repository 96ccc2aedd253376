#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "stratawave/core/picks.hpp"
#include "stratawave/refraction/layered.hpp"

namespace stratawave::detail {

// No ground is slower or faster, for S or P waves.
inline constexpr double slowest_ground = 30.0;
inline constexpr double fastest_ground = 7000.0;

/// A pick that says something about the ground.
struct Observation {
  double source = 0.0;
  double receiver = 0.0;
  double time = 0.0;   ///< Less the trigger shift of its shot.
  double error = 0.0;  ///< Always positive.
  double rise = 0.0;   ///< Elevation of the receiver above the source.
  std::size_t shot = 0;

  [[nodiscard]] double offset() const { return std::abs(receiver - source); }
};

/// Picks sorted by shot and receiver, without those at zero offset, before the blow or not finite.
struct Observations {
  Component component = Component::vertical;
  std::vector<Observation> picks;
  std::vector<ShotShift> shots;  ///< Every shot; most have no shift.
  double first_receiver = 0.0;
  double last_receiver = 0.0;
  double spacing = 0.0;  ///< Median distance between receivers.
  double longest_offset = 0.0;
  double scatter = 0.0;          ///< Of each pick about the line through its neighbours.
  double estimated_error = 0.0;  ///< Given to picks that state none; 0 if all state one.
};

[[nodiscard]] Observations observe(std::span<const FirstBreak> picks, const GroundSurface& surface,
                                   std::span<const ShotShift> shifts = {});

[[nodiscard]] bool is_finite(const FirstBreak& pick);
[[nodiscard]] double shift_of(std::span<const ShotShift> shifts, const FirstBreak& pick);
/// Over the finite picks.
[[nodiscard]] double rms_residual(std::span<const FirstBreak> picks, std::span<const double> predicted);

/// Finds shots whose trigger was early or late from the residuals (observed less predicted) of a layered model, and
/// corrects their picks. Returns whether there were any.
bool correct_trigger_shifts(Observations& data, std::vector<double> residuals);

// Student's t with four degrees of freedom (Lange, Little and Taylor 1989), for a residual in units of its error.
// The loss is twice the negative log likelihood; the weight is that of reweighted least squares.
[[nodiscard]] inline double robust_loss(double residual) { return 5.0 * std::log1p(residual * residual / 4.0); }
[[nodiscard]] inline double robust_weight(double residual) { return 5.0 / (4.0 + residual * residual); }

/// The maximum-likelihood scale of that distribution.
[[nodiscard]] double robust_scale(std::span<const double> residuals);

/// The root mean square of residuals in units of their errors, without those more than five deviations out.
[[nodiscard]] double robust_misfit(std::span<const double> residuals);

}  // namespace stratawave::detail
