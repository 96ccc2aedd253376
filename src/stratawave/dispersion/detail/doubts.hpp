#pragma once

#include <span>
#include <string_view>

#include "stratawave/dispersion/detail/branches.hpp"

namespace stratawave::detail {

/// "Rayleigh" or "Love", for sentences.
[[nodiscard]] std::string_view title_of(Wave wave);

/// Says what may be wrong with a set of picks, which must hold a fundamental, and the branches that they came from.
void report_doubts(std::span<const DispersionPick> picks, std::span<const Branch> branches, const BeamStack& stack,
                   Diagnostics& diagnostics);

}  // namespace stratawave::detail
