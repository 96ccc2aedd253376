#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/numerics/estimate.hpp"
#include "stratawave/soil/element_test.hpp"

namespace stratawave {

/// The shearing stage of one triaxial test, reading by reading. Compression is positive.
struct TriaxialRecord {
  std::string name;
  Drainage drainage = Drainage::drained;
  std::vector<double> axial_strain;       ///< A fraction, from the start of shearing.
  std::vector<double> deviator;           ///< q, Pa; negative in extension.
  std::vector<double> mean_stress;        ///< p', Pa.
  std::vector<double> volumetric_strain;  ///< A fraction; empty if it was not measured.
  std::optional<double> void_ratio;       ///< At the start.

  /// Throws std::invalid_argument, naming the test, unless it has five whole readings and is sheared.
  void validate() const;
  /// The index of the reading with the largest deviator, in either direction.
  [[nodiscard]] std::size_t peak() const;
};

/// A parameter as the parameter file names it, in the unit that ends the name (as in "cohesion_kpa").
struct NamedEstimate {
  std::string name;
  Estimate estimate;  ///< Without an interval or a standard error if the value was given or assumed.
};

/// The estimate of this name, or null.
[[nodiscard]] const Estimate* find_estimate(const std::vector<NamedEstimate>& estimates, std::string_view name);

struct FittedTriaxialTest {
  double initial_stress = 0.0;        ///< sigma'3 for the hyperbolic model, p'0 for Cam-Clay, Pa.
  std::vector<std::size_t> readings;  ///< The indices of those that the fit used.
  std::vector<ElementState> model;    ///< At each of them.
  double rms_fraction = 0.0;          ///< Of the deviator, as a fraction of the test's peak.
};

/// What the fits of all triaxial models report.
struct TriaxialFit {
  std::vector<NamedEstimate> estimates;
  std::vector<FittedTriaxialTest> tests;  ///< In the order of the records.
  double rms_fraction = 0.0;              ///< As for one test, over all readings used.
  /// The rms of the volumetric strain (not a fraction of anything), and of p' in undrained tests as a fraction of p'0.
  std::optional<double> volumetric_rms;
  std::optional<double> mean_stress_rms_fraction;
  Diagnostics diagnostics;
};

}  // namespace stratawave
