#pragma once

#include <optional>
#include <span>

namespace stratawave {

/// Corner frequencies in Hz, at which one pass halves the power. A corner left out is not applied.
struct PassBand {
  std::optional<double> low_cut;
  std::optional<double> high_cut;
};

/// A causal filter puts nothing ahead of an onset but delays the waveform. A zero-phase filter (forward, then
/// backward) keeps the waveform's place and smears energy ahead of the onset.
enum class FilterPhase { causal, zero };

/// Butterworth filter of an even order for each corner, in place, by the bilinear transform. A high cut at or above
/// the Nyquist frequency is skipped. The samples are taken to have rested at their first value before the record.
void butterworth_filter(std::span<double> samples, double sample_interval, const PassBand& band, FilterPhase phase,
                        int order = 4);

}  // namespace stratawave
