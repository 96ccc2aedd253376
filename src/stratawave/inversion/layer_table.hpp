#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "stratawave/inversion/profile.hpp"

namespace stratawave {

/// As many as one page of the report, or one screen, shows beside its other matter.
inline constexpr std::size_t most_table_layers = 10;

/// A profile in fewer rows, where there are no samples to take layers from. Neighbours are joined, the thin and the
/// alike first, while they differ by under 4% in shear velocity or there are more than `most_rows`. Rows that differ in
/// method, or in which velocities are assumed, are joined only to meet that number.
///
/// A joined row has the flags of all its parts, and the values of the part at its median V_SV, so that its velocities
/// and moduli still belong together.
[[nodiscard]] std::vector<ProfileRow> condense_profile(const std::vector<ProfileRow>& rows, std::size_t most_rows);

}  // namespace stratawave
