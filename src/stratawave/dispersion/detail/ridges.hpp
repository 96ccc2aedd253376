#pragma once

#include <span>
#include <vector>

#include "stratawave/dispersion/detail/stack.hpp"
#include "stratawave/numerics/least_squares.hpp"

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

/// Wavenumber against frequency, weighted by power: a wave of constant group velocity, whose slope is the group
/// slowness in s/m. Through a single peak, the line of constant phase velocity.
[[nodiscard]] StraightLine line_through(std::span<const Peak> peaks);

/// At the middle of such a line, s/m.
[[nodiscard]] inline double phase_slowness(const StraightLine& line) { return line.mean_y / line.mean_x; }

/// The sum of the peaks' powers: a ridge's length in octaves times its mean power, to within a constant.
[[nodiscard]] double strength_of(std::span<const Peak> peaks);

/// The median phase velocity, m/s.
[[nodiscard]] double median_velocity(std::span<const Peak> peaks);

/// Every ridge that stands clear of noise and of the side lobes of stronger ridges, cut wherever it steps sideways.
[[nodiscard]] std::vector<Ridge> follow_ridges(const BeamStack& stack, const DispersionOptions& options);

/// Whether a ridge is too long and too strong to be noise.
[[nodiscard]] bool is_significant(const Ridge& ridge, const BeamStack& stack);

}  // namespace stratawave::detail
