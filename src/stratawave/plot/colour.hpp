#pragma once

#include <cstddef>

namespace stratawave {

/// sRGB, each part from 0 to 1.
struct Colour {
  double red = 0.0;
  double green = 0.0;
  double blue = 0.0;
  double opacity = 1.0;

  [[nodiscard]] constexpr Colour with_opacity(double value) const { return {red, green, blue, value}; }
};

/// The colours of Okabe and Ito (2008), which readers with any common colour blindness tell apart, and three neutrals.
namespace colours {

inline constexpr Colour blue{0.0, 0.447, 0.698};
inline constexpr Colour vermilion{0.835, 0.369, 0.0};
inline constexpr Colour green{0.0, 0.620, 0.451};
inline constexpr Colour purple{0.800, 0.475, 0.655};
inline constexpr Colour orange{0.902, 0.624, 0.0};
inline constexpr Colour sky{0.337, 0.706, 0.914};
inline constexpr Colour black{0.0, 0.0, 0.0};
inline constexpr Colour grey{0.55, 0.55, 0.55};
inline constexpr Colour white{1.0, 1.0, 1.0};

}  // namespace colours

/// Blue, vermilion, green, purple, orange, sky and black, then round again.
[[nodiscard]] Colour palette_colour(std::size_t index);

/// Scales whose lightness changes evenly: viridis and magma (Smith and van der Walt 2015) from dark to light, and
/// `greys` from white to black.
enum class ColourMap { viridis, magma, greys };

/// The colour at a fraction of the scale; beyond 0 and 1 the end colours hold.
[[nodiscard]] Colour colour_at(ColourMap map, double fraction);

}  // namespace stratawave
