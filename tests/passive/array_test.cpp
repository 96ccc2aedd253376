#include "stratawave/passive/array.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "stratawave/modes/phase_velocity.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/passive/joined_curves.hpp"
#include "support/simulated_noise.hpp"

namespace stratawave::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

/// Three layers whose V_SH is 8% above V_SV.
std::function<double(double)> curve_of(Wave wave) {
  LayeredModel model{isotropic_layer(8, 420, 190, 1800), isotropic_layer(22, 1500, 290, 1950),
                     isotropic_layer(0, 1800, 480, 2050)};
  for (ElasticLayer& layer : model) layer.stiffness.c66 *= 1.08 * 1.08;
  std::vector<double> frequencies;
  for (int i = 8; i <= 210; ++i) frequencies.push_back(0.1 * i);
  const std::vector<double> velocities =
      numbers_of(modal_curves(model, wave, 1, frequencies).front(), [](const auto& one) { return one.value(); });
  return [=](double frequency) { return interpolate(frequencies, velocities, frequency); };
}

NoiseField ground() { return {curve_of(Wave::rayleigh), curve_of(Wave::love)}; }

std::string warnings_of(const NoiseCurves& curves) {
  std::string text;
  for (const Diagnostic& entry : curves.diagnostics.warnings) text += entry.message + "\n";
  return text;
}

/// Returns the mean relative error.
double expect_curve(const NoiseCurves& curves, Wave wave, double most, std::size_t fewest = 12) {
  const std::function<double(double)> truth = curve_of(wave);
  std::vector<double> errors;
  for (const DispersionPick& pick : curves.waves.at(wave).picks) {
    errors.push_back(pick.velocity / truth(pick.frequency) - 1.0);
    EXPECT_NEAR(errors.back(), 0.0, most) << name_of(wave) << " at " << pick.frequency << " Hz";
    EXPECT_NEAR(pick.velocity, truth(pick.frequency), 2.0 * pick.error);
  }
  EXPECT_GE(errors.size(), fewest) << warnings_of(curves);
  if (errors.empty()) return 0.0;
  fmt::print("{}: {} picks, mean error {:+.2f}%, from {:+.2f} to {:+.2f}%\n", name_of(wave), errors.size(),
             100 * mean(errors), 100 * std::ranges::min(errors), 100 * std::ranges::max(errors));
  return mean(errors);
}

TEST(NoiseArray, GivesBothCurvesAndNoFalseAnisotropyWhereverTheNoiseComesFrom) {
  for (const double sector : {6.283185, 1.0, 0.0}) {
    NoiseField field = ground();
    std::tie(field.sector, field.azimuth, field.seed) = std::tuple(sector, 0.7, 101);
    const NoiseCurves curves = measure_noise_curves(simulate_noise(field, ring_places()));
    EXPECT_THAT(curves.diagnostics.warnings, IsEmpty());
    EXPECT_NEAR(expect_curve(curves, Wave::rayleigh, 0.03), expect_curve(curves, Wave::love, 0.03), 0.01);
  }
}

TEST(NoiseArray, TheErrorsOfAShortRecordingCoverItsPicks) {
  NoiseField field = ground();
  field.stretches = 12;
  for (field.seed = 101; field.seed <= 105; ++field.seed) {
    const NoiseCurves curves = measure_noise_curves(simulate_noise(field, ring_places()));
    for (const Wave wave : {Wave::rayleigh, Wave::love}) expect_curve(curves, wave, 0.1);
  }
}

TEST(NoiseArray, TheLimitsOfARingFollowFromItsResponse) {
  std::vector<NoiseSensor> sensors;
  sensors.reserve(12);
  for (int i = 0; i < 12; ++i)
    sensors.push_back({.east = 20 * std::cos(i * 0.523599), .north = 20 * std::sin(i * 0.523599)});
  // The response of a full ring is J0(kR) squared, which has fallen to half at kR = 1.126.
  EXPECT_NEAR(limits_of(sensors).longest, 120.0, 1.0);
  EXPECT_NEAR(limits_of(sensors).shortest, 2 * 10.353, 0.01);
  EXPECT_FALSE(limits_of(sensors).straight);
}

TEST(NoiseArray, NoiseWithoutACoherentWaveGivesNoCurveAndSaysWhy) {
  NoiseField field = ground();
  field.wave_amplitude = 0.0;
  const NoiseCurves curves = measure_noise_curves(simulate_noise(field, ring_places()));
  EXPECT_THAT(curves.waves.at(Wave::rayleigh).picks, IsEmpty());
  EXPECT_THAT(warnings_of(curves), HasSubstr("share no coherent wave"));
}

TEST(NoiseArray, FaultySensorsGapsBurstsAndOtherRatesDoNoHarm) {
  NoiseField field = ground();
  NoiseArray array = simulate_noise(field, ring_places());
  const auto change = [&](std::size_t sensor, const std::function<double(double, std::size_t)>& how) {
    NoiseChannel& channel = array.sensors[sensor].channels[0];
    std::vector<double> samples = channel.pieces.front().samples();
    for (std::size_t i = 0; i < samples.size(); ++i) samples[i] = how(samples[i], i);
    channel = noise_channel_of(samples, channel.sample_interval);
  };
  change(1, [](double, std::size_t) { return 7.0; });
  change(4, [](double sample, std::size_t) { return -sample; });
  change(5, [](double sample, std::size_t i) { return 1e3 * sample * (i % 4000 < 40 ? 300.0 : 1.0); });
  array.sensors[6].channels[0].pieces.front().count /= 2;
  // The same waves at twice the rate, from a sample that the others do not have.
  field.sample_interval = 0.01;
  std::vector<double> finer = simulate_noise(field, ring_places()).sensors[7].channels[0].pieces.front().samples();
  array.sensors[7].channels[0] = noise_channel_of({finer.begin() + 1, finer.end()}, 0.01, 0.01);
  const NoiseCurves curves = measure_noise_curves(array);
  expect_curve(curves, Wave::rayleigh, 0.03, 10);
  EXPECT_THAT(warnings_of(curves),
              AllOf(HasSubstr("dead channel: S2"), HasSubstr("orientation: S5"), HasSubstr("share: S7")));
  EXPECT_GT(curves.sensors[7].share, 0.9);
}

TEST(NoiseArray, AStraightArrayIsRightForNoiseAlongItOrFromAllRoundAndStatesItsBias) {
  std::vector<std::array<double, 2>> places(16);
  for (int i = 0; i < 16; ++i) places[i] = {4.0 * i, 0.0};
  for (const double sector : {6.283185, 0.0}) {
    NoiseField field = ground();
    field.sector = sector;
    const NoiseCurves curves = measure_noise_curves(simulate_noise(field, places));
    expect_curve(curves, Wave::rayleigh, 0.08, 10);
    EXPECT_TRUE(curves.diagnostics.has("straight_array"));
    EXPECT_FALSE(curves.waves.contains(Wave::love));
  }
}

TEST(NoiseArray, SensorsOnGpsTimeAreToldFromThoseOnUtc) {
  NoiseField field = ground();
  field.stretches = 60;
  NoiseArray array = simulate_noise(field, ring_places());
  for (const std::size_t i : {4, 6, 7}) {
    for (NoiseChannel& channel : array.sensors[i].channels) channel.pieces.front().start += 18.0;
  }
  const NoiseCurves curves = measure_noise_curves(array);
  EXPECT_THAT(warnings_of(curves), HasSubstr("S5, S7 and S8"));
  expect_curve(curves, Wave::rayleigh, 0.05, 8);
}

TEST(NoiseArray, SwappedCoordinatesGiveNoLoveCurve) {
  NoiseField field = ground();
  std::tie(field.sector, field.azimuth) = std::pair(0.7, 1.5);
  NoiseArray array = simulate_noise(field, ring_places());
  for (NoiseSensor& sensor : array.sensors) std::swap(sensor.east, sensor.north);
  const NoiseCurves curves = measure_noise_curves(array);
  expect_curve(curves, Wave::rayleigh, 0.03);
  EXPECT_THAT(curves.waves.at(Wave::love).picks, IsEmpty());
  EXPECT_THAT(warnings_of(curves), HasSubstr("does not fit the layout"));
}

TEST(NoiseArray, SensorsThatWereMovedInABreakGiveNoCurve) {
  for (const double growth : {1.0, 2.0}) {
    NoiseField field = ground();
    NoiseArray array = simulate_noise(field, ring_places());
    auto places = ring_places();
    for (auto& place : places) place = {growth * place[0], growth * place[1]};
    field.seed = 2;
    const NoiseArray later = simulate_noise(field, places);
    for (std::size_t i = 0; i < places.size(); ++i) {
      NoiseSensor& sensor = array.sensors[i];
      sensor.channels[0].pieces.emplace_back(later.sensors[i].channels[0].pieces.front()).start = 7200.0;
      sensor.channels[1] = {};
    }
    const NoiseCurves curves = measure_noise_curves(array);
    EXPECT_EQ(curves.waves.empty(), growth > 1.0);
    EXPECT_THAT(warnings_of(curves), HasSubstr("a [[line.passive]] block of its own"));
  }
}

TEST(NoiseArray, TwoArraysJoinInOneCurveWhoseErrorsCoverBoth) {
  std::vector<NoiseCurves> arrays{{.name = "A"}, {.name = "B"}};
  for (const double frequency : {4.0, 5.0, 6.0}) {
    arrays[0].waves[Wave::rayleigh].picks.push_back({.frequency = frequency, .velocity = 200.0, .error = 4.0});
    arrays[1].waves[Wave::rayleigh].picks.push_back({.frequency = frequency, .velocity = 250.0, .error = 5.0});
  }
  Diagnostics diagnostics;
  const std::vector<DispersionPick> picks = join_noise_curves(arrays, diagnostics);
  ASSERT_EQ(picks.size(), 3U);
  EXPECT_NEAR(picks[1].velocity, 225.0, 6.0);
  EXPECT_GT(picks[1].error, 20.0);
  EXPECT_TRUE(diagnostics.has("arrays_disagree"));
}

TEST(NoiseArray, FourSensorsGiveACurveWhoseErrorsHold) {
  const NoiseCurves curves =
      measure_noise_curves(simulate_noise(ground(), {{0, 0}, {20, 0}, {-10, 17.3}, {-10, -17.3}}));
  expect_curve(curves, Wave::rayleigh, 0.15, 5);
}

}  // namespace
}  // namespace stratawave::testing
