#include "stratawave/core/layered_model.hpp"

namespace stratawave {

bool VtiStiffness::is_positive_definite() const {
  return c44 > 0.0 && c66 > 0.0 && c33 > 0.0 && (c11 - c66) * c33 > c13 * c13;
}

ElasticLayer isotropic_layer(double thickness, double vp, double vs, double density) {
  const double constrained = density * vp * vp;
  const double shear = density * vs * vs;
  return {thickness, density, {constrained, constrained, constrained - 2.0 * shear, shear, shear}};
}

}  // namespace stratawave
