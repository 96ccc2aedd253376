#pragma once

#include <vector>

#include "stratawave/inversion/wavefield/detail/linearisation.hpp"

namespace stratawave::detail {

struct RecordSamples {
  GroundModel best;
  std::vector<GroundModel> samples;
  ChainConvergence convergence;
  UnseenScatter unseen;
};

/// Searches, and then samples with independent chains until they agree or the effort is spent.
[[nodiscard]] RecordSamples sample_records(RecordProblem& problem, const StationData& data,
                                           const InversionOptions& options);

}  // namespace stratawave::detail
