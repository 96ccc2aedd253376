#include "stratawave/dispersion/curve.hpp"

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>

#include "stratawave/core/parallel.hpp"
#include "stratawave/modes/modal_response.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "synthetic.hpp"

namespace stratawave::testing {
namespace {

DispersionResult measure(const std::vector<Gather>& gathers, const DispersionOptions& options = {}) {
  return measure_dispersion(gathers, plan_windows(gathers).front(), options);
}

/// The shot, and its like from the other end.
std::vector<Gather> both_ends(SyntheticShot shot) {
  const Gather forward = record(shot);
  shot.source = shot.receivers.front() + shot.receivers.back() - shot.source;
  ++shot.seed;
  return {forward, record(shot)};
}

/// Every pick is of one of the modes and within two errors of it, and the lowest two modes have picks.
void expect_modes(const DispersionResult& result, const std::vector<OfFrequency>& modes) {
  for (int mode = 0; mode < std::min<std::ptrdiff_t>(2, std::ssize(modes)); ++mode) {
    EXPECT_GE(std::ranges::count(result.picks, mode, &DispersionPick::mode), mode == 0 ? 25 : 5) << "mode " << mode;
  }
  for (const DispersionPick& pick : result.picks) {
    ASSERT_LT(pick.mode, std::ssize(modes)) << pick.frequency << " Hz, " << pick.velocity << " m/s";
    EXPECT_NEAR(pick.velocity, modes[pick.mode](pick.frequency), 2 * pick.error) << pick.frequency << " Hz";
  }
}

OfFrequency steady(double value) {
  return [value](double) { return value; };
}

/// Rises from 0 to `height` around a frequency.
OfFrequency onset(double frequency, double height) {
  return [=](double f) { return height / (1 + std::pow(frequency / f, 12)); };
}

TEST(Curve, FollowsOneModeFromTheSpreadsLengthToJustOverOneSpacing) {
  const DispersionResult result = measure(both_ends({}));
  expect_modes(result, {soil_velocity});
  for (const DispersionPick& pick : result.picks) {
    EXPECT_NEAR(pick.velocity / soil_velocity(pick.frequency), 1, 0.01);
    EXPECT_EQ(pick.station, 23);
    EXPECT_EQ(pick.wave, Wave::rayleigh);
  }
  ASSERT_LE(result.picks.size(), 60U);
  EXPECT_NEAR(result.shortest_wavelength, 2.3, 0.2);
  EXPECT_NEAR(result.longest_wavelength, 43, 3);
  EXPECT_GT(result.picks.front().error / result.picks.front().velocity, 0.05);
  EXPECT_LT(result.picks.back().error / result.picks.back().velocity, 0.015);
  EXPECT_TRUE(result.diagnostics.warnings.empty());
  EXPECT_LT(result.image.frequencies.front(), result.picks.front().frequency);
  EXPECT_GT(result.image.velocities.back(), result.picks.front().velocity);
}

TEST(Curve, FindsItsOwnRangesFromPeatToRock) {
  for (const double scale : {0.27, 12.0}) {
    const OfFrequency velocity = [=](double frequency) { return scale * soil_velocity(frequency / scale); };
    const SyntheticShot shot{.waves = {{velocity}}, .sample_interval = 0.004 / scale, .peak_frequency = 20 * scale};
    expect_modes(measure(both_ends(shot)), {velocity});
  }
}

TEST(Curve, CombinesUnlikeRecordsAndLeavesOutUselessShots) {
  Gather untimed = record({.source = 50, .sample_interval = 0.002, .samples = 750, .first_sample = -0.4});
  untimed.has_time_zero = false;
  untimed.first_sample = -1;
  const DispersionResult result = measure({record({}), untimed, record({.source = 23}), record({.source = -70})});
  expect_modes(result, {soil_velocity});
  ASSERT_EQ(result.spreads.size(), 2U);
  EXPECT_EQ(result.spreads[1].offsets, evenly_spaced(4, 2, 24));
}

TEST(Curve, KeepsTheWeakerFundamentalApartFromAStrongerHigherMode) {
  const OfFrequency higher = [](double frequency) { return 190 + 400 * std::exp(-frequency / 18); };
  expect_modes(measure(both_ends({.waves = {{soil_velocity}, {higher, onset(22, 1.6)}}})), {soil_velocity, higher});
}

TEST(Curve, PartsTheModesUnderAStiffCrust) {
  const LayeredModel model{isotropic_layer(3, 450, 250, 1850), isotropic_layer(4, 1500, 140, 1800),
                           isotropic_layer(7, 1600, 260, 1950), isotropic_layer(0, 1800, 400, 2100)};
  for (const Component component : {Component::vertical, Component::transverse}) {
    const Wave wave = wave_on(component);
    SyntheticShot shot{.waves = {}, .receivers = evenly_spaced(0, 1.5, 48), .samples = 512, .component = component};
    std::vector<OfFrequency> modes;
    const double step = 1 / (512 * shot.sample_interval);
    const std::vector<double> frequencies = evenly_spaced(step, step, 256);
    const std::vector<ModalCurve> curves = modal_curves(model, wave, 4, frequencies);
    const auto amplitudes = modal_amplitudes(model, wave, frequencies, curves);
    for (int mode = 0; mode < 4; ++mode) {
      std::vector<double> velocities;
      for (const auto& velocity : curves[mode]) velocities.push_back(velocity.value_or(400));
      modes.emplace_back([&, velocities](double f) { return interpolate(frequencies, velocities, f); });
      shot.waves.push_back(
          {modes.back(), [&, mode](double f) { return interpolate(frequencies, amplitudes[mode], f); }});
    }
    const DispersionResult result = measure(both_ends(shot), {.max_frequency = 44});
    expect_modes(result, modes);
    EXPECT_TRUE(result.diagnostics.has("mode_numbers_doubtful"));
    EXPECT_EQ(result.diagnostics.has("velocity_rises_with_frequency"), wave == Wave::rayleigh);
  }
}

TEST(Curve, LeavesOutTheAirWaveAndPWaves) {
  for (const double velocity : {340.0, 600.0, 1600.0}) {
    const SyntheticShot shot{.waves = {{soil_velocity}, {steady(velocity), onset(32, 3)}}};
    const DispersionResult result = measure(both_ends(shot));
    expect_modes(result, {soil_velocity});
    EXPECT_EQ(result.diagnostics.has("air_wave"), velocity == 340);
  }
  EXPECT_TRUE(measure(both_ends({.waves = {{steady(340)}}})).picks.empty());
}

TEST(Curve, SurvivesHumAndReversedOrDeadChannels) {
  std::vector<Gather> gathers = both_ends({});
  for (Gather& gather : gathers) {
    const double hum = 0.1 * std::ranges::max(gather.traces[12].samples);
    for (Trace& trace : gather.traces) {
      for (int i = 0; i < 256; ++i) trace.samples[i] += hum * std::sin(100 * std::numbers::pi * gather.time_of(i));
    }
    for (const int reversed : {0, 9}) {
      for (double& sample : gather.traces[reversed].samples) sample = -sample;
    }
    std::ranges::fill(gather.traces[5].samples, 7.0);
    gather.traces[17].samples[40] = NAN;
  }
  const DispersionResult result = measure(gathers);
  expect_modes(result, {soil_velocity});
  EXPECT_LT(result.shortest_wavelength, 2.5);
}

TEST(Curve, UsesTheNearTracesOfARecordThatEndsTooSoon) {
  std::vector<Gather> gathers = both_ends({.waves = {{soil_velocity}, {steady(600), steady(0.1)}},
                                           .source = -2,
                                           .receivers = evenly_spaced(0, 2, 48),
                                           .samples = 512});
  for (Gather& gather : gathers) {
    for (Trace& trace : gather.traces) trace.samples.resize(90);
  }
  const DispersionResult result = measure(gathers);
  expect_modes(result, {soil_velocity});
  EXPECT_TRUE(result.diagnostics.has("record_too_short"));
}

TEST(Curve, StatesLargerErrorsWhereShotsDisagree) {
  const OfFrequency faster = [](double frequency) { return 1.12 * soil_velocity(frequency); };
  const DispersionResult result =
      measure({record({}), record({.waves = {{faster}}, .source = 54})}, {.max_frequency = 20});
  expect_modes(result, {soil_velocity});
  expect_modes(result, {faster});
  EXPECT_TRUE(result.diagnostics.has("shots_disagree"));
}

TEST(Curve, PureNoiseGivesNoneAndAWarning) {
  for (std::uint64_t seed = 0; seed < 12; ++seed) {
    const SyntheticShot shot{.waves = {}, .receivers = evenly_spaced(0, 2, 6 << (seed % 4)), .seed = 2 * seed};
    const DispersionResult result = measure(seed % 3 == 0 ? std::vector{record(shot)} : both_ends(shot));
    EXPECT_TRUE(result.picks.empty()) << seed;
    EXPECT_TRUE(result.diagnostics.has("no_dispersion_curve"));
    EXPECT_FALSE(result.image.power.empty());
  }
}

TEST(Curve, KeepsToTheUsersLimits) {
  const std::vector<Gather> gathers = both_ends({});
  const DispersionResult result =
      measure(gathers, {.max_frequency = 40, .max_velocity = 220, .mute = {.min_offset = 12, .max_offset = 50}});
  expect_modes(result, {soil_velocity});
  EXPECT_NEAR(result.picks.front().velocity, 218, 2.5);
  EXPECT_NEAR(result.picks.back().frequency, 40, 1e-9);
  EXPECT_EQ(result.spreads.front().offsets, evenly_spaced(12, 2, 20));
  EXPECT_EQ(result.image.velocities.back(), 220);
  EXPECT_TRUE(measure(gathers, {.min_frequency = 300}).diagnostics.has("no_dispersion_curve"));
  EXPECT_TRUE(measure(gathers, {.mute = {.start_time = 9}}).diagnostics.has("no_dispersion_curve"));
  EXPECT_TRUE(measure(gathers, {.mute = {.max_offset = 12}}).diagnostics.has("no_dispersion_shots"));
  EXPECT_TRUE(measure_dispersion({}, {}).diagnostics.has("no_dispersion_shots"));
  EXPECT_THROW((void)measure(gathers, {.min_velocity = 300, .max_velocity = 200}), std::invalid_argument);
  EXPECT_THROW((void)measure({record({}), record({.component = Component::transverse})}), std::invalid_argument);
}

bool same_picks(const DispersionResult& a, const DispersionResult& b, double tolerance) {
  return !a.picks.empty() && std::ranges::equal(a.picks, b.picks, [&](const auto& p, const auto& q) {
    return p.mode == q.mode && std::abs(p.frequency - q.frequency) <= tolerance &&
           std::abs(p.velocity - q.velocity) <= tolerance && std::abs(p.error - q.error) <= tolerance;
  });
}

TEST(Curve, DoesNotDependOnChannelOrderGainLineDirectionOrThreads) {
  const auto property = [](std::uint64_t seed, bool mirrored) {
    std::vector<Gather> gathers = both_ends({.noise = 0.1, .seed = seed});
    const DispersionResult expected = measure(gathers);
    with_threads(1, [&] { RC_ASSERT(same_picks(measure(gathers), expected, 0)); });
    Random random(seed);
    for (Gather& gather : gathers) {
      if (mirrored) gather.source = 1000 - gather.source;
      for (Trace& trace : gather.traces) {
        if (mirrored) trace.receiver = 1000 - trace.receiver;
        const double gain = std::pow(10, random.uniform(-9, 9));
        for (double& sample : trace.samples) sample *= gain;
      }
      for (Trace& trace : gather.traces) std::swap(trace, gather.traces[random.index(gather.traces.size())]);
    }
    std::ranges::reverse(gathers);
    RC_ASSERT(same_picks(measure(gathers), expected, 0.01));
  };
  rc::detail::TestParams parameters;
  parameters.seed = 1;
  parameters.maxSuccess = 12;
  const auto outcome = rc::detail::checkTestable(property, rc::detail::TestMetadata{}, parameters);
  EXPECT_TRUE(outcome.template is<rc::detail::SuccessResult>()) << outcome;
}

}  // namespace
}  // namespace stratawave::testing
