#pragma once

#include <vector>

#include "stratawave/core/picks.hpp"
#include "stratawave/dispersion/detail/branches.hpp"

namespace stratawave::detail {

/// Smooths the branches and samples them at evenly spaced log frequencies, each pick with its mode and error. Station
/// and wave are left to the caller.
[[nodiscard]] std::vector<DispersionPick> sample_branches(std::span<const Branch> branches, const BeamStack& stack);

/// The median along a ridge of the standard deviation between the shots' own peaks, as a fraction of the velocity.
[[nodiscard]] double typical_shot_scatter(const Ridge& ridge, const BeamStack& stack);

}  // namespace stratawave::detail
