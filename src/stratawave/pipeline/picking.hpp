#pragma once

#include "stratawave/survey/line_data.hpp"

namespace stratawave {

[[nodiscard]] bool is_pickable(const Gather& gather, Component component);

/// The automatic first breaks of a line's records of one component; nothing if none has a true time zero.
[[nodiscard]] FirstBreakResult pick_component(const Survey& survey, const LineData& data, Component component);

}  // namespace stratawave
