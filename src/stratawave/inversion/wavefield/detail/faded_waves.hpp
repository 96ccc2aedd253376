#pragma once

#include "stratawave/inversion/wavefield/detail/band_fit.hpp"

// Uneven topsoil scatters the shortest waves away long before damping would, and leaves a faster ridge alone in the
// records. Level layers cannot do that, and their slow wave then hides a ridge that they would model well.

namespace stratawave::detail {

/// Whether some bands hold a faster ridge and next to nothing of the slowest, and a fit leaves most of them
/// unexplained.
[[nodiscard]] bool misses_faded_bands(const RecordBands& records, std::span<const DispersionPick> picks,
                                      std::span<const BandState> fit);

/// Takes the slowest wave out of the model in those bands.
void drop_faded_waves(RecordBands& records, std::span<const DispersionPick> picks);

}  // namespace stratawave::detail
