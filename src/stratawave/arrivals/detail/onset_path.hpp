#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/arrivals/detail/swings.hpp"
#include "stratawave/arrivals/tracking.hpp"

namespace stratawave::detail {

struct Candidate {
  Swing swing;
  Shape shape;
};

/// One record of a series, ready for the search.
struct PathStage {
  double position = 0.0;
  SmoothTrace trace;
  std::vector<Candidate> candidates;
};

/// The candidate of each stage on the path of highest total score, or nothing where the path skips a stage.
[[nodiscard]] std::vector<std::optional<Candidate>> best_path(std::span<const PathStage> stages, ArrivalTrend trend);

}  // namespace stratawave::detail
