#pragma once

#include "stratawave/inversion/wavefield/detail/linearisation.hpp"
#include "stratawave/inversion/wavefield/detail/strata_step.hpp"

namespace stratawave::detail {

/// A chain of grounds, each drawn from the linear problem about the one before: a stochastic Newton method (Martin and
/// others 2012). With sixty unknowns an exact Metropolis test would pass almost no step, so a step is refused only
/// where the linear problem proves wrong by more than a small correction mends. The samples are therefore approximate,
/// and their intervals are checked on simulated records.
class RecordChain {
 public:
  struct State {
    Strata strata;
    Linearisation linear;
    double misfit = 0.0;  ///< Of the data, after a small correction.
  };

  /// The problem must outlive the chain, which needs restart() before its first step.
  RecordChain(const RecordProblem& problem, Strata start, Random random);

  /// Linearises anew, after a change to the problem. The steps that follow treat the noise alike.
  void restart(Noise noise);
  void step(StepKind kind);
  /// Lower is better.
  [[nodiscard]] double score() const;

  State state;
  std::size_t models = 0;

 private:
  [[nodiscard]] State state_at(const Strata& strata);

  const RecordProblem* problem_;
  Random random_;
  Noise noise_ = Noise::learn;
  double trust_ = 1.0;
  SurfaceMotion scratch_;
};

}  // namespace stratawave::detail
