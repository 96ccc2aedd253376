#include "stratawave/signal/filter.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

using std::numbers::pi;

/// One corner as a cascade of second-order sections; `corner` is in cycles a sample.
void apply_corner(std::span<double> samples, double corner, bool passes_low, int order) {
  const double warped = std::tan(pi * corner);
  for (int section = 0; section < order / 2; ++section) {
    const double damping = 2.0 * std::sin(pi * (2 * section + 1) / (2 * order));
    const double scale = 1.0 / (1.0 + damping * warped + warped * warped);
    const double b0 = passes_low ? warped * warped * scale : scale;
    const double b1 = passes_low ? 2.0 * b0 : -2.0 * b0;
    const double a1 = 2.0 * (warped * warped - 1.0) * scale;
    const double a2 = (1.0 - damping * warped + warped * warped) * scale;
    // Filtering the departure from the first value keeps an offset from ringing like an arrival.
    const double rest = samples.front();
    double first_state = 0.0;
    double second_state = 0.0;
    for (double& sample : samples) {
      const double in = sample - rest;
      const double out = b0 * in + first_state;
      first_state = b1 * in - a1 * out + second_state;
      second_state = b0 * in - a2 * out;
      sample = passes_low ? out + rest : out;
    }
  }
}

}  // namespace

void butterworth_filter(std::span<double> samples, double sample_interval, const PassBand& band, FilterPhase phase,
                        int order) {
  require(sample_interval > 0.0 && order > 0 && order % 2 == 0, "a filter needs a sample interval and an even order");
  require(!band.low_cut || (*band.low_cut > 0.0 && *band.low_cut * sample_interval < 0.5),
          "the low cut must lie between zero and the Nyquist frequency");
  require(!band.high_cut || *band.high_cut > band.low_cut.value_or(0.0), "the high cut must lie above the low cut");
  if (samples.empty()) return;
  for (int pass = 0; pass < (phase == FilterPhase::zero ? 2 : 1); ++pass) {
    if (band.low_cut) apply_corner(samples, *band.low_cut * sample_interval, false, order);
    if (band.high_cut && *band.high_cut * sample_interval < 0.5) {
      apply_corner(samples, *band.high_cut * sample_interval, true, order);
    }
    if (phase == FilterPhase::zero) std::reverse(samples.begin(), samples.end());
  }
}

}  // namespace stratawave
