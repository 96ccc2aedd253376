#pragma once

#include "stratawave/core/diagnostics.hpp"

namespace stratawave::detail {

/// Adds the warning "outside_range" if the value lies beyond the data behind an empirical relation.
void warn_outside(Diagnostics& diagnostics, const char* quantity, double value, double least, double most,
                  const char* unit = "");

}  // namespace stratawave::detail
