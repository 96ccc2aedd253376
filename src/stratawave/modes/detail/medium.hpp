#pragma once

#include <span>
#include <vector>

#include "stratawave/core/layered_model.hpp"
#include "stratawave/core/picks.hpp"

namespace stratawave::detail {

/// The coefficients of one layer's equations of motion. Stiffnesses and density are divided by Medium::modulus.
struct MediumLayer {
  double thickness = 0.0;
  double density = 0.0;
  double shear = 0.0;             ///< L
  double shear_compliance = 0.0;  ///< 1 / L
  double axial_compliance = 0.0;  ///< 1 / C
  double coupling = 0.0;          ///< F / C
  double lateral = 0.0;           ///< A - F^2 / C for Rayleigh waves, N for Love waves.
  double most_compliance = 0.0;   ///< At least 1 / (rho v^2) of any plane P or SV wave.
};

/// A checked model, made ready for one wave type.
struct Medium {
  Wave wave = Wave::rayleigh;
  std::vector<MediumLayer> layers;  ///< From the half-space up.
  double modulus = 0.0;             ///< Pa
  double floor = 0.0;               ///< Every mode is faster than this at every frequency, m/s.
  double limit = 0.0;               ///< Trapped modes are slower than this, m/s.
};

/// Throws std::invalid_argument, naming the layer, for a model that is not physical.
[[nodiscard]] Medium prepare_medium(const LayeredModel& model, Wave wave);

/// Throws std::invalid_argument, naming the frequency, unless all are positive and within the reach of the arithmetic.
void check_frequencies(const Medium& medium, std::span<const double> frequencies);

}  // namespace stratawave::detail
