#include "stratawave/inversion/wavefield/detail/faded_waves.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

/// The slowest ridge has faded where it has under this share of a faster one's beam power. Sidelobes and noise give
/// about a tenth.
constexpr double faded_share = 0.3;
/// A filter can part two ridges whose wavenumbers differ by this factor.
constexpr double least_separation = 1.25;
/// Beyond its last pick the slowest ridge is sought up to this factor from it, in so many steps.
constexpr double slow_ridge_reach = 1.15;
constexpr int slow_ridge_steps = 16;
/// A pick stands for the frequencies within this share of its own.
constexpr double pick_reach = 0.08;

/// A fit that has the faster ridge leaves a third or less unexplained.
constexpr double missed_share = 0.35;
constexpr std::size_t fewest_faded_bands = 2;

struct FadedBand {
  std::size_t band = 0;
  double wavenumber = 0.0;  ///< Of the faster ridge, rad/m.
};

double beam_power(const WaveSpreads& spreads, const RecordBand& band, double wavenumber) {
  std::vector<std::complex<double>> beams(spreads.trace_counts.size());
  for (std::size_t i = 0; i < band.data.size(); ++i) {
    const SpreadTrace& trace = spreads.traces[i];
    beams[trace.spread] += band.data[i] * std::polar(1.0, wavenumber * spreads.offsets[trace.offset]);
  }
  double power = 0.0;
  for (std::size_t i = 0; i < beams.size(); ++i) power += std::norm(beams[i]) / spreads.trace_counts[i];
  return power;
}

std::vector<FadedBand> find_faded_bands(const RecordBands& records, std::span<const DispersionPick> picks) {
  std::vector<FadedBand> faded;
  for (std::size_t b = 0; b < records.bands.size(); ++b) {
    const RecordBand& band = records.bands[b];
    const WaveSpreads& spreads = records.waves.at(band.wave);
    const double frequency = records.frequencies[band.frequency];
    FadedBand strongest{b};
    double fast_power = 0.0;
    for (const DispersionPick& pick : picks) {
      if (pick.source == PickSource::passive) continue;
      const double wavenumber = 2.0 * std::numbers::pi * frequency / pick.velocity;
      if (pick.wave != band.wave || std::abs(pick.frequency / frequency - 1.0) > pick_reach ||
          least_separation * wavenumber > band.wavenumber)
        continue;
      if (const double power = beam_power(spreads, band, wavenumber); power > fast_power)
        std::tie(fast_power, strongest.wavenumber) = std::pair(power, wavenumber);
    }
    double slow_power = 0.0;
    for (int step = 0; step <= slow_ridge_steps && fast_power > 0.0; ++step) {
      const double factor = std::lerp(1.0, slow_ridge_reach, static_cast<double>(step) / slow_ridge_steps);
      slow_power = std::max(slow_power, beam_power(spreads, band, factor * band.wavenumber));
    }
    if (slow_power < faded_share * fast_power) faded.push_back(strongest);
  }
  return faded;
}

}  // namespace

bool misses_faded_bands(const RecordBands& records, std::span<const DispersionPick> picks,
                        std::span<const BandState> fit) {
  const std::vector<double> unexplained =
      numbers_of(find_faded_bands(records, picks), [&](const FadedBand& faded) { return fit[faded.band].variance; });
  return unexplained.size() >= fewest_faded_bands && median(unexplained) > missed_share;
}

void drop_faded_waves(RecordBands& records, std::span<const DispersionPick> picks) {
  for (const auto& [index, wavenumber] : find_faded_bands(records, picks)) {
    RecordBand& band = records.bands[index];
    records.source.drop_slow_waves(band.wave, band.frequency, wavenumber, band.wavenumber);
    band.wavenumber = wavenumber;
  }
}

}  // namespace stratawave::detail
