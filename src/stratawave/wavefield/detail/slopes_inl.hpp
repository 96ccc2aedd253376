// Compiled once for each instruction set, hence Highway's alternating include guard.
#if defined(STRATAWAVE_WAVEFIELD_SLOPES) == defined(HWY_TARGET_TOGGLE)
#ifdef STRATAWAVE_WAVEFIELD_SLOPES
#undef STRATAWAVE_WAVEFIELD_SLOPES
#else
#define STRATAWAVE_WAVEFIELD_SLOPES
#endif

#include "stratawave/wavefield/detail/complex_inl.hpp"
#include "stratawave/wavefield/detail/kernel.hpp"

HWY_BEFORE_NAMESPACE();
namespace stratawave::detail::HWY_NAMESPACE::waves {

/// The columns of a result that one batch of wavenumbers fills.
struct Columns {
  DenseMatrix& parts;
  std::size_t first;

  HWY_INLINE void add(std::size_t row, const Complex& value) const {
    double* real = parts[2 * row] + first;
    double* imaginary = parts[2 * row + 1] + first;
    hn::StoreU(hn::LoadU(Tag(), real) + value.re, Tag(), real);
    hn::StoreU(hn::LoadU(Tag(), imaginary) + value.im, Tag(), imaginary);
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
