#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include "stratawave/numerics/random.hpp"
#include "stratawave/signal/filter.hpp"

namespace stratawave::testing {

/// A damped sine that starts from rest at a known time; its first swing is about `amplitude` high.
struct Pulse {
  double onset = 0.0;
  double period = 0.0;
  double amplitude = 1.0;

  void add_to(std::vector<double>& samples, double interval, double first_sample) const {
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const double cycles = (first_sample + static_cast<double>(i) * interval - onset) / period;
      if (cycles > 12.0) break;
      if (cycles <= 0.0) continue;
      samples[i] +=
          1.3 * amplitude * std::sin(2.0 * std::numbers::pi * cycles) * std::exp(-cycles) * -std::expm1(-20.0 * cycles);
    }
  }
};

/// Normal noise of this rms before the band is applied.
inline std::vector<double> noise_record(std::size_t count, double rms, Random& random, double interval = 1.0,
                                        const PassBand& band = {}) {
  std::vector<double> samples(count);
  for (double& sample : samples) sample = rms * random.normal();
  if (count > 0) samples.front() = 0.0;
  butterworth_filter(samples, interval, band, FilterPhase::causal);
  return samples;
}

}  // namespace stratawave::testing
