// Compiled once for each instruction set, hence Highway's alternating include guard.
#if defined(STRATAWAVE_WAVEFIELD_SLOPES) == defined(HWY_TARGET_TOGGLE)
#ifdef STRATAWAVE_WAVEFIELD_SLOPES
#undef STRATAWAVE_WAVEFIELD_SLOPES
#else
#define STRATAWAVE_WAVEFIELD_SLOPES
#endif

#include <array>

#include "stratawave/wavefield/detail/complex_inl.hpp"
#include "stratawave/wavefield/detail/kernel.hpp"

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE::waves {

/// One batch of wavenumbers. Each lane has its own unit of length, which keeps all terms near 1 at any scale.
struct Batch {
  Real unit;             ///< rad/m
  Real per_unit;         ///< m
  Real k;                ///< In that unit.
  Real unit_compliance;  ///< m/Pa
  std::size_t first;     ///< The index of the first wavenumber.

  [[nodiscard]] HWY_INLINE Real thickness_of(const KernelLayer& layer) const { return unit * splat(layer.thickness); }
  [[nodiscard]] HWY_INLINE Complex per_square(std::complex<double> value) const {
    return (per_unit * per_unit) * splat(value);
  }
};

/// The columns of a result that one batch fills.
struct Columns {
  DenseMatrix& parts;
  const Batch& batch;

  HWY_INLINE void add(std::size_t row, const Complex& value) const {
    add_part(parts[2 * row] + batch.first, batch.unit_compliance * value.re);
    add_part(parts[2 * row + 1] + batch.first, batch.unit_compliance * value.im);
  }

  HWY_INLINE static void add_part(double* __restrict sums, Real part) {
    std::array<Number, lane_count> lanes;
    hn::StoreU(part, Tag(), lanes.data());
    for (std::size_t lane = 0; lane < lane_count; ++lane) sums[lane] += lanes[lane];
  }
};

/// The derivatives of a compliance with respect to the numbers of one layer. SH waves have c66 in the place of c11.
struct LayerGradient {
  Complex horizontal;
  Complex c44;
  Complex density;
  Complex inverse_quality;
  Complex thickness;

  [[nodiscard]] HWY_INLINE Complex along(const DampedLayer& slope, double horizontal_slope) const {
    return horizontal_slope * horizontal + slope.elastic.stiffness.c44 * c44 + slope.elastic.density * density +
           slope.inverse_quality * inverse_quality + slope.elastic.thickness * thickness;
  }
};

}  // namespace stratawave::detail::HWY_NAMESPACE::waves
HWY_AFTER_NAMESPACE();

#endif
