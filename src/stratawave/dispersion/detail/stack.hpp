#pragma once

#include <span>
#include <vector>

#include "stratawave/dispersion/curve.hpp"
#include "stratawave/dispersion/detail/spectra.hpp"

namespace stratawave::detail {

/// The natural logarithm of the ratio of neighbouring frequencies in a BeamStack; chosen by eye.
inline constexpr double row_step = 0.015;

/// The beams of all the shots that suit a window, averaged. Wavenumber is the natural axis for following ridges: on it
/// every peak has the same width, and a ridge's slope is the group slowness.
struct BeamStack {
  std::vector<Side> sides;
  std::vector<GatherMute> mutes;           ///< The time window of each side.
  std::vector<SideSpectra> spectra;        ///< Of each side.
  std::vector<double> frequencies;         ///< Hz
  std::vector<double> wavenumbers;         ///< Cycles/m, evenly spaced from 0 to one over the spacing.
  std::vector<std::vector<double>> power;  ///< By frequency, then wavenumber.
  std::vector<double> response;            ///< The power that a unit wave leaks this many wavenumber steps away.

  double spacing = 0.0;  ///< m; the widest of the sides' median receiver spacings.
  // Means over the sides.
  double aperture = 0.0;     ///< m; the spread's length plus one spacing. A peak falls to zero 1 / aperture away.
  double mean_offset = 0.0;  ///< m
  double traces = 0.0;       ///< In one side.
  double duration = 0.0;     ///< Of the time window, s. Noise is alike within 1 / duration in frequency.

  /// The power that noise alone passes as seldom as a normal variable passes this many standard deviations.
  [[nodiscard]] double noise_level(double deviations) const;
};

/// The sides that cover enough of the window, from near enough, to add to its image, without the traces
/// whose surface waves the record cuts off.
[[nodiscard]] std::vector<Side> choose_sides(std::span<const Gather> gathers, const SpreadWindow& window,
                                             const GatherMute& mute, Diagnostics& diagnostics);

/// Needs at least one side. Has no frequencies if the records hold none within the limits.
[[nodiscard]] BeamStack stack_beams(std::vector<Side> sides, const DispersionOptions& options);

}  // namespace stratawave::detail
