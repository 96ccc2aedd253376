#pragma once

#include "stratawave/inversion/inversion.hpp"

namespace stratawave::detail {

/// Samples the VTI layers that fit all curves and first breaks together. Each wave must have enough picks or none.
/// Leaves `waves` and `curves` empty.
[[nodiscard]] Inversion invert_jointly(const StationData& data, const InversionOptions& options);

}  // namespace stratawave::detail
