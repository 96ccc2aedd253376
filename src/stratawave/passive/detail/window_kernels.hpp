#pragma once

#include <complex>
#include <span>

// The loops over every sample and bin of a noise window, in vector instructions.
namespace stratawave::detail {

/// The sum of the squared steps from each sample to the next.
[[nodiscard]] double step_power(std::span<const double> samples);

/// Takes out the straight line that fits best, and multiplies by a taper of the same length.
void detrend_and_taper(std::span<double> samples, std::span<const double> taper);

/// amplitudes[k] = sqrt(scale * the sum of |spectrum[k]|^2), over spectra that are at least as long.
void root_powers(std::span<const std::span<const std::complex<double>>> spectra, double scale,
                 std::span<float> amplitudes);

/// The sum of each weight times its value.
[[nodiscard]] float weighted_sum(std::span<const float> weights, const float* values);

}  // namespace stratawave::detail
