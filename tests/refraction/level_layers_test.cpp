#include "stratawave/refraction/level_layers.hpp"

#include <gtest/gtest.h>

namespace stratawave {
namespace {

TEST(LevelLayers, GiveTheDirectWaveThenTheHeadWave) {
  // The slow layer under the fast one carries no head wave.
  const DepthColumn column{{0, 300}, {6, 500}, {9, 200}};
  EXPECT_NEAR(level_layer_time(column, 3), 0.01, 1e-15);
  EXPECT_NEAR(level_layer_time(column, 100), 0.2 + 2 * 6 * 0.8 / 300, 1e-15);
}

TEST(LevelLayers, TakeTheDelayFromTheVerticalVelocity) {
  const std::vector<LevelLayer> layers{{0, 300, 240}, {6, 500, 400}};
  EXPECT_NEAR(level_layer_times(layers, std::vector{100.0}).front(), 0.2 + 2 * 6 * 0.8 / 240, 1e-15);
}

}  // namespace

}  // namespace stratawave
