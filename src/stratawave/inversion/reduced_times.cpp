#include "stratawave/inversion/reduced_times.hpp"

#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/refraction/level_layers.hpp"

namespace stratawave {

std::vector<ReducedTime> reduce_first_breaks(std::span<const FirstBreak> picks, std::span<const double> predicted,
                                             const DepthColumn& velocity, double from, double to) {
  require(picks.size() == predicted.size(), "each pick needs its predicted time");
  std::vector<ReducedTime> times;
  for (std::size_t i = 0; i < picks.size() && !velocity.empty(); ++i) {
    const double middle = 0.5 * (picks[i].source + picks[i].receiver);
    const double offset = std::abs(picks[i].receiver - picks[i].source);
    if (middle < from || middle > to || offset == 0.0 || std::isnan(predicted[i])) continue;
    times.push_back({offset, level_layer_time(velocity, offset) + picks[i].time - predicted[i], picks[i].error});
  }
  return times;
}

}  // namespace stratawave
