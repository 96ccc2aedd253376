#include "stratawave/dispersion/detail/spectra.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <limits>
#include <numbers>
#include <numeric>

#include "stratawave/core/error.hpp"
#include "stratawave/dispersion/surface_wave_records.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/signal/fft.hpp"

namespace stratawave::detail {
namespace {

// Windows and spectra. Chosen by eye on the example and the field records, unless a reason is given.
constexpr double endless = std::numeric_limits<double>::infinity();
/// Zero padding that lets a cubic through four bins give the spectrum between them to 1% at the ends of the record.
constexpr std::size_t oversampling = 4;
constexpr std::size_t slices = 64;
constexpr double most_over_median = 1.5;      // The amplitude to which a trace is clipped at each frequency.
constexpr double default_start_time = -0.02;  // s; allows for a late trigger and for zero-phase filters.
constexpr std::size_t taper_parts = 10;       // The last of so many parts of a window is tapered.
constexpr double mute_ramp_share = 0.25;      // Of the time at which a mute opens, or closes on the farthest trace.

// The end of the signal, from the energy in slices of the record.
constexpr double noise_slice_quantile = 0.25;
constexpr double slice_noise_margin = 3;      // Times that noise, taken off each slice.
constexpr double signal_length_factor = 1.5;  // Keeps the slow, weak tail of the wave train clear of the taper.
constexpr double signal_energy_share = 0.99;
constexpr double cut_off_middle = 0.8;  // Two traces whose energy centres beyond this share of the record are cut off,
constexpr double late_middle = 0.55;    // if the one before them centres beyond this.

bool is_live(const Trace& trace) {
  const auto differs = [&](double sample) { return sample != trace.samples.front(); };
  return std::ranges::any_of(trace.samples, differs) &&
         std::ranges::all_of(trace.samples, [](double sample) { return std::isfinite(sample); });
}

struct SampleRange {
  std::size_t first = 0;
  std::size_t end = 0;
};

SampleRange samples_between(const Gather& gather, double start_time, double end_time) {
  const auto index = [&](double time) {
    return static_cast<std::size_t>(
        std::clamp(std::round(gather.index_of(time)), 0.0, static_cast<double>(gather.sample_count())));
  };
  return {index(start_time), std::max(index(start_time), index(end_time))};
}

/// Falls from 1 to 0 over `width` beyond the edge of a window.
double cosine_ramp(double beyond, double width) {
  if (beyond <= 0) return 1;
  return beyond >= width ? 0 : 0.5 + 0.5 * std::cos(std::numbers::pi * beyond / width);
}

/// The samples in the range, less their mean, tapered at the end and muted outside the group velocities.
std::vector<double> windowed(const Side& side, std::size_t trace, SampleRange range, const GatherMute& mute) {
  const auto all = std::span(side.traces[trace]->samples).subspan(range.first, range.end - range.first);
  std::vector<double> samples(all.begin(), all.end());
  const double level = mean(samples);
  for (double& sample : samples) sample -= level;
  const std::size_t taper = samples.size() / taper_parts;
  for (std::size_t i = 0; i < taper; ++i) {
    const double x = (static_cast<double>(i) + 0.5) / static_cast<double>(taper);
    samples[samples.size() - 1 - i] *= x * x * (3 - 2 * x);
  }
  if (!mute.min_group_velocity && !mute.max_group_velocity) return samples;

  const double opens = side.offsets[trace] / mute.max_group_velocity.value_or(endless);
  const double closes = mute.min_group_velocity ? side.offsets[trace] / *mute.min_group_velocity : endless;
  // The same at every trace, so that the nearest ones keep the whole of the source's pulse.
  const double ramp = mute_ramp_share * side.offsets.back() / mute.min_group_velocity.value_or(endless);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double time = side.gather->time_of(static_cast<double>(range.first + i));
    samples[i] *= cosine_ramp(opens - time, mute_ramp_share * opens) * cosine_ramp(time - closes, ramp);
  }
  return samples;
}

/// Reads a padded spectrum at one frequency.
struct Stencil {
  std::size_t first_bin = 0;
  std::array<std::complex<double>, 4> weights{};
  SampleRange band;
};

/// Lagrange's cubic, about the middle of the record, where the phase turns least from bin to bin.
Stencil stencil_at(double bin, std::size_t samples, std::size_t length) {
  const std::size_t bins = length / 2 + 1;
  Stencil stencil;
  stencil.first_bin = std::min(static_cast<std::size_t>(std::max(bin - 1, 0.0)), bins - 4);
  const double x = bin - static_cast<double>(stencil.first_bin);
  const double turn = std::numbers::pi * static_cast<double>(samples) / static_cast<double>(length);
  for (int i = 0; i < 4; ++i) {
    double weight = 1;
    for (int j = 0; j < 4; ++j) weight *= i == j ? 1 : (x - j) / (i - j);
    stencil.weights[i] = weight * std::polar(1.0, turn * (i - x));
  }
  stencil.band = {static_cast<std::size_t>(bin / balance_ratio),
                  std::min(bins, static_cast<std::size_t>(bin * balance_ratio) + 2)};
  return stencil;
}

/// The part of a record from the blow on.
SampleRange after_blow(const Gather& gather) {
  return samples_between(gather, gather.has_time_zero ? 0 : -endless, endless);
}

/// The share of a trace's energy in each of the equal slices of a range.
std::vector<double> energy_shares(const Trace& trace, SampleRange range) {
  const auto samples = std::span(trace.samples).subspan(range.first, range.end - range.first);
  std::vector<double> shares(slices);
  if (samples.empty()) return shares;
  const double level = mean(samples);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    shares[i * slices / samples.size()] += (samples[i] - level) * (samples[i] - level);
  }
  const double total = std::accumulate(shares.begin(), shares.end(), std::numeric_limits<double>::min());
  for (double& share : shares) share /= total;
  return shares;
}

/// The fraction of the slices that it takes to gather this fraction of their sum.
double fraction_holding(std::vector<double> shares, double fraction) {
  std::partial_sum(shares.begin(), shares.end(), shares.begin());
  return static_cast<double>(std::ranges::lower_bound(shares, fraction * shares.back()) - shares.begin() + 1) / slices;
}

double amplitude_of(std::complex<double> value) { return std::sqrt(std::norm(value)); }

/// One trace's balanced spectrum, into every `stride`-th place of `column`.
void fill_column(const Spectrum& spectrum, std::span<const Stencil> stencils, Balance balance,
                 std::span<std::complex<float>> column, std::size_t stride) {
  std::vector<double> running{0.0};
  if (balance == Balance::band) {
    for (std::size_t i = 0; i < stencils.back().band.end; ++i) {
      running.push_back(running.back() + amplitude_of(spectrum[i]));
    }
  }
  for (std::size_t row = 0; row < stencils.size(); ++row) {
    const auto& [first_bin, weights, band] = stencils[row];
    const auto value = std::inner_product(weights.begin(), weights.end(), &spectrum[first_bin], std::complex<double>());
    const double level = balance == Balance::band
                             ? (running[band.end] - running[band.first]) / static_cast<double>(band.end - band.first)
                             : amplitude_of(value);
    if (level > 0) column[row * stride] = std::complex<float>(value / level);
  }
}

void normalise_row(std::span<std::complex<float>> row, Balance balance) {
  if (balance == Balance::band) {
    // A geophone that rings or hums at this frequency must not outvote the others.
    const std::vector<double> amplitudes = numbers_of(row, amplitude_of);
    const double most = most_over_median * median(amplitudes);
    for (std::size_t j = 0; j < row.size(); ++j) {
      if (amplitudes[j] > most) row[j] *= static_cast<float>(most / amplitudes[j]);
    }
  }
  double energy = 0;
  for (const auto value : row) energy += std::norm(value);
  if (energy <= 0) return;
  for (auto& value : row) value *= static_cast<float>(1 / std::sqrt(energy * static_cast<double>(row.size())));
}

}  // namespace

std::vector<Side> sides_of(const Gather& gather, const GatherMute& mute, double first_receiver, double last_receiver) {
  constexpr double slack = 1e-6;  // m; keeps a receiver that lies on a limit, however its position was rounded.
  require(gather.sample_interval > 0 && std::isfinite(gather.first_sample), "a gather needs a time axis");
  const auto is_whole = [&](const Trace& trace) { return trace.samples.size() == gather.sample_count(); };
  require(std::ranges::all_of(gather.traces, is_whole), "the traces of a gather must be equally long");
  std::vector<Side> sides;
  for (const double direction : {-1.0, 1.0}) {
    Side side{.gather = &gather};
    const auto distance = [&](const Trace* trace) { return direction * gather.offset_of(*trace); };
    for (const Trace& trace : gather.traces) {
      const double offset = distance(&trace);
      if (offset > slack && offset > mute.min_offset.value_or(0) - slack &&
          offset < mute.max_offset.value_or(endless) + slack && trace.receiver > first_receiver - slack &&
          trace.receiver < last_receiver + slack && is_live(trace)) {
        side.traces.push_back(&trace);
      }
    }
    std::ranges::sort(side.traces, {}, distance);
    for (const Trace* trace : side.traces) side.offsets.push_back(distance(trace));
    if (side.traces.size() >= 2 && side.aperture() > slack) sides.push_back(std::move(side));
  }
  return sides;
}

double end_of_signal(const Side& side) {
  const Gather& gather = *side.gather;
  const SampleRange range = after_blow(gather);
  // The waves pass last on the far half.
  std::vector<double> shares(slices);
  for (std::size_t j = side.traces.size() / 2; j < side.traces.size(); ++j) {
    std::ranges::transform(shares, energy_shares(*side.traces[j], range), shares.begin(), std::plus());
  }
  const double noise = quantile(shares, noise_slice_quantile);
  for (double& share : shares) share = std::max(0.0, share - slice_noise_margin * noise);
  const double kept = std::ranges::max(shares) > 0
                          ? std::min(1.0, signal_length_factor * fraction_holding(shares, signal_energy_share))
                          : 1.0;
  return gather.time_of(static_cast<double>(range.first) + kept * static_cast<double>(range.end - range.first));
}

std::size_t traces_recorded_whole(const Side& side) {
  // The middle of a trace's energy moves later with offset until it runs off the record. In noise it stays half way.
  std::vector<double> middles;
  middles.reserve(side.traces.size());
  for (const Trace* trace : side.traces) {
    middles.push_back(fraction_holding(energy_shares(*trace, after_blow(*side.gather)), 0.5));
  }
  for (std::size_t j = 0; j + 1 < middles.size(); ++j) {
    if (middles[j] > cut_off_middle && middles[j + 1] > cut_off_middle && (j == 0 || middles[j - 1] > late_middle))
      return j;
  }
  return middles.size();
}

GatherMute time_limits_for(const Gather& gather, const GatherMute& mute) {
  if (!gather.has_time_zero) return {};
  GatherMute limits = mute;
  if (!limits.start_time) limits.start_time = default_start_time;
  return limits;
}

Gather windowed_gather(const Side& side, const GatherMute& mute) {
  const Gather& whole = *side.gather;
  const SampleRange range =
      samples_between(whole, mute.start_time.value_or(-HUGE_VAL), mute.end_time.value_or(HUGE_VAL));
  Gather gather{whole.name,
                whole.component,
                whole.source,
                whole.sample_interval,
                whole.time_of(static_cast<double>(range.first)),
                whole.has_time_zero};
  for (std::size_t i = 0; i < side.traces.size() && range.end > range.first; ++i)
    gather.traces.push_back({side.traces[i]->channel, side.traces[i]->receiver, windowed(side, i, range, mute)});
  return gather;
}

SideSpectra spectra_of(const Side& side, std::span<const double> frequencies, const GatherMute& mute, Balance balance) {
  const Gather& gather = *side.gather;
  const std::size_t traces = side.traces.size();
  SideSpectra spectra{side.offsets, std::vector<std::complex<float>>(frequencies.size() * traces)};
  const SampleRange range =
      samples_between(gather, mute.start_time.value_or(-endless), mute.end_time.value_or(endless));
  const std::size_t samples = range.end - range.first;
  if (samples < 2) return spectra;

  const std::size_t length = fast_fft_length(oversampling * samples);
  std::vector<Stencil> stencils;
  for (const double frequency : frequencies) {
    const double cycles_per_sample = frequency * gather.sample_interval;
    if (cycles_per_sample > 0.5) break;
    stencils.push_back(stencil_at(cycles_per_sample * static_cast<double>(length), samples, length));
  }
  if (stencils.empty()) return spectra;

  const std::span phasors(spectra.phasors);
  for (std::size_t j = 0; j < traces; ++j) {
    fill_column(real_fft(windowed(side, j, range, mute), length), stencils, balance, phasors.subspan(j), traces);
  }
  for (std::size_t row = 0; row < stencils.size(); ++row) normalise_row(phasors.subspan(row * traces, traces), balance);
  return spectra;
}

}  // namespace stratawave::detail
