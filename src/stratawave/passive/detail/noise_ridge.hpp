#pragma once

#include "stratawave/passive/array.hpp"
#include "stratawave/passive/detail/coherency.hpp"

namespace stratawave::detail {

/// The slowest and the fastest wave that noise is searched for, m/s.
inline constexpr double slowest_noise_wave = 60.0;
inline constexpr double fastest_noise_wave = 3000.0;

/// The image and the picks of one wave, from the sensors with these indices. For Love waves, `rayleigh` is the result
/// of the vertical components.
[[nodiscard]] DispersionResult follow_noise_ridge(Wave wave, const NoiseArray& array, const ArraySpectra& spectra,
                                                  std::span<const std::size_t> sensors,
                                                  const DispersionResult& rayleigh);

}  // namespace stratawave::detail
