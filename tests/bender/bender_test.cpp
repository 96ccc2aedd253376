#include <gmock/gmock.h>

#include <algorithm>
#include <cstdio>

#include "stratawave/bender/reading.hpp"
#include "synthetic.hpp"

namespace stratawave {
namespace {

using testing::SyntheticBender;

BenderReading read(const BenderRecord& record, const BenderOptions& options = {}) {
  return read_bender_record(clean_bender_record(record), options);
}

double best_of(const BenderReading& reading) { return reading.by(BenderMethod::best).value_or(BenderTime{}).time; }

TEST(Bender, BestIsWithinTwoPercentOfAKnownArrival) {
  const std::vector<SyntheticBender> kinds{{},
                                           {.near_field = 0.0},
                                           {.near_field = 3.0},
                                           {.near_field = 0.0, .dip = 0.3},
                                           {.near_field = 0.0, .dip = 0.6},
                                           {.p_wave = 0.15},
                                           {.dip = 0.2, .noise = 0.1},
                                           {.wave = -1.0, .dip = 0.2},
                                           {.crosstalk = -50.0},
                                           {.sample_interval = 8e-6}};
  double worst = 0.0;
  std::uint64_t count = 0;
  for (SyntheticBender made : kinds) {
    for (const auto& [arrival, frequency] : {std::pair(450e-6, 5e3), {600e-6, 6e3}, {400e-6, 10e3}, {1000e-6, 3e3}}) {
      made.arrival = arrival;
      made.frequency = frequency;
      made.seed = ++count;
      const BenderReading reading = read(made.record());
      ASSERT_TRUE(reading.points) << count;
      EXPECT_NEAR(best_of(reading), arrival, 0.02 * arrival) << count;
      EXPECT_NEAR(best_of(reading), arrival, 2.0 * reading.by(BenderMethod::best)->error) << count;
      worst = std::max(worst, std::abs(best_of(reading) / arrival - 1.0));
    }
  }
  std::printf("largest error of best on %d records: %.2f%%\n", static_cast<int>(count), 100.0 * worst);
}

TEST(Bender, GivesEachMethodAndThePointsAToD) {
  const SyntheticBender made{.near_field = 0.0, .dip = 0.3, .noise = 0.005};
  const BenderReading reading = read(made.record());
  const double period = 1.0 / made.frequency;
  for (const BenderMethod method : bender_methods)
    EXPECT_NEAR(reading.by(method).value().time, made.arrival, 0.05 * period) << name_of(method);
  EXPECT_NEAR(reading.points->a, made.arrival - 0.5 * period, 0.04 * period);
  EXPECT_NEAR(reading.points->b, made.arrival - 0.25 * period, 0.04 * period);
  EXPECT_NEAR(reading.points->d, made.arrival + 0.25 * period, 0.04 * period);
  EXPECT_THAT(reading.diagnostics.warnings, ::testing::IsEmpty());
}

TEST(Bender, CrosstalkDriftAndNoiseAreNoArrival) {
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const BenderRecord record =
        SyntheticBender{.wave = 0.0, .noise = 0.02 * static_cast<double>(seed % 3), .seed = seed}.record();
    for (const BodyWave wave : {BodyWave::s, BodyWave::p}) {
      const BenderReading reading = read(record, {wave});
      EXPECT_FALSE(reading.by(BenderMethod::best)) << seed;
      EXPECT_TRUE(reading.diagnostics.has("no_arrival"));
    }
  }
}

TEST(Bender, WarnsOfNearFieldPolarityAndClipping) {
  EXPECT_TRUE(read(SyntheticBender{.frequency = 3e3}.record()).diagnostics.has("near_field"));
  const BenderRecord reversed = SyntheticBender{.wave = -1.0}.record();
  EXPECT_TRUE(read(reversed).diagnostics.has("polarity"));
  EXPECT_FALSE(read(reversed, {.polarity = -1}).diagnostics.has("polarity"));
  BenderRecord record = SyntheticBender{.crosstalk = 0.0, .drift = 0.0}.record();
  for (double& sample : record.receiver) sample = 4e-5 * std::round(sample / 4e-5);
  EXPECT_FALSE(read(record).diagnostics.has("clipped"));
  for (double& sample : record.receiver) sample = std::min(sample, 6e-4);
  EXPECT_TRUE(read(record).diagnostics.has("clipped"));
}

TEST(Bender, IgnoresAGlitchAndRefusesACutPulse) {
  BenderRecord record = SyntheticBender{}.record();
  record.receiver[record.index_at(900e-6)] = 0.5;
  EXPECT_NEAR(best_of(read(record)), 600e-6, 12e-6);
  for (const double start : {40e-6, 125e-6}) {
    const auto cut = static_cast<std::ptrdiff_t>(record.index_at(start));
    const BenderRecord late{{record.transmitter.begin() + cut, record.transmitter.end()},
                            {record.receiver.begin() + cut, record.receiver.end()},
                            1e-6};
    EXPECT_THROW((void)clean_bender_record(late), std::invalid_argument) << start;
  }
}

TEST(Bender, ReadsAPWaveUnderTheCrosstalk) {
  const SyntheticBender made{.arrival = 65e-6, .frequency = 12e3, .near_field = 0.0, .sample_interval = 0.25e-6};
  const BenderReading reading = read(made.record(), {BodyWave::p});
  EXPECT_NEAR(best_of(reading), made.arrival, 0.06 / made.frequency);
  EXPECT_TRUE(reading.diagnostics.has("crosstalk_overlap"));
}

TEST(Bender, ReadsOnlyTheFirstArrivalOfAStep) {
  BenderRecord record{.sample_interval = 2e-6, .first_sample = -200e-6};
  Random random(3);
  for (int i = 0; i < 1500; ++i) {
    const double time = record.time_of(i);
    const double late = std::max(time - 700e-6, 0.0);
    record.transmitter.push_back((time > 0.0 ? 10.0 : 0.0) + 0.02 * random.normal());
    record.receiver.push_back(std::sin(4e4 * late) * std::exp(-late / 400e-6) +
                              (time > 0.0 ? 2.0 * std::exp(-time / 60e-6) : 0.0) + 0.01 * random.normal());
  }
  EXPECT_EQ(recognise_bender_channels(std::vector{record.receiver, record.transmitter}).transmitter, 1U);
  const BenderReading reading = read(record);
  EXPECT_NEAR(best_of(reading), 700e-6, 14e-6);
  EXPECT_FALSE(reading.by(BenderMethod::peak_to_peak));
}

TEST(Bender, RecognisesAnAmplifiedReceiverAndAnIdleChannel) {
  BenderRecord record = SyntheticBender{}.record();
  for (double& sample : record.receiver) sample *= 1e5;
  const std::vector<double> idle = SyntheticBender{.wave = 0.0, .crosstalk = 0.0, .drift = 0.0}.record().receiver;
  const BenderChannels found = recognise_bender_channels(std::vector{idle, record.receiver, record.transmitter});
  EXPECT_EQ(found.transmitter, 2U);
  EXPECT_EQ(found.receiver, 1U);
  EXPECT_FALSE(found.several_receivers);
}

TEST(Bender, AStackFindsWhatOneRecordHides) {
  std::vector<BenderRecord> repeats;
  for (std::uint64_t seed = 0; seed < 64; ++seed) {
    BenderRecord& record = repeats.emplace_back(SyntheticBender{.drift = 0.0, .noise = 1.5, .seed = seed}.record());
    record.first_sample += 13e-6 * static_cast<double>(seed);
    for (auto* channel : {&record.transmitter, &record.receiver}) {
      for (double& sample : *channel) sample *= seed % 2 == 0 ? 1.0 : -1.0;
    }
  }
  EXPECT_FALSE(read(repeats[0]).points);
  EXPECT_NEAR(best_of(read(stack_bender_records(repeats))), 600e-6, 12e-6);
}

TEST(Bender, ATipToTipRecordTakesOutTheLagOfResonantElements) {
  SyntheticBender made{
      .arrival = 8e-6, .near_field = 0.0, .resonance = 1.5, .crosstalk = 0.0, .drift = 0.0, .noise = 0.002};
  const SystemDelay delay = measure_system_delay(made.record());
  EXPECT_EQ(delay.polarity, 1);
  made = {.arrival = 608e-6, .resonance = 1.5};
  EXPECT_NEAR(best_of(read(made.record())) - delay.time, 600e-6, 12e-6);
  made.crosstalk = made.drift = 0.0;
  EXPECT_THROW((void)measure_system_delay(made.record()), std::invalid_argument);
}

TEST(Bender, ASeriesFollowsLoadingAndUnloadingPastADeadRecord) {
  const std::vector<double> stresses{25, 50, 100, 200, 400, 200, 100, 50};
  std::vector<CleanBenderRecord> records;
  std::vector<BenderStage> stages;
  records.reserve(stresses.size());
  const auto arrival = [](double stress) { return 600e-6 * std::pow(stress / 100.0, -0.25); };
  for (std::size_t i = 0; i < stresses.size(); ++i) {
    const SyntheticBender made{arrival(stresses[i]), 8e3, i == 2 ? 0.0 : 1.0, 1.0, 0.2, 0.15};
    stages.push_back({&records.emplace_back(clean_bender_record(made.record())), 1e3 * stresses[i]});
  }
  const std::vector<BenderReading> readings = read_bender_series(stages);
  for (std::size_t i = 0; i < stresses.size(); ++i)
    EXPECT_NEAR(best_of(readings[i]), i == 2 ? 0.0 : arrival(stresses[i]), 0.02 * arrival(stresses[i])) << i;
}

TEST(BenderReading, RefusesARecordThatWasNotCleaned) {
  EXPECT_THROW((void)read_bender_record(CleanBenderRecord{}), std::invalid_argument);
  EXPECT_THROW((void)read_bender_series(std::vector<BenderStage>(1)), std::invalid_argument);
}

}  // namespace
}  // namespace stratawave
