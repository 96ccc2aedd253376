#pragma once

#include <complex>
#include <span>
#include <vector>

#include "stratawave/wavefield/compliance.hpp"

namespace stratawave::detail {

/// A layer at one frequency. Its moduli are divided by c44, and its damping is divided into the inertia, which leaves
/// the equations of motion with real coefficients but for that one. `modulus`, `loss` and `loss_slope` are divided by
/// the job's `unit_modulus`.
struct KernelLayer {
  double thickness = 0.0;
  double c11 = 0.0;
  double c33 = 0.0;
  double c13 = 0.0;
  double c66 = 0.0;
  double per_c33 = 0.0;
  /// The factors of k^2 and of minus the inertia in the squared mean of the P and S rates of decay. The terms of the
  /// first nearly cancel in saturated soil, so it is found here, in double precision.
  double mean_by_k = 0.0;
  double mean_by_inertia = 0.0;
  std::complex<double> inertia;     ///< rho omega^2 / modulus, rad^2/m^2.
  std::complex<double> modulus;     ///< c44 times the loss.
  std::complex<double> from_below;  ///< The modulus of the next layer over this one's.
  std::complex<double> loss;        ///< The factor on the moduli, 1/Pa.
  std::complex<double> loss_slope;  ///< d modulus / d (1 / Q)
};

struct KernelJob {
  std::span<const KernelLayer> layers;
  const ModelSlopes& slopes;
  double unit_modulus = 0.0;           ///< Pa
  std::complex<double> omega_squared;  ///< Over that modulus.
  std::span<const double> wavenumbers;
  ComplianceOptions options;
};

/// The result must be zero, and of the right size.
void run_compliance_kernel(const KernelJob& job, SurfaceCompliance& result);

}  // namespace stratawave::detail
