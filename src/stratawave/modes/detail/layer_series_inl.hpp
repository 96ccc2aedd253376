// Compiled once for each instruction set, hence Highway's alternating include guard.
#if defined(STRATAWAVE_MODES_LAYER_SERIES) == defined(HWY_TARGET_TOGGLE)
#ifdef STRATAWAVE_MODES_LAYER_SERIES
#undef STRATAWAVE_MODES_LAYER_SERIES
#else
#define STRATAWAVE_MODES_LAYER_SERIES
#endif

#include "stratawave/modes/detail/lanes_inl.hpp"

// What the Love and Rayleigh equations share. A layer's propagator is summed as a power series for a thin slice, which
// is then doubled up to the full thickness. This needs no square root of a vertical wavenumber, so one branch-free
// formula serves real, imaginary, complex, zero and coinciding wavenumbers; and each doubling is a step of the
// Wittrick-Williams count of the modes of the layer with both faces clamped.

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE {

/// See Trial.
struct Evaluation {
  Lanes count;
  Lanes secular;
  Lanes numerator;
};

/// The largest squared phase across a slice. Below pi^2 a clamped slice has no mode, and the series err by 1e-12.
inline constexpr double slice_phase_squared = 9.0;
inline constexpr int series_terms = 12;

inline constexpr auto inverse_factorials = [] {
  std::array<double, 2 * series_terms + 1> values{1.0};
  for (std::size_t n = 1; n < values.size(); ++n) values[n] = values[n - 1] / static_cast<double>(n);
  return values;
}();

/// A slice grows by at most e^3, so a layer cannot overflow within this many doublings; later ones are rescaled.
inline constexpr int safe_doublings = 4;

/// Whether the motion has grown or shrunk so far that it must be rescaled before the next layer.
HWY_INLINE bool needs_rescaling(Lanes size) { return any((size > 1e60) | (size < 1e-60)); }

/// Growth only smooths the secular function, so over hundreds of layers it may be cut off to keep it in range.
HWY_INLINE Lanes bounded_growth(Lanes growth) { return min(max(growth, 1e-100), 1e100); }

struct Slicing {
  int doublings = 0;
  double fraction = 1.0;  ///< 2^-doublings
};

/// Halves a layer until `measure`, which falls by `fall` at each halving, is within `bound` in every lane.
HWY_INLINE Slicing slice(Lanes measure, double bound, double fall) {
  Slicing slicing;
  for (; any(measure > bound); bound *= fall) {
    ++slicing.doublings;
    slicing.fraction *= 0.5;
  }
  return slicing;
}

}  // namespace stratawave::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
