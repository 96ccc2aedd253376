#include "stratawave/inversion/reduced_times.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"

namespace stratawave {

double level_layer_time(const DepthColumn& velocity, double offset) {
  double earliest = HUGE_VAL;
  double fastest = 0.0;
  for (std::size_t refractor = 0; refractor < velocity.size(); ++refractor) {
    if (velocity[refractor].value <= fastest) continue;
    fastest = velocity[refractor].value;
    double time = offset / fastest;
    for (std::size_t i = 0; i < refractor; ++i) {
      time += 2.0 * (velocity[i + 1].top - velocity[i].top) *
              std::sqrt(1.0 / (velocity[i].value * velocity[i].value) - 1.0 / (fastest * fastest));
    }
    earliest = std::min(earliest, time);
  }
  return earliest;
}

std::vector<ReducedTime> reduce_first_breaks(std::span<const FirstBreak> picks, std::span<const double> predicted,
                                             const DepthColumn& velocity, double from, double to) {
  require(picks.size() == predicted.size(), "each pick needs its predicted time");
  std::vector<ReducedTime> times;
  for (std::size_t i = 0; i < picks.size() && !velocity.empty(); ++i) {
    const double middle = 0.5 * (picks[i].source + picks[i].receiver);
    const double offset = std::abs(picks[i].receiver - picks[i].source);
    if (middle < from || middle > to || offset == 0.0) continue;
    times.push_back({offset, level_layer_time(velocity, offset) + picks[i].time - predicted[i], picks[i].error});
  }
  return times;
}

}  // namespace stratawave
