#pragma once

#include <span>
#include <vector>

#include "stratawave/core/picks.hpp"
#include "stratawave/results/archives/shot_views_archive.hpp"

namespace stratawave {

/// At most six views of first breaks and four whole ones, spread along the line and over both components.
[[nodiscard]] ShotViews shot_views_of(std::span<const Gather> gathers, std::span<const FirstBreak> picks);

/// The picks on the traces of a gather. One that names no file is known by its source and receiver.
[[nodiscard]] std::vector<FirstBreak> picks_on(const Gather& gather, std::span<const FirstBreak> picks);

}  // namespace stratawave
