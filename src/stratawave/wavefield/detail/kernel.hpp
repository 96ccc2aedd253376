#pragma once

#include <complex>
#include <span>
#include <vector>

#include "stratawave/wavefield/compliance.hpp"

namespace stratawave::detail {

/// A layer at one frequency. Its moduli are divided by c44, and its damping is divided into the inertia, which leaves
/// the equations of motion with real coefficients but for that one.
struct KernelLayer {
  double thickness = 0.0;
  double c11 = 0.0;
  double c33 = 0.0;
  double c13 = 0.0;
  double c66 = 0.0;
  std::complex<double> inertia;     ///< rho omega^2 / modulus, rad^2/m^2.
  std::complex<double> modulus;     ///< c44 times the loss, Pa.
  std::complex<double> from_below;  ///< The modulus of the next layer over this one's.
  std::complex<double> loss;        ///< The factor on the moduli.
  std::complex<double> loss_slope;  ///< d modulus / d (1 / Q), Pa.
};

struct KernelJob {
  std::span<const KernelLayer> layers;
  const ModelSlopes& slopes;
  std::complex<double> omega_squared;
  std::span<const double> wavenumbers;
  ComplianceOptions options;
};

/// The result must be zero, and of the right size.
void run_compliance_kernel(const KernelJob& job, SurfaceCompliance& result);

}  // namespace stratawave::detail
