#pragma once

namespace stratawave {

inline constexpr double kpa = 1e3;

}  // namespace stratawave
