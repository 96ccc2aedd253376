#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/picks.hpp"
#include "stratawave/dispersion/detail/ridges.hpp"

namespace stratawave::detail {

/// A ridge that is taken for a surface wave.
struct Branch {
  Ridge ridge;
  int mode = 0;
};

/// Leaves out aliases, the air wave and P waves, and numbers the rest from the slowest. The result is ordered by mode,
/// then by frequency; branches of one mode do not overlap.
[[nodiscard]] std::vector<Branch> number_branches(std::vector<Ridge> ridges, const BeamStack& stack, Wave wave,
                                                  Diagnostics& diagnostics);

/// Says what may be wrong with a set of picks, which must hold a fundamental, and the branches that they came from.
void report_doubts(std::span<const DispersionPick> picks, std::span<const Branch> branches, const BeamStack& stack,
                   Diagnostics& diagnostics);

/// Smooths the branches and samples them at evenly spaced log frequencies, each pick with its mode and error. Station
/// and wave are left to the caller.
[[nodiscard]] std::vector<DispersionPick> sample_branches(std::span<const Branch> branches, const BeamStack& stack);

/// The median along a ridge of the standard deviation between the shots' own peaks, as a fraction of the velocity.
[[nodiscard]] double typical_shot_scatter(const Ridge& ridge, const BeamStack& stack);

}  // namespace stratawave::detail
