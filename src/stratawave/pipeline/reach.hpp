#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stratawave/core/layered_model.hpp"
#include "stratawave/survey/line_data.hpp"

namespace stratawave {

/// The depths between which records give one velocity, m; both are absent if they do not give it.
struct VelocityReach {
  std::string velocity;  ///< "vph", "vsv" or "vsh".
  std::optional<double> shallowest;
  std::optional<double> deepest;
};

struct SpreadReach {
  std::vector<VelocityReach> velocities;  ///< Those that the records' components can give.
  Diagnostics diagnostics;
};

/// Picks the first breaks and the curves as a run would, and says what they resolve under the middle station. It takes
/// a small part of the time of an inversion. Given the ground that made the records, V_PH counts only as deep as the
/// first breaks get it right: they miss a slow or a thin layer, and cannot tell.
[[nodiscard]] SpreadReach reach_of(const LineData& data, const LayeredModel& ground = {});

/// `velocity,shallowest_m,deepest_m`
[[nodiscard]] std::string format_reach_table(const SpreadReach& reach);

}  // namespace stratawave
