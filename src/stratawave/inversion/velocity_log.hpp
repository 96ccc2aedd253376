#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stratawave/stiffness/quantities.hpp"

namespace stratawave {

struct LogInterval {
  double top = 0.0;  ///< Depth, m.
  double bottom = 0.0;
  double velocity = 0.0;  ///< m/s
};

/// One velocity against depth, from a downhole, crosshole or seismic cone test.
struct VelocityLog {
  std::string name;
  Quantity quantity = Quantity::vsv;   ///< V_SV, V_SH or V_PH.
  std::vector<LogInterval> intervals;  ///< By rising depth, without overlaps.
  std::optional<double> distance;      ///< Along the line, m.
  bool fitted = false;                 ///< It constrains the profile, and so is no check of it.
};

/// A log against a profile, both averaged over blocks about as thick as surface waves resolve.
struct LogComparison {
  VelocityLog log;
  double thickness = 0.0;              ///< That both cover, m. With none, the rest means nothing.
  std::optional<double> share_inside;  ///< Of that thickness, in the 90% interval; absent if the profile has none.
  double mean_difference = 0.0;        ///< The profile over the log, less 1.
  double mean_size = 0.0;              ///< The same without its sign.
};

/// One sentence.
[[nodiscard]] std::string in_words(const LogComparison& comparison);

}  // namespace stratawave
