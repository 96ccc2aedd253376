#pragma once

#include <optional>

#include "stratawave/design/design.hpp"

namespace stratawave::detail {

/// Adds all that follows from the soil's description and the vertical effective stress (Pa), if that is known.
void add_soil_values(ProfileRow& row, const SoilDescription& soil, std::optional<double> vertical_stress,
                     const DesignOptions& options);

}  // namespace stratawave::detail
