#pragma once

#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/passive/detail/coherency.hpp"

namespace stratawave::detail {

struct WaveShare {
  double explained = 0.0;      ///< Of the squared coherency between different sensors.
  double own_power = 0.0;      ///< The share of the fitted power that is not the other wave's.
  std::size_t directions = 0;  ///< Those that carry any.
};

/// Sets plane waves against the coherency of an array. On vertical components they are Rayleigh waves; on horizontal
/// ones, Love waves.
class PlaneWaves {
 public:
  /// Neighbouring directions differ little in phase up to `largest_wavenumber`, rad/m.
  PlaneWaves(std::span<const NoiseSensor> sensors, bool straight, double largest_wavenumber);

  /// The best that waves of one wavenumber from all directions can do, with no power below zero. On horizontal
  /// components, Rayleigh waves of the other wavenumber take part. A straight array cannot tell a slow wave from the
  /// side from a fast one along it, so there the noise comes along the line, or evenly from one half of the horizon.
  [[nodiscard]] WaveShare fit(const Coherency& coherency, double wavenumber, std::optional<double> rayleigh = {}) const;

  /// The wavenumber among these at which the high-resolution beam of Capon (1969) is strongest.
  [[nodiscard]] double capon_peak(const Coherency& coherency, std::span<const double> wavenumbers) const;

 private:
  /// The motion of each channel in one wave is its sensor's phase times the polarisation.
  struct Steering {
    std::vector<double> cosines;
    std::vector<double> sines;
    std::array<double, 2> polarisation{1.0, 0.0};
  };

  void add_ring(double wavenumber, std::optional<double> turn, std::vector<Steering>& waves) const;

  std::vector<double> azimuths_;
  Matrix distances_;  ///< Of each sensor along each direction, m.
  Matrix mixtures_;   ///< For a straight array: the power of each direction in each kind of noise.
};

}  // namespace stratawave::detail
