// Compiled once for each instruction set, hence Highway's alternating include guard.
#if defined(STRATAWAVE_MODES_RAYLEIGH) == defined(HWY_TARGET_TOGGLE)
#ifdef STRATAWAVE_MODES_RAYLEIGH
#undef STRATAWAVE_MODES_RAYLEIGH
#else
#define STRATAWAVE_MODES_RAYLEIGH
#endif

#include "stratawave/modes/detail/layer_series_inl.hpp"
#include "stratawave/modes/detail/medium.hpp"

// With depth in units of 1 / k, the displacements U, W and tractions X, Z (horizontal, vertical) obey
//
//   U' = W + X / L          X' = (A - F^2 / C - rho c^2) U + (F / C) Z
//   W' = Z / C - (F / C) U  Z' = -rho c^2 W - X.
//
// The two waves that die away in the half-space are carried up as their 2 x 2 minors (Dunkin 1965), which lose no
// digits in thick layers. The minors fall into an even set e = (UW, UX, XZ) and an odd set o = (UZ, WX), with e' = B o
// and o' = D e. So o'' = M o with the 2 x 2 matrix M = D B, whose eigenvalues are (nu_1 +- nu_2)^2. M is a multiple of
// the identity plus an off-diagonal part J, and so is every function of M.

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE {

struct Minors {
  Lanes uw, ux, xz;
  Lanes uz, wx;
};

/// A vector on which M acts, such as (UZ, WX).
struct OddPair {
  Lanes uz, wx;
};

/// The matrix `diagonal` I + `cross` J.
struct LayerFunction {
  Lanes diagonal, cross;
};

/// The entries of B, D and M that depend on the trial velocity.
struct RayleighSystem {
  Lanes restoring;         ///< A - F^2 / C - rho c^2
  Lanes vertical_inertia;  ///< rho c^2, plus L times the slack.
  Lanes diagonal;          ///< Of M: nu_1^2 + nu_2^2.
  Lanes upper, lower;      ///< The entries of J.
  Lanes cross_squared;     ///< J^2 = 4 nu_1^2 nu_2^2
};

/// cosh(h sqrt M), sinh(h sqrt M) / sqrt M, (cosh(h sqrt M) - 1) / M and 1, all times one positive factor.
struct RayleighPropagator {
  LayerFunction cosh, sinh, versine;
  Lanes unit;
  Lanes clamped_modes;
};

HWY_INLINE RayleighSystem rayleigh_system(const MediumLayer& layer, Lanes velocity_squared, Lanes slack) {
  const Lanes inertia = layer.density * velocity_squared;
  const Lanes restoring = layer.lateral - inertia;
  const Lanes vertical_inertia = inertia + layer.shear * slack;
  const Lanes diagonal =
      restoring * layer.shear_compliance - 2.0 * layer.coupling - vertical_inertia * layer.axial_compliance;
  const Lanes upper = vertical_inertia * (2.0 * layer.shear_compliance) - 2.0;
  const Lanes lower = restoring * (-2.0 * layer.axial_compliance) - 2.0 * layer.coupling * layer.coupling;
  return {restoring, vertical_inertia, diagonal, upper, lower, upper * lower};
}

HWY_INLINE LayerFunction product(const RayleighSystem& system, LayerFunction a, LayerFunction b) {
  return {a.diagonal * b.diagonal + system.cross_squared * a.cross * b.cross,
          a.diagonal * b.cross + a.cross * b.diagonal};
}

HWY_INLINE LayerFunction scaled(LayerFunction a, Lanes factor) { return {a.diagonal * factor, a.cross * factor}; }

/// The sum of y^n / (2n + offset)! for a 2 x 2 matrix y, by Clenshaw's recurrence on y^2 = trace y - determinant.
template <int Offset>
HWY_INLINE LayerFunction power_series(LayerFunction y, Lanes trace, Lanes determinant) {
  Lanes later = 0.0;
  Lanes current = inverse_factorials[2 * (series_terms - 2) + Offset];
#pragma GCC unroll 16
  for (int term = series_terms - 3; term >= 1; --term) {
    const Lanes next = trace * current + (inverse_factorials[2 * term + Offset] - determinant * later);
    later = current;
    current = next;
  }
  return {current * y.diagonal + (inverse_factorials[Offset] - determinant * later), current * y.cross};
}

/// The diagonal of the dynamic stiffness at one face of a layer whose other face is clamped, times `determinant`.
HWY_INLINE Lanes horizontal_stiffness(const MediumLayer& layer, const RayleighSystem& system, LayerFunction sinh) {
  return layer.axial_compliance * sinh.diagonal - layer.shear_compliance * system.lower * sinh.cross;
}
HWY_INLINE Lanes vertical_stiffness(const MediumLayer& layer, const RayleighSystem& system, LayerFunction sinh) {
  return layer.shear_compliance * sinh.diagonal - layer.axial_compliance * system.upper * sinh.cross;
}

/// Also gives the determinant of the layer with both faces clamped, which changes sign at each of its modes.
HWY_INLINE RayleighPropagator rayleigh_propagator(const MediumLayer& layer, const RayleighSystem& system,
                                                  Lanes thickness, Lanes& determinant) {
  // A slice must be thin both for the series and against the slowest wave that could resonate in it.
  const Lanes resonance = max(system.vertical_inertia * layer.most_compliance - 1.0, 0.0);
  const Lanes eigenvalue_squared = 2.0 * (system.diagonal * system.diagonal + abs(system.cross_squared));
  const Lanes thickness_squared = thickness * thickness;
  const Slicing slicing = slice(max(eigenvalue_squared, resonance * resonance) * thickness_squared * thickness_squared,
                                slice_phase_squared * slice_phase_squared, 16.0);
  const Lanes step = thickness * slicing.fraction;
  const Lanes step_squared = step * step;
  const LayerFunction y{system.diagonal * step_squared, step_squared};
  const Lanes trace = y.diagonal + y.diagonal;
  const Lanes y_determinant = y.diagonal * y.diagonal - system.cross_squared * y.cross * y.cross;
  LayerFunction sinh = scaled(power_series<1>(y, trace, y_determinant), step);
  LayerFunction versine = power_series<2>(y, trace, y_determinant);
  LayerFunction cosh = product(system, y, versine);
  cosh.diagonal = cosh.diagonal + 1.0;
  versine = scaled(versine, step_squared);

  Lanes unit = 1.0;
  Lanes clamped_modes = 0.0;
  determinant = 2.0 * layer.axial_compliance * layer.shear_compliance * versine.diagonal -
                (layer.axial_compliance * layer.axial_compliance * system.upper +
                 layer.shear_compliance * layer.shear_compliance * system.lower) *
                    versine.cross;
  for (int doubling = 0; doubling < slicing.doublings; ++doubling) {
    if (doubling >= safe_doublings) {
      const Lanes scale = 1.0 / (abs(cosh.diagonal) + abs(cosh.cross) + unit);
      cosh = scaled(cosh, scale);
      sinh = scaled(sinh, scale);
      unit = unit * scale;
    }
    // By symmetry the stiffness at the joint of two equal slices is diagonal.
    const Lanes horizontal = horizontal_stiffness(layer, system, sinh);
    const Lanes vertical = vertical_stiffness(layer, system, sinh);
    const Flags reversed = determinant < 0.0;
    clamped_modes =
        tally(tally(clamped_modes + clamped_modes, (horizontal < 0.0) ^ reversed), (vertical < 0.0) ^ reversed);
    determinant = 4.0 * horizontal * vertical;

    if (doubling + 1 == slicing.doublings) versine = product(system, scaled(sinh, 2.0), sinh);
    const LayerFunction twice_cosh = scaled(cosh, 2.0);
    unit = unit * unit;
    sinh = product(system, twice_cosh, sinh);
    cosh = product(system, twice_cosh, cosh);
    cosh.diagonal = cosh.diagonal - unit;
  }
  return {cosh, sinh, versine, unit, clamped_modes};
}

/// a v - b w
HWY_INLINE OddPair combine(const RayleighSystem& system, LayerFunction a, OddPair v, LayerFunction b, OddPair w) {
  return {a.diagonal * v.uz - b.diagonal * w.uz + system.upper * (a.cross * v.wx - b.cross * w.wx),
          a.diagonal * v.wx - b.diagonal * w.wx + system.lower * (a.cross * v.uz - b.cross * w.uz)};
}

/// The minors at the top of a layer from those at its base.
HWY_INLINE Minors carry_up(const MediumLayer& layer, const RayleighSystem& system, const RayleighPropagator& across,
                           const Minors& base) {
  const OddPair odd{base.uz, base.wx};
  const OddPair slope{layer.shear_compliance * base.xz - 2.0 * base.ux - system.vertical_inertia * base.uw,
                      -2.0 * layer.coupling * base.ux - layer.axial_compliance * base.xz - system.restoring * base.uw};
  const OddPair top = combine(system, across.cosh, odd, across.sinh, slope);
  const OddPair integral = combine(system, across.versine, slope, across.sinh, odd);
  return {across.unit * base.uw + layer.axial_compliance * integral.uz - layer.shear_compliance * integral.wx,
          across.unit * base.ux + layer.coupling * integral.uz + integral.wx,
          across.unit * base.xz + system.restoring * integral.uz + system.vertical_inertia * integral.wx, top.uz,
          top.wx};
}

/// Adds the number of negative eigenvalues of a symmetric 2 x 2 matrix.
HWY_INLINE Lanes tally_eigenvalues(Lanes count, Flags negative_determinant, Flags negative_first_entry) {
  return choose(negative_determinant, count + 1.0, choose(negative_first_entry, count + 2.0, count));
}

/// Carries the minors from the half-space up to the surface, where a mode has XZ = 0.
///
/// The slack is 0 for the real ground. Otherwise that fraction of the term L k^2 W^2 is taken out of the strain energy
/// (see clear_batch_below), and the count is also positive if the half-space then leaks.
HWY_INLINE Evaluation evaluate_rayleigh(const Medium& medium, Lanes angular_frequency, Lanes velocity, Lanes slack) {
  const Lanes wavenumber = angular_frequency / velocity;
  const Lanes velocity_squared = velocity * velocity;
  const MediumLayer& half_space = medium.layers.front();
  const RayleighSystem deep = rayleigh_system(half_space, velocity_squared, slack);
  const Lanes shear_root = sqrt(max(-deep.upper, 0.0));
  const Lanes axial_root = sqrt(max(-deep.lower, 0.0));
  const Lanes decay_squared = deep.diagonal + shear_root * axial_root;
  const Lanes decay = sqrt(max(decay_squared, 0.0));
  Minors minors{half_space.axial_compliance * shear_root + half_space.shear_compliance * axial_root,
                half_space.coupling * shear_root - axial_root,
                deep.restoring * shear_root - deep.vertical_inertia * axial_root, -decay * shear_root,
                decay * axial_root};
  Lanes count = tally(0.0, (slack > 0.0) & ((deep.upper > 0.0) | (decay_squared < 0.0)));
  Lanes growth_squared = 1.0;

  for (const MediumLayer& layer : std::span(medium.layers).subspan(1)) {
    const RayleighSystem system = rayleigh_system(layer, velocity_squared, slack);
    Lanes determinant = 0.0;
    const RayleighPropagator across = rayleigh_propagator(layer, system, wavenumber * layer.thickness, determinant);
    const Minors top = carry_up(layer, system, across, minors);

    // The pivot is the stiffness at the layer's base: that of the layer, clamped on top, plus that of the ground below.
    const Flags reversed = (determinant < 0.0) ^ (minors.uw < 0.0);
    const Lanes first_entry = horizontal_stiffness(layer, system, across.sinh) * minors.uw + determinant * minors.wx;
    count = tally_eigenvalues(count + across.clamped_modes, (top.uw < 0.0) ^ reversed, (first_entry < 0.0) ^ reversed);
    minors = top;

    const LayerFunction& cosh = across.cosh;
    growth_squared = growth_squared * 0.5 *
                     (cosh.diagonal * cosh.diagonal + abs(system.cross_squared) * cosh.cross * cosh.cross +
                      across.unit * across.unit);
    if (const Lanes size = abs(minors.uw) + abs(minors.xz); needs_rescaling(size)) {
      const Lanes scale = 1.0 / max(size, 1e-150);
      minors = {minors.uw * scale, minors.ux * scale, minors.xz * scale, minors.uz * scale, minors.wx * scale};
      growth_squared = bounded_growth(growth_squared * scale * scale);
    }
  }
  const Flags reversed = minors.uw < 0.0;
  // Without the exponential growth the secular function is close to linear near a root.
  const Lanes scale = 1.0 / sqrt(growth_squared);
  return {tally_eigenvalues(count, (minors.xz < 0.0) ^ reversed, (minors.wx < 0.0) ^ reversed), minors.xz * scale,
          minors.wx * scale};
}

}  // namespace stratawave::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
