#pragma once

#include "stratawave/inversion/inversion.hpp"

// The surface waves set against the P first breaks, and against each other.

namespace stratawave::detail {

/// What must be left out if the slowest Rayleigh ridge and the first breaks are one wave.
enum class Intruder { none, ridge, first_breaks };

/// Only automatic picks of the ridge count. A warning says what is left out.
[[nodiscard]] Intruder find_intruder(const StationData& data, Diagnostics& diagnostics);

/// Takes away all that came from the P first breaks.
void forget_first_breaks(StationData& data);

/// Warns of shear velocities or curves that the first breaks rule out.
void check_against_first_breaks(const StationData& data, Inversion& inversion);

/// Warns if Love and Rayleigh waves differ more than the anisotropy of usual soils explains, or as their spacings do.
void check_anisotropy(const StationData& data, Inversion& inversion);

/// Warns of a stiff top layer that no first breaks confirm: with one, Love waves can pass for Rayleigh waves.
void check_crust(const StationData& data, Inversion& inversion);

/// Sets the picks from noise against those from shots where they overlap, and against the best model.
void check_noise(Inversion& inversion);

}  // namespace stratawave::detail
