#pragma once

#include <optional>
#include <span>

#include "stratawave/stiffness/moduli.hpp"

namespace stratawave {

/// One numeric column that the stiffness core adds to a table, in the unit that ends its name.
struct StiffnessColumn {
  Quantity quantity;
  std::optional<double> (*value)(const Moduli&);
};

/// From `gvh_mpa` to `shear_anisotropy`, in the order of the result tables.
[[nodiscard]] std::span<const StiffnessColumn> stiffness_columns();

}  // namespace stratawave
