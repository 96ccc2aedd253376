#include "stratawave/inversion/wavefield/detail/record_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "stratawave/dispersion/surface_wave_records.hpp"
#include "stratawave/inversion/wavefield/detail/linearisation.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

using Phasors = std::vector<std::complex<double>>;

/// The images span these multiples of the slowest and the fastest pick, in even steps of slowness.
constexpr double image_floor = 0.7;
constexpr double image_ceiling = 1.7;
constexpr std::size_t image_velocities = 160;
constexpr double samples_in_shortest_period = 6.0;
/// Each end of the band is tapered over this share of it, so that the traces do not ring.
constexpr double band_taper = 0.2;

/// One wave, by frequency and then by trace.
struct ComparedBands {
  std::vector<double> frequencies;
  std::vector<Phasors> data;
  std::vector<Phasors> model;
};

std::vector<Phasors> balanced(const std::vector<double>& frequencies, const std::vector<Phasors>& bands) {
  std::vector<Phasors> result = bands;
  for (std::size_t f = 0; f < bands.size(); ++f) {
    const auto first = std::ranges::lower_bound(frequencies, frequencies[f] / balance_ratio) - frequencies.begin();
    const auto end = std::ranges::upper_bound(frequencies, frequencies[f] * balance_ratio) - frequencies.begin();
    for (std::size_t i = 0; i < bands[f].size(); ++i) {
      double power = 1e-300;
      for (auto other = first; other < end; ++other) power += std::norm(bands[other][i]);
      result[f][i] /= std::sqrt(power / static_cast<double>(end - first));
    }
  }
  return result;
}

/// Multiplies each spread of the model by the factor that fits the data best, or that gives it the data's power.
void match(const WaveSpreads& spreads, const Phasors& data, Phasors& model, bool by_power) {
  Phasors products(spreads.trace_counts.size());
  std::vector<double> powers(products.size(), 1e-300);
  for (std::size_t i = 0; i < model.size(); ++i) {
    products[spreads.traces[i].spread] += std::conj(by_power ? data[i] : model[i]) * data[i];
    powers[spreads.traces[i].spread] += std::norm(model[i]);
  }
  for (std::size_t i = 0; i < model.size(); ++i) {
    const std::complex<double> factor = products[spreads.traces[i].spread] / powers[spreads.traces[i].spread];
    model[i] *= by_power ? std::sqrt(factor.real()) : factor;
  }
}

std::map<Wave, ComparedBands> compared_bands(const RecordBands& records, const GroundModel& ground,
                                             double fast_wave_gain) {
  const DampedModel model = damped_model_of(ground);
  std::map<Wave, ComparedBands> waves;
  SurfaceMotion motion;
  for (const RecordBand& band : records.bands) {
    const WaveSpreads& spreads = records.waves.at(band.wave);
    records.source.find_motion(model, {}, band.frequency, motion, {fast_wave_gain});
    ComparedBands& wave = waves[band.wave];
    wave.frequencies.push_back(records.frequencies[band.frequency]);
    wave.data.push_back(band.data);
    Phasors& predicted = wave.model.emplace_back();
    for (std::size_t i = 0; i < band.data.size(); ++i)
      predicted.push_back(band.scales[i] * motion.waves[band.wave].value(spreads.traces[i].offset));
    match(spreads, band.data, predicted, true);
  }
  for (auto& [wave, bands] : waves) {
    bands.data = balanced(bands.frequencies, bands.data);
    bands.model = balanced(bands.frequencies, bands.model);
    for (std::size_t f = 0; f < bands.data.size(); ++f)
      match(records.waves.at(wave), bands.data[f], bands.model[f], false);
  }
  return waves;
}

/// The mean over the spreads of the beam power, with plane waves.
DispersionImage image_of_bands(const WaveSpreads& spreads, const std::vector<double>& frequencies,
                               const std::vector<Phasors>& bands, double slowest, double fastest) {
  const double step = (1.0 / slowest - 1.0 / fastest) / (image_velocities - 1);
  DispersionImage image{frequencies, {}, std::vector<double>(frequencies.size() * image_velocities)};
  for (std::size_t v = 0; v < image_velocities; ++v)
    image.velocities.push_back(1.0 / (1.0 / slowest - step * static_cast<double>(v)));
  for (std::size_t f = 0; f < frequencies.size(); ++f) {
    std::vector<Phasors> beams(spreads.trace_counts.size(), Phasors(image_velocities));
    std::vector<double> powers(beams.size(), 1e-300);
    for (std::size_t i = 0; i < bands[f].size(); ++i) {
      const SpreadTrace& trace = spreads.traces[i];
      const double angle = 2.0 * std::numbers::pi * frequencies[f] * spreads.offsets[trace.offset];
      const std::complex<double> turn = std::polar(1.0, -angle * step);
      std::complex<double> term = bands[f][i] * std::polar(1.0, angle / slowest);
      for (std::complex<double>& beam : beams[trace.spread]) beam += std::exchange(term, term * turn);
      powers[trace.spread] += std::norm(bands[f][i]);
    }
    for (std::size_t s = 0; s < beams.size(); ++s) {
      for (std::size_t v = 0; v < image_velocities; ++v)
        image.power[f * image_velocities + v] +=
            std::norm(beams[s][v]) / (powers[s] * static_cast<double>(bands[f].size()));
    }
  }
  return image;
}

Gather gather_of_bands(const WaveSpreads& spreads, const std::vector<double>& frequencies,
                       const std::vector<Phasors>& bands) {
  const auto spread =
      static_cast<std::size_t>(std::ranges::max_element(spreads.trace_counts) - spreads.trace_counts.begin());
  const auto first = static_cast<std::size_t>(std::ranges::find(spreads.traces, spread, &SpreadTrace::spread) -
                                              spreads.traces.begin());
  const Gather& whole = *spreads.gathers[spread];
  Gather gather{whole.name,         whole.component,
                whole.source,       1.0 / (samples_in_shortest_period * frequencies.back()),
                whole.first_sample, whole.has_time_zero};
  const auto count = static_cast<std::size_t>(1.0 / ((frequencies[1] - frequencies[0]) * gather.sample_interval));
  for (const Trace& trace : whole.traces)
    gather.traces.push_back({trace.channel, trace.receiver, std::vector<double>(count)});
  for (std::size_t f = 0; f < frequencies.size(); ++f) {
    const double from_end = static_cast<double>(std::min(f + 1, frequencies.size() - f)) /
                            (band_taper * static_cast<double>(frequencies.size()));
    const double weight = std::sin(0.5 * std::numbers::pi * std::min(1.0, from_end));
    for (std::size_t n = 0; n < count; ++n) {
      const std::complex<double> phasor =
          std::polar(weight, 2.0 * std::numbers::pi * frequencies[f] * static_cast<double>(n) * gather.sample_interval);
      for (std::size_t i = 0; i < gather.traces.size(); ++i)
        gather.traces[i].samples[n] += (phasor * bands[f][first + i]).real();
    }
  }
  return gather;
}

}  // namespace

std::map<Wave, double> explained_fractions(const RecordBands& records, const GroundModel& model,
                                           double fast_wave_gain) {
  std::map<Wave, double> fractions;
  for (const auto& [wave, bands] : compared_bands(records, model, fast_wave_gain)) {
    std::vector<double> shares;
    for (std::size_t f = 0; f < bands.data.size(); ++f) {
      double explained = 0.0;
      double recorded = 1e-300;
      for (std::size_t i = 0; i < bands.data[f].size(); ++i) {
        explained += std::norm(bands.model[f][i]);
        recorded += std::norm(bands.data[f][i]);
      }
      shares.push_back(explained / recorded);
    }
    fractions[wave] = median(shares);
  }
  return fractions;
}

std::map<Wave, RecordFit> compare_records(const RecordBands& records, const GroundModel& model, double fast_wave_gain,
                                          const StationData& data) {
  const auto [slowest, fastest] = std::ranges::minmax(data.picks, {}, &DispersionPick::velocity);
  std::map<Wave, RecordFit> fits;
  for (const auto& [wave, bands] : compared_bands(records, model, fast_wave_gain)) {
    if (bands.frequencies.size() < 2) continue;
    const WaveSpreads& spreads = records.waves.at(wave);
    const auto image = [&, low = image_floor * slowest.velocity, high = image_ceiling * fastest.velocity,
                        &frequencies = bands.frequencies](const std::vector<Phasors>& values) {
      return image_of_bands(spreads, frequencies, values, low, high);
    };
    fits[wave] = {image(bands.data), image(bands.model), gather_of_bands(spreads, bands.frequencies, bands.data),
                  gather_of_bands(spreads, bands.frequencies, bands.model)};
  }
  return fits;
}

}  // namespace stratawave::detail
