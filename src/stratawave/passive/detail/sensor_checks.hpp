#pragma once

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/picks.hpp"
#include "stratawave/passive/detail/coherency.hpp"

namespace stratawave::detail {

/// The indices of the sensors that can serve for one wave. Says what became of the others.
[[nodiscard]] std::vector<std::size_t> sound_sensors(const NoiseArray& array, const ArraySpectra& spectra, Wave wave,
                                                     Diagnostics& diagnostics);

/// Those sensors, without their recordings.
[[nodiscard]] std::vector<NoiseSensor> places_of(const NoiseArray& array, std::span<const std::size_t> sensors);

}  // namespace stratawave::detail
