#pragma once

#include <span>
#include <vector>

#include "stratawave/dispersion/detail/stack.hpp"

namespace stratawave::detail {

/// A peak of a BeamStack at one frequency.
struct Peak {
  std::size_t row = 0;
  double frequency = 0.0;   ///< Hz
  double wavenumber = 0.0;  ///< Cycles/m
  double power = 0.0;

  [[nodiscard]] double velocity() const { return frequency / wavenumber; }
};

/// Peaks that follow one another, by rising frequency. A few rows may be missing.
using Ridge = std::vector<Peak>;

/// Wavenumber as a straight line in frequency: a wave of constant group velocity.
struct RidgeLine {
  double frequency = 0.0;
  double wavenumber = 0.0;
  double slope = 0.0;  ///< Group slowness, s/m.

  [[nodiscard]] double at(double other) const { return wavenumber + slope * (other - frequency); }
};

/// Least squares weighted by power. Through a single peak, the line of constant phase velocity.
[[nodiscard]] RidgeLine line_through(std::span<const Peak> peaks);

/// The sum of the peaks' powers: a ridge's length in octaves times its mean power, to within a constant.
[[nodiscard]] double strength_of(std::span<const Peak> peaks);

/// The median phase velocity, m/s.
[[nodiscard]] double median_velocity(std::span<const Peak> peaks);

/// Every ridge that stands clear of noise and of the side lobes of stronger ridges, cut wherever it steps sideways.
[[nodiscard]] std::vector<Ridge> follow_ridges(const BeamStack& stack, const DispersionOptions& options);

/// Whether a ridge is too long and too strong to be noise.
[[nodiscard]] bool is_significant(const Ridge& ridge, const BeamStack& stack);

}  // namespace stratawave::detail
