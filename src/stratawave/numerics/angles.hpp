#pragma once

#include <cmath>
#include <numbers>

namespace stratawave {

[[nodiscard]] inline double sine_of_degrees(double angle) { return std::sin(angle * std::numbers::pi / 180.0); }

}  // namespace stratawave
