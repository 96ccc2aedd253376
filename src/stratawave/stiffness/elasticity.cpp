#include "stratawave/stiffness/elasticity.hpp"

#include <cmath>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

VoigtMatrix hexagonal(double xx, double xy, double xz, double zz, double vertical_shear, double horizontal_shear) {
  return {{{xx, xy, xz, 0, 0, 0},
           {xy, xx, xz, 0, 0, 0},
           {xz, xz, zz, 0, 0, 0},
           {0, 0, 0, vertical_shear, 0, 0},
           {0, 0, 0, 0, vertical_shear, 0},
           {0, 0, 0, 0, 0, horizontal_shear}}};
}

/// The terms xx, xz and zz of the inverse, by cofactors. Shear and normal terms do not couple, so the normal block
/// inverts alone.
std::array<double, 3> inverse_of_normal_block(const VoigtMatrix& matrix) {
  const auto [xx, xy, xz, zz] = std::array{matrix[0][0], matrix[0][1], matrix[0][2], matrix[2][2]};
  const double scale = 1.0 / ((xx * zz - xz * xz) * xx + (xz * xz - zz * xy) * xy + (xy * xz - xz * xx) * xz);
  return {(xx * zz - xz * xz) * scale, (xy * xz - xz * xx) * scale, (xx * xx - xy * xy) * scale};
}

}  // namespace

bool ElasticConstants::is_positive_definite() const {
  return ev > 0.0 && eh > 0.0 && gvh > 0.0 && ghh > 0.0 && 1.0 - poisson_hh() > 2.0 * poisson_vh * poisson_hv();
}

VoigtMatrix compliance_matrix(const ElasticConstants& constants) {
  const auto& [ev, eh, poisson_vh, gvh, ghh] = constants;
  return hexagonal(1.0 / eh, -constants.poisson_hh() / eh, -poisson_vh / ev, 1.0 / ev, 1.0 / gvh, 1.0 / ghh);
}

VoigtMatrix stiffness_matrix(const VtiStiffness& stiffness) {
  const auto& [c11, c33, c13, c44, c66] = stiffness;
  return hexagonal(c11, c11 - 2.0 * c66, c13, c33, c44, c66);
}

VtiStiffness stiffness_of(const ElasticConstants& constants) {
  require(constants.is_positive_definite(), "the elastic constants are not positive definite");
  const auto [xx, xz, zz] = inverse_of_normal_block(compliance_matrix(constants));
  return {xx, zz, xz, constants.gvh, constants.ghh};
}

ElasticConstants constants_of(const VtiStiffness& stiffness) {
  require(stiffness.is_positive_definite(), "the stiffness is not positive definite");
  const auto [xx, xz, zz] = inverse_of_normal_block(stiffness_matrix(stiffness));
  return {1.0 / zz, 1.0 / xx, -xz / zz, stiffness.c44, stiffness.c66};
}

AxialVelocities velocities_of(const VtiStiffness& stiffness, double density) {
  require(density > 0.0 && stiffness.is_positive_definite(), "velocities need a density and a physical solid");
  const auto velocity = [density](double modulus) { return std::sqrt(modulus / density); };
  return {velocity(stiffness.c11), velocity(stiffness.c33), velocity(stiffness.c44), velocity(stiffness.c66)};
}

VtiStiffness stiffness_of(const AxialVelocities& velocities, double c13, double density) {
  const auto modulus = [density](double velocity) { return density * velocity * velocity; };
  return {modulus(velocities.vph), modulus(velocities.vpv), c13, modulus(velocities.vsv), modulus(velocities.vsh)};
}

VtiStiffness with_pore_water(const VtiStiffness& skeleton, double water_stiffness) {
  return {skeleton.c11 + water_stiffness, skeleton.c33 + water_stiffness, skeleton.c13 + water_stiffness, skeleton.c44,
          skeleton.c66};
}

}  // namespace stratawave
