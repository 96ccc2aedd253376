#pragma once

#include <complex>

#include "stratawave/core/layered_model.hpp"

namespace stratawave::detail {

/// Surface displacement over surface load for one horizontal wavenumber, m/Pa.
struct SurfaceCompliance {
  std::complex<double> vertical;
  std::complex<double> radial;  ///< Load and motion along the wavenumber.
  std::complex<double> transverse;
};

/// For VTI layers whose moduli are all multiplied by 1 + i / Q, and motion as exp(i omega t). The impedance of the
/// half-space is carried up by reflection matrices, which hold only decaying exponentials (Kennett 1983). Frequency in
/// Hz, wavenumber in rad/m; 1 / Q must be positive.
[[nodiscard]] SurfaceCompliance surface_compliance(const LayeredModel& model, double inverse_quality, double frequency,
                                                   double wavenumber);

}  // namespace stratawave::detail
