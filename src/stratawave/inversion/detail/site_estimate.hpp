#pragma once

#include "stratawave/inversion/profile.hpp"

namespace stratawave::detail {

/// From the profile's rows and any samples: the mean velocity, and if the rows are deep enough, Vs30 and the classes.
void add_site_estimate(const Inversion& inversion, Profile& profile);

}  // namespace stratawave::detail
