#pragma once

#include "stratawave/inversion/wavefield/detail/strata.hpp"

namespace stratawave::detail {

// `normal` is the upper triangle of the data's normal equations about the open strata, as fit_band describes it.

enum class StepKind {
  descend,  ///< To the likeliest values, for boundaries that are still drawn.
  draw,     ///< To a draw from the posterior of the linear problem.
};

struct StrataStep {
  Strata strata;
  double misfit = 0.0;  ///< Of the data, as the linear problem foresees it; infinite if that has no solution.
};

/// In the linear problem the properties can be integrated out, so boundaries are switched on and off by their evidence
/// (George and McCulloch 1993), and all properties and depths then change at once.
///
/// The step stays where the problem is about linear: each unknown is tied to an anchor, which is drawn about its value
/// with a deviation of `trust` times its reach. As an auxiliary variable, the anchor leaves the posterior unchanged.
[[nodiscard]] StrataStep step_strata(const GroundFrame& frame, const OpenStrata& open, const DenseMatrix& normal,
                                     double trust, StepKind kind, Random& random);

/// The data's misfit after a correction that is small beside a step. It forgives the second-order error of the step
/// that led here, which the next one mends.
[[nodiscard]] double corrected_misfit_of(const OpenStrata& open, DenseMatrix normal);

}  // namespace stratawave::detail
