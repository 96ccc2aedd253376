#pragma once

#include "stratawave/inversion/inversion.hpp"

// The surface waves set against the P first breaks.

namespace stratawave::detail {

/// Whether the slowest Rayleigh ridge travels with the first breaks, and so is no surface wave. If so, a warning says
/// that its automatic picks are left out.
[[nodiscard]] bool is_ridge_a_p_wave(const StationData& data, Diagnostics& diagnostics);

/// Warns of shear velocities or curves that the first breaks rule out.
void check_against_first_breaks(const StationData& data, Inversion& inversion);

}  // namespace stratawave::detail
