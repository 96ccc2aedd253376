#pragma once

#include <vector>

#include "stratawave/inversion/detail/joint_chain.hpp"

namespace stratawave::detail {

struct PosteriorDraw {
  TrialGround ground;
  double log_likelihood = 0.0;
};

struct PosteriorDraws {
  std::vector<PosteriorDraw> draws;  ///< Chain after chain.
  ChainConvergence convergence;
};

/// Searches from many annealed starts, and then samples with independent ladders of tempered chains (Geyer 1991) until
/// they agree or the effort is spent.
[[nodiscard]] PosteriorDraws sample_posterior(JointProblem problem, const StationData& data,
                                              const InversionOptions& options);

}  // namespace stratawave::detail
