#include "stratawave/plot/colour.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "stratawave/plot/figure.hpp"

namespace stratawave {
namespace {

// Evenly spaced samples of each scale, close enough for straight lines between them.
constexpr std::array viridis{0x440154, 0x48186a, 0x472d7b, 0x424086, 0x3b528b, 0x33638d, 0x2c728e, 0x26828e, 0x21918c,
                             0x1fa088, 0x28ae80, 0x3fbc73, 0x5ec962, 0x84d44b, 0xaddc30, 0xd8e219, 0xfde725};
constexpr std::array magma{0x000004, 0x0a0822, 0x1d1147, 0x36106b, 0x51127c, 0x6a1c81, 0x832681, 0x9c2e7f, 0xb73779,
                           0xd0416f, 0xe75263, 0xf56b5c, 0xfc8961, 0xfea772, 0xfec488, 0xfde2a3, 0xfcfdbf};
constexpr std::array greys{0xffffff, 0xb9b9b9, 0x777777, 0x3b3b3b, 0x000000};

std::span<const int> samples_of(ColourMap map) {
  if (map == ColourMap::magma) return magma;
  if (map == ColourMap::greys) return greys;
  return viridis;
}

}  // namespace

Colour palette_colour(std::size_t index) {
  using namespace colours;
  constexpr std::array palette{blue, vermilion, green, purple, orange, sky, black};
  return palette[index % palette.size()];
}

MarkerShape palette_shape(std::size_t index) {
  using enum MarkerShape;
  constexpr std::array shapes{circle, square, triangle, diamond, triangle_down};
  return shapes[index % shapes.size()];
}

Colour colour_at(ColourMap map, double fraction) {
  const std::span<const int> samples = samples_of(map);
  const double place =
      (std::isnan(fraction) ? 0.0 : std::clamp(fraction, 0.0, 1.0)) * static_cast<double>(samples.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), samples.size() - 2);
  const auto part = [&](int shift) {
    return std::lerp((samples[below] >> shift) & 0xff, (samples[below + 1] >> shift) & 0xff,
                     place - static_cast<double>(below)) /
           255.0;
  };
  return {part(16), part(8), part(0)};
}

}  // namespace stratawave
