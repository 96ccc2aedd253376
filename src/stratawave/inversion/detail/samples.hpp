#pragma once

#include "stratawave/inversion/detail/frame.hpp"

namespace stratawave::detail {

/// Gives each pick its mode and velocity in the best model, and adds what the reader of any samples must know. The
/// inversion must have its best model, its samples and its posterior.
void explain_samples(const StationData& data, const GroundFrame& frame, Inversion& inversion);

}  // namespace stratawave::detail
