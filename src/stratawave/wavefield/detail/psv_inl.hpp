// Compiled once for each instruction set, hence Highway's alternating include guard.
#if defined(STRATAWAVE_WAVEFIELD_PSV) == defined(HWY_TARGET_TOGGLE)
#ifdef STRATAWAVE_WAVEFIELD_PSV
#undef STRATAWAVE_WAVEFIELD_PSV
#else
#define STRATAWAVE_WAVEFIELD_PSV
#endif

#include <span>

#include "stratawave/wavefield/detail/slopes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE::waves {

// The horizontal motion u is taken a quarter cycle ahead of the vertical motion w. The tractions are then
// c44 (u' + k w) and c33 w' - c13 k u, and the energy is the integral of
//
//     c11 k^2 u^2 - 2 c13 k u w' + c33 w'^2 + c44 (u' + k w)^2 - rho omega^2 (u^2 + w^2).
//
// The P and S waves that decay downwards are kept together, as the motion E(z) x = exp(-N z) x. Taken apart they would
// cancel where their rates of decay coincide, as at high wavenumbers. With the moduli over c44 and the inertia I,
//
//     a^2 = c33 (c11 k^2 - I),   b^2 = k^2 - I,   g = (c13 + 1) k,   p = a / (a + b),   q = b / (a + b).
//
// The two rates are (S +- D) / 2, with c33 S^2 = (a + b)^2 - g^2 and c33 D^2 = (a - b)^2 - g^2, and
//
//     N = | S p          g q |        Y = | S p       g q - k |
//         | -g p / c33   S q |            | g q - k   c33 S q |
//
// Y is minus the traction over the motion. Waves that decay upwards are the mirror image, in which w changes its sign.

struct Pair {
  Complex first;
  Complex second;
};

/// By rows.
struct Square {
  Complex a, b, c, d;
};

struct Symmetric {
  Complex first, mixed, second;
};

HWY_INLINE Complex dot(const Pair& x, const Pair& y) { return mul_add(x.first, y.first, x.second * y.second); }
HWY_INLINE Pair operator*(const Pair& x, const Pair& y) { return {x.first * y.first, x.second * y.second}; }
HWY_INLINE Pair operator+(const Pair& x, const Pair& y) { return {x.first + y.first, x.second + y.second}; }
HWY_INLINE Pair operator-(const Pair& x, const Pair& y) { return {x.first - y.first, x.second - y.second}; }
HWY_INLINE Pair operator*(const Square& m, const Pair& x) { return {dot({m.a, m.b}, x), dot({m.c, m.d}, x)}; }
HWY_INLINE Pair operator*(const Symmetric& m, const Pair& x) { return Square{m.first, m.mixed, m.mixed, m.second} * x; }

HWY_INLINE Symmetric operator+(const Symmetric& m, const Symmetric& n) {
  return {m.first + n.first, m.mixed + n.mixed, m.second + n.second};
}

HWY_INLINE Symmetric operator-(const Symmetric& m, const Symmetric& n) {
  return {m.first - n.first, m.mixed - n.mixed, m.second - n.second};
}

HWY_INLINE Symmetric operator*(const Complex& factor, const Symmetric& m) {
  return {factor * m.first, factor * m.mixed, factor * m.second};
}

HWY_INLINE Symmetric mirrored(const Symmetric& m) { return {m.first, -m.mixed, m.second}; }

HWY_INLINE Symmetric inverse(const Symmetric& m) {
  return inverse(mul_sub(m.mixed, m.mixed, m.first * m.second)) * mirrored({m.second, m.mixed, m.first});
}

/// e m e'
HWY_INLINE Symmetric transformed(const Symmetric& m, const Square& e) {
  const Pair upper = m * Pair{e.a, e.b};
  return {dot({e.a, e.b}, upper), dot({e.c, e.d}, upper), dot({e.c, e.d}, m * Pair{e.c, e.d})};
}

struct PsvLayer {
  Complex product;         ///< a b, which is c33 times the product of the rates.
  Complex mean_rate;       ///< S / 2
  Complex half_gap;        ///< D / 2
  Square rates;            ///< N
  Symmetric own;           ///< Y
  Pair softness;           ///< The inverse of Y plus its mirror image, which is diagonal.
  Complex even;            ///< The mean of the two waves' decays over the layer,
  Complex odd;             ///< and their difference over D.
  Square decay;            ///< E(h) = even - odd (N - S / 2)
  Symmetric top;           ///< The impedance at the top, plus the mirror image of Y.
  Symmetric transmission;  ///< The inverse of the like sum at the bottom.
};

HWY_INLINE void find_product(const KernelLayer& layer, const Batch& batch, PsvLayer& state) {
  const Complex inertia = batch.per_square(-layer.inertia);
  const Real k_squared = batch.k * batch.k;
  const Complex root = sqrt(layer.c33 * (inertia + splat(layer.c11) * k_squared) * (inertia + k_squared));
  // Damping puts a and b in the first quadrant.
  state.product = choose(root.im < hn::Zero(Tag()), -root, root);
}

HWY_INLINE void find_rates(const KernelLayer& layer, const Batch& batch, PsvLayer& state) {
  const Real k = batch.k;
  const Complex inertia = batch.per_square(-layer.inertia);
  const Complex common = splat(layer.mean_by_inertia) * inertia + splat(layer.mean_by_k) * (k * k);
  const Complex across = splat(0.5 * layer.per_c33) * state.product;
  state.mean_rate = sqrt(common + across);
  state.half_gap = sqrt(common - across);

  const Complex with_a = layer.c33 * (inertia + splat(layer.c11) * (k * k)) + state.product;
  const Complex with_b = inertia + k * k + state.product;
  const Complex scale = inverse(with_a + with_b);
  const Complex p = with_a * scale;
  const Complex q = with_b * scale;
  const Complex sum = state.mean_rate + state.mean_rate;
  const Real g = splat(layer.c13 + 1.0) * k;
  const Square& n = state.rates = {sum * p, g * q, (g * splat(-layer.per_c33)) * p, sum * q};
  state.own = {n.a, n.b - k, layer.c33 * n.d};
  state.softness = {inverse(n.a + n.a), inverse(state.own.second + state.own.second)};
}

/// Under this size of x^2, where x = D h / 2, the two waves' decays are too alike to subtract. Their difference is then
/// found from tanh(x) / x = (105 + 10 x^2) / (105 + 45 x^2 + x^4), a Pade approximant.
inline constexpr double close_rates = is_reference ? 0.01 : 0.25;

HWY_INLINE Complex pade_denominator(const Complex& x_squared) {
  return x_squared * (x_squared + splat(45.0)) + splat(105.0);
}

HWY_INLINE void find_decay(Real thickness, PsvLayer& state) {
  const Complex fast = decay(thickness * (state.mean_rate + state.half_gap));
  const Complex slow = decay(thickness * (state.mean_rate - state.half_gap));
  state.even = 0.5 * (slow + fast);
  const Complex x = thickness * state.half_gap;
  const auto is_close = norm(x) < splat(close_rates);
  const Complex above = choose(is_close, state.even * (10.0 * squared(x) + splat(105.0)), 0.5 * (slow - fast));
  const Complex below = choose(is_close, pade_denominator(squared(x)), x);
  state.odd = thickness * (above * inverse(below));
  const Square& n = state.rates;
  const Complex diagonal = state.odd * (n.a - state.mean_rate);
  state.decay = {state.even - diagonal, -(state.odd * n.b), -(state.odd * n.c), state.even + diagonal};
}

/// The layers do not wait for each other here, as they must in the recursion. Roots and exponentials are long chains of
/// dependent steps, and in short loops the processor overlaps those of several layers.
HWY_INLINE void find_waves(std::span<const KernelLayer> layers, const Batch& batch, PsvLayer* states) {
  for (std::size_t i = 0; i < layers.size(); ++i) find_product(layers[i], batch, states[i]);
  for (std::size_t i = 0; i < layers.size(); ++i) find_rates(layers[i], batch, states[i]);
  for (std::size_t i = 0; i + 1 < layers.size(); ++i) find_decay(batch.thickness_of(layers[i]), states[i]);
}

/// Fills the layers from the last up, and returns the compliance: radial, mixed and vertical.
HWY_INLINE Symmetric carry_psv_up(std::span<const KernelLayer> layers, const Batch& batch, PsvLayer* states) {
  find_waves(layers, batch, states);
  PsvLayer& last = states[layers.size() - 1];
  last.even = last.odd = zero();
  last.decay = {zero(), zero(), zero(), zero()};
  last.transmission = {zero(), zero(), zero()};
  last.top = last.own + mirrored(last.own);
  // Minus traction over motion, in the modulus of the layer.
  Symmetric impedance = last.own;
  for (std::size_t i = layers.size() - 1; i-- > 0;) {
    PsvLayer& state = states[i];
    const auto& [soft_u, soft_w] = state.softness;
    const Symmetric& t = state.transmission = inverse(splat(layers[i].from_below) * impedance + mirrored(state.own));
    const Symmetric echo = transformed(mirrored({t.first - soft_u, t.mixed, t.second - soft_w}), state.decay);
    state.top = inverse(mirrored({echo.first + soft_u, echo.mixed, echo.second + soft_w}));
    impedance = state.top - mirrored(state.own);
  }
  return inverse(splat(layers.front().modulus) * impedance);
}

/// Over a layer, the integrals of even times even, even times odd and odd times odd.
struct Overlaps {
  Symmetric same;      ///< Of two motions that decay from the same face,
  Symmetric opposite;  ///< and from opposite ones.
};

HWY_INLINE Overlaps overlaps_in(const KernelLayer& layer, const Batch& batch, const PsvLayer& state) {
  const Real thickness = batch.thickness_of(layer);
  const Complex gap_squared = squared(state.half_gap);
  const Complex odd_squared = squared(state.odd);
  const Complex lost = -squared(state.even) + splat(1.0);
  const Complex per_mean = inverse(state.mean_rate);
  const Complex mixed =
      0.25 * layer.c33 * inverse(state.product) *
      mul_sub(gap_squared, odd_squared, mul_sub(state.mean_rate + state.mean_rate, state.even * state.odd, lost));
  const Complex x = thickness * state.half_gap;
  const auto is_close = norm(x) < splat(close_rates);
  const Complex whole = thickness * state.even;
  const Complex above = choose(is_close, whole * (squared(x) + splat(35.0)), whole - state.odd);
  const Complex below = choose(is_close, pade_denominator(squared(x)), squared(x));
  const Real half = splat(0.5) * thickness;
  return {{per_mean * mul_add(gap_squared, mixed, 0.5 * lost), mixed, per_mean * (mixed - 0.5 * odd_squared)},
          {0.5 * (whole + state.odd), half * state.odd, (half * thickness) * (above * inverse(below))}};
}

/// The integral of E m E' over the layer, for one kind of overlap.
HWY_INLINE Symmetric integral_of(const Symmetric& m, const Symmetric& overlap, const PsvLayer& state) {
  const Square& rates = state.rates;
  const Complex diagonal = rates.a - state.mean_rate;
  const Pair upper = m * Pair{diagonal, rates.b};
  const Pair lower = m * Pair{rates.c, -diagonal};
  const Symmetric once{upper.first + upper.first, upper.second + lower.first, lower.second + lower.second};
  const Symmetric twice{dot({diagonal, rates.b}, upper), dot({diagonal, rates.b}, lower),
                        dot({rates.c, -diagonal}, lower)};
  const auto part = [&](Complex Symmetric::* of) HWY_ATTR {
    return mul_sub(overlap.mixed, once.*of, mul_add(overlap.first, m.*of, overlap.second * twice.*of));
  };
  return {part(&Symmetric::first), part(&Symmetric::mixed), part(&Symmetric::second)};
}

/// Adds a layer's share of the derivatives, given the motion at its top, and returns the motion at its bottom.
HWY_INLINE Pair add_psv_slopes(const KernelJob& job, std::size_t index, const Batch& batch, const PsvLayer& state,
                               const Overlaps& overlaps, const Pair& motion, const Columns& columns) {
  const KernelLayer& layer = job.layers[index];
  const Real k = batch.k;
  const Pair down = state.softness * (state.top * motion);
  const Pair arriving = state.decay * down;
  const Pair load = Pair{state.own.first, state.own.second} * arriving;
  const Pair bottom = state.transmission * (load + load);
  const Pair up{bottom.first - arriving.first, arriving.second - bottom.second};

  // With P, Q = E(z) down +- E(h - z) up, the motion is u = P1 and w = Q2, and its slopes are -(N Q)1 and -(N P)2.
  const Pair squares = down * down + up * up;
  const Pair products = down * up;
  const Symmetric same = integral_of(
      {squares.first, dot({down.first, up.first}, {down.second, up.second}), squares.second}, overlaps.same, state);
  const Symmetric opposite = integral_of(
      {products.first + products.first, dot(down, {up.second, up.first}), products.second + products.second},
      overlaps.opposite, state);
  const Symmetric p_integrals = same + opposite;
  const Symmetric q_integrals = same - opposite;

  const Pair shortening{state.rates.c, state.rates.d};
  const Pair shear{state.own.first, state.own.mixed};
  const Pair with_shortening = p_integrals * shortening;
  const Complex of_c11 = (k * k) * p_integrals.first;
  const Complex of_c13 = (k + k) * with_shortening.first;
  const Complex of_c33 = dot(shortening, with_shortening);
  const Complex of_c44 = dot(shear, q_integrals * shear);

  // The derivative of the energy with respect to the thickness is its Hamiltonian, which is the same at any depth.
  const auto& [u, w] = bottom;
  const Complex squeeze = dot(shortening, arriving + up);
  const Complex strain = dot(shear, up - arriving);
  const Complex hamiltonian = splat(layer.c11) * k * k * squared(u) -
                              batch.per_square(layer.inertia) * (squared(u) + squared(w)) -
                              layer.c33 * squared(squeeze) + strain * ((k + k) * w - strain);

  const Complex loss = splat(-layer.loss);
  const LayerGradient gradient{
      loss * of_c11, loss * of_c44, batch.per_square(job.omega_squared) * (p_integrals.first + q_integrals.second),
      splat(-layer.loss_slope) * (layer.c11 * of_c11 + layer.c13 * of_c13 + layer.c33 * of_c33 + of_c44),
      batch.unit * splat(-layer.modulus) * hamiltonian};
  const Complex by_c13 = loss * of_c13;
  const Complex by_c33 = loss * of_c33;
  for (const auto& [unknown, slope] : job.slopes.by_layer[index]) {
    const VtiStiffness& change = slope.elastic.stiffness;
    columns.add(1 + unknown, gradient.along(slope, change.c11) + change.c13 * by_c13 + change.c33 * by_c33);
  }
  return bottom;
}

}  // namespace stratawave::detail::HWY_NAMESPACE::waves
HWY_AFTER_NAMESPACE();

#endif
