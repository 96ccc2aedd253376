#pragma once

#include <map>
#include <string>
#include <vector>

#include "stratawave/dispersion/curve.hpp"
#include "stratawave/passive/noise.hpp"

namespace stratawave {

/// The wavelengths that an array can measure, m.
struct ArrayLimits {
  double shortest = 0.0;  ///< Twice the least spacing, or that of the array response's first strong side lobe.
  double longest = 0.0;   ///< From the width of its main lobe, in the worst direction.
  bool straight = false;  ///< The sensors lie in a line, and cannot tell the direction of a wave.
};

/// Needs sensors at three places or more.
[[nodiscard]] ArrayLimits limits_of(std::span<const NoiseSensor> sensors);

/// Three of them have three components, and they are not in a line.
[[nodiscard]] bool can_give_love_waves(std::span<const NoiseSensor> sensors);

struct SensorUse {
  std::string name;
  double east = 0.0;  ///< m
  double north = 0.0;
  double share = 0.0;  ///< Of the windows; 0 if the sensor was left out.
};

/// What one array's noise gives.
struct NoiseCurves {
  std::string name;
  std::vector<SensorUse> sensors;
  ArrayLimits limits;
  double duration = 0.0;  ///< Of the time that the sensors share, s.
  /// An image holds the share of the coherency that waves of each velocity explain. Picks are of mode 0, at station 0.
  std::map<Wave, DispersionResult> waves;
  Diagnostics diagnostics;  ///< Says why, where a wave has no picks.
};

/// Rayleigh waves from the vertical components, and Love waves from the horizontal ones of an array that is not
/// straight. At each frequency the coherency of all pairs is fitted by plane waves of one velocity from all
/// directions, each with a power of its own; docs/methods/noise.md has the method.
[[nodiscard]] NoiseCurves measure_noise_curves(const NoiseArray& array);

}  // namespace stratawave
