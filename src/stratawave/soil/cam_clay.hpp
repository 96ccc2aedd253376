#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/soil/element_test.hpp"

namespace stratawave {

/// The stress at which G = 1.5 p' (1 + e)(1 - 2 nu') / (kappa (1 + nu')) is taken.
enum class ShearModulusRule {
  initial,   ///< At p'0, and held.
  current,   ///< At the current p', so that Poisson's ratio is constant.
  randolph,  ///< At p'c and its void ratio, and held.
};

/// Modified Cam-Clay (Roscoe and Burland 1968): yield at q^2 = M^2 p' (p'c - p'), with associated flow. For isotropic,
/// saturated clay under monotonic load. It overstates the peak strength of heavily overconsolidated clay.
struct CamClay {
  double lambda = 0.0;  ///< Slope of the normal compression line, e against ln p'.
  double kappa = 0.0;   ///< Slope of the swelling lines.
  double friction_angle_deg = 0.0;
  double poisson = 0.3;
  std::optional<double> shear_modulus;  ///< Pa; replaces the rule.
  ShearModulusRule shear_rule = ShearModulusRule::initial;

  void validate() const;
};

/// A specimen under isotropic stress, before it is sheared.
struct ClaySpecimen {
  double mean_stress = 0.0;       ///< p'0
  double preconsolidation = 0.0;  ///< p'c
  double void_ratio = 0.0;

  void validate() const;
};

enum class ShearDirection { compression, extension };

struct StressPath {
  Drainage drainage = Drainage::drained;
  ShearDirection direction = ShearDirection::compression;
  /// dq/dp in total stress: 3 at constant cell pressure, -1.5 at constant axial stress, infinite at constant p.
  double slope = 3.0;
};

/// M = 6 sin(phi) / (3 - sin(phi)) in compression, and 6 sin(phi) / (3 + sin(phi)) in extension.
[[nodiscard]] double critical_state_ratio(double friction_angle_deg,
                                          ShearDirection direction = ShearDirection::compression);

/// The inverse for compression, sin(phi) = 3 M / (6 + M), in degrees; M from 0 to 3.
[[nodiscard]] double friction_angle_of_ratio(double compression_ratio);

/// The void ratio on the critical state line at 1 kPa: e0 + (lambda - kappa) ln(p'c / 2) + kappa ln p'0, in kPa.
[[nodiscard]] double critical_void_ratio(const CamClay& clay, const ClaySpecimen& specimen);

/// The shear modulus at the start of a test, Pa.
[[nodiscard]] double initial_shear_modulus(const CamClay& clay, const ClaySpecimen& specimen);

/// su = M p'0 (Ro / 2)^(1 - kappa / lambda) / 2, Pa, at the critical state, with Ro = p'c / p'0.
[[nodiscard]] double undrained_strength(const CamClay& clay, double mean_stress, double preconsolidation,
                                        ShearDirection direction = ShearDirection::compression);

/// su of a saturated sample over that of a wetter one of the same soil: exp(Gs (w_wetter - w) / lambda), with the
/// water contents as fractions.
[[nodiscard]] double strength_ratio_of_water_contents(double lambda, double specific_gravity, double extra_water);

/// A strain-controlled triaxial test. Stresses and volume follow in closed form from the stress ratio, and the shear
/// strain is integrated with error control. The steps are of axial strain, or of shear strain on a path along which the
/// axial strain turns back. Without a last strain, the test ends where q / p' is within 0.1% of M.
[[nodiscard]] ElementTest simulate_cam_clay(const CamClay& clay, const ClaySpecimen& specimen, const StressPath& path,
                                            const StrainSteps& steps = {});

/// The states at which these axial strains, negative in extension, are first reached.
[[nodiscard]] std::vector<ElementState> cam_clay_states(const CamClay& clay, const ClaySpecimen& specimen,
                                                        const StressPath& path, std::span<const double> axial_strains);

}  // namespace stratawave
