#include <gtest/gtest.h>

#include <algorithm>
#include <functional>
#include <stdexcept>

#include "pulses.hpp"
#include "stratawave/arrivals/tracking.hpp"

namespace stratawave::testing {
namespace {

// Times here are in periods of the arrival, unless a test scales them.
constexpr double interval = 0.02;

std::vector<double> record_of(const std::vector<Pulse>& pulses, double noise, std::uint64_t seed = 1) {
  Random random(seed);
  std::vector<double> samples = noise_record(1000, noise, random);
  for (const Pulse& pulse : pulses) pulse.add_to(samples, interval, 0.0);
  return samples;
}

TEST(Onset, DominantPeriodOfASineIsItsPeriod) {
  std::vector<double> samples(2000);
  for (std::size_t i = 0; i < samples.size(); ++i)
    samples[i] = 3.0 + std::sin(2.0 * std::numbers::pi * static_cast<double>(i) / 37.0);
  EXPECT_NEAR(dominant_period({samples, 1e-6}).value(), 37e-6, 0.5e-6);
}

TEST(Onset, IsTheSameAtAnyTimeScale) {
  const auto samples = record_of({{6.0, 1.0, -1.0}}, 0.01);
  for (const double period : {1e-6, 1e-4, 0.02, 10.0}) {
    const Onset onset = find_onset({samples, interval * period, -period}).value();
    EXPECT_NEAR(onset.time / period, 5.0, 0.04);
    EXPECT_EQ(onset.polarity, -1);
  }
}

TEST(Onset, ErrorGrowsWithNoiseAndCoversTheMiss) {
  double previous = 0.0;
  for (const double noise : {0.0, 0.15}) {
    double errors = 0.0;
    int outliers = 0;
    for (std::uint64_t seed = 0; seed < 20; ++seed) {
      const auto samples = record_of({{6.0, 1.0}}, noise, seed);
      const Onset onset = find_onset({samples, interval}, {}, {.period = 1.0}).value();
      outliers += std::abs(onset.time - 6.0) > 2.0 * onset.error ? 1 : 0;
      errors += onset.error;
    }
    EXPECT_LE(outliers, 2) << "one in twenty is expected outside two standard deviations";
    EXPECT_GT(errors, previous);
    previous = errors;
  }
}

TEST(Onset, TakesAWeakArrivalAheadOfAStrongOneUnlessTheWindowExcludesIt) {
  const auto samples = record_of({{5.0, 1.0}, {11.0, 1.0, 50.0}}, 0.02);
  EXPECT_NEAR(find_onset({samples, interval}).value().time, 5.0, 0.05);
  EXPECT_NEAR(find_onset({samples, interval}, {.earliest = 9.0}).value().time, 11.0, 0.05);
}

TEST(Onset, PassesOverAPrecursorWhenToldTo) {
  const auto samples = record_of({{5.5, 1.0, -0.08}, {6.0, 1.0}}, 0.001);
  EXPECT_NEAR(find_onset({samples, interval}, {}, {.precursor_ratio = 0.005}).value().time, 5.5, 0.05);
  EXPECT_NEAR(find_onset({samples, interval}, {}, {.precursor_ratio = 0.2}).value().time, 6.0, 0.07);
}

TEST(Onset, FindsAGentleStartOnADriftingTrace) {
  for (const double drift : {0.0, 0.1, -0.1}) {
    std::vector<double> samples = record_of({}, 0.001);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const double cycles = static_cast<double>(i) * interval - 6.0;
      samples[i] += drift * cycles;
      if (cycles > 0.0) samples[i] += std::pow(std::sin(2.0 * std::numbers::pi * cycles), 3) * std::exp(-cycles);
    }
    const double time = find_onset({samples, interval}, {}, {.period = 1.0}).value().time;
    EXPECT_GT(time, 6.0) << drift;
    EXPECT_LT(time, 6.026) << "the swing has reached a two-hundredth of its height by then, with a drift of " << drift;
  }
}

TEST(Onset, NoneInNoiseOrInAFlatOrEmptyRecord) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const auto samples = record_of({}, 1.0, seed);
    EXPECT_FALSE(find_onset({samples, interval}, {}, {.period = 1.0})) << seed;
    EXPECT_FALSE(find_onset({samples, interval})) << seed;
  }
  const std::vector<double> flat(500, 2.0);
  EXPECT_FALSE(find_onset({flat, interval}));
  EXPECT_FALSE(find_onset({flat, interval}, {}, {.period = 1.0}));
  EXPECT_FALSE(find_onset({{}, interval}, {}, {.period = 1.0}));
}

TEST(Onset, RefusesImpossibleInput) {
  std::vector<double> samples(100, 0.0);
  EXPECT_THROW((void)find_onset({samples, 0.0}), std::invalid_argument);
  EXPECT_THROW((void)find_onset({samples, 1.0}, {}, {.period = -1.0}), std::invalid_argument);
  EXPECT_THROW((void)find_onset({samples, 1.0}, {}, {.period = 1e-6}), std::invalid_argument);
  samples[3] = std::nan("");
  EXPECT_THROW((void)find_onset({samples, 1.0}), std::invalid_argument);
}

/// A consolidation test on a 0.1 ms pulse: the arrival time falls as stress to the power -1/4.
class StressSeries : public ::testing::Test {
 protected:
  static constexpr double period = 1e-4;
  static constexpr int count = 14;

  static double arrival(int stage) { return 11.0 * std::pow(1.3, -0.25 * stage); }

  static std::vector<std::optional<Onset>> track(const std::function<std::vector<double>(int)>& record) {
    std::vector<std::vector<double>> records(count);
    std::vector<SeriesTrace> series(count);
    for (int stage = 0; stage < count; ++stage) {
      records[stage] = record(stage);
      series[stage] = {.waveform = {records[stage], interval * period}, .position = stage * std::log(1.3)};
    }
    return track_onsets(series, {.trend = ArrivalTrend::earlier});
  }
};

TEST_F(StressSeries, IsFollowedPastABurstAReversedRecordAndAnEmptyOne) {
  const auto onsets = track([](int stage) {
    if (stage == 4) return record_of({{2.5, 1.0, 2.0}, {arrival(stage), 1.0}}, 0.05, stage);
    if (stage == 10) return record_of({}, 0.0);
    return record_of({{arrival(stage), 1.0, stage == 7 ? -1.0 : 1.0}}, 0.05, stage);
  });
  for (int stage = 0; stage < count; ++stage) {
    ASSERT_EQ(onsets[stage].has_value(), stage != 10) << stage;
    if (stage == 10) continue;
    EXPECT_NEAR(onsets[stage]->time / period, arrival(stage), 0.06) << stage;
    EXPECT_EQ(onsets[stage]->polarity, stage == 7 ? -1 : 1);
  }
}

TEST_F(StressSeries, GivesNoOnsetToARecordOfNoiseAmongGoodOnes) {
  const auto onsets =
      track([](int stage) { return record_of({{arrival(stage), 1.0, stage % 4 == 2 ? 0.0 : 1.0}}, 0.05, stage); });
  for (int stage = 0; stage < count; ++stage) EXPECT_EQ(onsets[stage].has_value(), stage % 4 != 2) << stage;
}

TEST(Tracking, RefusesPositionsOutOfOrder) {
  const auto samples = record_of({{5.0, 1.0}}, 0.01);
  const std::vector<SeriesTrace> series{{{samples, interval}, 2.0}, {{samples, interval}, 1.0}};
  EXPECT_THROW((void)track_onsets(series), std::invalid_argument);
  EXPECT_TRUE(track_onsets({}).empty());
}

}  // namespace
}  // namespace stratawave::testing
