// Compiled once for each instruction set, hence Highway's alternating include guard.
#if defined(STRATAWAVE_WAVEFIELD_COMPLEX) == defined(HWY_TARGET_TOGGLE)
#ifdef STRATAWAVE_WAVEFIELD_COMPLEX
#undef STRATAWAVE_WAVEFIELD_COMPLEX
#else
#define STRATAWAVE_WAVEFIELD_COMPLEX
#endif

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include <complex>
#include <limits>
#include <numbers>
#include <type_traits>

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE::waves {

namespace hn = hwy::HWY_NAMESPACE;

/// The scalar reference works in double precision. Vectors hold twice as many numbers in single precision.
inline constexpr bool is_reference = HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128;
using Number = std::conditional_t<is_reference, double, float>;
using Tag = hn::CappedTag<Number, 8>;
using Real = hn::Vec<Tag>;
inline constexpr std::size_t lane_count = hn::MaxLanes(Tag());

HWY_INLINE Real splat(double value) { return hn::Set(Tag(), static_cast<Number>(value)); }

/// One complex number for each of several wavenumbers.
struct alignas(sizeof(Real)) Complex {
  Real re;
  Real im;
};

HWY_INLINE Complex splat(std::complex<double> value) { return {splat(value.real()), splat(value.imag())}; }
HWY_INLINE Complex zero() { return {hn::Zero(Tag()), hn::Zero(Tag())}; }
HWY_INLINE Complex operator+(const Complex& a, const Complex& b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE Complex operator-(const Complex& a, const Complex& b) { return {a.re - b.re, a.im - b.im}; }
HWY_INLINE Complex operator+(const Complex& a, Real b) { return {a.re + b, a.im}; }
HWY_INLINE Complex operator-(const Complex& a, Real b) { return {a.re - b, a.im}; }
HWY_INLINE Complex operator-(const Complex& a) { return {hn::Neg(a.re), hn::Neg(a.im)}; }
HWY_INLINE Complex operator*(Real a, const Complex& b) { return {a * b.re, a * b.im}; }
HWY_INLINE Complex operator*(double a, const Complex& b) { return splat(a) * b; }
HWY_INLINE Complex operator*(const Complex& a, const Complex& b) {
  return {hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.im, b.re, a.re * b.im)};
}

/// a b + c
HWY_INLINE Complex mul_add(const Complex& a, const Complex& b, const Complex& c) {
  return {hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, c.re)),
          hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, c.im))};
}

/// c - a b
HWY_INLINE Complex mul_sub(const Complex& a, const Complex& b, const Complex& c) {
  return {hn::MulAdd(a.im, b.im, hn::NegMulAdd(a.re, b.re, c.re)),
          hn::NegMulAdd(a.im, b.re, hn::NegMulAdd(a.re, b.im, c.im))};
}

HWY_INLINE Complex squared(const Complex& a) { return {hn::NegMulAdd(a.im, a.im, a.re * a.re), (a.re + a.re) * a.im}; }
HWY_INLINE Real norm(const Complex& a) { return hn::MulAdd(a.re, a.re, a.im * a.im); }

HWY_INLINE Complex choose(hn::Mask<Tag> condition, const Complex& yes, const Complex& no) {
  return {hn::IfThenElse(condition, yes.re, no.re), hn::IfThenElse(condition, yes.im, no.im)};
}

HWY_INLINE Complex inverse(const Complex& a) {
  const Real scale = splat(1.0) / norm(a);
  return {a.re * scale, hn::Neg(a.im * scale)};
}

/// The root with a positive real part.
HWY_INLINE Complex sqrt(const Complex& a) {
  // The floor is for a number so small that its square is zero.
  const Real size = hn::Sqrt(hn::Max(norm(a), splat(std::numeric_limits<Number>::min())));
  const Real larger = hn::Sqrt(splat(0.5) * (size + hn::Abs(a.re)));
  const Real smaller = a.im / (larger + larger);
  return choose(a.re < hn::Zero(Tag()), {hn::Abs(smaller), hn::CopySign(larger, a.im)}, {larger, smaller});
}

/// Every other term of the series of exp(x), up to the power `Last`, given x^2. Odd ones are divided by x.
template <int Last, int Power = Last % 2>
HWY_INLINE Real alternate_terms(Real square, double factorial = 1.0) {
  if constexpr (Power == Last) {
    return splat(1.0 / factorial);
  } else {
    return hn::MulAdd(square, alternate_terms<Last, Power + 2>(square, factorial * (Power + 1) * (Power + 2)),
                      splat(1.0 / factorial));
  }
}

/// exp(-a) for a real part that is not negative. Highway's sine and cosine would each reduce the angle for themselves;
/// here one reduction serves a pair of Taylor series at a quarter of the angle.
HWY_INLINE Complex decay(const Complex& a) {
  constexpr double turn = 2.0 * std::numbers::pi;
  constexpr int last_power = is_reference ? 14 : 8;
  constexpr double most_decay = 60.0;  // Within the range of Highway's exponential.
  const Real turns = a.im * splat(1.0 / turn);
  const Real angle = splat(0.25 * turn) * (hn::Round(turns) - turns);
  const Real square = hn::Neg(angle * angle);
  const Complex quarter{alternate_terms<last_power>(square), angle * alternate_terms<last_power + 1>(square)};
  return hn::Exp(Tag(), hn::Neg(hn::Min(a.re, splat(most_decay)))) * squared(squared(quarter));
}

}  // namespace stratawave::detail::HWY_NAMESPACE::waves
HWY_AFTER_NAMESPACE();

#endif
