#include "stratawave/inversion/detail/wavefield.hpp"

#include <cmath>
#include <numbers>

namespace stratawave::detail {
namespace {

using Complex = std::complex<double>;

/// Rows are the horizontal and vertical components, or the two waves.
struct Matrix {
  Complex a, b, c, d;

  Matrix operator+(const Matrix& o) const { return {a + o.a, b + o.b, c + o.c, d + o.d}; }
  Matrix operator-(const Matrix& o) const { return {a - o.a, b - o.b, c - o.c, d - o.d}; }
  Matrix operator*(const Matrix& o) const {
    return {a * o.a + b * o.c, a * o.b + b * o.d, c * o.a + d * o.c, c * o.b + d * o.d};
  }
  [[nodiscard]] Matrix inverse() const {
    const Complex scale = 1.0 / (a * d - b * c);
    return {d * scale, -b * scale, -c * scale, a * scale};
  }
};

/// The waves of a layer that die away downwards, as exp(-rate z).
struct Waves {
  Complex first_rate, second_rate, love_rate;
  Matrix motion;
  Matrix traction;
};

/// With the horizontal motion a quarter cycle ahead, all coefficients are real but for the inertia, into which the
/// damping has been divided.
Waves waves_in(const VtiStiffness& s, Complex inertia, double k) {
  const Complex axial = inertia - s.c11 * k * k;
  const Complex shear = inertia - s.c44 * k * k;
  const double coupling = k * (s.c13 + s.c44);
  const Complex linear = s.c33 * axial + s.c44 * shear + coupling * coupling;
  const Complex root = std::sqrt(linear * linear - 4.0 * s.c44 * s.c33 * axial * shear);
  const double scale = 0.5 / (s.c44 * s.c33);
  Waves waves{std::sqrt((root - linear) * scale), std::sqrt(-(root + linear) * scale),
              std::sqrt((s.c66 * k * k - inertia) / s.c44)};
  // Either equation of motion gives the polarisation; the one with the larger terms keeps more digits.
  const auto polarisation = [&](Complex rate) {
    const Complex horizontal = s.c33 * rate * rate + shear;
    const Complex vertical = s.c44 * rate * rate + axial;
    return std::norm(vertical) > std::norm(horizontal) ? std::pair(coupling * rate, vertical)
                                                       : std::pair(horizontal, -coupling * rate);
  };
  const auto [u1, w1] = polarisation(waves.first_rate);
  const auto [u2, w2] = polarisation(waves.second_rate);
  waves.motion = {u1, u2, w1, w2};
  waves.traction = {s.c44 * (k * w1 - waves.first_rate * u1), s.c44 * (k * w2 - waves.second_rate * u2),
                    -s.c13 * k * u1 - s.c33 * waves.first_rate * w1, -s.c13 * k * u2 - s.c33 * waves.second_rate * w2};
  return waves;
}

/// Traction over motion at the top of a layer, from that at its bottom.
Matrix impedance_above(const Waves& down, double thickness, const Matrix& below) {
  const Matrix up_motion{down.motion.a, down.motion.b, -down.motion.c, -down.motion.d};
  const Matrix up_traction{-down.traction.a, -down.traction.b, down.traction.c, down.traction.d};
  const Matrix bottom = (below * up_motion - up_traction).inverse() * (down.traction - below * down.motion);
  const Complex first = std::exp(-down.first_rate * thickness);
  const Complex second = std::exp(-down.second_rate * thickness);
  const Matrix top{bottom.a * first * first, bottom.b * first * second, bottom.c * first * second,
                   bottom.d * second * second};
  return (down.traction + up_traction * top) * (down.motion + up_motion * top).inverse();
}

/// The first layer below which nothing comes back to the surface, because even shear waves have died away.
std::size_t last_felt_layer(const LayeredModel& model, double angular_frequency, double k) {
  constexpr double most_decay = 6.0;
  double decay = 0.0;
  std::size_t index = 0;
  for (; index + 1 < model.size(); ++index) {
    const ElasticLayer& layer = model[index];
    const double squared = k * k - layer.density * angular_frequency * angular_frequency / layer.stiffness.c44;
    decay += squared > 0.0 ? layer.thickness * std::sqrt(squared) : 0.0;
    if (decay > most_decay) break;
  }
  return index;
}

}  // namespace

SurfaceCompliance surface_compliance(const LayeredModel& model, double inverse_quality, double frequency,
                                     double wavenumber) {
  const double omega = 2.0 * std::numbers::pi * frequency;
  const Complex softening = 1.0 / Complex(1.0, inverse_quality);
  const std::size_t last = last_felt_layer(model, omega, wavenumber);
  Matrix impedance;
  Complex love_impedance;
  for (std::size_t index = last + 1; index-- > 0;) {
    const ElasticLayer& layer = model[index];
    const Waves waves = waves_in(layer.stiffness, layer.density * omega * omega * softening, wavenumber);
    const Complex own = layer.stiffness.c44 * waves.love_rate;
    if (index == last) {
      impedance = waves.traction * waves.motion.inverse();
      love_impedance = own;
      continue;
    }
    impedance = impedance_above(waves, layer.thickness, impedance);
    const Complex echo = (own - love_impedance) * std::exp(-2.0 * waves.love_rate * layer.thickness);
    love_impedance = own * (own + love_impedance - echo) / (own + love_impedance + echo);
  }
  const Matrix compliance = impedance.inverse();
  return {-compliance.d * softening, -compliance.a * softening, softening / love_impedance};
}

}  // namespace stratawave::detail
