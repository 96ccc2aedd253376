#pragma once

#include <optional>

#include "stratawave/inversion/inversion.hpp"

namespace stratawave::detail {

/// Samples the damped VTI layers that fit the records and the first breaks together. Each wave must have enough picks
/// or none. Nothing if no band of any record is left to fit. Leaves `curves` empty, and `waves` with no misfits.
[[nodiscard]] std::optional<Inversion> invert_records(const StationData& data, const InversionOptions& options);

}  // namespace stratawave::detail
