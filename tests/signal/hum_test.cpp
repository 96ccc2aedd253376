#include "stratawave/signal/hum.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <vector>

#include "stratawave/numerics/random.hpp"

namespace stratawave {
namespace {

constexpr double interval = 0.001;

double sine(double frequency, std::size_t index, double phase = 0.0) {
  return std::sin(2.0 * std::numbers::pi * frequency * static_cast<double>(index) * interval + phase);
}

/// A strong burst at the frequency of the mains, in faint noise.
std::vector<double> burst() {
  Random random(5);
  std::vector<double> samples(1000);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i] = 0.001 * random.normal() +
                 10.0 * sine(50.0, i) * std::exp(-std::pow((static_cast<double>(i) - 200.0) / 30.0, 2));
  }
  return samples;
}

TEST(Hum, IsRemovedWithItsHarmonicsOffTheNominalFrequency) {
  const std::vector<double> clean = burst();
  for (const double mains : {50.0, 49.87, 60.11}) {
    std::vector<double> samples = clean;
    for (std::size_t i = 0; i < samples.size(); ++i)
      samples[i] += sine(mains, i, 1.0) + 0.3 * sine(3.0 * mains, i, 2.0);
    remove_mains_hum(samples, interval);
    for (std::size_t i = 0; i < samples.size(); ++i) ASSERT_NEAR(samples[i], clean[i], 0.03) << mains;
  }
}

TEST(Hum, ARecordWithoutItIsUntouched) {
  std::vector<double> samples = burst();
  remove_mains_hum(samples, interval);
  EXPECT_EQ(samples, burst());
}

}  // namespace
}  // namespace stratawave
