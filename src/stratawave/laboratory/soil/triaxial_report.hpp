#pragma once

#include <optional>
#include <vector>

#include "stratawave/formats/exchange/soil_parameter_file.hpp"
#include "stratawave/laboratory/soil/report.hpp"

namespace stratawave {

/// The test to simulate. Stresses in Pa.
struct TriaxialRequest {
  double initial_stress = 0.0;  ///< Isotropic and effective; under suction, the net stress.
  StressPath path;
  StrainSteps steps;
  std::optional<double> overconsolidation_ratio;  ///< Cam-Clay: p'c / p'0, in place of the parameters' p'c.
  double suction = 0.0;                           ///< This and the rest are for the hyperbolic model.
  std::vector<double> unload_at;
  double unload_to = 0.0;
};

/// Simulates the test with the model that the parameters name or imply. Throws std::invalid_argument for parameters
/// that are missing or impossible, and for a test that the model cannot do.
[[nodiscard]] SoilReport report_triaxial_test(const SoilParameters& parameters, const TriaxialRequest& request);

}  // namespace stratawave
