#pragma once

#include <map>

#include "stratawave/inversion/wavefield/detail/record_bands.hpp"

namespace stratawave::detail {

// Both compare the records with level layers and their gain of fast waves. Each trace of either is divided by its rms
// over the neighbouring frequencies, and each spread has a free complex factor at each frequency; nothing else is
// corrected.

/// For each wave, the median over the bands of the share that the model explains.
[[nodiscard]] std::map<Wave, double> explained_fractions(const RecordBands& records, const GroundModel& model,
                                                         double fast_wave_gain);

/// Images and traces, from evenly spaced bands.
[[nodiscard]] std::map<Wave, RecordFit> compare_records(const RecordBands& records, const GroundModel& model,
                                                        double fast_wave_gain, const StationData& data);

}  // namespace stratawave::detail
