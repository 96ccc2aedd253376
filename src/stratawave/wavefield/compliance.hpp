#pragma once

#include <complex>
#include <span>
#include <vector>

#include "stratawave/core/layered_model.hpp"
#include "stratawave/numerics/dense.hpp"

namespace stratawave {

/// The velocities of damped ground hold at this frequency, Hz. It is the same everywhere, so that stations compare.
inline constexpr double damping_reference_frequency = 30.0;

/// A layer with constant Q (Kjartansson 1979): all its moduli are multiplied by (i omega / omega0)^(2 atan(1/Q) / pi).
struct DampedLayer {
  ElasticLayer elastic;
  double inverse_quality = 0.0;
};

/// From the surface down. The last layer is the half-space.
using DampedModel = std::vector<DampedLayer>;

/// The derivative of each number of one layer with respect to one unknown.
struct LayerSlope {
  std::size_t unknown = 0;
  DampedLayer slope;
};

/// How a model depends on some unknowns. With none, no derivatives are found.
struct ModelSlopes {
  std::size_t unknowns = 0;
  std::vector<std::vector<LayerSlope>> by_layer;
};

/// A complex function at several points, and its derivative with respect to each unknown.
struct ComplexSamples {
  /// Rows 0 and 1 are the real and the imaginary part of the function. Each unknown has two more.
  DenseMatrix parts;

  [[nodiscard]] std::complex<double> value(std::size_t point) const { return {parts[0][point], parts[1][point]}; }
  [[nodiscard]] std::complex<double> slope(std::size_t unknown, std::size_t point) const {
    return {parts[2 * unknown + 2][point], parts[2 * unknown + 3][point]};
  }
};

/// Surface displacement over surface load against horizontal wavenumber, m/Pa.
struct SurfaceCompliance {
  ComplexSamples vertical;
  ComplexSamples radial;  ///< Load and motion along the wavenumber.
  ComplexSamples transverse;
};

struct ComplianceOptions {
  bool vertical = true;
  bool horizontal = true;     ///< Radial and transverse.
  bool radial_slopes = true;  ///< False leaves the radial compliance with its values alone.
  bool vectorised = true;     ///< False runs the scalar reference, in double precision.
};

/// The compliance of VTI layers for motion as exp(i omega t), at positive, rising wavenumbers (rad/m). `omega` (rad/s)
/// has no negative real part. It has a negative imaginary part, or the layers have damping. `result` keeps its memory
/// from call to call.
///
/// The impedance of the half-space is carried up by reflection matrices, which hold only decaying exponentials
/// (Kennett 1983). By reciprocity, the derivative with respect to a modulus is minus the integral over the layer of the
/// squared strain that the modulus multiplies, which has a closed form; all unknowns together cost one pass down.
///
/// The vector kernel works in single precision. It is within about 1e-6 of the reference, and 1e-3 beside the poles of
/// lightly damped ground.
void surface_compliance(const DampedModel& model, const ModelSlopes& slopes, std::complex<double> omega,
                        std::span<const double> wavenumbers, const ComplianceOptions& options,
                        SurfaceCompliance& result);

}  // namespace stratawave
