#pragma once

#include <optional>
#include <vector>

#include "stratawave/soil/element_test.hpp"
#include "stratawave/soil/unsaturated.hpp"

namespace stratawave {

/// Kondner's (1963) hyperbola, q = eps / (1 / Ei + Rf eps / qf), cut off at qf. Stresses and moduli in Pa.
struct Hyperbola {
  double initial_modulus = 0.0;  ///< Ei
  double strength = 0.0;         ///< qf
  double failure_ratio = 0.9;    ///< Rf, which is qf over the asymptote.

  [[nodiscard]] double deviator(double strain) const;
  /// The strain at which q / qf first has this level, up to 1. Infinite at failure if Rf is 1.
  [[nodiscard]] double strain_at_level(double stress_level) const;
  /// q / eps
  [[nodiscard]] double secant_modulus(double strain) const;
  /// Ei (1 - Rf q / qf)^2, and 0 after failure.
  [[nodiscard]] double tangent_modulus(double strain) const;
};

/// Mohr-Coulomb strength whose angle falls with stress: phi = phi0 - drop log10(sigma3 / pa).
struct FrictionalStrength {
  double friction_angle_deg = 0.0;  ///< phi0
  double friction_drop_deg = 0.0;
  double cohesion = 0.0;  ///< Pa

  void validate() const;
  /// In degrees, kept within 0 to 80.
  [[nodiscard]] double angle_at(double confining_stress) const;
  /// qf = 2 (c cos(phi) + sigma3 sin(phi)) / (1 - sin(phi)), Pa, in triaxial compression.
  [[nodiscard]] double failure_deviator(double confining_stress) const;
};

/// Each gives the tangent Poisson ratio, which is kept within 0 to 0.49.
enum class VolumeLaw {
  kulhawy_duncan,  ///< (G - F log10(sigma3 / pa)) / (1 - D eps1)^2
  herrmann,        ///< (1 - Et / (3 B)) / 2 with a constant B.
  duncan1980,      ///< The same with B from the state surface.
};

struct VolumeChange {
  VolumeLaw law = VolumeLaw::duncan1980;
  double poisson_g = 0.0;
  double poisson_f = 0.0;
  double poisson_d = 0.0;
  double bulk_modulus = 0.0;  ///< Herrmann's B, Pa.
  StateSurface surface;
};

/// The hyperbolic model of Duncan and Chang (1970), for compression at constant cell pressure up to the peak. It
/// neither softens nor dilates. Under suction the confining stress is the net stress.
struct DuncanChang {
  double modulus_number = 0.0;    ///< K in Ei = K pa (sigma3 / pa)^n.
  double modulus_exponent = 0.0;  ///< n
  double failure_ratio = 0.9;
  FrictionalStrength strength;
  std::optional<double> unloading_modulus_number;  ///< Kur, in place of K for unloading and reloading.
  std::optional<VolumeChange> volume;
  double suction_stiffening = 0.0;  ///< What Ei and Eur gain for each unit of suction.
  std::optional<SuctionStrength> suction_strength;

  void validate() const;
  [[nodiscard]] Hyperbola hyperbola(double confining_stress, double suction = 0.0) const;
  /// Eur, Pa; needs Kur.
  [[nodiscard]] double unloading_modulus(double confining_stress, double suction = 0.0) const;
};

struct HyperbolicLoading {
  double confining_stress = 0.0;
  double suction = 0.0;
  std::vector<double> unload_at;  ///< The axial strains at which the soil is unloaded and reloaded.
  double unload_to = 0.0;         ///< The deviator at the foot of each loop.
};

/// A drained compression test. The volumetric strain, the integral of (1 - 2 nu_t) d(eps1), has its own error control.
/// Without a last strain the test goes on to failure, but to at least 20% and at most 100%.
[[nodiscard]] ElementTest simulate_duncan_chang(const DuncanChang& soil, const HyperbolicLoading& loading,
                                                const StrainSteps& steps = {});

/// The states of first loading at these axial strains.
[[nodiscard]] std::vector<ElementState> duncan_chang_states(const DuncanChang& soil, double confining_stress,
                                                            const std::vector<double>& axial_strains);

}  // namespace stratawave
