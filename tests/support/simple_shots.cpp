#include "support/simple_shots.hpp"

#include <cmath>
#include <numbers>

#include "stratawave/numerics/random.hpp"

namespace stratawave::testing {

Gather simple_gather(const SimpleShot& shot) {
  Gather gather{shot.name, Component::vertical, shot.source, shot.sample_interval, -0.02};
  Random random(shot.seed);
  for (int channel = 1; channel <= 24; ++channel) {
    Trace trace{channel, 2.0 * (channel - 1), std::vector<double>(std::lround(0.62 / shot.sample_interval))};
    const double offset = std::abs(gather.offset_of(trace));
    for (std::size_t n = 0; n < trace.samples.size(); ++n) {
      const double cycles = 30 * (gather.time_of(static_cast<double>(n)) - shot.delay - offset / shot.velocity);
      const double pulse =
          cycles > 0 ? 4 * cycles * std::exp(-2 * cycles) * std::sin(2 * std::numbers::pi * cycles) : 0;
      trace.samples[n] = pulse / std::sqrt(1 + offset) + shot.noise * random.normal();
    }
    gather.traces.push_back(std::move(trace));
  }
  return gather;
}

}  // namespace stratawave::testing
