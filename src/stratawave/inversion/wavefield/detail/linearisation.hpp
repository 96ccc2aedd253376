#pragma once

#include <vector>

#include "stratawave/inversion/detail/joint_likelihood.hpp"
#include "stratawave/inversion/wavefield/detail/band_fit.hpp"
#include "stratawave/inversion/wavefield/detail/onsets.hpp"
#include "stratawave/inversion/wavefield/detail/strata.hpp"

namespace stratawave::detail {

struct RecordProblem {
  GroundFrame frame;
  RecordBands records;
  JointData picks;        ///< The P first breaks, and those picks of the curves that count beside the records.
  JointData shear_picks;  ///< The S first breaks.
  LateralErrors errors;

  [[nodiscard]] Onsets p_onsets() const { return Onsets::of_p_waves(picks, errors.scatter); }
  [[nodiscard]] Onsets sh_onsets() const { return Onsets::of_sh_waves(shear_picks); }
};

/// The problem about one ground.
struct Linearisation {
  OpenStrata open;
  std::vector<BandState> bands;
  DenseMatrix normal;
};

/// `bands` are the states of a similar ground, and `scratch` saves taking memory at each call.
[[nodiscard]] Linearisation linearise(const RecordProblem& problem, OpenStrata open, std::vector<BandState> bands,
                                      Noise noise, SurfaceMotion& scratch);

[[nodiscard]] DampedModel damped_model_of(const GroundModel& model);

}  // namespace stratawave::detail
