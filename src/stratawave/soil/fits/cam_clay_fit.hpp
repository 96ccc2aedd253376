#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/soil/cam_clay.hpp"
#include "stratawave/soil/fits/calibration.hpp"

namespace stratawave {

/// What is known beforehand, and is then held.
struct CamClayFitOptions {
  std::optional<double> lambda;
  std::optional<double> kappa;
  std::optional<double> poisson;
  std::vector<double> preconsolidations;  ///< p'c, Pa: none, one for all tests, or one for each.
  std::optional<double> last_strain;      ///< Readings at a larger axial strain (a fraction) are left out.
};

/// The estimates are friction_angle_deg, lambda, kappa, poisson, critical_state_ratio and void_ratio, with
/// preconsolidation_kpa if the specimens share one.
struct CamClayFit : TriaxialFit {
  CamClay clay;
};

/// Modified Cam-Clay for a series of drained or undrained tests from isotropic stress: least squares on the deviator,
/// and on p' (undrained) or the volumetric strain (drained), each as a fraction of its size in that test.
///
/// The specimens share one preconsolidation stress, and those consolidated beyond it are normally consolidated. A test
/// without a void ratio is taken at 1. Throws std::invalid_argument for tests or options that cannot be used.
[[nodiscard]] CamClayFit fit_cam_clay(std::span<const TriaxialRecord> records, const CamClayFitOptions& options = {});

}  // namespace stratawave
