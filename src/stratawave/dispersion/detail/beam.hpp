#pragma once

#include <complex>
#include <span>

#include "stratawave/dispersion/image.hpp"

// Wavenumbers in this module are in cycles per metre: frequency over phase velocity, or one over the wavelength.

namespace stratawave::detail {

/// The phase lag of a trial wave at a distance from the source, rad, to within a constant. The cylindrical one is that
/// of H0(x), to 0.015 rad for x = 2 pi k r above 0.1.
[[nodiscard]] double steering_phase(double wavenumber, double offset, Steering steering);

/// Adds scale |sum of phasor_j exp(i phase(2 pi k r_j))|^2 to `power` at each wavenumber k. Single precision, in the
/// widest vectors that the processor has; within 1e-4 of the largest possible sum up to 500 cycles along the spread.
void add_beam_power(std::span<const std::complex<float>> phasors, std::span<const double> offsets,
                    std::span<const double> wavenumbers, Steering steering, double scale, std::span<double> power);

/// The same in plain double-precision arithmetic, for tests to compare with.
void add_beam_power_reference(std::span<const std::complex<float>> phasors, std::span<const double> offsets,
                              std::span<const double> wavenumbers, Steering steering, double scale,
                              std::span<double> power);

}  // namespace stratawave::detail
