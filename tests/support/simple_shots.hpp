#pragma once

#include <cstdint>
#include <string>

#include "stratawave/core/gather.hpp"

namespace stratawave::testing {

struct SimpleShot {
  std::string name = "shot.sg2";
  double source = -4;
  double delay = 0;  ///< Of every arrival, s, as from an early trigger.
  double sample_interval = 5e-4;
  double noise = 0.002;
  std::uint64_t seed = 1;
  double velocity = 200;
};

/// 24 geophones, 2 m apart from 0, crossed by one 30 Hz pulse. The record runs from -20 to 600 ms.
[[nodiscard]] Gather simple_gather(const SimpleShot& shot = {});

}  // namespace stratawave::testing
