#include "stratawave/passive/hv.hpp"

#include <gtest/gtest.h>

#include "stratawave/numerics/random.hpp"
#include "stratawave/signal/fft.hpp"

namespace stratawave {
namespace {

/// White noise, of which the horizontals are amplified by `gain` in a bell round 2 Hz.
NoiseSensor sensor_with_peak(double gain, bool with_bursts = false) {
  constexpr std::size_t length = 90'000;
  Random random(3);
  NoiseSensor sensor{"S"};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    Spectrum spectrum(length / 2 + 1);
    for (std::size_t k = 1; k < spectrum.size(); ++k) {
      const double bell = std::exp(-std::pow(std::log(static_cast<double>(k) / 1800.0 / 2.0) / 0.3, 2));
      spectrum[k] = std::complex{random.normal(), random.normal()} * (axis == 0 ? 1.0 : 1.0 + (gain - 1.0) * bell);
    }
    std::vector<double> samples = inverse_real_fft(spectrum, length);
    for (std::size_t i = 0; i < length && with_bursts && axis == 0; ++i)
      samples[i] *= i % 9000 > 1000 && i % 9000 < 1100 ? 100.0 : 1.0;
    sensor.channels[axis] = noise_channel_of(samples, 0.02);
  }
  return sensor;
}

TEST(Hv, AVerticalWithOnlyItsOwnNoiseGivesNoPeak) {
  const HvCurve curve = measure_hv(sensor_with_peak(2000.0));
  EXPECT_FALSE(curve.peak);
  EXPECT_TRUE(curve.diagnostics.has("hv_no_windows"));
}

TEST(Hv, FindsAKnownPeakPastTransients) {
  const HvCurve curve = measure_hv(sensor_with_peak(5.0, true));
  EXPECT_EQ(curve.transients, 10U);
  const HvPeak peak = curve.peak.value();
  EXPECT_NEAR(peak.frequency, 2.0, 0.06);
  // The quadratic mean of two complex normal amplitudes is 3 / (2 sqrt 2) times one of them, on average.
  // The peak of twenty windows scatters by 3.3% from one recording to the next.
  EXPECT_NEAR(peak.ratio, 5.0 * 1.061, 0.55);
  EXPECT_NEAR(curve.ratios.back(), 1.061, 0.02);
  EXPECT_TRUE(peak.is_reliable() && peak.is_clear());
}

TEST(Hv, FlatNoiseHasNoClearPeakAndADeadComponentNoCurve) {
  NoiseSensor sensor = sensor_with_peak(1.0);
  EXPECT_FALSE(measure_hv(sensor).peak.value_or(HvPeak()).is_clear());
  sensor.channels[1] = noise_channel_of(std::vector<double>(90'000), 0.02);
  EXPECT_TRUE(measure_hv(sensor).diagnostics.has("hv_no_windows"));
}

TEST(Hv, AHorizontalWithOnlyItsOwnNoiseGivesNoCurve) {
  for (const std::size_t axis : {1, 2}) {
    for (const double gain : {0.07, 0.3}) {
      NoiseSensor sensor = sensor_with_peak(5.0);
      std::vector<double> samples = sensor.channels[axis].pieces.front().samples();
      for (double& sample : samples) sample *= gain;
      sensor.channels[axis] = noise_channel_of(samples, 0.02);
      EXPECT_EQ(measure_hv(sensor).peak.has_value(), gain > 0.1);
    }
  }
}

TEST(Hv, ALayerOnRockResonatesAtAQuarterWavelength) {
  EXPECT_NEAR(resonance_of({isotropic_layer(25, 400, 200, 1800), isotropic_layer(0, 3000, 1500, 2400)}).value(), 2.0,
              0.02);
  EXPECT_FALSE(resonance_of({isotropic_layer(25, 400, 200, 1800), isotropic_layer(0, 450, 220, 1800)}));
}

}  // namespace
}  // namespace stratawave
