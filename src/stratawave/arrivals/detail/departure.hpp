#pragma once

#include "stratawave/arrivals/onset.hpp"

namespace stratawave::detail {

/// Moves an onset to the first visible departure from rest, as far as the record is clean enough to show it. The
/// smoothing that finds a swing draws a sharp onset early, and its tangent misses a gentle start.
///
/// Returns how clean the record is, from 0 (the onset is left alone) to 1.
double move_to_departure(Onset& onset, const Waveform& waveform, double period);

}  // namespace stratawave::detail
