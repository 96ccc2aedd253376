#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/records/channels.hpp"
#include "stratawave/records/shot_checks.hpp"
#include "stratawave/records/shot_groups.hpp"
#include "stratawave/records/stacking.hpp"
#include "stratawave/signal/resample.hpp"
#include "support/simple_shots.hpp"

namespace stratawave {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;
using testing::simple_gather;

void scale(Trace& trace, double factor) {
  for (double& sample : trace.samples) sample *= factor;
}

Gather scaled(Gather gather, double factor) {
  for (Trace& trace : gather.traces) scale(trace, factor);
  return gather;
}

/// The largest difference from the noise-free shot, whose peak is about 0.3.
double error_of(const Gather& stack) {
  const Gather truth = simple_gather({.sample_interval = stack.sample_interval, .noise = 0});
  double worst = 0;
  for (std::size_t i = 0; i < truth.traces.size(); ++i) {
    for (std::size_t n = 0; n < stack.sample_count(); ++n) {
      worst = std::max(worst, std::abs(stack.traces[i].samples[n] - truth.traces[i].samples[n]));
    }
  }
  return worst;
}

Blow blow(std::uint64_t seed, double factor = 1, int polarity = 1, double delay = 0) {
  return {scaled(simple_gather({.name = std::to_string(seed) + ".sg2", .delay = delay, .seed = seed}), factor),
          polarity};
}

TEST(Stacking, OppositeStrikesKeepShearAndCancelWhatDoesNotReverse) {
  std::vector<Blow> blows{blow(1), blow(2), blow(3, -1, -1)};
  for (Blow& each : blows) {
    for (Trace& trace : each.gather.traces) trace.samples[100] += 0.2;
  }
  Diagnostics diagnostics;
  const Gather stack = stack_blows(blows, diagnostics);
  EXPECT_LT(error_of(stack), 0.01);
  EXPECT_EQ(stack.name, "1.sg2");
  EXPECT_THAT(diagnostics.warnings, IsEmpty());
}

TEST(Stacking, JoinsSampleRatesAndChannelOrders) {
  std::vector<Blow> blows{{simple_gather({.sample_interval = 1.25e-4})}, {simple_gather({.sample_interval = 1e-3})}};
  std::reverse(blows[1].gather.traces.begin(), blows[1].gather.traces.end());
  Diagnostics diagnostics;
  const Gather stack = stack_blows(blows, diagnostics);
  EXPECT_EQ(stack.sample_interval, 1e-3);
  EXPECT_LT(error_of(stack), 0.01);
}

TEST(Stacking, AFlatTraceDoesNotDiluteItsChannel) {
  std::vector<Blow> blows{blow(1), blow(2)};
  std::fill(blows[0].gather.traces[0].samples.begin(), blows[0].gather.traces[0].samples.end(), 7.0);
  Diagnostics diagnostics;
  EXPECT_LT(error_of(stack_blows(blows, diagnostics)), 0.01);
}

TEST(Stacking, MendsOrLeavesOutABadBlowAndNamesIt) {
  const std::vector<std::pair<Blow, std::string>> cases{
      {blow(9, 1, 1, 0.012), "trigger_shift"},
      {blow(9, 1, 1, 0.005), "trigger_shift"},
      {blow(9, -1), "undeclared_opposite_strike"},
      {blow(9, 1, -1), "strikes_not_opposite"},
      {{simple_gather({.name = "9.sg2", .delay = 9})}, "unlike_blows"}};
  for (const auto& [bad, code] : cases) {
    Diagnostics diagnostics;
    EXPECT_LT(error_of(stack_blows(std::vector{bad, blow(1), blow(2)}, diagnostics)), 0.01) << code;
    ASSERT_EQ(diagnostics.warnings.size(), 1U) << code;
    EXPECT_EQ(diagnostics.warnings[0].code, code);
    EXPECT_THAT(diagnostics.warnings[0].message, HasSubstr("9.sg2"));
  }
}

TEST(Stacking, TwoPairsOfBlowsMeetAtTheTimeOfOne) {
  Diagnostics diagnostics;
  const std::vector blows{blow(1), blow(2), blow(3, 1, 1, 0.008), blow(4, 1, 1, 0.008)};
  EXPECT_LT(error_of(stack_blows(blows, diagnostics)), 0.01);
  EXPECT_EQ(diagnostics.warnings.size(), 2U);
}

TEST(ShotGroups, AMoveOfOneSpacingIsNoTriggerError) {
  const auto groups_with = [](const testing::SimpleShot& shot) {
    Gather other = simple_gather(shot);
    other.source = 10;
    const Gather stated = simple_gather({.source = 10, .seed = 2});
    return group_by_source(std::array<const Gather*, 3>{&other, &other, &stated});
  };
  for (const double source : {8.0, 12.0, 14.0, 16.0}) {
    const std::vector<ShotGroup> groups = groups_with({.source = source});
    ASSERT_EQ(groups.size(), 2U) << source;
    EXPECT_THAT(groups[0].members, ElementsAre(2));
    EXPECT_EQ(groups[1].source, source);
  }
  EXPECT_EQ(groups_with({.source = 10, .delay = 0.01}).size(), 1U);
  EXPECT_EQ(groups_with({.source = 10.3}).size(), 1U);
}

TEST(ShotGroups, AMoveBeyondTheSpreadDelaysTheFastWaveLessThanATriggerErrorDoes) {
  const auto with_p_wave = [](testing::SimpleShot shot) {
    Gather gather = simple_gather(shot);
    shot.velocity = 1500;
    const Gather fast = simple_gather(shot);
    for (std::size_t i = 0; i < gather.traces.size(); ++i)
      gather.traces[i].samples = add_scaled(gather.traces[i].samples, 0.1, fast.traces[i].samples);
    gather.source = -5;
    return gather;
  };
  const Gather stated = with_p_wave({.source = -5, .seed = 2});
  const auto groups_with = [&](const testing::SimpleShot& shot) {
    const Gather other = with_p_wave(shot);
    return group_by_source(std::array{&other, &stated, &stated});
  };
  for (const double source : {-8.0, -7.0, -3.0}) {
    const std::vector<ShotGroup> groups = groups_with({.source = source});
    ASSERT_EQ(groups.size(), 2U) << source;
    EXPECT_THAT(groups[0].members, ElementsAre(1, 2));
  }
  for (const double delay : {-0.01, 0.005, 0.015}) EXPECT_EQ(groups_with({.source = -5, .delay = delay}).size(), 1U);
}

TEST(Stacking, TrafficOnTheFarChannelsDoesNotShiftOrTurnABlow) {
  std::vector<Blow> blows{blow(1), blow(2), blow(3)};
  for (std::size_t i = 0; i < blows.size(); ++i) {
    for (std::size_t channel = 8; channel < 24; ++channel) {
      std::vector<double>& samples = blows[i].gather.traces[channel].samples;
      for (std::size_t n = 0; n < samples.size(); ++n) samples[n] += std::sin(0.04 * static_cast<double>(n + 70 * i));
    }
  }
  Diagnostics diagnostics;
  static_cast<void>(stack_blows(blows, diagnostics));
  EXPECT_THAT(diagnostics.warnings, IsEmpty());
}

TEST(Channels, FlatAndNoiseOnlyChannelsAreDeadButAWeakOneIsNot) {
  Gather gather = simple_gather();
  scale(gather.traces[2], 0);
  gather.traces[9] = simple_gather({.delay = 9}).traces[9];
  scale(gather.traces[15], 1e-6);
  EXPECT_THAT(find_dead_channels(gather), ElementsAre(3, 10));
}

TEST(Channels, ReversedGeophonesAreTurnedBack) {
  std::vector<Gather> gathers{simple_gather(), simple_gather({.source = 50})};
  for (Gather& gather : gathers) {
    for (const int channel : {7, 9, 17, 18}) scale(gather.traces[channel - 1], -1);
  }
  Diagnostics diagnostics;
  repair_channels(gathers, diagnostics);
  EXPECT_LT(error_of(gathers[0]), 0.012);
  ASSERT_EQ(diagnostics.warnings.size(), 1U);
  EXPECT_THAT(diagnostics.warnings[0].message, HasSubstr("channels 7, 9, 17 and 18"));
}

TEST(Channels, AReversedCableIsReportedAndLeftAlone) {
  std::vector<Gather> gathers{simple_gather(), simple_gather({.source = 50})};
  for (Gather& gather : gathers) {
    for (std::size_t i = 12; i < 24; ++i) scale(gather.traces[i], -1);
  }
  Diagnostics diagnostics;
  repair_channels(gathers, diagnostics);
  ASSERT_EQ(diagnostics.warnings.size(), 1U);
  EXPECT_THAT(diagnostics.warnings[0].message, HasSubstr("between channels 12 and 13"));
}

TEST(Channels, OnlyFlatPeaksCountAsClipping) {
  Gather gather = simple_gather({.sample_interval = 1.25e-4});
  EXPECT_THAT(find_clipped_channels(gather).channels, IsEmpty());
  for (double& sample : gather.traces[1].samples) sample = std::clamp(sample, -0.1, 0.1);
  for (double& sample : gather.traces[20].samples) sample = std::round(40 * sample);
  EXPECT_THAT(find_clipped_channels(gather).channels, ElementsAre(2));
}

Diagnostics checked(const Gather& gather) {
  Diagnostics diagnostics;
  check_shot(gather, diagnostics);
  return diagnostics;
}

TEST(ShotChecks, SoundShotsPassWhereverTheSourceIs) {
  for (const double source : {-30.0, -1.0, 0.0, 23.0, 46.0, 60.0}) {
    EXPECT_THAT(checked(simple_gather({.source = source})).warnings, IsEmpty()) << source;
  }
}

TEST(ShotChecks, TheTailOfATriggerSpikeIsNoArrival) {
  for (const double size : {0.5, 1.5, 5.0}) {
    for (const double ringing : {0.0, 3000.0}) {
      Gather gather = simple_gather();
      for (Trace& trace : gather.traces) {
        for (std::size_t n = 0; n < trace.samples.size(); ++n) {
          const double time = gather.time_of(static_cast<double>(n));
          if (time >= 0.0) trace.samples[n] += size * std::exp(-time / 0.001) * std::cos(ringing * time);
        }
      }
      EXPECT_THAT(checked(gather).warnings, IsEmpty()) << size << " " << ringing;
    }
  }
}

TEST(ShotChecks, NoticesASourceThatIsNotWhereTheEnergyIs) {
  for (const double truth : {50.0, 20.0, 6.0, 5.0}) {
    Gather gather = simple_gather({.source = truth});
    gather.source = -4;
    EXPECT_TRUE(checked(gather).has("source_misplaced")) << truth;
  }
}

TEST(ShotChecks, TheWeakPWaveOfAShortRecordIsNoSource) {
  // The surface wave reaches only half of the spread, and the P wave reaches the rest before that wave begins.
  Gather gather = simple_gather({.source = -10});
  for (Trace& trace : gather.traces) {
    const double offset = gather.offset_of(trace);
    const auto pulse = [&](std::size_t n, double velocity) {
      const double lag = (gather.time_of(static_cast<double>(n)) - offset / velocity - 0.01) / 0.003;
      return lag * std::exp(-lag * lag) / offset;
    };
    trace.samples.resize(static_cast<std::size_t>(gather.index_of(0.22)));
    for (std::size_t n = 0; n < trace.samples.size(); ++n) trace.samples[n] = pulse(n, 150) + 0.02 * pulse(n, 1600);
  }
  EXPECT_THAT(checked(gather).warnings, IsEmpty());
}

TEST(ShotChecks, NoticesADelayThatContradictsTheArrivals) {
  for (const double first_sample : {-0.1, 0.06}) {
    Gather gather = simple_gather();
    gather.first_sample = first_sample;
    EXPECT_TRUE(checked(gather).has("time_zero")) << first_sample;
  }
}

TEST(ShotChecks, NoticesADelayThatAllShotsShareButNotAFastRefractor) {
  const auto warns = [](double delay, double intercept) {
    std::vector<FirstBreak> picks;
    for (const double offset : {1.0, 3.0, 5.0}) {
      picks.push_back({.receiver = offset, .time = delay + std::min(offset / 200, intercept + offset / 1600)});
    }
    Diagnostics diagnostics;
    check_common_delay(picks, diagnostics);
    return diagnostics.has("time_zero");
  };
  EXPECT_FALSE(warns(0, 0.02));
  EXPECT_FALSE(warns(0, 0.005));
  EXPECT_TRUE(warns(0.005, 0.02));
  EXPECT_TRUE(warns(-0.004, 0.03));
}

TEST(Resample, KeepsASlowSineAndRemovesOneThatWouldAlias) {
  std::vector<double> samples(2000);
  for (int n = 0; n < 2000; ++n) samples[n] = std::sin(0.05 * n) + std::sin(2.0 * n);
  const std::vector<double> coarse = resample(samples, 100.5, 4, 400);
  for (int i = 0; i < 400; ++i) ASSERT_NEAR(coarse[i], std::sin(0.05 * (100.5 + 4 * i)), 5e-3);
}

}  // namespace
}  // namespace stratawave
