#include "stratawave/wavefield/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/core/error.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/core/stopping.hpp"
#include "stratawave/numerics/random.hpp"
#include "stratawave/signal/fft.hpp"
#include "stratawave/wavefield/point_source.hpp"

namespace stratawave {
namespace {

using Complex = std::complex<double>;

constexpr double radians_in_cycle = 2.0 * std::numbers::pi;
/// Nearer than this, a geophone would stand on the plate, m.
constexpr double nearest_simulated_offset = 0.2;
/// The blow's spectrum is (1 + i f / corner)^-order. At the highest frequency its rate is a thousandth of its peak.
constexpr double blow_order = 6.0;
constexpr double highest_in_corners = 5.0;
/// The share of the band, at its top, that is tapered away.
constexpr double tapered_share = 0.3;
constexpr double geophone_damping = 0.7;
constexpr double noise_corner = 30.0;
/// The transform is so much longer than the record, and what comes after its end is damped by e^-this.
constexpr double transform_in_records = 1.5;
constexpr double wrap_decay = 5.0;
/// No surface wave is slower than this share of the slowest shear wave, with the dispersion that damping adds.
constexpr double slowest_share = 0.75;
/// Frequencies that share their tables of Bessel functions. More save time and take memory.
constexpr std::size_t frequencies_at_once = 24;
/// Limits on memory: the entries of one such table, and the samples of all records.
constexpr double most_table_entries = 4e7;
constexpr double most_simulated_samples = 2e8;
constexpr double longest_simulation = 20.0;  // s

void validate(const PlannedSpread& plan) {
  const auto is_place = [](double distance) { return std::abs(distance) < 1e6; };
  require(!plan.receivers.empty() && !plan.sources.empty() && !plan.components.empty() &&
              std::ranges::all_of(plan.receivers, is_place) && std::ranges::all_of(plan.sources, is_place),
          "a spread needs geophones and sources, at distances in metres");
  require(plan.sample_interval >= 1e-5 && plan.sample_interval <= 0.01,
          "the sample interval must be from 0.00001 to 0.01 s");
  require(plan.duration >= 32.0 * plan.sample_interval && plan.duration <= longest_simulation,
          "a record must have at least 32 samples, and last at most 20 s");
  require(plan.pre_trigger >= 0.0 && plan.pre_trigger <= plan.duration,
          "a record must be longer than its pre-trigger, which cannot be negative");
  require(plan.source_frequency >= 2.0 && plan.source_frequency <= 500.0,
          "the source's frequency must be from 2 to 500 Hz");
  require(plan.geophone_frequency >= 0.0 && plan.geophone_frequency <= 200.0,
          "the geophones' frequency must be from 0 to 200 Hz");
  require(plan.impulse > 0.0 && plan.impulse < 1e9, "the impulse must be positive");
  require(plan.noise >= 0.0 && plan.noise < 1.0, "the noise must be from 0 to 1 m/s");
  const auto traces = static_cast<double>(plan.components.size() * plan.sources.size() * plan.receivers.size());
  require(traces * plan.duration / plan.sample_interval <= most_simulated_samples,
          "the records would have over 200 million samples");
}

std::vector<double> usual_sources(std::vector<double> receivers) {
  if (receivers.size() < 2 || !std::ranges::all_of(receivers, [](double place) { return std::isfinite(place); }))
    return {};
  std::ranges::sort(receivers);
  const double first = receivers.front();
  const double last = receivers.back();
  const double spacing = (last - first) / static_cast<double>(receivers.size() - 1);
  const double middle = 0.5 * (receivers[receivers.size() / 2 - 1] + receivers[receivers.size() / 2]);
  return {first - 7.5 * spacing, first - 2.5 * spacing, middle, last + 2.5 * spacing, last + 7.5 * spacing};
}

/// To the tenth of a millimetre, so that the shots of an even spread share theirs.
double offset_between(double source, double receiver) { return std::round(1e4 * std::abs(receiver - source)) / 1e4; }

/// Each once, and rising.
std::vector<double> planned_offsets(const PlannedSpread& plan) {
  std::vector<double> offsets;
  for (const double source : plan.sources) {
    for (const double receiver : plan.receivers) offsets.push_back(offset_between(source, receiver));
  }
  std::erase_if(offsets, [](double offset) { return offset < nearest_simulated_offset; });
  require(!offsets.empty(), "every geophone is on the source");
  std::ranges::sort(offsets);
  offsets.erase(std::ranges::unique(offsets).begin(), offsets.end());
  return offsets;
}

/// The frequencies of the synthesis, and the filters that signal and noise pass.
class RecordingBand {
 public:
  /// The transform also outlasts the `last_arrival` (s), which would else come round into the record's start.
  RecordingBand(const PlannedSpread& plan, double last_arrival)
      : length(fast_fft_length(static_cast<std::size_t>(
            std::max(transform_in_records * (plan.duration + plan.pre_trigger), last_arrival + plan.pre_trigger) /
            plan.sample_interval))),
        period(static_cast<double>(length) * plan.sample_interval),
        corner_(std::sqrt(blow_order - 1.0) * plan.source_frequency),
        highest_(std::min(highest_in_corners * corner_, 0.5 / plan.sample_interval)),
        geophone_(radians_in_cycle * plan.geophone_frequency) {}

  const std::size_t length;  ///< Of the transform.
  const double period;       ///< s

  [[nodiscard]] std::size_t count() const { return static_cast<std::size_t>(highest_ * period) + 1; }
  [[nodiscard]] double frequency(std::size_t index) const { return static_cast<double>(index) / period; }
  [[nodiscard]] double decay_rate() const { return wrap_decay / period; }
  [[nodiscard]] Complex blow(Complex s) const { return std::pow(1.0 + s / (radians_in_cycle * corner_), -blow_order); }
  /// From ground velocity to what is recorded, at the Laplace variable s.
  [[nodiscard]] Complex recorder(Complex s) const {
    const double into_taper =
        std::clamp((s.imag() / (radians_in_cycle * highest_) - 1.0) / tapered_share + 1.0, 0., 1.);
    return 0.5 * (1.0 + std::cos(std::numbers::pi * into_taper)) * s * s /
           (s * s + 2.0 * geophone_damping * geophone_ * s + geophone_ * geophone_);
  }

 private:
  double corner_;
  double highest_;
  double geophone_;
};

std::vector<double> shear_velocities_of(const DampedModel& model) {
  std::vector<double> shear;
  for (const DampedLayer& layer : model) {
    for (const double modulus : {layer.elastic.stiffness.c44, layer.elastic.stiffness.c66})
      shear.push_back(std::sqrt(modulus / layer.elastic.density));
  }
  return shear;
}

/// For each wave and offset, the spectrum of the record times exp(-decay_rate t).
std::map<Wave, std::vector<Spectrum>> damped_spectra(const DampedModel& model, const PlannedSpread& plan,
                                                     const RecordingBand& band, const std::vector<double>& offsets) {
  const std::vector<double> shear = shear_velocities_of(model);
  const double slowest = slowest_share * std::ranges::min(shear);
  // No shear wave from the images of the source arrives within the record.
  const double image_distance = offsets.back() + std::ranges::max(shear) * plan.duration;
  const double entries = PointSource::table_rows(offsets, band.frequency(band.count()), slowest, image_distance);
  require(entries * static_cast<double>(offsets.size()) <= most_table_entries,
          "the records are too long for so many offsets and such high frequencies: shorten them, put the sources at "
          "even steps of the geophones' spacing and further from the nearest, or lower the source's frequency");
  WaveOffsets wanted;
  std::map<Wave, std::vector<Spectrum>> spectra;
  for (const Component component : plan.components) {
    wanted[wave_on(component)] = offsets;
    spectra[wave_on(component)].assign(offsets.size(), Spectrum(band.count()));
  }
  parallel_for((band.count() + frequencies_at_once - 1) / frequencies_at_once, [&](std::size_t batch) {
    const std::size_t first = batch * frequencies_at_once;
    std::vector<double> frequencies;
    for (std::size_t i = first; i < std::min(first + frequencies_at_once, band.count()); ++i)
      frequencies.push_back(band.frequency(i));
    const PointSource source(wanted, frequencies, slowest, band.decay_rate() * offsets.back() / slowest,
                             image_distance);
    SurfaceMotion motion;
    for (std::size_t i = 0; i < frequencies.size(); ++i) {
      stop_if_asked();
      source.find_motion(model, {}, i, motion);
      const Complex s(band.decay_rate(), radians_in_cycle * frequencies[i]);
      const Complex wavelet =
          plan.impulse * band.blow(s) * s * band.recorder(s) * std::exp(-s * plan.pre_trigger) / plan.sample_interval;
      for (const auto& [wave, samples] : motion.waves) {
        for (std::size_t j = 0; j < offsets.size(); ++j) spectra.at(wave)[j][first + i] = wavelet * samples.value(j);
      }
    }
  });
  return spectra;
}

std::vector<double> ambient_noise(const RecordingBand& band, double level, Random& random) {
  Spectrum spectrum(band.count());
  double power = 0.0;
  for (std::size_t i = 1; i < spectrum.size(); ++i) {
    const Complex ground = 1.0 / Complex(1.0, band.frequency(i) / noise_corner);
    power += 4.0 * std::norm(ground);
    spectrum[i] =
        ground * band.recorder({0.0, radians_in_cycle * band.frequency(i)}) * Complex{random.normal(), random.normal()};
  }
  for (Complex& bin : spectrum) bin *= level * static_cast<double>(band.length) / std::sqrt(power);
  return inverse_real_fft(std::move(spectrum), band.length);
}

}  // namespace

DampedModel with_damping(const LayeredModel& model, std::span<const double> ratios) {
  require(ratios.size() == 1 || ratios.size() == model.size(),
          "the damping needs one ratio for all layers, or one for each and the half-space");
  DampedModel damped;
  for (const ElasticLayer& layer : model) {
    const double ratio = ratios[std::min(damped.size(), ratios.size() - 1)];
    require(ratio >= 0.0 && ratio <= 0.2, "a damping ratio must be from 0 to 0.2: it is a fraction, not a percentage");
    damped.push_back({layer, 2.0 * ratio});
  }
  return damped;
}

std::vector<Gather> simulate_shots(const DampedModel& model, PlannedSpread plan) {
  if (plan.sources.empty()) plan.sources = usual_sources(plan.receivers);
  validate(plan);
  require(!model.empty(), "the model has no layers");
  const std::vector<double> offsets = planned_offsets(plan);
  const double last_arrival = offsets.back() / (slowest_share * std::ranges::min(shear_velocities_of(model)));
  require(last_arrival <= longest_simulation, "the spread is too long: its slowest waves would take over 20 s");
  const RecordingBand band(plan, last_arrival);
  const auto spectra = damped_spectra(model, plan, band, offsets);
  const auto count = static_cast<std::size_t>(std::lround((plan.duration + plan.pre_trigger) / plan.sample_interval));
  std::vector<Gather> gathers(plan.components.size() * plan.sources.size());
  parallel_for(gathers.size(), [&](std::size_t index) {
    const Component component = plan.components[index / plan.sources.size()];
    const std::size_t shot = index % plan.sources.size();
    Gather& gather = gathers[index] = {fmt::format("{}{}", component == Component::vertical ? "p" : "sh", shot + 1),
                                       component, plan.sources[shot], plan.sample_interval, -plan.pre_trigger};
    Random random(plan.seed, 2 * shot + static_cast<std::size_t>(component));
    for (std::size_t i = 0; i < plan.receivers.size(); ++i) {
      const double offset = offset_between(gather.source, plan.receivers[i]);
      if (offset < nearest_simulated_offset) continue;
      const auto place = static_cast<std::size_t>(std::ranges::lower_bound(offsets, offset) - offsets.begin());
      const std::vector<double> damped = inverse_real_fft(spectra.at(wave_on(component))[place], band.length);
      std::vector<double> samples = ambient_noise(band, plan.noise, random);
      samples.resize(count);
      for (std::size_t n = 0; n < count; ++n)
        samples[n] += damped[n] * std::exp(band.decay_rate() * plan.sample_interval * static_cast<double>(n));
      gather.traces.push_back({static_cast<int>(i + 1), plan.receivers[i], std::move(samples)});
    }
  });
  std::erase_if(gathers, [](const Gather& gather) { return gather.traces.empty(); });
  return gathers;
}

}  // namespace stratawave
