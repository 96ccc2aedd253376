#include "stratawave/inversion/wavefield/detail/record_bands.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

using Spectra = std::vector<std::vector<std::complex<double>>>;  // By frequency, then by trace.

/// In ln(frequency + shift). The shift is this many times the inverse of the slowest wave's time across the spread:
/// frequencies that are closer than that repeat each other.
constexpr double band_step = 0.12;
constexpr double band_shift = 3.0;
/// The band starts this far below the lowest pick, since the near field that ends a curve is no fault in a wavefield.
/// Picks of waves longer than so many spreads come from elsewhere, and do not count for this.
constexpr double below_lowest_pick = 0.8;
constexpr double longest_wave_in_spreads = 1.5;
/// Of the sampling rate; recorders filter what is higher.
constexpr double highest_share_of_rate = 0.35;
/// Traces are made again for so many times the slowest wave's time to the farthest offset, from at most so many bands.
constexpr double shown_in_travel_times = 1.8;
constexpr double most_even_bands = 200.0;
/// No modelled wave may be slower than this share of the slowest pick.
constexpr double slowest_pick_share = 0.8;
/// Offsets that differ by less than this share of the shortest wavelength are modelled as one. What that leaves of the
/// phase is taken out of the data, as for the slowest ridge.
constexpr double offset_tolerance = 0.05;
/// The decay of a spread is smoothed over this share of its traces and so many frequencies either side. It is taken out
/// down to this share of the strongest amplitude, below which it would only raise noise.
constexpr double envelope_traces = 0.15;
constexpr std::size_t envelope_bands = 2;
constexpr double least_envelope = 0.15;
/// The near field tells as much of the source as of the ground, so traces fade out within half a wavelength of it.
constexpr double near_field_phase = std::numbers::pi;

struct PickedBand {
  std::vector<double> frequencies;
  std::vector<double> velocities;  ///< Of the slowest ridge.
  double lowest = 0.0;
  double highest = 0.0;

  [[nodiscard]] double wavenumber_at(double frequency) const {
    return 2.0 * std::numbers::pi * frequency / interpolate(frequencies, velocities, frequency);
  }
};

double aperture_of(const Gather* gather) {
  return std::abs(gather->traces.back().receiver - gather->traces.front().receiver);
}

PickedBand picked_band(const StationData& data, Wave wave, const std::vector<const Gather*>& gathers) {
  std::vector<DispersionPick> picks = data.picks;
  if (std::ranges::count(picks, wave, &DispersionPick::wave) > 0)
    std::erase_if(picks, [&](const DispersionPick& pick) { return pick.wave != wave; });
  if (std::ranges::count(picks, PickSource::shots, &DispersionPick::source) > 0)
    std::erase_if(picks, [](const DispersionPick& pick) { return pick.source != PickSource::shots; });
  std::ranges::sort(picks, {}, &DispersionPick::frequency);
  const double aperture = aperture_of(std::ranges::max(gathers, {}, aperture_of));
  PickedBand band{.lowest = HUGE_VAL, .highest = picks.back().frequency};
  for (const DispersionPick& pick : picks) {
    band.frequencies.push_back(pick.frequency);
    band.velocities.push_back(std::min(pick.velocity, band.velocities.empty() ? HUGE_VAL : band.velocities.back()));
    if (pick.wavelength() < longest_wave_in_spreads * aperture)
      band.lowest = std::min(band.lowest, below_lowest_pick * pick.frequency);
  }
  band.lowest = std::max(band.lowest, data.lowest_frequency.value_or(0.0));
  for (const Gather* gather : gathers)
    band.highest = std::min(band.highest, highest_share_of_rate / gather->sample_interval);
  return band;
}

std::vector<double> frequencies_between(double lowest, double highest, double slowest, const WaveSpreads& spreads,
                                        BandSpacing spacing) {
  const double shift = band_shift * slowest / spreads.longest;
  const Gather& first = *spreads.gathers.front();
  const double recorded = first.sample_interval * static_cast<double>(first.sample_count());
  const double shown =
      first.has_time_zero ? std::min(recorded, shown_in_travel_times * spreads.offsets.back() / slowest) : recorded;
  const double step = std::max(1.0 / shown, (highest - lowest) / most_even_bands);
  std::vector<double> frequencies;
  for (double frequency = highest; frequency >= lowest;) {
    frequencies.insert(frequencies.begin(), frequency);
    frequency = spacing == BandSpacing::even ? frequency - step : (frequency + shift) * std::exp(-band_step) - shift;
  }
  return frequencies;
}

WaveSpreads lay_out(const std::vector<const Gather*>& gathers, double tolerance) {
  WaveSpreads spreads{gathers};
  std::vector<double> offsets;
  std::vector<double> places;
  for (const Gather* gather : gathers) {
    for (const Trace& trace : gather->traces) {
      offsets.push_back(std::abs(gather->offset_of(trace)));
      places.push_back(trace.receiver);
    }
    spreads.longest = std::max(spreads.longest, aperture_of(gather));
  }
  std::ranges::sort(offsets);
  for (auto first = offsets.begin(); first != offsets.end();) {
    const auto end = std::upper_bound(first, offsets.end(), *first + tolerance);
    spreads.offsets.push_back(mean({first, end}));
    first = end;
  }
  const auto [start, end] = std::ranges::minmax(places);
  const double length = end - start;
  for (const Gather* gather : gathers) {
    for (const Trace& trace : gather->traces) {
      const double offset = std::abs(gather->offset_of(trace));
      const double direction = std::copysign(1.0, gather->offset_of(trace));
      const double angle = std::numbers::pi * (trace.receiver - start) / length;
      const auto nearest =
          std::ranges::min_element(spreads.offsets, {}, [&](double other) { return std::abs(other - offset); });
      SpreadTrace entry{spreads.trace_counts.size(),
                        static_cast<std::size_t>(nearest - spreads.offsets.begin()),
                        {direction * (trace.receiver - start - 0.5 * length)},
                        {direction * (trace.receiver - start - 0.5 * length) / length}};
      // The integrals along the path of cosines with a mean square of 1.
      for (std::size_t order = 1; order < phase_corrections; ++order) {
        const auto cycles = static_cast<double>(order);
        entry.phase_shapes[order] =
            direction * std::numbers::sqrt2 * length / (std::numbers::pi * cycles) * std::sin(cycles * angle);
      }
      for (std::size_t order = 1; order < gain_corrections; ++order)
        entry.gain_shapes[order] = 0.5 * std::cos(static_cast<double>(order) * angle);
      spreads.traces.push_back(entry);
    }
    spreads.trace_counts.push_back(static_cast<double>(gather->traces.size()));
  }
  return spreads;
}

/// Appends a spread's spectra at the complex frequencies. Its time origin goes into the source's factor.
void add_spectra(const Gather& gather, const WaveSpreads& spreads, const PickedBand& picked, const RecordBands& records,
                 Spectra& spectra) {
  const std::size_t count = records.frequencies.size();
  DenseMatrix samples(gather.traces.size(), gather.sample_count());
  for (std::size_t i = 0; i < gather.traces.size(); ++i) std::ranges::copy(gather.traces[i].samples, samples[i]);
  DenseMatrix phasors(gather.sample_count(), 2 * count);
  for (std::size_t f = 0; f < count; ++f) {
    const std::complex<double> turn =
        std::exp(-gather.sample_interval *
                 std::complex(records.source.decay_rate(), 2.0 * std::numbers::pi * records.frequencies[f]));
    std::complex<double> phasor = 1.0;
    for (std::size_t n = 0; n < gather.sample_count(); ++n, phasor *= turn)
      std::tie(phasors[n][f], phasors[n][count + f]) = std::pair(phasor.real(), phasor.imag());
  }
  DenseMatrix sums(gather.traces.size(), 2 * count);
  add_product(samples, phasors, sums);
  for (std::size_t f = 0; f < count; ++f) {
    for (std::size_t i = 0; i < gather.traces.size(); ++i) {
      const double excess =
          std::abs(gather.offset_of(gather.traces[i])) - spreads.offsets[spreads.traces[spectra[f].size()].offset];
      spectra[f].push_back(std::complex(sums[i][f], sums[i][count + f]) *
                           std::polar(1.0, picked.wavenumber_at(records.frequencies[f]) * excess));
    }
  }
}

/// Multiplies each trace by a factor, and then each spread by what gives it a mean square of 1.
template <typename Factor>
void rescale(const WaveSpreads& spreads, RecordBand& band, Factor factor_of) {
  std::vector<double> energies(spreads.trace_counts.size(), 1e-300);
  for (std::size_t i = 0; i < band.data.size(); ++i)
    energies[spreads.traces[i].spread] += std::norm(factor_of(i) * band.data[i]);
  for (std::size_t i = 0; i < band.data.size(); ++i) {
    const std::size_t spread = spreads.traces[i].spread;
    const double factor = factor_of(i) * std::sqrt(spreads.trace_counts[spread] / energies[spread]);
    band.data[i] *= factor;
    band.scales[i] *= factor;
  }
}

/// A trace that is stronger at all frequencies than the trend of its spread has a better coupled geophone. That is
/// taken out of the data alone.
void even_out_gains(const WaveSpreads& spreads, std::span<RecordBand> bands) {
  constexpr double least_power = 0.01;  // Keeps a node of the beat between two modes from counting for much.
  std::vector<double> levels(spreads.traces.size());
  for (std::size_t i = 0; i < levels.size(); ++i) {
    for (const RecordBand& band : bands)
      levels[i] += 0.5 * std::log(std::norm(band.data[i]) + least_power) / static_cast<double>(bands.size());
  }
  remove_trends(spreads, levels);
  for (RecordBand& band : bands) {
    for (std::size_t i = 0; i < levels.size(); ++i) band.data[i] *= std::exp(-levels[i]);
  }
}

std::vector<double> envelope_of(const WaveSpreads& spreads, std::span<const RecordBand> neighbours) {
  const std::size_t count = spreads.traces.size();
  std::vector<double> powers(count);
  for (const RecordBand& band : neighbours) {
    for (std::size_t i = 0; i < count; ++i) powers[i] += std::norm(band.data[i]);
  }
  std::vector<double> envelope(count);
  for (std::size_t first = 0; first < count;) {
    const double traces = spreads.trace_counts[spreads.traces[first].spread];
    const std::size_t end = first + static_cast<std::size_t>(traces);
    for (std::size_t i = first; i < end; ++i) {
      double weights = 0.0;
      for (std::size_t j = first; j < end; ++j) {
        const double weight =
            std::exp(-std::abs(static_cast<double>(i) - static_cast<double>(j)) / (envelope_traces * traces));
        envelope[i] += weight * std::log(powers[j] + 1e-300);
        weights += weight;
      }
      envelope[i] = std::exp(0.5 * envelope[i] / weights);
    }
    const double least = least_envelope * *std::max_element(&envelope[first], &envelope[end - 1] + 1);
    for (; first < end; ++first) envelope[first] = std::hypot(envelope[first], least);
  }
  return envelope;
}

void add_bands(Wave wave, const PickedBand& picked, RecordBands& records) {
  const WaveSpreads& spreads = records.waves.at(wave);
  Spectra spectra(records.frequencies.size());
  for (const Gather* gather : spreads.gathers) add_spectra(*gather, spreads, picked, records, spectra);
  std::vector<RecordBand> bands;
  for (std::size_t f = 0; f < spectra.size(); ++f) {
    const double frequency = records.frequencies[f];
    if (frequency < picked.lowest || frequency > picked.highest) continue;
    RecordBand& band = bands.emplace_back(
        RecordBand{wave, f, picked.wavenumber_at(frequency), spectra[f], std::vector(spectra[f].size(), 1.0)});
    rescale(spreads, band, [&](std::size_t i) { return std::sqrt(spreads.offsets[spreads.traces[i].offset]); });
  }
  even_out_gains(spreads, bands);
  for (std::size_t i = 0; i < bands.size(); ++i) {
    const std::size_t first = i - std::min(i, envelope_bands);
    const std::vector<double> envelope =
        envelope_of(spreads, std::span(bands).subspan(first, std::min(bands.size(), i + envelope_bands + 1) - first));
    rescale(spreads, records.bands.emplace_back(bands[i]), [&](std::size_t trace) {
      const double phase = bands[i].wavenumber * spreads.offsets[spreads.traces[trace].offset];
      return 1.0 / (envelope[trace] * std::hypot(1.0, std::pow(near_field_phase / phase, 2)));
    });
  }
}

}  // namespace

void remove_trends(const WaveSpreads& spreads, std::vector<double>& values) {
  for (std::size_t first = 0; first < values.size();) {
    const auto count = static_cast<std::size_t>(spreads.trace_counts[spreads.traces[first].spread]);
    std::vector<double> offsets;
    for (std::size_t i = first; i < first + count; ++i) offsets.push_back(spreads.offsets[spreads.traces[i].offset]);
    const std::span<double> own = std::span(values).subspan(first, count);
    const StraightLine trend = fit_line(offsets, own);
    for (std::size_t i = 0; i < count; ++i) own[i] -= trend.at(offsets[i]);
    first += count;
  }
}

std::optional<RecordBands> bands_of(const StationData& data, BandSpacing spacing) {
  std::map<Wave, std::vector<const Gather*>> gathers;
  for (const Gather& gather : data.records) {
    require(gather.traces.size() > 1 && aperture_of(&gather) > 0.0 && gather.sample_count() > 0 &&
                gather.sample_interval > 0.0,
            "each of the records needs traces at two places, samples and a sample interval");
    const auto is_whole = [&](const Trace& trace) { return trace.samples.size() == gather.sample_count(); };
    require(std::ranges::all_of(gather.traces, is_whole), "the traces of a record must be of one length");
    gathers[wave_on(gather.component)].push_back(&gather);
  }
  std::map<Wave, PickedBand> picked;
  std::map<Wave, WaveSpreads> waves;
  WaveOffsets offsets;
  double lowest = HUGE_VAL;
  double highest = 0.0;
  double slowest = HUGE_VAL;
  for (const auto& [wave, own] : gathers) {
    const PickedBand& band = picked[wave] = picked_band(data, wave, own);
    if (band.lowest >= band.highest) continue;
    waves[wave] = lay_out(own, offset_tolerance * band.velocities.back() / band.highest);
    offsets[wave] = waves[wave].offsets;
    lowest = std::min(lowest, band.lowest);
    highest = std::max(highest, band.highest);
    slowest = std::min(slowest, band.velocities.back());
  }
  if (waves.empty()) return std::nullopt;
  const std::vector<double> frequencies = frequencies_between(lowest, highest, slowest, waves.begin()->second, spacing);
  RecordBands records{
      frequencies, std::move(waves), {}, PointSource(offsets, frequencies, slowest_pick_share * slowest)};
  for (const auto& [wave, own] : records.waves) add_bands(wave, picked[wave], records);
  std::ranges::stable_sort(records.bands, {}, &RecordBand::frequency);
  return records;
}

}  // namespace stratawave::detail
