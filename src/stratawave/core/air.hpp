#pragma once

namespace stratawave {

/// The speed of sound in air, c = 331 + 0.6 T, in m/s. Good to 1 m/s for dry air from -20 to 45 degrees Celsius.
[[nodiscard]] constexpr double speed_of_sound(double celsius) { return 331.0 + 0.6 * celsius; }

}  // namespace stratawave
