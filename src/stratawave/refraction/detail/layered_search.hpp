#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include "stratawave/core/layered_model.hpp"
#include "stratawave/refraction/detail/observations.hpp"
#include "stratawave/refraction/layered.hpp"

namespace stratawave::detail {

// Water carries P waves at 1400 to 1500 m/s, and the grains of a saturated soil add up to a few hundred.
inline constexpr double least_saturated_velocity = 1400.0;
inline constexpr double usual_saturated_velocity = 1600.0;
inline constexpr double most_saturated_velocity = 2100.0;

/// A boundary that is held at a known water table.
struct PinnedBoundary {
  std::size_t layer = 0;  ///< The one below it.
  double depth = 0.0;
  bool hidden = false;  ///< The picks do not show this layer, so it takes the usual velocity of saturated soil.
};

/// Layers, and which of their numbers are free.
struct LayeredFit {
  LayeredRefraction model;  ///< A gradient in the last layer is stated down to a third of the longest offset.
  std::vector<bool> graded;
  std::size_t knots = 1;  ///< Places along the line at which each thickness is free: 1 for level layers, 2 for dipping.
  std::optional<PinnedBoundary> pinned;
  double deviance = 0.0;  ///< Twice the negative log likelihood.
  double score = 0.0;     ///< Bayesian information criterion; lower is better.

  [[nodiscard]] std::size_t parameter_count() const;
};

/// The model with each boundary level at its mean depth.
[[nodiscard]] LayeredRefraction levelled(LayeredRefraction model);

/// Observed less predicted.
[[nodiscard]] std::vector<double> residuals_of(const LayeredRefraction& model, const std::vector<Observation>& picks);

/// The same in units of the errors.
[[nodiscard]] std::vector<double> scaled_residuals(const LayeredRefraction& model,
                                                   const std::vector<Observation>& picks);

/// How many neighbouring picks carry the information of one independent pick: (1 + r) / (1 - r), where r is the
/// correlation of successive residuals.
[[nodiscard]] double redundancy_of(const LayeredRefraction& model, const std::vector<Observation>& picks);

/// Levenberg-Marquardt descent from the fit's model; sets the deviance.
void refine(LayeredFit& fit, const std::vector<Observation>& picks, int iterations);

/// Models whose differences from the fit's, added in quadrature, give the standard deviation of any of its numbers.
[[nodiscard]] std::vector<LayeredRefraction> error_models(const LayeredFit& fit, const std::vector<Observation>& picks);

/// Whether some picks look along the line and some back.
[[nodiscard]] bool is_reversed(const Observations& data);

/// Fits with different layers, gradients and dip, the best first.
[[nodiscard]] std::vector<LayeredFit> search_layers(const Observations& data, int max_layers);

/// The same with a boundary at a known water table; empty if the picks contradict it.
[[nodiscard]] std::vector<LayeredFit> pin_water_table(const Observations& data, const std::vector<LayeredFit>& fits,
                                                      double depth);

/// The best fit's model with its errors, deepest ray and resolved depth.
[[nodiscard]] LayeredRefraction appraise(const std::vector<LayeredFit>& fits, const Observations& data);

/// The first layer whose top has the P velocity of saturated ground, within its error, under ground that has not.
[[nodiscard]] std::optional<std::size_t> saturated_layer(const LayeredRefraction& model);

/// Sets the water table or the dry depth of a P model, with the warnings that go with them.
void find_water_table(LayeredRefraction& model, const std::vector<LayeredFit>& fits, const Observations& data);

}  // namespace stratawave::detail
