#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "stratawave/core/error.hpp"
#include "stratawave/passive/array.hpp"
#include "stratawave/passive/detail/coherency.hpp"

namespace stratawave {
namespace {

/// An array that is narrower than this share of its length is straight.
constexpr double straight_width = 0.1;
/// The longest wave over that at which the main lobe has fallen to half, and over the aperture. Wathelet and others
/// (2008) take 1 for the first; a fit to the coherency holds a little further on simulated noise.
constexpr double longest_in_lobes = 1.2;
constexpr double longest_in_apertures = 3.0;
constexpr double longest_in_line_lengths = 1.0;
constexpr double strong_side_lobe = 0.6;
constexpr int response_directions = 36;
constexpr int steps_in_lobe = 60;  // To the wavenumber of a wave as long as the aperture.

double response_at(std::span<const NoiseSensor> sensors, double wavenumber, double azimuth) {
  std::complex<double> sum;
  for (const NoiseSensor& sensor : sensors)
    sum += std::polar(1.0, wavenumber * (sensor.east * std::cos(azimuth) + sensor.north * std::sin(azimuth)));
  return std::norm(sum / static_cast<double>(sensors.size()));
}

}  // namespace

detail::ArrayAxis detail::axis_of(std::span<const NoiseSensor> sensors) {
  const auto count = static_cast<double>(sensors.size());
  std::complex<double> centre;
  for (const NoiseSensor& sensor : sensors) centre += std::complex(sensor.east, sensor.north) / count;
  std::complex<double> squares;
  double spread = 0.0;
  for (const NoiseSensor& sensor : sensors) {
    const std::complex<double> place = std::complex(sensor.east, sensor.north) - centre;
    squares += place * place;
    spread += std::norm(place);
  }
  return {0.5 * std::arg(squares), std::sqrt(std::max(spread - std::abs(squares), 0.0) / (spread + std::abs(squares)))};
}

ArrayLimits limits_of(std::span<const NoiseSensor> sensors) {
  double spacing = HUGE_VAL;
  double aperture = 0.0;
  for (const NoiseSensor& one : sensors) {
    for (const NoiseSensor& other : sensors) {
      const double distance = std::hypot(one.east - other.east, one.north - other.north);
      if (distance > 0.0) spacing = std::min(spacing, distance);
      aperture = std::max(aperture, distance);
    }
  }
  require(sensors.size() >= 3 && aperture > 0.0, "an array needs sensors at three places or more");
  if (detail::axis_of(sensors).width < straight_width) return {2.0 * spacing, longest_in_line_lengths * aperture, true};

  constexpr double turn = 2.0 * std::numbers::pi;
  const double step = turn / aperture / steps_in_lobe;
  double lobe = step;
  // A spacing far below the aperture is one pair's, and no measure of the array.
  double alias = std::numbers::pi / std::max(spacing, 0.01 * aperture);
  for (int direction = 0; direction < response_directions; ++direction) {
    const double azimuth = std::numbers::pi * direction / response_directions;
    bool in_lobe = true;
    for (int i = 1; i * step < alias; ++i) {
      const double response = response_at(sensors, i * step, azimuth);
      in_lobe = in_lobe && response > 0.5;
      if (in_lobe) lobe = std::max(lobe, i * step);
      if (!in_lobe && response > strong_side_lobe) alias = i * step;
    }
  }
  return {turn / alias, std::min(longest_in_lobes * turn / lobe, longest_in_apertures * aperture)};
}

}  // namespace stratawave
