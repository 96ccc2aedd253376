#pragma once

#include "stratawave/inversion/inversion.hpp"

namespace stratawave::detail {

/// The published procedure: an isotropic model of the Rayleigh curve gives V_SV, and another of the Love curve V_SH,
/// with V_PH held at that from refraction. Fills `best`, `fits` and `diagnostics`.
[[nodiscard]] Inversion invert_separately(const StationData& data, const InversionOptions& options);

}  // namespace stratawave::detail
