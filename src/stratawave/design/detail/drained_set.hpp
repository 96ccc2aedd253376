#pragma once

#include "stratawave/inversion/profile.hpp"

namespace stratawave::detail {

/// Puts the `calibrated` constants in place of a row's drained ones, unless `method` keeps those.
void take_drained_set(ProfileRow& row, DrainedMethod method);

/// Holds a layer's constants inside the limits of a stable solid, and adds the oedometric modulus that they imply.
/// False if the layer has no moduli. The shear moduli and E'v, which are the best known, are never changed.
[[nodiscard]] bool make_definite(ProfileRow& layer);

}  // namespace stratawave::detail
