#pragma once

#include <span>
#include <vector>

#include "stratawave/dispersion/image.hpp"
#include "stratawave/dispersion/windows.hpp"

namespace stratawave {

/// A trace is balanced by its amplitude from a frequency divided by this to the frequency times this.
inline constexpr double balance_ratio = 1.3;

/// The records of a window in the form that a wavefield is fitted to: a few of the spreads that its images are made of,
/// each a gather of its own, by rising offset and within the mute. The gathers must all be of one component.
[[nodiscard]] std::vector<Gather> surface_wave_records(std::span<const Gather> gathers, const SpreadWindow& window,
                                                       GatherMute mute);

}  // namespace stratawave
