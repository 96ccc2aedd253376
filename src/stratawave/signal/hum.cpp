#include "stratawave/signal/hum.hpp"

#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

using Phasor = std::complex<double>;

// Mains hum. Chosen by eye on the example and the field records, unless a reason is given.
constexpr int highest_harmonic = 5;
constexpr double most_cycles_per_sample = 0.4;  // Where anti-alias filters set in.
constexpr double cycles_per_block = 2.0;
constexpr std::size_t fewest_blocks = 8;
constexpr int shift_steps = 10;             // Each way: grids keep within 0.2 Hz of their nominal frequency.
constexpr double shift_step = 0.02;         // Hz
constexpr double steady_power_ratio = 3.0;  // The line's power over the scatter between blocks, above which it is hum.
constexpr int reweighting_rounds = 8;

/// The turn of a sinusoid's phase over a time.
Phasor turn(double frequency, double time) { return std::polar(1.0, 2.0 * std::numbers::pi * frequency * time); }

/// The complex amplitude at one frequency in each block of samples, with its phase taken at the first sample of all.
std::vector<Phasor> block_amplitudes(std::span<const double> samples, double interval, double frequency,
                                     std::size_t block) {
  std::vector<Phasor> amplitudes;
  std::vector<Phasor> wave(block, 1.0);
  const Phasor step = turn(-frequency, interval);
  for (std::size_t i = 1; i < block; ++i) wave[i] = wave[i - 1] * step;
  for (std::size_t from = 0; from + block <= samples.size(); from += block) {
    const double level = mean(samples.subspan(from, block));
    Phasor sum;
    for (std::size_t i = 0; i < block; ++i) sum += (samples[from + i] - level) * wave[i];
    amplitudes.push_back(sum * turn(-frequency, static_cast<double>(from) * interval) * 2.0 /
                         static_cast<double>(block));
  }
  return amplitudes;
}

/// How far the line is off its nominal frequency, Hz: the shift that best aligns the phases of the blocks.
double frequency_shift(std::span<const Phasor> amplitudes, double block_time, int harmonic) {
  std::vector<Phasor> phases;
  for (const Phasor& amplitude : amplitudes) phases.push_back(amplitude / (std::sqrt(std::norm(amplitude)) + 1e-300));
  double best = 0.0;
  double best_length = 0.0;
  for (int k = -shift_steps; k <= shift_steps; ++k) {
    const double shift = shift_step * k * harmonic;
    const Phasor step = turn(shift, block_time);
    Phasor sum;
    for (const Phasor& phase : phases) sum = sum * step + phase;
    if (std::norm(sum) <= best_length) continue;
    best_length = std::norm(sum);
    best = shift;
  }
  return best;
}

/// A complex amplitude that changes linearly from block to block, which takes up what is left of the frequency error.
struct Drift {
  Phasor first;
  Phasor change;

  [[nodiscard]] Phasor at(double block) const { return first + change * block; }
};

/// Least squares, reweighted so that the quietest blocks count most.
Drift fit_drift(std::span<const Phasor> amplitudes, Phasor start) {
  Drift drift{.first = start};
  std::vector<double> misfits(amplitudes.size());
  for (int round = 0; round < reweighting_rounds; ++round) {
    for (std::size_t k = 0; k < misfits.size(); ++k)
      misfits[k] = std::norm(amplitudes[k] - drift.at(static_cast<double>(k)));
    const double floor = median(misfits) + 1e-18 * std::norm(start);
    double total = 0.0;
    double first_moment = 0.0;
    double second_moment = 0.0;
    Phasor sum;
    Phasor moment;
    for (std::size_t k = 0; k < misfits.size(); ++k) {
      const double weight = floor / (misfits[k] + floor);
      const auto block = static_cast<double>(k);
      total += weight;
      first_moment += weight * block;
      second_moment += weight * block * block;
      sum += weight * amplitudes[k];
      moment += weight * block * amplitudes[k];
    }
    drift.change = (total * moment - first_moment * sum) / (total * second_moment - first_moment * first_moment);
    drift.first = (sum - first_moment * drift.change) / total;
  }
  return drift;
}

void remove_line(std::span<double> samples, double interval, double mains, int harmonic) {
  const auto block = static_cast<std::size_t>(std::lround(cycles_per_block / (mains * interval)));
  if (mains * harmonic * interval > most_cycles_per_sample || samples.size() < fewest_blocks * block) return;
  const double block_time = static_cast<double>(block) * interval;
  std::vector<Phasor> amplitudes = block_amplitudes(samples, interval, mains * harmonic, block);
  const double shift = frequency_shift(amplitudes, block_time, harmonic);

  // Medians pass over the blocks that hold an arrival.
  std::vector<double> reals;
  std::vector<double> imaginaries;
  for (std::size_t k = 0; k < amplitudes.size(); ++k) {
    amplitudes[k] *= turn(-shift, (static_cast<double>(k) + 0.5) * block_time);
    reals.push_back(amplitudes[k].real());
    imaginaries.push_back(amplitudes[k].imag());
  }
  const Phasor line(median(reals), median(imaginaries));
  const auto scatter = numbers_of(amplitudes, [&](const Phasor& amplitude) { return std::norm(amplitude - line); });
  if (std::norm(line) <= steady_power_ratio * median(scatter)) return;

  const Drift drift = fit_drift(amplitudes, line);
  const Phasor step = turn(mains * harmonic + shift, interval);
  Phasor wave = 1.0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i] -= (drift.at((static_cast<double>(i) + 0.5) / static_cast<double>(block) - 0.5) * wave).real();
    wave *= step;
  }
}

}  // namespace

void remove_mains_hum(std::span<double> samples, double sample_interval) {
  require(sample_interval > 0.0, "removing hum needs a sample interval above zero");
  for (const double mains : {50.0, 60.0}) {
    for (int harmonic = 1; harmonic <= highest_harmonic; ++harmonic)
      remove_line(samples, sample_interval, mains, harmonic);
  }
}

}  // namespace stratawave
