#pragma once

#include "stratawave/inversion/inversion.hpp"

namespace stratawave::detail {

/// Samples the VTI layers that fit all curves and first breaks together. Leaves `waves` and `curves` empty.
[[nodiscard]] Inversion invert_jointly(const StationData& given, const InversionOptions& options);

}  // namespace stratawave::detail
