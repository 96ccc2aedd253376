#include "stratawave/inversion/detail/joint_chain.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/stopping.hpp"
#include "stratawave/inversion/detail/logs.hpp"

namespace stratawave::detail {
namespace {

/// What a log ratio has beyond a margin that the remaining data could make up. It is odd, as delayed acceptance needs.
double beyond_doubt(double log_ratio) {
  constexpr double margin = 2.5;
  return log_ratio - std::clamp(log_ratio, -margin, margin);
}

}  // namespace

JointChain::JointChain(const JointProblem& problem, const TrialGround& start, Random generator)
    : state{start}, random(generator), problem_(&problem) {
  state.log_prior = log_prior(problem.prior, start);
  rescore();
}

void JointChain::rescore() { predict(state, {}, MoveReach::all); }

void JointChain::sweep(double power, bool tuning) {
  stop_if_asked();
  for (int step = 0; step < moves_in_sweep; ++step) {
    const bool accepted = try_move(power);
    if (tuning) moves_.learn(accepted);
  }
  take_langevin_steps(power, tuning);
}

LayeredModel JointChain::predict_others(ChainState& trial, const ChainState& similar, MoveReach reach) {
  const JointData& data = problem_->data;
  LayeredModel layers;
  if (reach == MoveReach::none) {
    trial.times = similar.times;
    trial.log_residuals = similar.log_residuals;
  } else {
    const GroundModel model = ground_model_of(problem_->prior, trial.ground);
    layers = elastic_layers(model, Wave::rayleigh);
    trial.times = first_arrival_times(model, data.offsets);
    trial.log_residuals = log_residuals(data.logs, model);
  }
  if (reach == MoveReach::all && !data.love.data.empty()) {
    trial.love = explain_curve(data.love.curve, layers, similar.love);
    work.modes += trial.love.modes_found;
    work.models += data.rayleigh.data.empty() ? 1 : 0;
  } else {
    trial.love = similar.love;
  }
  trial.log_others =
      log_likelihood(data.times, trial.times, trial.ground) + log_likelihood(data.love.data, trial.love, trial.ground);
  for (const double residual : trial.log_residuals)
    trial.log_others -= 0.5 * (error_freedom + 1.0) * std::log1p(residual * residual / (error_freedom - 1.0));
  return layers;
}

void JointChain::predict_rayleigh(ChainState& trial, const ChainState& similar, MoveReach reach,
                                  const LayeredModel& layers) {
  const CurveSeries& series = problem_->data.rayleigh;
  if (reach != MoveReach::none && !series.data.empty()) {
    trial.rayleigh = explain_curve(series.curve, layers, similar.rayleigh);
    work.modes += 4 * trial.rayleigh.modes_found;
    ++work.models;
  } else {
    trial.rayleigh = similar.rayleigh;
  }
  trial.log_rayleigh = log_likelihood(series.data, trial.rayleigh, trial.ground);
}

void JointChain::predict(ChainState& trial, const ChainState& similar, MoveReach reach) {
  predict_rayleigh(trial, similar, reach, predict_others(trial, similar, reach));
}

bool JointChain::passes(double log_ratio) { return log_ratio >= 0.0 || random.uniform() < std::exp(log_ratio); }

// The Rayleigh curve costs most, so a move must first pass on the rest. The second test takes back what the first
// used, which keeps the posterior exact (delayed acceptance; Christen and Fox 2005).
bool JointChain::try_move(double power) {
  trial_.ground = state.ground;
  const Move move = moves_.propose(problem_->prior, trial_.ground, random);
  if (std::isinf(move.log_ratio)) return false;
  trial_.log_prior = log_prior(problem_->prior, trial_.ground);
  if (std::isinf(trial_.log_prior)) return false;
  const LayeredModel layers = predict_others(trial_, state, move.reach);
  const double first =
      move.log_ratio + trial_.log_prior - state.log_prior + power * (trial_.log_others - state.log_others);
  const double screened = beyond_doubt(first);
  if (!passes(screened)) return false;
  predict_rayleigh(trial_, state, move.reach, layers);
  if (!passes(first - screened + power * (trial_.log_rayleigh - state.log_rayleigh))) return false;
  std::swap(trial_, state);
  return true;
}

}  // namespace stratawave::detail
