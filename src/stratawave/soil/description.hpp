#pragma once

#include <optional>
#include <string_view>

#include "stratawave/soil/hyperbolic.hpp"
#include "stratawave/stiffness/moduli.hpp"
#include "stratawave/stiffness/small_strain.hpp"

namespace stratawave {

/// Chooses the empirical G0: that of Seed and Idriss for sand and gravel, of Rahmani and Naeini for silty gravel, and
/// of Jamiolkowski for clay. `other` has none.
enum class SoilKind { other, sand, gravel, silty_gravel, clay };

/// The spelling in the survey file.
[[nodiscard]] std::string_view name_of(SoilKind kind);

/// What is known of the soil between two depths, from boreholes and the laboratory. Stresses in Pa.
struct SoilDescription {
  double top = 0.0;
  std::optional<double> bottom;  ///< If absent, the top of the next description, or no end.
  SoilKind kind = SoilKind::other;
  std::optional<double> void_ratio;
  std::optional<double> relative_density_percent;
  std::optional<double> plasticity_index;
  std::optional<double> fines_percent;
  std::optional<double> sand_to_gravel;
  std::optional<HardinLaw> hardin;  ///< The soil's own G0, in place of that of its kind.

  /// The stress history, as the first of these that is given: sigma'vc / sigma'v, sigma'vc, or p'c.
  std::optional<double> overconsolidation_ratio;
  std::optional<double> vertical_preconsolidation;
  std::optional<double> mean_preconsolidation;
  std::optional<double> earth_pressure_ratio;  ///< K0

  std::optional<FrictionalStrength> strength;
  std::optional<double> undrained_strength;
  std::optional<double> swelling_share;  ///< Cam-Clay's kappa / lambda, which gives su where none is known.
  std::optional<double> failure_ratio;
  std::optional<DuncanChang> laboratory_curve;
  /// The confining stresses of the tests behind the strength.
  std::optional<double> least_tested_stress;
  std::optional<double> greatest_tested_stress;
};

/// Where on the hyperbola the secant moduli are taken.
struct DesignOptions {
  double strain = 0.001;               ///< Axial.
  std::optional<double> stress_level;  ///< q / qf, in place of the strain.
  /// The drained constants. Any method but `calibrated` keeps the profile's where they are `direct` or of that method.
  DrainedMethod method = DrainedMethod::calibrated;

  void validate() const;
};

/// K0 = (1 - sin(phi)) OCR^sin(phi) (Jaky 1944; Mayne and Kulhawy 1982), up to the passive limit. For first unloading.
[[nodiscard]] double earth_pressure_at_rest(double friction_angle_deg, double overconsolidation_ratio = 1.0);

/// p' = (1 + 2 K0) sigma'v / 3
[[nodiscard]] constexpr double mean_stress_at_rest(double vertical_stress, double earth_pressure_ratio) {
  return (1.0 + 2.0 * earth_pressure_ratio) * vertical_stress / 3.0;
}

}  // namespace stratawave
