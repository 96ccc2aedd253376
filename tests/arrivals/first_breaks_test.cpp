#include "stratawave/arrivals/first_breaks.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <stdexcept>

#include "pulses.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/survey/line_data.hpp"
#include "support/files.hpp"

namespace stratawave::testing {
namespace {

/// One layer over a half-space, with a surface wave 20 times as strong as the first arrival.
struct Site {
  double top_velocity = 450.0;
  double refractor_velocity = 1700.0;
  double depth = 4.0;
  double period = 0.014;
  double spacing = 2.0;
  double first_amplitude = 1.0;
  double surface_velocity = 170.0;
  double air_amplitude = 0.0;
  double direct_period_share = 1.0;  ///< Of the head wave's.
  double noise = 0.05;
  double pre_trigger = 0.02;
  Component component = Component::vertical;

  [[nodiscard]] double first_arrival(double distance) const {
    const double intercept = 2.0 * depth * std::sqrt(std::pow(top_velocity, -2) - std::pow(refractor_velocity, -2));
    return std::min(distance / top_velocity, intercept + distance / refractor_velocity);
  }

  /// A shot into 24 geophones, from a place given in spacings.
  [[nodiscard]] Gather shot(int number, double place, double samples_per_period = 28.0) const {
    Gather gather{.name = "shot" + std::to_string(number),
                  .component = component,
                  .source = place * spacing,
                  .sample_interval = period / samples_per_period,
                  .first_sample = -pre_trigger};
    Random random(7, number);
    for (int k = 0; k < 24; ++k) {
      Trace trace{.channel = k + 1,
                  .receiver = k * spacing,
                  .samples = noise_record(static_cast<std::size_t>(36.0 * samples_per_period), noise, random)};
      const double distance = std::abs(gather.offset_of(trace));
      const double share = first_arrival(distance) < distance / top_velocity ? 1.0 : direct_period_share;
      for (const Pulse& pulse : {Pulse{first_arrival(distance), share * period, -first_amplitude},
                                 Pulse{distance / surface_velocity, 2.0 * period, 20.0},
                                 Pulse{distance / 340.0, 0.2 * period, air_amplitude}}) {
        pulse.add_to(trace.samples, gather.sample_interval, gather.first_sample);
      }
      gather.traces.push_back(std::move(trace));
    }
    return gather;
  }

  [[nodiscard]] std::vector<Gather> line() const {
    return {shot(1, -1.5), shot(2, 7.5), shot(3, 15.5, 14.0), shot(4, 24.5)};
  }

  /// At least this many picks are within a tenth of a period, and hardly any is outside three times its error.
  void expect_picks(const FirstBreakResult& result, int least) const {
    int close = 0;
    int overconfident = 0;
    for (const FirstBreak& pick : result.picks) {
      const double miss = std::abs(pick.time - first_arrival(std::abs(pick.receiver - pick.source)));
      close += miss < 0.1 * period ? 1 : 0;
      overconfident += miss > 3.0 * pick.error ? 1 : 0;
    }
    EXPECT_GE(close, least);
    EXPECT_LE(overconfident, 2);
  }
};

template <typename Change>
void for_each_sample(std::vector<Gather>& line, Change change) {
  for (Gather& gather : line) {
    for (Trace& trace : gather.traces) {
      for (std::size_t i = 0; i < trace.samples.size(); ++i)
        change(trace.samples[i], gather.time_of(static_cast<double>(i)), gather, trace);
    }
  }
}

TEST(FirstBreaks, FindsWeakHeadWavesOnSoilAndOnRockWithOrWithoutPreTrigger) {
  const Site rock{.top_velocity = 2000.0,
                  .refractor_velocity = 5000.0,
                  .period = 0.003,
                  .surface_velocity = 900.0,
                  .pre_trigger = 0.005};
  const Site long_line{.top_velocity = 600.0, .depth = 15.0, .period = 0.04, .spacing = 8.0};
  for (const Site& site : {Site{}, Site{.pre_trigger = 0.0}, rock, long_line}) {
    SCOPED_TRACE(site.period + site.pre_trigger);
    const FirstBreakResult result = pick_first_breaks(site.line());
    site.expect_picks(result, 90);
    EXPECT_THAT(result.diagnostics.warnings, ::testing::IsEmpty());
  }
}

TEST(FirstBreaks, ErrorsGrowWithNoiseAndStillCoverTheMisses) {
  double previous = 0.0;
  for (const double noise : {0.02, 0.25, 0.5}) {
    const Site site{.noise = noise};
    const FirstBreakResult result = pick_first_breaks(site.line());
    site.expect_picks(result, 72);
    std::vector<double> errors(result.picks.size());
    std::ranges::transform(result.picks, errors.begin(), &FirstBreak::error);
    EXPECT_GT(median(errors), previous);
    previous = median(errors);
  }
}

TEST(FirstBreaks, PicksASingleShot) {
  const Site site;
  site.expect_picks(pick_first_breaks(std::vector{site.shot(1, -1.5)}), 23);
}

TEST(FirstBreaks, PassesOverAnAirWaveThatBeatsTheGround) {
  const Site site{.top_velocity = 220.0,
                  .period = 0.02,
                  .spacing = 1.0,
                  .surface_velocity = 100.0,
                  .air_amplitude = 0.7,
                  .noise = 0.02};
  site.expect_picks(pick_first_breaks(site.line()), 84);
}

TEST(FirstBreaks, PicksTheGroundBehindALoudAirWaveOnEveryTrace) {
  const Site site{.top_velocity = 160.0,
                  .depth = 1.5,
                  .period = 0.02,
                  .spacing = 1.0,
                  .surface_velocity = 70.0,
                  .air_amplitude = 1.5,
                  .noise = 0.005};
  const FirstBreakResult result = pick_first_breaks(site.line());
  site.expect_picks(result, 88);
  for (const FirstBreak& pick : result.picks)
    EXPECT_GT(pick.time, site.first_arrival(std::abs(pick.receiver - pick.source)) - 0.003);
}

TEST(FirstBreaks, NeverGivesTheSurfaceOrAirWaveForALostP) {
  const FirstBreakResult surface = pick_first_breaks(Site{.first_amplitude = 0.0}.line());
  EXPECT_THAT(surface.picks, ::testing::IsEmpty());
  EXPECT_TRUE(surface.diagnostics.has("surface_wave"));
  const FirstBreakResult air = pick_first_breaks(Site{.top_velocity = 340.0, .depth = 100.0}.line());
  EXPECT_THAT(air.picks, ::testing::IsEmpty());
  EXPECT_TRUE(air.diagnostics.has("air_wave"));
}

TEST(FirstBreaks, KeepsGroundAsSlowAsSoundWhenTheUserSaysSo) {
  const Site site{.top_velocity = 340.0, .depth = 100.0};
  site.expect_picks(pick_first_breaks(site.line(), {.slowest_velocity = 250.0}), 90);
}

TEST(FirstBreaks, DoesNotTakeAQuickDirectWaveNearTheSpeedOfSoundForTheAirWave) {
  for (const double velocity : {320.0, 365.0}) {
    SCOPED_TRACE(velocity);
    const Site site{.top_velocity = velocity,
                    .depth = 7.0,
                    .period = 0.03,
                    .surface_velocity = 200.0,
                    .direct_period_share = 0.4,
                    .noise = 0.002};
    site.expect_picks(pick_first_breaks(site.line()), 86);
  }
}

TEST(FirstBreaks, FindsADirectWaveOfUnderAHundredthOfWhatFollows) {
  const Site site{.period = 0.03, .spacing = 1.0, .first_amplitude = 0.04, .noise = 0.0002};
  site.expect_picks(pick_first_breaks(site.line()), 94);
}

TEST(FirstBreaks, SurvivesHumClippingAReversedChannelAndTriggerCrosstalk) {
  const Site site;
  std::vector<Gather> line = site.line();
  for_each_sample(line, [](double& sample, double time, const Gather&, const Trace& trace) {
    sample += 2.0 * std::sin(2.0 * std::numbers::pi * 59.93 * time + trace.channel);
    if (time >= 0.0) sample += std::exp(-time / 0.0005);
    sample = std::clamp(trace.channel == 12 ? -sample : sample, -10.0, 10.0);
  });
  const FirstBreakResult result = pick_first_breaks(line);
  site.expect_picks(result, 86);
  EXPECT_EQ(std::ranges::count(result.picks, 12, &FirstBreak::channel), 4);
}

TEST(FirstBreaks, PicksSBehindWeakP) {
  const Site site{.top_velocity = 180.0,
                  .refractor_velocity = 400.0,
                  .period = 0.025,
                  .first_amplitude = 10.0,
                  .surface_velocity = 150.0,
                  .component = Component::transverse};
  std::vector<Gather> line = site.line();
  for (Gather& gather : line) {
    for (Trace& trace : gather.traces) {
      Pulse{0.55 * site.first_arrival(std::abs(gather.offset_of(trace))), 0.02, 0.5}.add_to(
          trace.samples, gather.sample_interval, gather.first_sample);
    }
  }
  site.expect_picks(pick_first_breaks(line), 86);
}

TEST(FirstBreaks, NamesATriggerErrorAndReportsTimesAsRecorded) {
  const Site site;
  for (const double shift : {0.006, -0.004}) {
    std::vector<Gather> line = site.line();
    line[1].first_sample += shift;
    FirstBreakResult result = pick_first_breaks(line);
    ASSERT_EQ(result.diagnostics.warnings.size(), 1U);
    EXPECT_EQ(result.diagnostics.warnings[0].code, "trigger_error");
    EXPECT_THAT(result.diagnostics.warnings[0].message,
                ::testing::ContainsRegex(shift > 0.0 ? "^shot2: .* (5\\.[5-9]|6\\.[0-5]) ms later"
                                                     : "^shot2: .* (3\\.[5-9]|4\\.[0-5]) ms earlier"));
    for (FirstBreak& pick : result.picks) pick.time -= pick.file == "shot2" ? shift : 0.0;
    site.expect_picks(result, 90);
  }
}

TEST(FirstBreaks, NoiseGivesNoPicksEvenAmongGoodShots) {
  std::vector<Gather> line = Site{}.line();
  Random random(3);
  for (const int spoilt : {1, 0, 2, 3}) {
    for (Trace& trace : line[spoilt].traces) {
      trace.samples = noise_record(trace.samples.size(), 1.0, random, line[spoilt].sample_interval, {10.0, 150.0});
    }
    const FirstBreakResult result = pick_first_breaks(line);
    EXPECT_EQ(std::ranges::count(result.picks, line[spoilt].name, &FirstBreak::file), 0);
    EXPECT_TRUE(result.diagnostics.has("no_first_breaks"));
  }
}

TEST(FirstBreaks, KeepsToTheLimitsThatAreSet) {
  std::vector<Gather> line = Site{}.line();
  line[3].has_time_zero = false;
  const FirstBreakResult result = pick_first_breaks(
      line, {.minimum_offset = 4.0, .maximum_offset = 30.0, .fastest_velocity = 3000.0, .latest_time = 0.03});
  EXPECT_GT(result.picks.size(), 35U);
  for (const FirstBreak& pick : result.picks) {
    EXPECT_THAT(std::abs(pick.receiver - pick.source), ::testing::AllOf(::testing::Ge(4.0), ::testing::Le(30.0)));
    EXPECT_LE(pick.time, 0.03);
    EXPECT_NE(pick.file, "shot4");
  }
  EXPECT_THROW((void)pick_first_breaks(line, {.slowest_velocity = 900.0, .fastest_velocity = 300.0}),
               std::invalid_argument);
  line[0].component = Component::transverse;
  EXPECT_THROW((void)pick_first_breaks(line), std::invalid_argument);
  EXPECT_THAT(pick_first_breaks({}).picks, ::testing::IsEmpty());
}

TEST(FirstBreaks, ChannelOrderGainLineDirectionAndThreadsChangeNothing) {
  const std::vector<Gather> original = Site{.noise = 0.4}.line();
  std::vector<FirstBreak> expected;
  with_threads(1, [&] { expected = pick_first_breaks(original).picks; });
  ASSERT_GT(expected.size(), 48U);
  const auto property = [&](std::uint64_t seed, bool mirrored) {
    Random random(seed);
    std::vector<Gather> line = original;
    for (Gather& gather : line) {
      gather.source *= mirrored ? -1.0 : 1.0;
      for (Trace& trace : gather.traces) {
        trace.receiver *= mirrored ? -1.0 : 1.0;
        const double gain = std::pow(10.0, random.uniform(-9.0, 9.0));
        for (double& sample : trace.samples) sample *= gain;
      }
      for (std::size_t i = 1; i < gather.traces.size(); ++i)
        std::swap(gather.traces[i], gather.traces[random.index(i)]);
    }
    RC_ASSERT(std::ranges::equal(pick_first_breaks(line).picks, expected, [](const FirstBreak& a, const FirstBreak& b) {
      return a.channel == b.channel && std::abs(a.time - b.time) < 1e-7 && std::abs(a.error - b.error) < 1e-7;
    }));
  };
  const auto outcome = rc::detail::checkTestable(property, rc::detail::TestMetadata{},
                                                 rc::detail::TestParams{.seed = 3, .maxSuccess = 8});
  EXPECT_TRUE(outcome.is<rc::detail::SuccessResult>()) << outcome;
}

TEST(FirstBreaks, TerraceSPicksAreNotDrawnEarlyByTheNearField) {
  const Survey survey = read_survey(source_path("survey_examples/terrace/survey.toml"));
  std::vector<Gather> line = load_line(survey, survey.lines.front()).gathers;
  std::erase_if(line, [](const Gather& gather) { return gather.component != Component::transverse; });
  // From 14 to 26 m, the head wave of the second layer leads.
  const double intercept = 2 * 2.5 * std::sqrt(1 - std::pow(156.0 / 209, 2)) / 150;
  std::vector<double> ratios;
  for (const FirstBreak& pick : pick_first_breaks(line).picks) {
    const double distance = std::abs(pick.receiver - pick.source);
    if (distance > 14 && distance < 26) ratios.push_back(pick.time / (intercept + distance / 209));
  }
  // With a Q of 25, a wave of 60 Hz is 0.9% faster than the ground is at 30 Hz.
  EXPECT_NEAR(median(ratios), 0.991, 0.007);
}

TEST(FirstBreaks, TerracePicksGiveItsTopLayerAndWaterTable) {
  const Survey survey = read_survey(source_path("survey_examples/terrace/survey.toml"));
  std::vector<Gather> line = load_line(survey, survey.lines.front()).gathers;
  std::erase_if(line, [](const Gather& gather) { return gather.component != Component::vertical; });
  const FirstBreakResult result = pick_first_breaks(line);
  EXPECT_GE(result.picks.size(), 230U);
  EXPECT_THAT(result.diagnostics.warnings, ::testing::IsEmpty());

  // The direct wave leads to 6 m, and the head wave of the water table to 50 m; deeper layers follow.
  double direct_moment = 0.0;
  double direct_square = 0.0;
  std::vector<double> distances;
  std::vector<double> times;
  for (const FirstBreak& pick : result.picks) {
    const double distance = std::abs(pick.receiver - pick.source);
    if (distance < 6.0) {
      direct_moment += distance * pick.time;
      direct_square += distance * distance;
    } else if (distance < 50.0) {
      distances.push_back(distance);
      times.push_back(pick.time);
    }
  }
  const double middle = mean(distances);
  double moment = 0.0;
  double square = 0.0;
  for (std::size_t i = 0; i < times.size(); ++i) {
    moment += (distances[i] - middle) * times[i];
    square += std::pow(distances[i] - middle, 2);
  }
  const double top = direct_moment / direct_square;
  const double refractor = moment / square;
  EXPECT_NEAR(1.0 / top, 254.7, 0.03 * 254.7);
  EXPECT_NEAR(1.0 / refractor, 1624.7, 0.04 * 1624.7);
  EXPECT_NEAR(0.5 * (mean(times) - refractor * middle) / std::sqrt(top * top - refractor * refractor), 2.5, 0.2);
}

}  // namespace
}  // namespace stratawave::testing
