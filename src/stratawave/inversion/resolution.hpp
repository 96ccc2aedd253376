#pragma once

#include <span>

#include "stratawave/inversion/inversion.hpp"

namespace stratawave {

/// Fewer picks than this are no curve.
inline constexpr std::size_t fewest_picks = 4;

/// The depths that the picks resolve; its misfits are left at zero.
[[nodiscard]] WaveFit resolution_of(std::span<const DispersionPick> picks);

}  // namespace stratawave
