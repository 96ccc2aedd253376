#pragma once

#include <span>
#include <vector>

#include "stratawave/refraction/interpretation.hpp"

// Each test gives the indices of the picks that fail it. A pick that a person made never does.

namespace stratawave::detail {

using PickIndices = std::vector<std::size_t>;

/// Those of shots whose times fall with offset, which no ground gives.
[[nodiscard]] PickIndices picks_running_backwards(std::span<const FirstBreak> picks);

/// Those of the worst shots that the predicted times miss by far more than their errors, and than they miss the other
/// shots.
[[nodiscard]] PickIndices picks_of_misfit_shots(std::span<const FirstBreak> picks, std::span<const double> predicted);

/// Whether the predicted times miss most picks by far more than their errors.
[[nodiscard]] bool misses_most_picks(std::span<const FirstBreak> picks, std::span<const double> predicted);

/// S picks that come too soon after the P wave, in shots that have many such.
[[nodiscard]] PickIndices picks_on_p_waves(std::span<const FirstBreak> picks, std::span<const double> p_times);

/// "the shots at 0, 2 and 4 m", with their files where they have any.
[[nodiscard]] std::string shots_in_words(std::span<const FirstBreak> picks, const PickIndices& chosen);

}  // namespace stratawave::detail
