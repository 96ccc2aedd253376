#include "stratawave/inversion/wavefield/detail/record_chain.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/stopping.hpp"
#include "stratawave/inversion/wavefield/detail/strata_prior.hpp"

namespace stratawave::detail {
namespace {

/// A step whose misfit exceeds what was foreseen by this much passes once in e times. Set for the most effective
/// samples.
constexpr double tolerated_excess = 3.0;

struct TrustRule {
  double fall;  ///< After a step that is refused.
  double most;
};
// The trust settles where one step in six of a descent is refused, and one in three of the draws. Bold draws are what
// carries a chain from one layering to another.
constexpr TrustRule descent_trust{.fall = 0.6, .most = 1.0};
constexpr TrustRule draw_trust{.fall = 0.85, .most = 3.0};
constexpr double trust_rise = 1.1;
constexpr double least_trust = 0.02;

}  // namespace

RecordChain::RecordChain(const RecordProblem& problem, Strata start, Random random)
    : state{std::move(start), {.bands = std::vector<BandState>(problem.records.bands.size())}},
      problem_(&problem),
      random_(random) {}

RecordChain::State RecordChain::state_at(const Strata& strata) {
  ++models;
  State next{strata,
             linearise(*problem_, open_up(problem_->frame, strata, random_), state.linear.bands, noise_, scratch_)};
  next.misfit = corrected_misfit_of(next.linear.open, next.linear.normal);
  return next;
}

void RecordChain::restart(Noise noise) {
  noise_ = noise;
  state = state_at(state.strata);
}

void RecordChain::step(StepKind kind) {
  stop_if_asked();
  const TrustRule rule = kind == StepKind::draw ? draw_trust : descent_trust;
  trust_ = std::min(rule.most, trust_);
  const StrataStep next = step_strata(problem_->frame, state.linear.open, state.linear.normal, trust_, kind, random_);
  if (std::isfinite(next.misfit)) {
    State trial = state_at(next.strata);
    const double excess = trial.misfit - std::max(next.misfit, state.misfit);
    if (random_.uniform() < std::exp(-excess / tolerated_excess)) {
      state = std::move(trial);
      trust_ *= trust_rise;
      return;
    }
  }
  trust_ = std::max(least_trust, rule.fall * trust_);
}

double RecordChain::score() const { return state.misfit + prior_misfit(state.strata); }

}  // namespace stratawave::detail
