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
// In a layer, each of the two waves has a part that decays from the top and a part that decays from the bottom:
//
//     u = sum of U P(z),   w = sum of W Q(z),   P, Q = a exp(-nu z) +- b exp(-nu (h - z)).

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

HWY_INLINE Square inverse(const Square& m) {
  const Complex scale = inverse(mul_sub(m.b, m.c, m.a * m.d));
  return {m.d * scale, -(m.b * scale), -(m.c * scale), m.a * scale};
}

/// Each pair has one number for each wave.
struct PsvLayer {
  Pair rate;          ///< nu
  Pair decay;         ///< exp(-nu h)
  Pair horizontal;    ///< U
  Pair vertical;      ///< W
  Pair shear;         ///< k W - nu U, the shear strain.
  Square reflection;  ///< b from a exp(-nu h)
  Square amplitudes;  ///< a from the motion at the top.
};

/// The terms of a layer's two equations of motion.
struct WaveTerms {
  Complex axial;
  Complex shear;
  Real coupling;
};

HWY_INLINE WaveTerms terms_of(const KernelLayer& layer, Real k) {
  return {splat(layer.inertia) - splat(layer.c11) * k * k, splat(layer.inertia) - k * k, splat(layer.c13 + 1.0) * k};
}

HWY_INLINE Pair squared_rates_in(const KernelLayer& layer, Real k) {
  const auto [axial, shear, coupling] = terms_of(layer, k);
  const Complex linear = layer.c33 * axial + shear + coupling * coupling;
  const Complex root = sqrt(mul_sub(4.0 * layer.c33 * axial, shear, linear * linear));
  return {0.5 / layer.c33 * (root - linear), -0.5 / layer.c33 * (root + linear)};
}

HWY_INLINE void polarise(const KernelLayer& layer, Real k, Complex Pair::* wave, PsvLayer& state) {
  const auto [axial, shear, coupling] = terms_of(layer, k);
  const Complex squared_rate = state.rate.*wave;
  const Complex rate = state.rate.*wave = sqrt(squared_rate);
  // Either equation of motion gives the polarisation; the one with the larger terms keeps more digits.
  const Complex from_vertical = layer.c33 * squared_rate + shear;
  const Complex from_horizontal = squared_rate + axial;
  const auto use_horizontal = norm(from_horizontal) > norm(from_vertical);
  const Complex u = state.horizontal.*wave = choose(use_horizontal, coupling * rate, from_vertical);
  const Complex w = state.vertical.*wave = choose(use_horizontal, from_horizontal, -(coupling * rate));
  state.shear.*wave = mul_sub(rate, u, k * w);
}

/// The layers do not wait for each other here, as they must in the recursion. Roots and exponentials are long chains of
/// dependent steps, and in short loops the processor overlaps those of several layers.
HWY_INLINE void find_waves(std::span<const KernelLayer> layers, Real k, PsvLayer* states) {
  for (std::size_t i = 0; i < layers.size(); ++i) states[i].rate = squared_rates_in(layers[i], k);
  for (std::size_t i = 0; i < layers.size(); ++i) {
    polarise(layers[i], k, &Pair::first, states[i]);
    polarise(layers[i], k, &Pair::second, states[i]);
  }
  for (std::size_t i = 0; i + 1 < layers.size(); ++i) {
    states[i].decay = {decay(layers[i].thickness * states[i].rate.first),
                       decay(layers[i].thickness * states[i].rate.second)};
  }
  states[layers.size() - 1].decay = {zero(), zero()};
}

/// Traction over motion at the top of a layer, from that at its bottom; both in the layer's modulus.
HWY_INLINE Symmetric impedance_above(const KernelLayer& layer, Real k, const Symmetric* below, PsvLayer& state) {
  const auto& [u1, u2] = state.horizontal;
  const auto& [w1, w2] = state.vertical;
  const auto& [t1, t2] = state.shear;
  const Complex s1 = splat(-layer.c13) * k * u1 - layer.c33 * (state.rate.first * w1);
  const Complex s2 = splat(-layer.c13) * k * u2 - layer.c33 * (state.rate.second * w2);
  Square motion{u1, u2, w1, w2};
  Square traction{t1, t2, s1, s2};
  state.reflection = {zero(), zero(), zero(), zero()};
  if (below != nullptr) {
    // The upgoing waves have the motion (U, -W) and the traction (-t, s). These are the parts of the mismatch at the
    // bottom that keep their sign, and those that turn.
    const Square kept{below->first * u1, below->first * u2, mul_sub(below->mixed, u1, s1),
                      mul_sub(below->mixed, u2, s2)};
    const Square turned{mul_sub(below->mixed, w1, t1), mul_sub(below->mixed, w2, t2), below->second * w1,
                        below->second * w2};
    const Square solve =
        inverse(Square{turned.a + kept.a, turned.b + kept.b, -(kept.c + turned.c), -(kept.d + turned.d)});
    const Pair first = solve * Pair{turned.a - kept.a, kept.c - turned.c};
    const Pair second = solve * Pair{turned.b - kept.b, kept.d - turned.d};
    state.reflection = {first.first, second.first, first.second, second.second};

    const auto& [e1, e2] = state.decay;
    const Complex both = e1 * e2;
    const Pair echo1{first.first * (e1 * e1), first.second * both};
    const Pair echo2{second.first * both, second.second * (e2 * e2)};
    motion = {u1 + dot({u1, u2}, echo1), u2 + dot({u1, u2}, echo2), w1 - dot({w1, w2}, echo1),
              w2 - dot({w1, w2}, echo2)};
    traction = {t1 - dot({t1, t2}, echo1), t2 - dot({t1, t2}, echo2), s1 + dot({s1, s2}, echo1),
                s2 + dot({s1, s2}, echo2)};
  }
  const Square& m = state.amplitudes = inverse(motion);
  return {dot({traction.a, traction.b}, {m.a, m.c}), dot({traction.a, traction.b}, {m.b, m.d}),
          dot({traction.c, traction.d}, {m.b, m.d})};
}

/// Fills the layers from the last up, and returns the compliance: radial, mixed and vertical.
HWY_INLINE Symmetric carry_psv_up(std::span<const KernelLayer> layers, Real k, PsvLayer* states) {
  find_waves(layers, k, states);
  Symmetric impedance{zero(), zero(), zero()};
  for (std::size_t i = layers.size(); i-- > 0;) {
    const Complex ratio = splat(layers[i].from_below);
    const Symmetric below{ratio * impedance.first, ratio * impedance.mixed, ratio * impedance.second};
    impedance = impedance_above(layers[i], k, i + 1 < layers.size() ? &below : nullptr, states[i]);
  }
  const Complex scale = inverse(splat(layers.front().modulus) *
                                mul_sub(impedance.first, impedance.second, impedance.mixed * impedance.mixed));
  return {impedance.second * scale, -(impedance.mixed * scale), impedance.first * scale};
}

/// Over the layer, the integrals of products of two exponentials that decay from the same face, and from opposite ones.
struct Overlaps {
  Symmetric same;
  Symmetric opposite;
};

HWY_INLINE Overlaps overlaps_in(const KernelLayer& layer, const PsvLayer& state) {
  const auto& [n1, n2] = state.rate;
  const auto& [e1, e2] = state.decay;
  const Complex one = splat(std::complex(1.0));
  return {{mul_sub(e1, e1, one) * inverse(n1 + n1), mul_sub(e1, e2, one) * inverse(n1 + n2),
           mul_sub(e2, e2, one) * inverse(n2 + n2)},
          {layer.thickness * e1, (e2 - e1) * inverse(n1 - n2), layer.thickness * e2}};
}

/// Adds a layer's share of the derivatives, given the motion at its top, and returns the motion at its bottom.
HWY_INLINE Pair add_psv_slopes(const KernelJob& job, std::size_t index, Real k, const PsvLayer& state,
                               const Overlaps& overlaps, const Pair& motion, const Columns& columns) {
  const KernelLayer& layer = job.layers[index];
  const Pair a = state.amplitudes * motion;
  const Pair arriving = a * state.decay;
  const Pair b = state.reflection * arriving;

  const Pair squares = a * a + b * b;
  const Pair products = a * b;
  const Symmetric same{squares.first * overlaps.same.first,
                       dot({a.first, b.first}, {a.second, b.second}) * overlaps.same.mixed,
                       squares.second * overlaps.same.second};
  const Symmetric opposite{2.0 * products.first * overlaps.opposite.first,
                           dot({a.first, b.first}, {b.second, a.second}) * overlaps.opposite.mixed,
                           2.0 * products.second * overlaps.opposite.second};
  const Symmetric p_integrals{same.first + opposite.first, same.mixed + opposite.mixed, same.second + opposite.second};
  const Symmetric q_integrals{same.first - opposite.first, same.mixed - opposite.mixed, same.second - opposite.second};

  const Pair shortening = state.rate * state.vertical;  // -w'
  const Pair with_u = p_integrals * state.horizontal;
  const Complex u_squared = dot(state.horizontal, with_u);
  const Complex of_c11 = (k * k) * u_squared;
  const Complex of_c13 = (k + k) * dot(shortening, with_u);
  const Complex of_c33 = dot(shortening, p_integrals * shortening);
  const Complex of_c44 = dot(state.shear, q_integrals * state.shear);
  const Complex w_squared = dot(state.vertical, q_integrals * state.vertical);

  // The derivative of the energy with respect to the thickness is its Hamiltonian, which is the same at any depth.
  const Pair p = arriving + b;
  const Pair q = arriving - b;
  const Complex u = dot(state.horizontal, p);
  const Complex w = dot(state.vertical, q);
  const Complex squeeze = dot(shortening, p);
  const Complex strain = dot(state.shear, q);
  const Complex hamiltonian = splat(layer.c11) * k * k * (u * u) - splat(layer.inertia) * mul_add(u, u, w * w) -
                              layer.c33 * (squeeze * squeeze) + strain * ((k + k) * w - strain);

  const Complex loss = splat(-layer.loss);
  const LayerGradient gradient{
      loss * of_c11, loss * of_c44, splat(job.omega_squared) * (u_squared + w_squared),
      splat(-layer.loss_slope) * (layer.c11 * of_c11 + layer.c13 * of_c13 + layer.c33 * of_c33 + of_c44),
      splat(-layer.modulus) * hamiltonian};
  const Complex by_c13 = loss * of_c13;
  const Complex by_c33 = loss * of_c33;
  for (const auto& [unknown, slope] : job.slopes.by_layer[index]) {
    const VtiStiffness& change = slope.elastic.stiffness;
    columns.add(1 + unknown, gradient.along(slope, change.c11) + change.c13 * by_c13 + change.c33 * by_c33);
  }
  return {u, w};
}

}  // namespace stratawave::detail::HWY_NAMESPACE::waves
HWY_AFTER_NAMESPACE();

#endif
