#include "stratawave/dispersion/detail/beam.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stratawave/dispersion/beam.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t most_lanes = 16;
using Floats = hn::CappedTag<float, most_lanes>;
using Vector = hn::Vec<Floats>;

/// Horner's rule, with the highest power's coefficient first.
template <typename... Rest>
HWY_INLINE Vector polynomial(Vector x, float highest, Rest... rest) {
  Vector sum = hn::Set(Floats{}, highest);
  ((sum = hn::MulAdd(sum, x, hn::Set(Floats{}, rest))), ...);
  return sum;
}

/// Phases are counted in turns, so that reducing them to one cycle is a rounding and a subtraction.
HWY_INLINE Vector beam_power(std::span<const std::complex<float>> phasors, std::span<const double> offsets,
                             Vector wavenumber, Steering steering) {
  const Floats d;
  constexpr float turn = 2 * std::numbers::pi_v<float>;
  Vector real = hn::Zero(d);
  Vector imaginary = hn::Zero(d);
  for (std::size_t j = 0; j < phasors.size(); ++j) {
    const Vector cycles = hn::Mul(wavenumber, hn::Set(d, static_cast<float>(offsets[j])));
    Vector phase = hn::Sub(cycles, hn::Round(cycles));
    if (steering == Steering::cylindrical) {
      phase = hn::Sub(phase, hn::Div(hn::Set(d, 1.0F), polynomial(cycles, 8 * turn * turn, 2.3F * turn)));
      phase = hn::Sub(phase, hn::Round(phase));
    }
    // Least-squares fits over half a turn either way, good to 6e-6.
    const Vector square = hn::Mul(phase, phase);
    const Vector sine =
        hn::Mul(phase, polynomial(square, 32.7674055F, -74.4702291F, 81.3653758F, -41.3311156F, 6.28305397F));
    const Vector cosine =
        polynomial(square, -21.070308F, 58.7900434F, -85.2715343F, 64.9286506F, -19.7389802F, 0.99999921F);
    const Vector a = hn::Set(d, phasors[j].real());
    const Vector b = hn::Set(d, phasors[j].imag());
    real = hn::Add(real, hn::NegMulAdd(b, sine, hn::Mul(a, cosine)));
    imaginary = hn::Add(imaginary, hn::MulAdd(b, cosine, hn::Mul(a, sine)));
  }
  return hn::MulAdd(real, real, hn::Mul(imaginary, imaginary));
}

void add_beam_lanes(std::span<const std::complex<float>> phasors, std::span<const double> offsets,
                    std::span<const double> wavenumbers, Steering steering, double scale, std::span<double> power) {
  const Floats d;
  // Converting a block at a time keeps the vector loads clear of the scalar stores just before them.
  std::array<float, 16 * most_lanes> block{};
  for (std::size_t first = 0; first < wavenumbers.size(); first += block.size()) {
    const std::size_t count = std::min(block.size(), wavenumbers.size() - first);
    for (std::size_t i = 0; i < count; ++i) block[i] = static_cast<float>(wavenumbers[first + i]);
    for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
      hn::StoreU(beam_power(phasors, offsets, hn::LoadU(d, &block[i]), steering), d, &block[i]);
    }
    for (std::size_t i = 0; i < count; ++i) power[first + i] += scale * block[i];
  }
}

}  // namespace stratawave::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace stratawave::detail {

HWY_EXPORT(add_beam_lanes);

double steering_phase(double wavenumber, double offset, Steering steering) {
  const double x = 2 * std::numbers::pi * wavenumber * offset;
  return steering == Steering::cylindrical ? x - 1 / (8 * x + 2.3) : x;
}

void add_beam_power(std::span<const std::complex<float>> phasors, std::span<const double> offsets,
                    std::span<const double> wavenumbers, Steering steering, double scale, std::span<double> power) {
  HWY_DYNAMIC_DISPATCH(add_beam_lanes)(phasors, offsets, wavenumbers, steering, scale, power);
}

void add_beam_power_reference(std::span<const std::complex<float>> phasors, std::span<const double> offsets,
                              std::span<const double> wavenumbers, Steering steering, double scale,
                              std::span<double> power) {
  for (std::size_t i = 0; i < wavenumbers.size(); ++i) {
    std::complex<double> sum;
    for (std::size_t j = 0; j < phasors.size(); ++j) {
      sum += std::complex<double>(phasors[j]) * std::polar(1.0, steering_phase(wavenumbers[i], offsets[j], steering));
    }
    power[i] += scale * std::norm(sum);
  }
}

}  // namespace stratawave::detail
#endif
