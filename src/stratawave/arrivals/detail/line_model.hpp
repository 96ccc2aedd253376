#pragma once

#include <span>

#include "stratawave/arrivals/detail/shot_picks.hpp"

namespace stratawave::detail {

/// Sets each trace's expected onset, and each shot's shift, from the picks of the whole line.
///
/// The model is one curve of time against distance, plus a residual taken from the other shots' nearby paths. Source
/// and receiver may change places, so reciprocal times count as the nearest paths of all. A shot is never its own
/// witness: one that has slipped a cycle is pulled back by the others.
void predict_onsets(std::span<ShotPicks> shots, double period);

}  // namespace stratawave::detail
