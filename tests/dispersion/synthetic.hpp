#pragma once

#include <cmath>
#include <functional>
#include <numbers>
#include <vector>

#include "stratawave/core/gather.hpp"
#include "stratawave/numerics/random.hpp"
#include "stratawave/signal/fft.hpp"

namespace stratawave::testing {

using OfFrequency = std::function<double(double)>;

/// A wave whose phase velocity and relative amplitude are given functions of frequency.
struct SyntheticWave {
  OfFrequency velocity;
  OfFrequency amplitude = [](double) { return 1.0; };
};

/// Soil that stiffens with depth: 400 m/s at zero frequency and 150 m/s at high frequencies.
inline double soil_velocity(double frequency) { return 150 + 250 * std::exp(-frequency / 12); }

inline std::vector<double> evenly_spaced(double first, double step, int count) {
  std::vector<double> values(count);
  for (int i = 0; i < count; ++i) values[i] = first + step * i;
  return values;
}

struct SyntheticShot {
  std::vector<SyntheticWave> waves{{soil_velocity}};
  double source = -8;
  std::vector<double> receivers = evenly_spaced(0, 2, 24);
  double sample_interval = 0.004;
  std::size_t samples = 256;
  double first_sample = 0;
  double peak_frequency = 20;  ///< Of the source, Hz.
  double noise = 0.01;         ///< Relative to the largest sample of each trace.
  std::uint64_t seed = 1;
  Component component = Component::vertical;
};

/// Each wave spreads as a cylindrical one, with the phase of the Hankel function H0.
inline Gather record(const SyntheticShot& shot) {
  constexpr double turn = 2 * std::numbers::pi;
  Gather gather{"shot", shot.component, shot.source, shot.sample_interval, shot.first_sample};
  std::vector<Spectrum> spectra(shot.receivers.size(), Spectrum(shot.samples / 2));
  for (std::size_t bin = 1; bin < shot.samples / 2; ++bin) {
    const double frequency = static_cast<double>(bin) / (static_cast<double>(shot.samples) * shot.sample_interval);
    const double ratio = frequency / shot.peak_frequency;
    for (const SyntheticWave& wave : shot.waves) {
      const double amplitude = wave.amplitude(frequency) * ratio * ratio * std::exp(-2 * ratio);
      if (amplitude == 0) continue;
      const double wavenumber = turn * frequency / wave.velocity(frequency);
      const double delay = turn * frequency * (1.5 / shot.peak_frequency - shot.first_sample);
      for (std::size_t j = 0; j < spectra.size(); ++j) {
        const double offset = std::abs(shot.receivers[j] - shot.source);
        const double x = wavenumber * offset;
        spectra[j][bin] += std::polar(amplitude / std::sqrt(offset), -std::atan2(::y0(x), ::j0(x)) - delay);
      }
    }
  }
  Random random(shot.seed);
  for (std::size_t j = 0; j < spectra.size(); ++j) {
    std::vector<double> samples = inverse_real_fft(spectra[j], shot.samples);
    double largest = shot.waves.empty() ? 1 : 0;
    for (const double sample : samples) largest = std::max(largest, std::abs(sample));
    for (double& sample : samples) sample += shot.noise * largest * random.normal();
    gather.traces.push_back({static_cast<int>(j) + 1, shot.receivers[j], std::move(samples)});
  }
  return gather;
}

}  // namespace stratawave::testing
