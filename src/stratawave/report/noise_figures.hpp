#pragma once

#include <optional>
#include <span>

#include "stratawave/passive/hv.hpp"
#include "stratawave/plot/figure.hpp"

namespace stratawave {

/// The curves with their peaks, and the profile's own resonance (Hz) if there is one.
[[nodiscard]] Figure hv_figure(std::span<const HvCurve> curves, std::optional<double> resonance = {});

}  // namespace stratawave
