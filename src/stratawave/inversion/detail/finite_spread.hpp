#pragma once

#include <span>
#include <vector>

#include "stratawave/inversion/detail/joint_likelihood.hpp"

namespace stratawave::detail {

/// The velocities (m/s) that the image of a real spread would show for each model, as `[model][pick]`.
///
/// The whole wavefield of a point blow, with its body waves and near field, is found by wavenumber integration at each
/// shot's offsets (m) and beamed as the records were. The peak is sought within 0.6 cycles over the spread of each
/// pick. The picks are of one wave, by rising frequency.
[[nodiscard]] std::vector<std::vector<double>> imaged_velocities(std::span<const LayeredModel> models,
                                                                 std::span<const DispersionPick> picks,
                                                                 const std::vector<std::vector<double>>& spreads);

/// Teaches the long-wave data how their picks differ from modal velocities. Over models that roughly fit, each imaged
/// velocity is regressed on the modal one; the line then serves for all models, and the scatter about it replaces most
/// of the allowance for bias (the approximation-error method; Kaipio and Somersalo 2007).
void model_finite_spread(std::span<const LayeredModel> models, CurveSeries& series);

}  // namespace stratawave::detail
