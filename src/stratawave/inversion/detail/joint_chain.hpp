#pragma once

#include "stratawave/inversion/detail/joint_likelihood.hpp"
#include "stratawave/inversion/detail/joint_moves.hpp"

namespace stratawave::detail {

struct JointProblem {
  GroundFrame prior;
  JointData data;
};

/// A ground with its predictions and scores.
struct ChainState {
  TrialGround ground;
  std::vector<double> times;
  std::vector<double> log_residuals;
  ExplainedCurve love;
  ExplainedCurve rayleigh;
  double log_prior = 0.0;
  double log_others = 0.0;  ///< ln of the likelihood of the first breaks and the Love curve.
  double log_rayleigh = 0.0;

  [[nodiscard]] double log_likelihood() const { return log_others + log_rayleigh; }
};

/// A count of the work done, which unlike a clock is the same on every run.
struct ChainWork {
  std::size_t models = 0;
  std::size_t modes = 0;  ///< Curves found for them, with one of Rayleigh waves counted as four of Love waves.
};

/// One reversible-jump Markov chain (Green 1995) on the prior times a power of the likelihood.
class JointChain {
 public:
  /// The problem must outlive the chain, and the start lie within its prior.
  JointChain(const JointProblem& problem, const TrialGround& start, Random generator);

  /// Some dozens of simple moves, then Langevin steps. While `tuning`, the chain adapts them, and its states are no
  /// samples.
  void sweep(double power, bool tuning);
  /// Scores the state anew, after a change to the problem's data.
  void rescore();

  ChainState state;
  Random random;
  ChainWork work;

 private:
  /// Predicts the first breaks and the Love curve of `trial.ground`, or copies what the reach spares from `similar`.
  [[nodiscard]] LayeredModel predict_others(ChainState& trial, const ChainState& similar, MoveReach reach);
  void predict_rayleigh(ChainState& trial, const ChainState& similar, MoveReach reach, const LayeredModel& layers);
  void predict(ChainState& trial, const ChainState& similar, MoveReach reach);
  [[nodiscard]] bool passes(double log_ratio);
  bool try_move(double power);

  /// Moves most unknowns at once along the valley of models that fit alike, which single steps would take thousands of
  /// moves to follow.
  ///
  /// An anchor is drawn near the state, as an auxiliary variable with a normal distribution, and the predictions are
  /// linearised there. A few Crank-Nicolson steps (Cotter and others 2013) about the Gauss-Newton estimate then sample
  /// the state given the anchor. The derivatives depend on the anchor alone, so their errors cost only acceptances.
  void take_langevin_steps(double power, bool tuning);

  const JointProblem* problem_;
  MoveMaker moves_;
  double langevin_length_ = 0.4;
  ChainState trial_;
};

}  // namespace stratawave::detail
