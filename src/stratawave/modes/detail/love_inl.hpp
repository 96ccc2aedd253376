// Compiled once for each instruction set, hence Highway's alternating include guard.
#if defined(STRATAWAVE_MODES_LOVE) == defined(HWY_TARGET_TOGGLE)
#ifdef STRATAWAVE_MODES_LOVE
#undef STRATAWAVE_MODES_LOVE
#else
#define STRATAWAVE_MODES_LOVE
#endif

#include "stratawave/modes/detail/layer_series_inl.hpp"
#include "stratawave/modes/detail/medium.hpp"

// With depth in units of 1 / k, displacement V and traction T obey V' = T / L and T' = (N - rho c^2) V.

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE {

/// cosh(nu h), sinh(nu h) / nu and 1, all times one positive factor.
struct LovePropagator {
  Lanes cosh;
  Lanes sinh;
  Lanes unit;
  Lanes clamped_modes;
};

HWY_INLINE LovePropagator love_propagator(Lanes nu_squared, Lanes thickness) {
  const Lanes whole_phase_squared = nu_squared * thickness * thickness;
  const Slicing slicing = slice(abs(whole_phase_squared), slice_phase_squared, 4.0);
  const Lanes phase_squared = whole_phase_squared * (slicing.fraction * slicing.fraction);
  Lanes cosh = inverse_factorials[2 * series_terms - 2];
  Lanes sinh = inverse_factorials[2 * series_terms - 1];
#pragma GCC unroll 16
  for (int power = 2 * series_terms - 4; power >= 0; power -= 2) {
    cosh = cosh * phase_squared + inverse_factorials[power];
    sinh = sinh * phase_squared + inverse_factorials[power + 1];
  }
  sinh = sinh * (thickness * slicing.fraction);

  Lanes unit = 1.0;
  Lanes clamped_modes = 0.0;
  for (int doubling = 0; doubling < slicing.doublings; ++doubling) {
    if (doubling >= safe_doublings) {
      const Lanes scale = 1.0 / max(cosh, unit);
      cosh = cosh * scale;
      sinh = sinh * scale;
      unit = unit * scale;
    }
    clamped_modes = tally(clamped_modes + clamped_modes, (cosh < 0.0) ^ (sinh < 0.0));
    const Lanes twice_cosh = cosh + cosh;
    unit = unit * unit;
    sinh = twice_cosh * sinh;
    cosh = twice_cosh * cosh - unit;
  }
  return {cosh, sinh, unit, clamped_modes};
}

/// Carries the wave that dies away in the half-space up to the surface, where a mode has no traction.
HWY_INLINE Evaluation evaluate_love(const Medium& medium, Lanes angular_frequency, Lanes velocity) {
  const Lanes wavenumber = angular_frequency / velocity;
  const Lanes velocity_squared = velocity * velocity;
  const MediumLayer& half_space = medium.layers.front();
  Lanes displacement = 1.0;
  Lanes load = sqrt(max(half_space.shear * (half_space.lateral - half_space.density * velocity_squared), 0.0));  // -T
  Lanes growth = 1.0;
  Lanes count = 0.0;
  for (const MediumLayer& layer : std::span(medium.layers).subspan(1)) {
    const Lanes restoring = layer.lateral - layer.density * velocity_squared;
    const LovePropagator across = love_propagator(restoring * layer.shear_compliance, wavenumber * layer.thickness);
    const Lanes above = across.cosh * displacement + across.sinh * layer.shear_compliance * load;
    load = across.cosh * load + across.sinh * restoring * displacement;
    count = tally(count + across.clamped_modes, (above < 0.0) ^ (displacement < 0.0) ^ (across.sinh < 0.0));
    displacement = above;
    growth = growth * max(across.cosh, across.unit);
    if (const Lanes size = abs(displacement) + abs(load); needs_rescaling(size)) {
      const Lanes scale = 1.0 / max(size, 1e-150);
      displacement = displacement * scale;
      load = load * scale;
      growth = bounded_growth(growth * scale);
    }
  }
  // Without the exponential growth the secular function is close to linear near a root.
  const Lanes scale = 1.0 / growth;
  return {tally(count, (load < 0.0) ^ (displacement < 0.0)), load * scale, displacement * scale};
}

}  // namespace stratawave::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
