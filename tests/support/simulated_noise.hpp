#pragma once

#include <cstdint>
#include <functional>

#include "stratawave/passive/noise.hpp"

namespace stratawave::testing {

/// Plane Rayleigh and Love waves of known velocities, a few new ones in each stretch of 40 s.
struct NoiseField {
  std::function<double(double)> rayleigh;  ///< m/s at a frequency in Hz.
  std::function<double(double)> love;
  double azimuth = 0.0;      ///< Of travel, rad from east.
  double sector = 6.283185;  ///< The width of the range of azimuths, rad.
  double wave_amplitude = 1.0;
  double own_noise = 0.4;  ///< Of each sensor, against that of the waves.
  int stretches = 30;
  double sample_interval = 0.02;
  std::uint64_t seed = 1;
};

/// Sensors S1, S2, ... at these places (m east and north), with three components from 1 to 20 Hz.
[[nodiscard]] NoiseArray simulate_noise(const NoiseField& field, const std::vector<std::array<double, 2>>& places);

/// A centre, three sensors at 9 m and five at 25 m.
[[nodiscard]] std::vector<std::array<double, 2>> ring_places();

/// One channel as a binary SAC file; `component` is Z, E or N.
[[nodiscard]] std::string sac_bytes(const NoiseSensor& sensor, char component);

}  // namespace stratawave::testing
