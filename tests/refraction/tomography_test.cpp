#include <gtest/gtest.h>

#include <stdexcept>

#include "stratawave/core/parallel.hpp"
#include "stratawave/refraction/interpretation.hpp"
#include "synthetic_picks.hpp"

namespace stratawave::testing {
namespace {

struct Ground {
  std::function<double(double distance, double depth)> velocity;
  GroundSurface surface;
  std::function<double(double distance)> boundary;  // Optional; the velocity is asked for on both sides of it.
};

// From -10 to 82 m, with rows as far apart as those that tomography uses at this spacing.
SectionGrid grid_of(const Ground& ground, double width = 1.0) {
  SectionGrid grid;
  grid.boundary_row = ground.boundary ? 6 : 0;
  grid.rows = grid.boundary_row + 20;
  for (int column = 0; column * width <= 92.0; ++column) {
    const double distance = column * width - 10.0;
    grid.distances.push_back(distance);
    grid.elevations.push_back(ground.surface.elevation_at(distance));
    double depth = ground.boundary ? ground.boundary(distance) : 0.0;
    const double boundary = depth;
    for (std::size_t row = 0; row < grid.rows; ++row) {
      const bool above = row < grid.boundary_row;
      grid.depths.push_back(above ? boundary * (static_cast<double>(row) / 5.0) : depth);
      grid.velocities.push_back(ground.velocity(distance, grid.depths.back() + (above ? -1e-6 : 1e-6)));
      if (!above) depth += 0.3 * width + 0.15 * (depth - boundary);
    }
  }
  return grid;
}

Ground two_layers(double upper, double lower, const std::function<double(double)>& boundary,
                  GroundSurface surface = {}) {
  return {[=](double x, double z) { return z < boundary(x) ? upper : lower; }, std::move(surface), boundary};
}

double worst_error(const Ground& ground, const TimeBetween& exact) {
  const std::vector<FirstBreak> picks = picks_of(exact, {}, 0.0);
  const std::vector<FirstArrivalRay> rays = trace_first_arrivals(grid_of(ground), picks);
  double worst = 0.0;
  for (std::size_t i = 0; i < picks.size(); ++i) worst = std::max(worst, std::abs(rays[i].time / picks[i].time - 1.0));
  return worst;
}

double highest_above_ground(const std::vector<FirstArrivalRay>& rays, const GroundSurface& surface) {
  double highest = -1e9;
  for (const FirstArrivalRay& ray : rays) {
    for (std::size_t i = 1; i < ray.path.size(); ++i) {
      for (const double share : {0.0, 0.25, 0.5, 0.75}) {
        const double distance = std::lerp(ray.path[i - 1].distance, ray.path[i].distance, share);
        const double elevation = std::lerp(ray.path[i - 1].elevation, ray.path[i].elevation, share);
        highest = std::max(highest, elevation - surface.elevation_at(distance));
      }
    }
  }
  return highest;
}

// Traced on a finer grid than the inversion's.
std::vector<FirstBreak> traced_picks(const Ground& ground, const Spread& spread) {
  std::vector<FirstBreak> picks = picks_of([](double, double) { return 0.0; }, spread, 0.0003);
  const std::vector<FirstArrivalRay> rays = trace_first_arrivals(grid_of(ground, 0.5), picks);
  for (std::size_t i = 0; i < picks.size(); ++i) picks[i].time += rays[i].time;
  return picks;
}

const Spread many_shots{{-5.0, 1.0, 11.0, 21.0, 31.0, 41.0, 51.0, 61.0, 69.0, 75.0}, 36, 2.0};

TEST(Rays, MatchTheClosedFormForAGradient) {
  EXPECT_LT(worst_error({[](double, double z) { return 400.0 + 30.0 * z; }}, linear_gradient(400.0, 30.0)), 0.005);
}

TEST(Rays, MatchTheClosedFormForADippingLayer) {
  const auto boundary = [](double x) { return 4.0 + 0.08 * x; };
  for (const double lower : {700.0, 1800.0}) {
    EXPECT_LT(worst_error(two_layers(400.0, lower, boundary), dipping_layer(400.0, lower, 4.0, 0.08)), 0.005);
  }
}

TEST(Rays, GoRoundAValleyAndThroughAHill) {
  const std::vector<FirstBreak> picks{{.source = 10.0, .receiver = 60.0}};
  const auto uniform = [](double, double) { return 500.0; };
  const GroundSurface valley{{10.0, 35.0, 60.0}, {10.0, 0.0, 10.0}};
  const std::vector<FirstArrivalRay> round = trace_first_arrivals(grid_of({uniform, valley}), picks);
  EXPECT_NEAR(round[0].time * 500.0, 2.0 * std::hypot(25.0, 10.0), 0.05);
  EXPECT_LT(highest_above_ground(round, valley), 1e-9);
  const GroundSurface hill{{10.0, 35.0, 60.0}, {0.0, 10.0, 0.0}};
  EXPECT_NEAR(trace_first_arrivals(grid_of({uniform, hill}), picks)[0].time * 500.0, 50.0, 0.25);
}

TEST(Tomography, RecoversABedrockStepUnderASteepSlope) {
  const GroundSurface slope{{10.0, 60.0}, {100.0, 120.0}};
  const auto boundary = [](double x) { return 3.0 + 4.0 * std::clamp((x - 34.0) / 2.0, 0.0, 1.0); };
  std::vector<FirstBreak> picks = traced_picks(two_layers(500.0, 2800.0, boundary, slope), many_shots);
  for (std::size_t i = 5; i < picks.size(); i += 31) picks[i].time += 0.012;
  const Refraction result = interpret_refraction(picks, slope);
  ASSERT_FALSE(result.section.empty());
  for (const double distance : {8.0, 18.0, 28.0, 42.0, 52.0, 62.0}) {
    EXPECT_NEAR(result.section.boundary_at(distance).value(), boundary(distance), 0.1 * boundary(distance)) << distance;
    EXPECT_NEAR(result.section.velocity_at(distance, 1.5).value(), 500.0, 40.0) << distance;
    EXPECT_NEAR(result.section.velocity_at(distance, 1.12 * boundary(distance)).value(), 2800.0, 350.0) << distance;
  }
  EXPECT_LT(result.section.misfit, 1.3);
  EXPECT_TRUE(result.layered.shot_shifts.empty());
  EXPECT_LT(highest_above_ground(trace_first_arrivals(result.section.grid, picks), slope), 1e-9);
  EXPECT_FALSE(result.section.velocity_at(35.0, 25.0));
  EXPECT_FALSE(result.section.velocity_at(200.0, 1.0));
}

TEST(Tomography, GivesEachWindowItsOwnSharpWaterTable) {
  const auto boundary = [](double x) { return 4.0 + 1.5 * std::cos(x / 11.0); };
  const std::vector<FirstBreak> picks = traced_picks(two_layers(400.0, 1650.0, boundary), many_shots);
  const Refraction result = interpret_refraction(picks, {});
  for (const double middle : {10.0, 35.0, 60.0}) {
    const StationColumn column = column_between(result, middle - 4.0, middle + 4.0);
    ASSERT_TRUE(column.water_table);
    const double depth = column.water_table->depth;
    EXPECT_NEAR(depth, boundary(middle), 0.3);
    EXPECT_NEAR(value_at(column.velocity, depth - 0.01), 400.0, 30.0);
    EXPECT_NEAR(value_at(column.velocity, depth), 1650.0, 100.0);
    EXPECT_LE(column.velocity.size(), 4U);
    EXPECT_GT(value_at(column.uncertainty, column.resolved_depth), value_at(column.uncertainty, depth));
  }
  const Refraction told = interpret_refraction(picks, {}, {.layered = {.water_table = 4.0}});
  EXPECT_DOUBLE_EQ(column_between(told, 0.0, 70.0).water_table.value().depth, 4.0);
}

TEST(Tomography, FollowsAGradientThatChangesAlongTheLine) {
  const auto velocity = [](double x, double z) { return (300.0 + 30.0 * z) * (1.0 + 0.2 * std::sin(x / 12.0)); };
  const Refraction result = interpret_refraction(traced_picks({velocity}, many_shots), {});
  for (const double middle : {19.0, 56.0}) {
    DepthColumn truth;
    for (int i = 0; i < 100; ++i) truth.push_back({0.1 * i, velocity(middle, 0.1 * i + 0.05)});
    const StationColumn column = column_between(result, middle - 3.0, middle + 3.0);
    EXPECT_LT(median_error(column.velocity, truth, 8.0), 0.04);
    EXPECT_FALSE(column.water_table);
    EXPECT_GT(column.dry_depth, 8.0);
  }
}

TEST(Tomography, LeavesLevelGroundFlatWhateverTheThreads) {
  const DepthColumn saturated{{0.0, 254.7}, {2.5, 1624.7}, {6.5, 1681.9}, {13.0, 1862.6}};
  const std::vector<FirstBreak> picks = picks_of(level_layers(saturated), {}, 0.001);
  Refraction one;
  Refraction several;
  with_threads(1, [&] { one = interpret_refraction(picks, {}); });
  with_threads(3, [&] { several = interpret_refraction(picks, {}); });
  EXPECT_EQ(one.section.grid.velocities, several.section.grid.velocities);
  EXPECT_EQ(one.predicted, several.predicted);
  EXPECT_EQ(one.section.stop, TomographyStop::fitted_to_errors);
  for (const SectionCell& cell : one.section.cells()) {
    if (cell.coverage == 0.0) continue;
    EXPECT_NEAR(cell.velocity / value_at(saturated, cell.depth), 1.0, 0.06);
  }
  const StationColumn column = column_between(one, 0.0, 70.5);
  EXPECT_LT(median_error(column.velocity, saturated, 12.0), 0.03);
  EXPECT_NEAR(column.water_table.value().depth, 2.5, 0.2);
}

TEST(Interpretation, FallsBackOnTheLayersAndThenOnNothing) {
  const std::vector<FirstBreak> picks = picks_of(level_layers({{0.0, 400.0}, {4.0, 900.0}}), {{-2.0, 72.0}}, 0.0005);
  const Refraction result = interpret_refraction(picks, {});
  EXPECT_TRUE(result.section.empty());
  EXPECT_TRUE(result.diagnostics.has("no_tomography"));
  EXPECT_EQ(result.rms, result.layered.rms);
  EXPECT_NEAR(value_at(column_between(result, 0.0, 70.0).velocity, 6.0), 900.0, 20.0);
  EXPECT_THROW((void)interpret_refraction(picks, {}, {.tomography = {.cell_width = -1.0}}), std::invalid_argument);

  const Refraction nothing = interpret_refraction({}, {});
  EXPECT_TRUE(nothing.diagnostics.has("too_few_picks"));
  EXPECT_TRUE(column_between(nothing, 0.0, 70.0).velocity.empty());
}

}  // namespace
}  // namespace stratawave::testing
