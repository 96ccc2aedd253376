#pragma once

#include <vector>

namespace stratawave {

/// P velocity, m/s. Dense saturated gravel stays below this; what is faster is rock.
inline constexpr double fastest_soil_velocity = 2700.0;

/// The stiffness of a solid that is transversely isotropic about the vertical (VTI), in Pa, in Voigt notation.
/// In Love's notation c11 = A, c33 = C, c13 = F, c44 = L and c66 = N.
struct VtiStiffness {
  double c11 = 0.0;  ///< rho V_PH^2
  double c33 = 0.0;  ///< rho V_PV^2
  double c13 = 0.0;  ///< eta (c11 - 2 c44); stored because eta is unbounded where c11 is near 2 c44.
  double c44 = 0.0;  ///< rho V_SV^2
  double c66 = 0.0;  ///< rho V_SH^2

  /// c44 > 0, c66 > 0, c33 > 0 and (c11 - c66) c33 > c13^2: the only test of a physical solid.
  [[nodiscard]] bool is_positive_definite() const;
};

struct ElasticLayer {
  double thickness = 0.0;  ///< m; ignored for the half-space.
  double density = 0.0;    ///< kg/m3
  VtiStiffness stiffness;
};

/// Flat layers from the surface down. The last one is the half-space.
using LayeredModel = std::vector<ElasticLayer>;

/// An isotropic layer from its thickness (m), P and S velocities (m/s) and density (kg/m3).
[[nodiscard]] ElasticLayer isotropic_layer(double thickness, double vp, double vs, double density);

}  // namespace stratawave
