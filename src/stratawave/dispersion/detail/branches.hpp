#pragma once

#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/picks.hpp"
#include "stratawave/dispersion/detail/ridges.hpp"

namespace stratawave::detail {

/// A ridge that is taken for a surface wave.
struct Branch {
  Ridge ridge;
  int mode = 0;
};

/// Leaves out aliases, the air wave and P waves, and numbers the rest from the slowest. The result is ordered by mode,
/// then by frequency; branches of one mode do not overlap.
[[nodiscard]] std::vector<Branch> number_branches(std::vector<Ridge> ridges, const BeamStack& stack, Wave wave,
                                                  Diagnostics& diagnostics);

}  // namespace stratawave::detail
