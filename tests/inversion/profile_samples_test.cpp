#include <gmock/gmock.h>

#include <cmath>
#include <functional>

#include "stratawave/inversion/profile.hpp"
#include "stratawave/numerics/random.hpp"

namespace stratawave {
namespace {

using testing::Contains;

constexpr double z95 = 1.645;

Inversion sampled(const std::function<GroundModel(Random&)>& draw) {
  Inversion inversion{.waves = {{Wave::rayleigh, {0.5, 15}}, {Wave::love, {0.5, 15}}},
                      .posterior = PosteriorSummary{.unsampled_anisotropy = 0.05}};
  Random random(1);
  for (int i = 0; i < 1000; ++i) inversion.samples.push_back(draw(random));
  inversion.best = inversion.samples.front();
  return inversion;
}

StationData with_refraction() {
  return {.refraction = {.velocity = {{0, 400}, {3, 1600}}, .resolved_depth = 20, .water_table = WaterTable{3, 0.2}}};
}

TEST(SampledProfile, GivesTheCheckValuesWithTheirScatterAndAnEdgeAtTheWaterTable) {
  const Inversion inversion = sampled([](Random& random) -> GroundModel {
    return {{0, 400, 200, 220, 1800, false}, {3.13 + 0.2 * random.normal(), 1600, 200, 220, 2000, true}};
  });
  const Profile profile = build_profile(with_refraction(), inversion, {});
  EXPECT_NEAR(profile.water_table->interval->p95, 3.13 + z95 * 0.2, 0.04);
  EXPECT_EQ(profile.rows.back().bottom, 15.0);
  for (const ProfileRow& row : profile.rows) {
    // The row beside the water table too, though many samples put it on the other side.
    const bool wet = row.top > profile.water_table->value - 0.006;
    EXPECT_EQ(row.drained_method, wet ? DrainedMethod::bound : DrainedMethod::direct) << row.top;
    const Estimate modulus = row.values.at("drained_ev_mpa");
    EXPECT_NEAR(modulus.value, wet ? 204.73 : 158.64, 3.0) << row.top;
    EXPECT_NEAR(std::log(modulus.interval->p95 / modulus.interval->p05), 2 * z95 * std::hypot(0.12, 0.08), 0.04)
        << row.top;
  }
  const Estimate calibrated = profile.rows.back().values.at("calibrated_eh_mpa");
  EXPECT_NEAR(calibrated.interval->p95, 228.45 * std::exp(z95 * std::hypot(0.08, 0.08 / 1.18)), 5.0);
  EXPECT_TRUE(profile.diagnostics.has("saturation_uncertain"));
  // The samples agree on V_SV, so all of this interval is the extrapolation from 15 m.
  EXPECT_LT(profile.vs30_interval->p05, 195);
  EXPECT_GT(profile.vs30_interval->p95, 215);
}

TEST(SampledProfile, EndsWhereTheSamplesScatterAndNeverPassesTheUndrainedModulus) {
  const Inversion inversion = sampled([](Random& random) -> GroundModel {
    const double deep = 300 * std::exp(0.3 * random.normal());
    return {{0, 1600, 200, 208 * std::exp(0.06 * random.normal()), 2000, true}, {9, 1800, deep, deep, 2000, true}};
  });
  const Profile profile = build_profile(with_refraction(), inversion, {});
  EXPECT_EQ(profile.rows.back().bottom, 9.0);
  const ProfileRow& row = profile.rows.back();
  EXPECT_THAT(row.flags, testing::IsSupersetOf({"anisotropy_unresolved", "drained_at_undrained_limit"}));
  EXPECT_EQ(row.values.at("poisson_vh").interval->p95, 0.5);
  EXPECT_LE(row.values.at("drained_ev_mpa").interval->p95, row.values.at("undrained_ev_mpa").interval->p95);
}

TEST(SampledProfile, ShowsIsotropyFromOneWaveButKeepsTheAnisotropyInTheIntervals) {
  Inversion inversion = sampled(
      [](Random& random) -> GroundModel { return {{0, 400, 200, 230 * std::exp(0.01 * random.normal()), 1800}}; });
  inversion.waves.erase(Wave::love);
  const ProfileRow row = build_profile({}, inversion, {}).rows.back();
  EXPECT_DOUBLE_EQ(row.values.at("vsh_m_s").value, 200);
  EXPECT_EQ(row.values.at("shear_anisotropy").value, 1);
  EXPECT_NEAR(row.values.at("vsh_m_s").interval->p95, 200 * std::exp(z95 * 0.09), 3);
  EXPECT_NEAR(row.values.at("vsh_m_s").interval->p05, 200 * std::exp(-z95 * 0.09), 3);
  EXPECT_EQ(row.drained_method, DrainedMethod::calibrated);
  EXPECT_FALSE(row.values.contains("bound_ev_mpa"));
  EXPECT_THAT(row.flags, Contains("vsh_assumed"));
}

TEST(SampledProfile, ABoundaryOfDoubtfulDepthIsOneBoundaryWithAnInterval) {
  const Inversion inversion = sampled([](Random& random) -> GroundModel {
    const double depth = 8 + random.normal();
    // Each sample also has a thin layer of its own, which no table should show.
    const double thin = random.uniform(1, 2.5);
    return {{0, 400, 150, 150, 1800},
            {thin, 400, 170, 170, 1800},
            {thin + 0.1, 400, 150, 150, 1800},
            {3, 1600, 200, 200, 2000, true},
            {depth, 1700, 300, 300, 2000, true}};
  });
  const std::vector<ProfileRow> layers = build_profile(with_refraction(), inversion, {}).layers;
  ASSERT_EQ(layers.size(), 3U);
  EXPECT_EQ(layers[1].top, 3);
  EXPECT_NEAR(layers[2].top, 8, 0.15);
  EXPECT_NEAR(layers[2].top_interval->p05, 8 - z95, 0.25);
  EXPECT_NEAR(layers[2].top_interval->p95, 8 + z95, 0.25);
  EXPECT_NEAR(layers[1].at(Quantity::vsv).interval->p95, 200, 2.5);
  EXPECT_NEAR(layers[2].at(Quantity::vsv).interval->p05, 300, 3.5);
}

TEST(SampledProfile, ASkinThatTheWavesDoNotResolveIsNoLayer) {
  const auto layers_with = [](double skin) {
    const Inversion inversion = sampled([&](Random&) -> GroundModel {
      return {{0, 300, 130, 130, 1800}, {skin, 400, 200, 200, 1800}, {3, 1600, 300, 300, 2000, true}};
    });
    return build_profile(with_refraction(), inversion, {}).layers;
  };
  EXPECT_EQ(layers_with(0.6).size(), 3U);
  const std::vector<ProfileRow> layers = layers_with(0.2);
  ASSERT_EQ(layers.size(), 2U);
  EXPECT_NEAR(layers[0].at(Quantity::vsv).value, 3 / (0.2 / 130 + 2.8 / 200), 1);
}

TEST(SampledProfile, ASkinTakesNoWeakerBoundaryWithIt) {
  Inversion inversion = sampled([](Random&) -> GroundModel {
    return {{0, 200, 75, 75, 1800}, {0.25, 300, 150, 150, 1800}, {1, 400, 185, 185, 1800}, {6, 600, 300, 300, 1800}};
  });
  inversion.waves = {{Wave::rayleigh, {0.8, 15}}};
  const std::vector<ProfileRow> layers = build_profile({}, inversion, {}).layers;
  ASSERT_EQ(layers.size(), 3U);
  EXPECT_EQ(layers[1].top, 1);
  EXPECT_EQ(layers[2].top, 6);
}

TEST(SampledProfile, RowsGetThinnerTowardsTheSurface) {
  Inversion inversion = sampled([](Random&) -> GroundModel { return {{0, 400, 200, 200, 1800}}; });
  inversion.samples.resize(10);
  inversion.waves = {{Wave::rayleigh, {2, 500}}};
  const std::vector<ProfileRow> rows = build_profile({}, inversion, {}).rows;
  for (const ProfileRow& row : rows) EXPECT_LE(row.bottom - row.top, std::max(1.0, 0.2 * row.top));
  EXPECT_EQ(rows.back().bottom, 500);
  EXPECT_LT(rows.size(), 80U);
}

TEST(SampledProfile, AllSamplesOfARowNearRockUseItsMethod) {
  // The Poisson ratio is 0.44 at the median, and passes the limit of `direct` in rock in a third of the samples.
  const Inversion inversion = sampled(
      [](Random& random) -> GroundModel { return {{0, 2445 * std::exp(0.18 * random.normal()), 800, 800, 2000}}; });
  const StationData data{.water_table = 100, .density = {{0, 2000}}};
  const ProfileRow row = build_profile(data, inversion, {}).rows.back();
  EXPECT_EQ(row.drained_method, DrainedMethod::direct);
  const auto poisson_at = [](double vph) { return (vph * vph - 2 * 800 * 800) / (2 * (vph * vph - 800 * 800)); };
  EXPECT_NEAR(row.at(Quantity::poisson_hh).interval->p05, poisson_at(2445 * std::exp(-0.18 * z95)), 0.01);
  EXPECT_NEAR(row.at(Quantity::poisson_hh).interval->p95, poisson_at(2445 * std::exp(0.18 * z95)), 0.01);
}

TEST(SampledProfile, GivesEveryClassThatTheIntervalTouches) {
  Inversion inversion = sampled([](Random& random) -> GroundModel {
    const double vs = 300 * std::exp(0.15 * random.normal());
    return {{0, 3 * vs, vs, vs, 1800}};
  });
  inversion.waves = {{Wave::rayleigh, {1, 31}}};
  // From 234 to 384 m/s, which is 769 to 1260 ft/s.
  const SiteClassLists possible = build_profile({}, inversion, {}).possible_classes;
  EXPECT_THAT(possible.at("eurocode8"), testing::ElementsAre("B", "C"));
  EXPECT_THAT(possible.at("asce7_22"), testing::ElementsAre("CD", "D"));
}

TEST(SampledProfile, AWaterTableOnRockIsNone) {
  const Inversion inversion =
      sampled([](Random&) -> GroundModel { return {{0, 400, 200, 200, 1800}, {3, 2300, 1100, 1100, 2000, true}}; });
  const Profile profile = build_profile(with_refraction(), inversion, {});
  EXPECT_FALSE(profile.water_table);
  EXPECT_EQ(profile.dry_depth, 3);
}

}  // namespace
}  // namespace stratawave
