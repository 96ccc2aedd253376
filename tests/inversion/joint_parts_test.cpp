#include <gtest/gtest.h>

#include "joint_soils.hpp"
#include "stratawave/inversion/detail/convergence.hpp"
#include "stratawave/inversion/detail/finite_spread.hpp"
#include "stratawave/inversion/detail/joint_chain.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

/// n boundaries with gaps of g have the volume (U - n g)^n / n!, and the gamma rate weighs them by
/// Gamma(n + a) / (U + a / mean)^n.
std::vector<double> chances_of_boundaries(double range) {
  std::vector<double> chances;
  double sum = 0.0;
  for (int n = 0; n < 20; ++n) {
    const double room = (range - n * least_boundary_gap) / (range + boundary_rate_shape / mean_boundary_rate);
    sum += chances.emplace_back(std::pow(room, n) * std::tgamma(n + boundary_rate_shape) / std::tgamma(n + 1));
  }
  for (double& chance : chances) chance /= sum;
  return chances;
}

TEST(JointSampler, RecoversItsPriorWithoutData) {
  // Bounds so wide that they cut off almost nothing.
  const JointProblem problem{{.depth_scale = 1.0, .deepest = 5.0, .least_log_vs = -60.0, .most_log_vs = 60.0}};
  JointChain chain(problem, {{{.fixed = true}}}, Random(1));
  for (int sweep = 0; sweep < 100; ++sweep) chain.sweep(1.0, true);
  constexpr int sweeps = 20000;
  std::vector<double> counts(40);
  std::vector<double> steps;
  std::vector<double> falls;
  std::vector<double> density_steps;
  std::vector<double> skeletons;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    chain.sweep(1.0, false);
    const TrialGround& ground = chain.state.ground;
    counts[ground.layers.size() - 1] += 1.0 / sweeps;
    density_steps.push_back(ground.site[site::density_step]);
    skeletons.push_back(ground.layers.back().traits[trait::skeleton] - ground.site[trait::skeleton]);
    for (std::size_t i = 1; i < ground.layers.size(); ++i) {
      steps.push_back(ground.layers[i].log_vsv - ground.layers[i - 1].log_vsv);
      falls.push_back(steps.back() < 0.0 ? 1.0 : 0.0);
    }
  }
  const std::vector<double> expected = chances_of_boundaries(5.0);
  for (std::size_t n = 0; n < 8; ++n) EXPECT_NEAR(counts[n], expected[n], 0.02) << n << " boundaries";
  EXPECT_NEAR(mean(steps), 0.8 * 0.3 - 0.2 * 0.2, 0.025);
  EXPECT_NEAR(mean(falls), 0.2, 0.02);
  EXPECT_NEAR(root_mean_square(density_steps), 0.06, 0.002);  // This one moves in the Langevin steps.
  EXPECT_NEAR(root_mean_square(skeletons), 0.5, 0.02);
}

TEST(JointConvergence, MatchesAnAutoregressionAndSeesChainsThatDisagree) {
  Random random(1);
  std::vector<std::vector<double>> chains(4, {0.0});
  for (std::vector<double>& chain : chains) {
    while (chain.size() < 5000) chain.push_back(0.8 * chain.back() + 0.6 * random.normal());
  }
  EXPECT_NEAR(mixing_of(chains).effective_samples, 20000 * (1 - 0.8) / (1 + 0.8), 300);
  EXPECT_NEAR(mixing_of(chains).split_r_hat, 1.0, 0.01);
  for (double& value : chains.front()) value += 2.0;
  EXPECT_NEAR(mixing_of(chains).split_r_hat, std::sqrt(1.0 + 6.0 / 7.0), 0.05);
}

TEST(JointData, ThinningKeepsEveryManualPick) {
  StationData data;
  for (int i = 0; i < 100; ++i) data.picks.push_back({0, Wave::love, 0, 10.0 + 0.4 * i, 300.0 - i, 3.0});
  for (const std::size_t i : {70, 71, 72}) data.picks[i].origin = Origin::manual;
  const std::vector<DispersionPick> kept = prepare_joint_data(data, 30.0).love.curve.picks;
  EXPECT_EQ(std::ranges::count(kept, Origin::manual, &DispersionPick::origin), 3);
  EXPECT_LT(kept.size(), 20U);
}

TEST(JointWavefield, ImagesTheModalVelocityOnASpreadOfManyWavelengths) {
  const GroundModel ground = soils::ground_of({{0, 150, 1.1}, {3, 220, 0.92, 2000, 1560}, {9, 340, 1.05, 2000, 1650}});
  const std::vector<LayeredModel> models{elastic_layers(ground, Wave::rayleigh)};
  std::vector<double> offsets(60);
  for (std::size_t i = 0; i < offsets.size(); ++i) offsets[i] = 20.0 + 2.0 * static_cast<double>(i);
  const double frequency = 18.0;
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    const double modal = *phase_velocities(models[0], wave, 0, {&frequency, 1})[0];
    const DispersionPick pick{0, wave, 0, frequency, 1.03 * modal};
    EXPECT_NEAR(imaged_velocities(models, {&pick, 1}, {offsets})[0][0], modal, 0.004 * modal) << name_of(wave);
  }
}

}  // namespace
}  // namespace stratawave::detail
