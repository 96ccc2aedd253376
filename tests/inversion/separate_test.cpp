#include <gmock/gmock.h>

#include <array>
#include <cmath>
#include <numbers>

#include "stratawave/inversion/detail/cross_checks.hpp"
#include "stratawave/inversion/layer_table.hpp"
#include "stratawave/inversion/reduced_times.hpp"
#include "stratawave/modes/phase_velocity.hpp"
#include "stratawave/refraction/level_layers.hpp"

namespace stratawave {
namespace {

const InversionOptions separate{.method = InversionMethod::separate};

/// 3 m of dry soil on saturated soil, which stiffens at 8 m. Q is 25, and the velocities hold at 23 Hz.
StationData three_layers(Wave wave) {
  const std::vector<std::array<double, 4>> ground{{3, 300, 150, 1800}, {5, 1600, 220, 2000}, {0, 1600, 350, 2000}};
  StationData data{
      .refraction = {.velocity = {{0, 300}, {3, 1600}}, .resolved_depth = 20, .water_table = WaterTable{3, 0.1}}};
  for (int i = 0; i < 18; ++i) {
    const double frequency = 7 * std::pow(1.15, i);
    LayeredModel damped;
    const double factor = 1 + std::log(frequency / 23) / (std::numbers::pi * 25);
    for (const auto& [thickness, vp, vs, density] : ground)
      damped.push_back(isotropic_layer(thickness, factor * vp, factor * vs, density));
    const double velocity = *phase_velocities(damped, wave, 0, {&frequency, 1})[0];
    data.picks.push_back({0, wave, 0, frequency, velocity, 0.01 * velocity});
  }
  return data;
}

TEST(Verdict, LoveWavesFromAStretchedSpreadDisagreeWithTheRayleighWaves) {
  for (const auto& [stretch, verdict] : {std::pair(1.0, Verdict::sound), std::pair(1.5, Verdict::doubtful)}) {
    StationData data = three_layers(Wave::rayleigh);
    for (DispersionPick pick : three_layers(Wave::love).picks) {
      pick.velocity *= stretch;
      data.picks.push_back(pick);
    }
    const Inversion inversion = invert_station(data, separate);
    EXPECT_EQ(inversion.diagnostics.has("waves_disagree"), stretch > 1);
    EXPECT_EQ(judge_station(data, inversion).verdict, verdict);
  }
}

TEST(Verdict, UnlikeSpacingsAreSuspectOnlyIfTheyExplainTheAnisotropy) {
  // The ground is isotropic. Love waves on geophones said to be 14% further apart than they were come 14% too fast.
  for (const auto& [spacing, stretch, is_suspect] :
       {std::tuple(1.14, 1.14, true), std::tuple(1.0, 1.14, false), std::tuple(2.0, 1.0, false)}) {
    StationData data = three_layers(Wave::rayleigh);
    for (DispersionPick pick : three_layers(Wave::love).picks) {
      pick.velocity *= stretch;
      data.picks.push_back(pick);
    }
    for (const auto& [wave, step] : {std::pair(Wave::rayleigh, 2.0), std::pair(Wave::love, 2.0 * spacing)}) {
      std::vector<double>& offsets = data.spreads[wave].emplace_back();
      for (int i = 1; i <= 48; ++i) offsets.push_back(step * i);
    }
    EXPECT_EQ(invert_station(data, separate).diagnostics.has("waves_disagree"), is_suspect) << spacing;
  }
}

TEST(Verdict, AStiffCrustIsDoubtfulUnlessThereAreFirstBreaks) {
  for (const auto& [crust, has_first_breaks, is_suspect] :
       {std::tuple(700.0, false, true), std::tuple(700.0, true, false), std::tuple(220.0, false, false)}) {
    StationData data;
    if (has_first_breaks) data.first_breaks.push_back({.offset = 10, .time = 0.02});
    Inversion inversion{.samples = {{{.top = 0, .vsv = 120},
                                     {.top = 0.1, .vsv = crust},
                                     {.top = 0.3, .vsv = 150},
                                     {.top = 5, .vsv = 300}}},
                        .records = {{Wave::rayleigh, {}}}};
    detail::check_crust(data, inversion);
    EXPECT_EQ(inversion.diagnostics.has("stiff_crust"), is_suspect) << crust << " " << has_first_breaks;
  }
}

TEST(Verdict, LayersThatAreTooFastForTheFirstBreaksAreDoubtful) {
  StationData data = three_layers(Wave::love);
  data.refraction = {.velocity = {{0, 300}, {3, 380}}, .resolved_depth = 20};
  EXPECT_TRUE(invert_station(data, separate).diagnostics.has("first_breaks_conflict"));
}

TEST(ProfileRow, HoldsEachFlagOnce) {
  ProfileRow row;
  for (const RowFlag flag : {RowFlag::vsh_assumed, RowFlag::rock, RowFlag::vsh_assumed}) row.add(flag);
  EXPECT_THAT(row.flags, ::testing::ElementsAre("vsh_assumed", "rock"));
}

TEST(Verdict, SwappedComponentsGiveNoVphEither) {
  StationData data = three_layers(Wave::love);
  data.earlier_findings.warn("components_swapped", "They are swapped.");
  const Profile profile = build_profile(data, invert_station(data, separate), {});
  EXPECT_TRUE(profile.rows.empty());
  EXPECT_FALSE(profile.water_table);
}

TEST(Verdict, FirstBreaksOnTheSurfaceWaveAreLeftOut) {
  StationData data = three_layers(Wave::rayleigh);
  data.refraction = {.velocity = {{0, 180}}, .resolved_depth = 20};
  const Profile profile = build_profile(data, invert_station(data, separate), {});
  EXPECT_EQ(profile.judgement.verdict, Verdict::doubtful);
  EXPECT_EQ(profile.judgement.reasons.at(0).code, "first_breaks_not_p");
  EXPECT_TRUE(profile.rows.at(0).has(RowFlag::vph_assumed));
  EXPECT_NEAR(profile.rows.at(0).at(Quantity::vsv).value, 150, 15);
}

TEST(Separate, DryRockHasTheDensityOfRock) {
  StationData data{.water_table = 1000};
  for (const double frequency : {20, 30, 45, 70, 100})
    data.picks.push_back({0, Wave::rayleigh, 0, frequency, 1200, 12});
  for (const ProfileRow& row : build_profile(data, invert_station(data, separate), {}).rows)
    EXPECT_EQ(row.value(Quantity::density), 2000);
}

TEST(Separate, RecoversIsotropicGroundFromEitherWaveWithNoStart) {
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    const Inversion inversion = invert_station(three_layers(wave), separate);
    for (const auto& [depth, truth] : {std::pair(1.0, 150), std::pair(5.5, 220), std::pair(12.0, 350)}) {
      EXPECT_NEAR(layer_at(inversion.best, depth).vsv, truth, 0.03 * truth) << name_of(wave) << " at " << depth;
    }
    EXPECT_EQ(layer_at(inversion.best, 5.5).vph, 1600);
    EXPECT_LT(inversion.waves.at(wave).relative_rms, 0.005);
    EXPECT_THAT(inversion.diagnostics.warnings, ::testing::IsEmpty());
  }
}

TEST(Separate, SaysWhenNoModelFitsOrABoundHolds) {
  StationData data = three_layers(Wave::love);
  InversionOptions options = separate;
  options.max_vs = 200;
  const Inversion inversion = invert_station(data, options);
  EXPECT_TRUE(inversion.diagnostics.has("at_bound"));
  EXPECT_TRUE(inversion.diagnostics.has("poor_fit"));
  data.picks.resize(3);
  EXPECT_TRUE(invert_station(data, separate).diagnostics.has("no_curve"));
}

TEST(ReducedTimes, FollowTheTwoLayerClosedForm) {
  const DepthColumn column{{0, 300}, {3, 1500}};
  EXPECT_NEAR(level_layer_time(column, 3), 0.01, 1e-12);
  const double head_wave = 30 / 1500.0 + 6 * std::cos(std::asin(0.2)) / 300;
  const std::vector<FirstBreak> picks{{.source = 40, .receiver = 10, .time = 0.051},
                                      {.source = 40, .receiver = 60, .time = 0.03}};
  const auto reduced = reduce_first_breaks(picks, std::vector{0.05, 0.03}, column, 0, 30);
  ASSERT_EQ(reduced.size(), 1U);
  EXPECT_NEAR(reduced[0].time, head_wave + 0.001, 1e-12);
}

TEST(LayerTable, JoinsLikeRowsAndKeepsTheBoundaries) {
  std::vector<ProfileRow> rows;
  rows.reserve(30);
  for (int i = 0; i < 30; ++i)
    rows.push_back({1.0 * i, i + 1.0, {{"vsv_m_s", {(i < 4 ? 150.0 : i < 20 ? 220.0 : 400.0) + 0.1 * i}}}});
  rows[10].flags = {"rock"};
  const std::vector<ProfileRow> layers = condense_profile(rows, 10);
  ASSERT_EQ(layers.size(), 3U);
  EXPECT_EQ(std::pair(layers[1].top, layers[1].bottom), std::pair(4.0, 20.0));
  EXPECT_NEAR(layers[1].values.at("vsv_m_s").value, 221.15, 0.06);
  EXPECT_EQ(layers[1].flags, rows[10].flags);
  EXPECT_EQ(condense_profile(rows, 2).size(), 2U);
}

}  // namespace
}  // namespace stratawave
