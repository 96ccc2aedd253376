#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "stratawave/core/diagnostics.hpp"

namespace stratawave {

// In the soil models stresses are effective and in Pa, strains are fractions, and compression is positive.

enum class Drainage { drained, undrained };

enum class ElementPhase { elastic, yield, hardening, softening, unloading, reloading, failure };

[[nodiscard]] std::string_view name_of(Drainage drainage);
[[nodiscard]] std::string_view name_of(ElementPhase phase);

/// A soil element in a triaxial cell. What the model does not give is absent.
struct ElementState {
  double axial_strain = 0.0;
  double mean_stress = 0.0;  ///< p' = (axial + 2 radial) / 3
  double deviator = 0.0;     ///< q = axial - radial; negative in extension.
  std::optional<double> volumetric_strain;
  double excess_pore_pressure = 0.0;
  std::optional<double> preconsolidation;  ///< p'c
  std::optional<double> void_ratio;
  ElementPhase phase = ElementPhase::elastic;

  /// 2 (axial - radial) / 3
  [[nodiscard]] std::optional<double> shear_strain() const;
};

/// Which states of a test are listed. The states themselves do not depend on it.
struct StrainSteps {
  std::optional<double> last;  ///< If absent the test goes on to failure, or to 20% if it cannot fail.
  double step = 0.001;

  void validate() const;
  /// 0, step, 2 step, ... and `end` itself.
  [[nodiscard]] std::vector<double> up_to(double end) const;
};

struct ElementTest {
  std::vector<ElementState> states;
  std::optional<ElementState> yield;
  /// Absent if the path cannot fail. Its axial strain is infinite where failure is only approached.
  std::optional<ElementState> failure;
  Diagnostics diagnostics;
};

}  // namespace stratawave
