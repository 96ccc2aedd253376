#pragma once

#include <span>
#include <vector>

#include "stratawave/modes/phase_velocity.hpp"

namespace stratawave {

/// How strongly each mode shows at the surface, as `amplitudes[mode][frequency]`; 0 where the mode does not exist.
///
/// A harmonic point force P on the surface moves the surface at a far distance r by P a / sqrt(r) in each mode, with
/// a = |R| sqrt(k / 2 pi) in m^1.5/N, where R is the residue of the surface compliance at the mode's wavenumber k.
/// Force and motion are vertical for Rayleigh waves and transverse for Love waves. At one frequency, the mode with the
/// largest a is the brightest ridge of a dispersion image, and a^2 is in proportion to the recorded power.
///
/// The ground is elastic, so a grows without bound where a group velocity passes through zero; leaking waves are left
/// out. `curves` are those of `modal_curves` for the same model, wave and frequencies (Hz).
[[nodiscard]] std::vector<std::vector<double>> modal_amplitudes(const LayeredModel& model, Wave wave,
                                                                std::span<const double> frequencies,
                                                                std::span<const ModalCurve> curves);

}  // namespace stratawave
