#pragma once

#include <vector>

#include "stratawave/arrivals/detail/smooth_trace.hpp"
#include "stratawave/arrivals/onset.hpp"

namespace stratawave::detail {

/// One rise or fall of a trace, as a candidate for the first motion.
struct Swing {
  Onset onset;
  double contrast = 0.0;          ///< ln of its signal-to-noise ratio against the motion before it.
  double prominence = 0.0;        ///< The same with no credit for a lull in the noise: the test for an arrival.
  double preceding_motion = 0.0;  ///< ln(rms motion just before it / that at the start of the record), or 0.
  double score = 0.0;             ///< Log-odds, roughly, that it is the first motion.
};

// Chosen by eye on the example and the field records.
/// A contrast that noise alone hardly ever reaches.
constexpr double lone_contrast = 1.8;
/// A contrast that leaves no doubt: more adds little, or strong late waves would outvote the first.
constexpr double sure_contrast = 2.5;

/// The swings that start within the window, in order of time.
[[nodiscard]] std::vector<Swing> find_swings(const SmoothTrace& trace, const OnsetWindow& window,
                                             const OnsetOptions& options);

void validate(const Waveform& waveform);
void validate(const OnsetOptions& options);

/// The period given in the options, which the sampling must resolve, or else the dominant one.
[[nodiscard]] std::optional<double> period_for(const Waveform& waveform, const OnsetOptions& options);

/// Moves an onset to the first visible departure from rest, as far as the record is clean enough to show it. The
/// smoothing that finds a swing draws a sharp onset early, and its tangent misses a gentle start.
///
/// Returns how clean the record is, from 0 (the onset is left alone) to 1.
double move_to_departure(Onset& onset, const Waveform& waveform, double period);

}  // namespace stratawave::detail
