// Compiled once for each instruction set, hence Highway's alternating include guard.
#if defined(STRATAWAVE_WAVEFIELD_SH) == defined(HWY_TARGET_TOGGLE)
#ifdef STRATAWAVE_WAVEFIELD_SH
#undef STRATAWAVE_WAVEFIELD_SH
#else
#define STRATAWAVE_WAVEFIELD_SH
#endif

#include <span>

#include "stratawave/wavefield/detail/slopes_inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE::waves {

/// In a layer the motion is v = a exp(-nu z) + b exp(-nu (h - z)).
struct ShLayer {
  Complex rate;        ///< nu
  Complex decay;       ///< exp(-nu h)
  Complex sum;         ///< Of nu and the impedance below.
  Complex difference;  ///< Over the sum, it is b over a exp(-nu h).
};

/// Fills the layers from the last up, and returns the transverse compliance.
HWY_INLINE Complex carry_sh_up(std::span<const KernelLayer> layers, const Batch& batch, ShLayer* states) {
  const Real k = batch.k;
  for (std::size_t i = 0; i < layers.size(); ++i)
    states[i].rate = sqrt(batch.per_square(-layers[i].inertia) + splat(layers[i].c66) * k * k);
  for (std::size_t i = 0; i + 1 < layers.size(); ++i)
    states[i].decay = decay(batch.thickness_of(layers[i]) * states[i].rate);
  ShLayer& last = states[layers.size() - 1];
  last.decay = last.difference = zero();
  last.sum = last.rate;
  // Minus traction over motion, in the modulus of the layer.
  Complex impedance = last.rate;
  for (std::size_t i = layers.size() - 1; i-- > 0;) {
    ShLayer& state = states[i];
    const Complex below = impedance * splat(layers[i].from_below);
    const Complex sum = state.sum = state.rate + below;
    state.difference = state.rate - below;
    const Complex echo = state.difference * squared(state.decay);
    impedance = state.rate * (sum - echo) * inverse(sum + echo);
  }
  return inverse(impedance * splat(layers.front().modulus));
}

/// Follows the motion of a unit load down from the surface, and adds each layer's share of the derivatives.
HWY_INLINE void add_sh_slopes(const KernelJob& job, std::size_t count, const Batch& batch, const ShLayer* states,
                              Complex motion, const Columns& columns) {
  for (std::size_t i = 0; i < count; ++i) {
    const KernelLayer& layer = job.layers[i];
    const Real thickness = batch.thickness_of(layer);
    const auto& [rate, decayed, sum, difference] = states[i];
    const Complex reflection = difference * inverse(sum);
    const Complex down = motion * inverse(reflection * decayed * decayed + splat(1.0));
    const Complex arriving = down * decayed;
    const Complex up = reflection * arriving;
    motion = arriving + up;

    const Complex own = 0.5 * (mul_add(down, down, up * up) * (-(decayed * decayed) + splat(1.0)) * inverse(rate));
    const Complex crossed = 2.0 * (arriving * up);
    const Complex squared_motion = own + thickness * crossed;
    const Complex horizontal = (batch.k * batch.k) * squared_motion;
    const Complex vertical = rate * rate * (own - thickness * crossed);
    const LayerGradient gradient{splat(-layer.loss) * horizontal, splat(-layer.loss) * vertical,
                                 batch.per_square(job.omega_squared) * squared_motion,
                                 splat(-layer.loss_slope) * (layer.c66 * horizontal + vertical),
                                 batch.unit * splat(-2.0 * layer.modulus) * (rate * rate * crossed)};
    for (const auto& [unknown, slope] : job.slopes.by_layer[i])
      columns.add(1 + unknown, gradient.along(slope, slope.elastic.stiffness.c66));
  }
}

}  // namespace stratawave::detail::HWY_NAMESPACE::waves
HWY_AFTER_NAMESPACE();

#endif
