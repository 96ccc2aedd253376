#pragma once

#include <optional>
#include <vector>

#include "stratawave/refraction/detail/layered_search.hpp"

namespace stratawave::detail {

/// The best fit's model with its errors, deepest ray and resolved depth.
[[nodiscard]] LayeredRefraction appraise(const std::vector<LayeredFit>& fits, const Observations& data);

/// The first layer whose top has the P velocity of saturated ground, within its error, under ground that has not.
[[nodiscard]] std::optional<std::size_t> saturated_layer(const LayeredRefraction& model);

/// Sets the water table or the dry depth of a P model, with the warnings that go with them.
void find_water_table(LayeredRefraction& model, const std::vector<LayeredFit>& fits, const Observations& data);

}  // namespace stratawave::detail
