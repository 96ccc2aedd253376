#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/inversion/inversion.hpp"
#include "stratawave/numerics/estimate.hpp"

namespace stratawave::detail {

struct CommonLayer {
  Estimate top;  ///< Depth, m.
  /// Each sample's mean between its own boundaries of this layer, so that their doubt does not blur its values.
  GroundModel means;
};

/// The layers that most samples have, down to `bottom` (m). The water table and the `given` depths are boundaries too.
[[nodiscard]] std::vector<CommonLayer> common_layers(const Inversion& inversion, double bottom,
                                                     const std::optional<Estimate>& water_table,
                                                     std::span<const double> given);

}  // namespace stratawave::detail
