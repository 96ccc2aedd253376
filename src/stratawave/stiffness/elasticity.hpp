#pragma once

#include <array>

#include "stratawave/core/layered_model.hpp"

namespace stratawave {

/// The five engineering constants of a cross-anisotropic solid with a vertical axis. Moduli in Pa.
struct ElasticConstants {
  double ev = 0.0;          ///< Young's modulus for vertical load.
  double eh = 0.0;          ///< Young's modulus for horizontal load.
  double poisson_vh = 0.0;  ///< Horizontal strain from vertical load.
  double gvh = 0.0;         ///< Shear modulus in a vertical plane.
  double ghh = 0.0;         ///< Shear modulus in the horizontal plane.

  /// Eh / (2 Ghh) - 1
  [[nodiscard]] double poisson_hh() const { return eh / (2.0 * ghh) - 1.0; }
  /// nu_vh Eh / Ev
  [[nodiscard]] double poisson_hv() const { return poisson_vh * eh / ev; }
  /// Positive moduli and 1 - nu_hh - 2 nu_vh nu_hv > 0 (Pickering 1970): every strain takes work.
  [[nodiscard]] bool is_positive_definite() const;
};

/// Rows and columns in the order xx, yy, zz, yz, xz, xy, with z vertical and engineering shear strains.
using VoigtMatrix = std::array<std::array<double, 6>, 6>;

/// Strain from stress, 1/Pa.
[[nodiscard]] VoigtMatrix compliance_matrix(const ElasticConstants& constants);
/// Stress from strain, Pa.
[[nodiscard]] VoigtMatrix stiffness_matrix(const VtiStiffness& stiffness);

/// Each is the inverse of the other. Both throw std::invalid_argument unless the solid is positive definite.
[[nodiscard]] VtiStiffness stiffness_of(const ElasticConstants& constants);
[[nodiscard]] ElasticConstants constants_of(const VtiStiffness& stiffness);

/// Body-wave velocities along the axes, m/s. The last letter is the direction of the particle motion.
struct AxialVelocities {
  double vph = 0.0;
  double vpv = 0.0;
  double vsv = 0.0;
  double vsh = 0.0;
};

/// sqrt(c / rho) for c11, c33, c44 and c66; density in kg/m3.
[[nodiscard]] AxialVelocities velocities_of(const VtiStiffness& stiffness, double density);

/// The inverse of velocities_of. Axial velocities leave c13 (Pa) open, so it is given beside them.
[[nodiscard]] VtiStiffness stiffness_of(const AxialVelocities& velocities, double c13, double density);

/// The undrained stiffness of a soft skeleton whose pore water adds an isotropic bulk stiffness (about K_water /
/// porosity, Pa) to c11, c33 and c13. Shear stiffness does not depend on drainage.
[[nodiscard]] VtiStiffness with_pore_water(const VtiStiffness& skeleton, double water_stiffness);

}  // namespace stratawave
