#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "stratawave/numerics/statistics.hpp"
#include "stratawave/signal/fft.hpp"
#include "stratawave/signal/filter.hpp"

namespace stratawave {
namespace {

using std::numbers::pi;

TEST(Fft, ADelayedSpikeHasLinearPhaseAndComesBack) {
  const Spectrum spectrum = real_fft(std::vector<double>{0, 0, 0, 1}, 30);
  for (int k = 0; k <= 15; ++k) EXPECT_LT(std::abs(spectrum[k] - std::polar(1.0, -2 * pi * k * 3 / 30)), 1e-12);
  const auto samples = inverse_real_fft(spectrum, 30);
  for (int n = 0; n < 30; ++n) EXPECT_NEAR(samples[n], n == 3 ? 1 : 0, 1e-12);
  EXPECT_EQ(fast_fft_length(1001), 1024U);
}

double gain_at(double frequency, const PassBand& band, FilterPhase phase) {
  std::vector<double> samples(30000);
  for (int n = 0; n < 30000; ++n) samples[n] = std::sin(2 * pi * frequency * n * 1e-4);
  butterworth_filter(samples, 1e-4, band, phase);
  return std::numbers::sqrt2 * root_mean_square(std::span(samples).subspan(10000, 10000));
}

TEST(Butterworth, FollowsItsClosedFormGain) {
  for (const double f : {25.0, 50.0, 100.0}) {
    EXPECT_NEAR(gain_at(f, {.high_cut = 50}, FilterPhase::causal), 1 / std::sqrt(1 + std::pow(f / 50, 8)), 1e-3);
    EXPECT_NEAR(gain_at(f, {.low_cut = 50}, FilterPhase::zero), 1 / (1 + std::pow(50 / f, 8)), 1e-3);
  }
}

TEST(Butterworth, ACausalFilterPutsNothingAheadOfAnOnsetDespiteAnOffset) {
  std::vector<double> samples(200, 5.0);
  samples[100] = 6;
  butterworth_filter(samples, 1e-3, {10, 100}, FilterPhase::causal);
  EXPECT_EQ(root_mean_square(std::span(samples).first(100)), 0);
  EXPECT_GT(samples[101], 0);
}

}  // namespace
}  // namespace stratawave
