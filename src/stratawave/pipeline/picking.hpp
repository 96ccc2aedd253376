#pragma once

#include "stratawave/survey/line_data.hpp"

namespace stratawave {

[[nodiscard]] bool is_pickable(const Gather& gather, Component component);

/// The automatic first breaks of a line's records of one component; nothing if none has a true time zero.
[[nodiscard]] FirstBreakResult pick_component(const Survey& survey, const LineData& data, Component component);

/// The stations of a line. `shots` stand in for the records if it has none. Settings that do not suit are an
/// InputError.
[[nodiscard]] std::vector<SpreadWindow> windows_for(const Survey& survey, const LineData& data,
                                                    std::span<const Gather> shots);

}  // namespace stratawave
