#include "stratawave/wavefield/simulation.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

// A Poisson solid, whose Rayleigh waves have 0.9194 of its shear velocity.
constexpr double solid_vs = 200.0;
constexpr double solid_density = 2000.0;
const DampedModel poisson_solid{{isotropic_layer(0.0, std::numbers::sqrt3* solid_vs, solid_vs, solid_density)}};

PlannedSpread quiet_plan() {
  return {.receivers = {10.0, 20.0}, .sources = {0.0}, .duration = 0.4, .geophone_frequency = 0.0, .noise = 0.0};
}

// The time integral of the displacement after an impulse is the static displacement under a force of that size:
// (1 - nu) P / (2 pi G r), both in Boussinesq's problem and, at right angles to the force, in Cerruti's.
TEST(SimulatedShots, AddUpToTheStaticSolutions) {
  PlannedSpread plan = quiet_plan();
  // Integrating twice brings out the faint P waves of the source's images, which a long record puts further off.
  plan.duration = 0.8;
  for (const Gather& gather : simulate_shots(poisson_solid, plan)) {
    for (const Trace& trace : gather.traces) {
      double displacement = 0.0;
      double integral = 0.0;
      // The ground is at rest again once the Rayleigh wave has passed.
      for (const double velocity : std::span(trace.samples).first(static_cast<std::size_t>(gather.index_of(0.2)))) {
        displacement += velocity * plan.sample_interval;
        integral += displacement * plan.sample_interval;
      }
      const double expected =
          0.75 * plan.impulse / (2.0 * std::numbers::pi * solid_density * solid_vs * solid_vs * trace.receiver);
      EXPECT_NEAR(integral / expected, 1.0, 0.01) << gather.name << " at " << trace.receiver;
    }
  }
}

TEST(SimulatedShots, AreStillBeforeThePWaveAndPeakWithTheRayleighWave) {
  PlannedSpread plan = quiet_plan();
  plan.receivers = {20.0, 40.0};
  const Gather gather = simulate_shots(poisson_solid, plan).front();
  std::vector<double> peak_times;
  for (const Trace& trace : gather.traces) {
    const auto size = [](double sample) { return std::abs(sample); };
    const auto peak = std::ranges::max_element(trace.samples, {}, size);
    peak_times.push_back(gather.time_of(static_cast<double>(peak - trace.samples.begin())));
    const auto before = static_cast<std::size_t>(gather.index_of(trace.receiver / (std::numbers::sqrt3 * solid_vs)));
    EXPECT_LT(size(std::ranges::max(std::span(trace.samples).first(before), {}, size)), 2e-3 * size(*peak));
  }
  EXPECT_NEAR(20.0 / (peak_times[1] - peak_times[0]), 0.9194 * solid_vs, 1.0);
}

TEST(SimulatedShots, HaveTheNoiseAskedFor) {
  PlannedSpread plan = quiet_plan();
  plan.impulse = 1e-9;
  plan.noise = 3e-6;
  plan.receivers = {10, 11, 12, 13, 14, 15, 16, 17, 18, 19};
  std::vector<double> samples;
  for (const Gather& gather : simulate_shots(poisson_solid, plan)) {
    for (const Trace& trace : gather.traces) samples.insert(samples.end(), trace.samples.begin(), trace.samples.end());
  }
  EXPECT_NEAR(root_mean_square(samples) / plan.noise, 1.0, 0.1);
}

TEST(SimulatedShots, LeaveOutAGeophoneOnTheSourceAndRefuseImpossiblePlans) {
  PlannedSpread plan = quiet_plan();
  plan.sources = {10.0};
  const Gather gather = simulate_shots(poisson_solid, plan).front();
  ASSERT_EQ(gather.traces.size(), 1U);
  EXPECT_EQ(gather.traces.front().channel, 2);
  plan.sample_interval = 0.25;
  EXPECT_THROW(static_cast<void>(simulate_shots(poisson_solid, plan)), std::invalid_argument);
}

}  // namespace
}  // namespace stratawave
