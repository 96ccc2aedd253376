#pragma once

#include <vector>

#include "stratawave/inversion/detail/joint_likelihood.hpp"

namespace stratawave::detail {

/// How the first breaks of one wave differ from the times of rays through the ground that the records show.
struct OnsetErrors {
  double lead = 0.0;          ///< The share of a ray's time by which they are expected to be early.
  double shared_delay = 0.0;  ///< An error that all of them share, s.
  double shared_share = 0.0;  ///< Another, as a share of the time.
  double own_share = 1.0;     ///< What those leave of the error that each bin states.
};

/// The first breaks of one wave against a model. The picks must outlive it.
class Onsets {
 public:
  [[nodiscard]] static Onsets of_p_waves(const JointData& picks, double lateral_scatter);
  [[nodiscard]] static Onsets of_sh_waves(const JointData& picks);

  /// s, at the picks' offsets.
  [[nodiscard]] std::vector<double> times(GroundModel model) const;
  /// In standard deviations, and free of correlation.
  [[nodiscard]] std::vector<double> residuals(const GroundModel& model) const;

 private:
  Onsets(const JointData& picks, bool is_shear, OnsetErrors errors);
  [[nodiscard]] std::vector<double> residuals_of(std::span<const double> predicted) const;

  const JointData& picks_;
  bool is_shear_;
  OnsetErrors errors_;
  std::vector<std::vector<double>> shared_;
};

/// A ground that has the errors of picks at their usual levels.
[[nodiscard]] TrialGround usual_error_levels();

}  // namespace stratawave::detail
