#include <gmock/gmock.h>

#include <cmath>

#include "refraction/synthetic_picks.hpp"
#include "stratawave/refraction/interpretation.hpp"

namespace stratawave {
namespace {

using ::testing::HasSubstr;
using testing::level_layers;
using testing::picks_of;

const RefractionOptions layered{.with_tomography = false};
const DepthColumn p_ground{{0, 400}, {4, 1600}};
const DepthColumn s_ground{{0, 180}, {4, 320}};

std::vector<FirstBreak> shear_picks(const DepthColumn& ground) {
  std::vector<FirstBreak> picks = picks_of(level_layers(ground), {}, 5e-4);
  for (FirstBreak& pick : picks) pick.component = Component::transverse;
  return picks;
}

std::string message_of(const Refraction& refraction, const std::string& code) {
  const auto found = std::ranges::find(refraction.diagnostics.warnings, code, &Diagnostic::code);
  return found == refraction.diagnostics.warnings.end() ? "" : found->message;
}

TEST(Screening, AShotWithTheWrongSpacingIsNamedAndLeftOut) {
  std::vector<FirstBreak> picks = picks_of(level_layers(p_ground), {}, 5e-4);
  EXPECT_FALSE(interpret_refraction(picks, {}, layered).diagnostics.has("shots_misfit"));
  for (FirstBreak& pick : picks) {
    if (pick.source == -2.25) pick.time = level_layers(p_ground)(-2.25, 3 * pick.receiver);
  }
  const Refraction found = interpret_refraction(picks, {}, layered);
  EXPECT_THAT(message_of(found, "shots_misfit"), HasSubstr("the shot at -2.25 m:"));
  EXPECT_NEAR(found.layered.layers.back().velocity, 1600, 30);
  ASSERT_EQ(found.predicted.size(), picks.size());
  for (std::size_t i = 0; i < picks.size(); ++i) EXPECT_EQ(std::isnan(found.predicted[i]), picks[i].source == -2.25);
}

TEST(Screening, ShearPicksOnPWavesAreLeftOutButNotThoseOfAPerson) {
  const Refraction compression = interpret_refraction(picks_of(level_layers(p_ground), {}, 5e-4), {}, layered);
  std::vector<FirstBreak> picks = shear_picks(s_ground);
  EXPECT_FALSE(interpret_shear_refraction(picks, compression, {}, layered).diagnostics.has("shear_picks_are_p"));
  for (FirstBreak& pick : picks) {
    if (pick.source > 70) pick.time = level_layers(p_ground)(pick.source, pick.receiver);
  }
  picks.back().origin = Origin::manual;
  const Refraction found = interpret_shear_refraction(picks, compression, {}, layered);
  EXPECT_THAT(message_of(found, "shear_picks_are_p"), HasSubstr("the shots at 72.75 m and 80.25 m"));
  EXPECT_NEAR(found.layered.layers.back().velocity, 320, 10);
  EXPECT_FALSE(std::isnan(found.predicted.back()));
}

TEST(Screening, ShearPicksBeforeThePWavesMeanSwappedComponents) {
  const Refraction slow = interpret_refraction(picks_of(level_layers(s_ground), {}, 5e-4), {}, layered);
  EXPECT_TRUE(
      interpret_shear_refraction(shear_picks(p_ground), slow, {}, layered).diagnostics.has("components_swapped"));
}

TEST(Screening, HardRockIsNoWaterTable) {
  const Refraction found = interpret_refraction(picks_of(level_layers({{0, 500}, {6, 5000}}), {}, 2e-4), {}, layered);
  EXPECT_FALSE(found.layered.water_table);
  EXPECT_NEAR(found.layered.dry_depth, 6, 0.3);
}

}  // namespace
}  // namespace stratawave
