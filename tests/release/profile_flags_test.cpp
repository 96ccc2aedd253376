#include <gtest/gtest.h>

#include "release/promises.hpp"
#include "stratawave/inversion/profile.hpp"

namespace stratawave::testing {
namespace {

TEST(ReleaseProfileFlags, EachIsStillGivenToGroundThatCallsForIt) {
  Names flags;
  const auto add = [&](const StationData& data, const Inversion& inversion, const StiffnessOptions& options = {}) {
    for (const ProfileRow& row : build_profile(data, inversion, options).rows)
      flags.insert(row.flags.begin(), row.flags.end());
  };
  const WaveFit fit{.shallowest = 1, .deepest = 10};
  const std::map<Wave, WaveFit> both{{Wave::rayleigh, fit}, {Wave::love, fit}};
  const StationData known{.refraction = {.velocity = {{0, 300}}, .resolved_depth = 10}, .water_table = 0};
  const GroundLayer wet{.vph = 1600, .vsv = 200, .vsh = 220, .density = 2000, .saturated = true};

  add({}, {.best = {wet}, .waves = {{Wave::rayleigh, fit}}});
  add({}, {.best = {wet}, .waves = {{Wave::love, fit}}});
  add(known, {.best = {wet}, .waves = both}, {.method = DrainedMethod::known_poisson, .poisson_vh = -0.9});
  for (const GroundLayer& layer : GroundModel{{0, 1600, 200, 120, 2000, true},
                                              {0, 3500, 1500, 1500, 2400, false},
                                              {0, 260, 200, 200, 1800, false},
                                              {0, 1100, 150, 150, 1900, false},
                                              {0, 1000, 200, 200, 2000, true}})
    add(known, {.best = {layer}, .waves = both});

  // Most samples are saturated and admissible; some are dry, and some too anisotropic for the bound.
  Inversion sampled{.best = {wet}, .waves = both, .posterior = PosteriorSummary{}};
  sampled.samples.assign(12, {wet});
  sampled.samples.insert(sampled.samples.end(), 4, {{0, 400, 200, 220, 1800, false}});
  sampled.samples.insert(sampled.samples.end(), 4, {{0, 1600, 200, 150, 2000, true}});
  add(known, sampled);

  expect_still_offered("profile_flags.txt", flags);
}

}  // namespace
}  // namespace stratawave::testing
