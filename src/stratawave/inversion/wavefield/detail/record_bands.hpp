#pragma once

#include <array>
#include <complex>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "stratawave/inversion/inversion.hpp"
#include "stratawave/wavefield/point_source.hpp"

namespace stratawave::detail {

/// Mean slowness along the spread; then changes of slowness that leave the mean, in 1 to 6 half cycles.
inline constexpr std::size_t phase_corrections = 7;
/// Decay along the spread; then changes of gain along the line, in 1 and 2 half cycles.
inline constexpr std::size_t gain_corrections = 3;

/// A trace of one of a wave's spreads.
struct SpreadTrace {
  std::size_t spread = 0;
  std::size_t offset = 0;  ///< Among the wave's distinct offsets.
  /// How its phase (as a distance, m) and the logarithm of its amplitude move with each of the band's corrections.
  std::array<double, phase_corrections> phase_shapes{};
  std::array<double, gain_corrections> gain_shapes{};
};

/// The spreads of one wave, each a side of one shot. The traces of a spread follow one another, by rising offset.
struct WaveSpreads {
  std::vector<const Gather*> gathers;
  std::vector<double> offsets;  ///< m; each once.
  std::vector<SpreadTrace> traces;
  std::vector<double> trace_counts;  ///< For each spread.
  double longest = 0.0;              ///< Aperture, m.
};

/// One wave at one frequency. Each spread has been scaled to a mean square of 1, with its decay taken out.
struct RecordBand {
  Wave wave = Wave::rayleigh;
  std::size_t frequency = 0;  ///< Its index.
  double wavenumber = 0.0;    ///< Of the slowest ridge, rad/m.
  std::vector<std::complex<double>> data;
  std::vector<double> scales;  ///< What each trace was multiplied by, and so must the model be.
};

struct RecordBands {
  std::vector<double> frequencies;  ///< Hz
  std::map<Wave, WaveSpreads> waves;
  std::vector<RecordBand> bands;  ///< By frequency.
  PointSource source;
};

enum class BandSpacing {
  sparse,  ///< As close as they are worth fitting.
  even,    ///< Close and even, so that traces can be made of them again.
};

/// The complex spectra of a station's records across the band of each wave's picks, or for a wave with no picks across
/// that of the other. Nothing if there are no records.
[[nodiscard]] std::optional<RecordBands> bands_of(const StationData& data, BandSpacing spacing);

/// Takes the trend with offset out of values that belong to the traces, spread by spread.
void remove_trends(const WaveSpreads& spreads, std::vector<double>& values);

}  // namespace stratawave::detail
