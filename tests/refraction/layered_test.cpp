#include "stratawave/refraction/layered.hpp"

#include <gtest/gtest.h>

#include <limits>
#include <stdexcept>

#include "synthetic_picks.hpp"

namespace stratawave::testing {
namespace {

const DepthColumn terrace{{0.0, 254.7}, {2.5, 1624.7}, {6.5, 1681.9}, {13.0, 1862.6}};

LayeredRefraction fit_level(const DepthColumn& ground, const LayeredOptions& options = {}, const Spread& spread = {}) {
  return fit_layered_refraction(picks_of(level_layers(ground), spread, 0.0005), {}, options);
}

DepthColumn thin_layers(const std::function<double(double)>& velocity) {
  DepthColumn layers;
  for (int i = 0; i < 300; ++i) layers.push_back({0.1 * i, velocity(0.1 * i + 0.05)});
  return layers;
}

TEST(GroundSurface, InterpolatesAndHoldsItsEnds) {
  const GroundSurface surface{{0.0, 10.0}, {100.0, 104.0}};
  EXPECT_DOUBLE_EQ(surface.elevation_at(2.5), 101.0);
  EXPECT_DOUBLE_EQ(surface.elevation_at(30.0), 104.0);
  EXPECT_DOUBLE_EQ(GroundSurface{}.elevation_at(3.0), 0.0);
  EXPECT_THROW((GroundSurface{{1.0, 0.0}, {0.0, 0.0}}.validate()), std::invalid_argument);
}

TEST(Layered, FindsTheWaterTableWithinItsError) {
  const LayeredRefraction model = fit_level(terrace);
  ASSERT_TRUE(model.water_table);
  EXPECT_NEAR(model.water_table->depth, 2.5, std::min(0.2, 2.0 * model.water_table->error));
  EXPECT_FALSE(model.water_table->may_be_rock);
  EXPECT_LT(median_error(model.column_at(35.0), terrace, 12.0), 0.03);
  EXPECT_NEAR(model.rms, 0.0005, 0.0001);
  EXPECT_GT(model.resolved_depth, 12.0);
  EXPECT_TRUE(model.diagnostics.warnings.empty());
  EXPECT_TRUE(model.diagnostics.has("hidden_layers"));
}

TEST(Layered, TakesAsManyLayersAsTheGroundHas) {
  EXPECT_EQ(fit_level({{0.0, 500.0}}).layers.size(), 1U);
  EXPECT_EQ(fit_level({{0.0, 400.0}, {4.0, 800.0}}).layers.size(), 2U);
  const LayeredRefraction three = fit_level({{0.0, 280.0}, {2.0, 700.0}, {7.0, 1700.0}});
  ASSERT_EQ(three.layers.size(), 3U);
  EXPECT_NEAR(three.layers[1].velocity, 700.0, 40.0);
  EXPECT_NEAR(three.layers[2].top, 7.0, 0.4);
}

TEST(Layered, GetsDipAndTrueVelocityFromReversedShots) {
  const TimeBetween time = dipping_layer(400.0, 1800.0, 3.0, 0.1);
  const LayeredRefraction model = fit_layered_refraction(picks_of(time, {.sources = {-1.0, 71.5}}, 0.0001), {});
  ASSERT_EQ(model.layers.size(), 2U);
  EXPECT_NEAR(model.layers[1].velocity, 1800.0, 18.0);
  EXPECT_NEAR(model.top_at(1, 10.0), 4.0, 0.1);
  EXPECT_NEAR(model.top_at(1, 60.0), 9.0, 0.1);
}

TEST(Layered, AllowsForUnknownDipWithOneShot) {
  const TimeBetween time = dipping_layer(300.0, 1600.0, 3.0, 0.02);
  const LayeredRefraction model = fit_layered_refraction(picks_of(time, {.sources = {-1.0}}, 0.0005), {});
  ASSERT_EQ(model.layers.size(), 2U);
  EXPECT_TRUE(model.diagnostics.has("no_reverse_shot"));
  EXPECT_NEAR(model.layers[1].velocity, 1600.0, 2.0 * model.layers[1].velocity_error);
}

TEST(Layered, MeasuresDistanceAlongASlope) {
  const auto time = [](double source, double receiver) {
    return std::hypot(1.0, 0.4) * std::abs(receiver - source) / 600.0;
  };
  const LayeredRefraction model = fit_layered_refraction(picks_of(time, {}, 0.0002), {{-20.0, 100.0}, {0.0, 48.0}});
  EXPECT_NEAR(model.velocity_at(30.0, 1.0), 600.0, 3.0);
}

TEST(Layered, FollowsDryGradients) {
  const DepthColumn linear = thin_layers([](double z) { return 250.0 + 25.0 * z; });
  const LayeredRefraction model = fit_layered_refraction(picks_of(linear_gradient(250.0, 25.0), {}, 0.0005), {});
  EXPECT_LT(median_error(model.column_at(35.0), linear, 12.0), 0.03);
  EXPECT_FALSE(model.water_table);
  EXPECT_GT(model.dry_depth, 15.0);
  EXPECT_TRUE(model.diagnostics.has("no_water_table"));
  const DepthColumn granular = thin_layers([](double z) { return 220.0 * std::pow(1.0 + 2.0 * z, 0.27); });
  EXPECT_LT(median_error(fit_level(granular).column_at(35.0), granular, 12.0), 0.04);
}

TEST(Layered, FindsAWaterTableWithinAGradient) {
  const DepthColumn ground = thin_layers([](double z) { return z < 8.0 ? 300.0 + 60.0 * z : 1540.0 + 8.0 * z; });
  const LayeredRefraction model = fit_level(ground);
  ASSERT_TRUE(model.water_table);
  EXPECT_NEAR(model.water_table->depth, 8.0, 2.0 * model.water_table->error);
  EXPECT_LT(model.water_table->error, 1.0);
  EXPECT_LT(median_error(model.column_at(35.0), ground, 12.0), 0.04);
}

TEST(Layered, DoubtsRockAndTheAirWave) {
  const LayeredRefraction model = fit_level({{0.0, 340.0}, {4.0, 2400.0}});
  ASSERT_TRUE(model.water_table);
  EXPECT_TRUE(model.water_table->may_be_rock);
  EXPECT_TRUE(model.diagnostics.has("water_table_may_be_rock"));
  EXPECT_TRUE(model.diagnostics.has("air_wave_velocity"));
}

TEST(Layered, DoubtsATopLayerThatNoPickSees) {
  const LayeredRefraction model = fit_level(terrace, {}, {.sources = {-10.0, 80.5}});
  ASSERT_GE(model.layers.size(), 2U);
  EXPECT_TRUE(model.diagnostics.has("few_direct_arrivals"));
  EXPECT_GT(model.layers[0].velocity_error, 0.25 * model.layers[0].velocity);
}

TEST(Layered, GivesShearWavesNoWaterTable) {
  std::vector<FirstBreak> picks = picks_of(level_layers(terrace), {}, 0.0005);
  for (FirstBreak& pick : picks) pick.component = Component::transverse;
  const LayeredRefraction model = fit_layered_refraction(picks, {}, {.water_table = 2.0});
  EXPECT_FALSE(model.water_table);
  EXPECT_EQ(model.dry_depth, 0.0);
  picks[0].component = Component::vertical;
  EXPECT_THROW((void)fit_layered_refraction(picks, {}), std::invalid_argument);
}

TEST(Layered, UsesAKnownWaterTableUnlessThePicksContradictIt) {
  const LayeredRefraction agreed = fit_level(terrace, {.water_table = 2.6});
  EXPECT_EQ(agreed.layers[1].top, 2.6);
  EXPECT_TRUE(agreed.water_table->given);
  EXPECT_FALSE(agreed.diagnostics.has("water_table_conflict"));

  const LayeredRefraction contradicted = fit_level(terrace, {.water_table = 9.0});
  EXPECT_TRUE(contradicted.diagnostics.has("water_table_conflict"));
  EXPECT_NEAR(contradicted.layers[1].top, 2.5, 0.2);

  const LayeredRefraction blind = fit_level({{0.0, 400.0}, {5.0, 1600.0}, {7.0, 4000.0}}, {.water_table = 5.0});
  EXPECT_NEAR(blind.velocity_at(35.0, 5.2), 1600.0, 200.0);
  EXPECT_NEAR(blind.layers.back().top, 7.0, 0.7);
}

TEST(Layered, SurvivesOutliersOddPicksAndATriggerShift) {
  for (const Spread& spread : {Spread{}, Spread{{-2.0, 23.0, 48.0}, 24, 2.0}}) {
    std::vector<FirstBreak> picks = picks_of(level_layers(terrace), spread, 0.0005);
    for (std::size_t i = 0; i < picks.size(); ++i) {
      picks[i].error = 0.0;
      if (i % 17 == 8) picks[i].time += 0.015;
      if (picks[i].source == spread.sources[1]) picks[i].time += 0.005;
    }
    picks.push_back({.source = 3.0, .receiver = 3.0, .time = -0.0002});
    picks.push_back({.source = 3.0, .receiver = 9.0, .time = std::numeric_limits<double>::quiet_NaN()});
    const LayeredRefraction model = fit_layered_refraction(picks, {});
    ASSERT_EQ(model.shot_shifts.size(), 1U);
    EXPECT_EQ(model.shot_shifts[0].source, spread.sources[1]);
    EXPECT_NEAR(model.shot_shifts[0].time, 0.005, 0.001);
    EXPECT_NEAR(model.water_table.value().depth, 2.5, 0.3);
    EXPECT_EQ(model.predicted.size(), picks.size());
    EXPECT_TRUE(std::isfinite(model.rms));
    EXPECT_TRUE(model.diagnostics.has("pick_errors_estimated"));
  }
}

TEST(Layered, SaysWhenPicksAllowNoModel) {
  const auto refused = [](const std::vector<FirstBreak>& picks, std::string_view code) {
    const LayeredRefraction model = fit_layered_refraction(picks, {});
    return model.empty() && model.column_at(0.0).empty() && model.diagnostics.has(code);
  };
  EXPECT_TRUE(refused({}, "too_few_picks"));
  EXPECT_TRUE(refused(picks_of(level_layers(terrace), {{-2.0}, 4}, 0.0005), "too_few_picks"));
  EXPECT_TRUE(refused(picks_of([](double, double) { return 0.05; }, {}, 0.015), "contradictory_picks"));
  EXPECT_TRUE(refused(picks_of([](double s, double r) { return 0.1 - std::abs(r - s) / 1000.0; }, {}, 0.0005),
                      "contradictory_picks"));
  EXPECT_TRUE(refused(picks_of([](double s, double r) { return 1e3 * std::abs(r - s) / 500.0; }, {}, 0.5),
                      "contradictory_picks"));
}

}  // namespace
}  // namespace stratawave::testing
