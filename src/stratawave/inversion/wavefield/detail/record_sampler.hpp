#pragma once

#include <vector>

#include "stratawave/inversion/wavefield/detail/record_chain.hpp"

namespace stratawave::detail {

struct RecordSamples {
  GroundModel best;
  double fast_wave_gain = 0.0;  ///< Of the best.
  std::vector<GroundModel> samples;
  ChainConvergence convergence;
  UnseenScatter unseen;
};

/// Samples with the chains of the search until they agree or the effort is spent.
[[nodiscard]] RecordSamples sample_records(RecordProblem& problem, std::vector<RecordChain> chains,
                                           const StationData& data, const InversionOptions& options);

}  // namespace stratawave::detail
