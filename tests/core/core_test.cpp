#include <gtest/gtest.h>

#include <vector>

#include "stratawave/core/depth_column.hpp"
#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/core/layered_model.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/numerics/random.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

TEST(InputError, NamesFilePlaceProblemAndCure) {
  EXPECT_STREQ(InputError("a.csv", "line 3", "no time", "Add one").what(), "a.csv: line 3: no time. Add one.");
  EXPECT_STREQ(InputError("a.csv", "", "empty", "Fill it").what(), "a.csv: empty. Fill it.");
}

TEST(Diagnostics, KeepsRepeatsOnceAndAddsContext) {
  Diagnostics inner;
  inner.warn("late", "Late.");
  inner.warn("late", "Late.");
  Diagnostics outer;
  outer.append(inner, "Shot 2");
  ASSERT_EQ(outer.warnings.size(), 1U);
  EXPECT_EQ(outer.warnings[0].message, "Shot 2: Late.");
  EXPECT_TRUE(outer.has("late"));
  EXPECT_FALSE(outer.has("early"));
}

TEST(DepthColumn, AveragesByTravelTime) {
  const DepthColumn column{{0, 100}, {10, 400}};
  EXPECT_EQ(value_at(column, 9.99), 100);
  EXPECT_EQ(value_at(column, 10), 400);
  EXPECT_NEAR(harmonic_mean(column, 0, 30), 30 / (0.1 + 0.05), 1e-9);
  EXPECT_NEAR(harmonic_mean(column, 12, 14), 400, 1e-9);
}

TEST(VtiStiffness, AnIsotropicSolidNeedsAPositiveBulkModulus) {
  // K = rho (vp^2 - 4/3 vs^2) changes sign at vp / vs = 1.1547.
  EXPECT_TRUE(isotropic_layer(1, 115.5, 100, 2000).stiffness.is_positive_definite());
  EXPECT_FALSE(isotropic_layer(1, 115.4, 100, 2000).stiffness.is_positive_definite());
  EXPECT_FALSE(isotropic_layer(1, 1500, 0, 1000).stiffness.is_positive_definite());
}

TEST(Statistics, MatchValuesWorkedOut) {
  EXPECT_EQ(median({4, 1, 3, 2}), 2.5);
  EXPECT_EQ(quantile({10, 0, 20}, 0.25), 5);
  EXPECT_EQ(quantile({10, 0, 20}, 1), 20);
  EXPECT_EQ(robust_deviation({1, 2, 3, 4, 1000}), 1.4826);
  const std::vector<double> xs{0, 10};
  const std::vector<double> ys{1, 3};
  EXPECT_EQ(interpolate(xs, ys, 2.5), 1.5);
  EXPECT_EQ(interpolate(xs, ys, 99), 3);
  EXPECT_THROW((void)median({}), std::invalid_argument);
}

TEST(Random, HasTheMomentsOfItsDistribution) {
  Random random(7);
  std::vector<double> draws(40000);
  for (double& draw : draws) draw = random.normal();
  EXPECT_NEAR(mean(draws), 0, 0.02);
  EXPECT_NEAR(root_mean_square(draws), 1, 0.02);
  EXPECT_EQ(Random(7, 1).uniform(), Random(7, 1).uniform());
  EXPECT_NE(Random(7, 1).uniform(), Random(7, 2).uniform());
}

TEST(Parallel, PassesOnTheFailureWithTheLowestIndex) {
  try {
    parallel_for(100, [](std::size_t i) {
      if (i >= 40) throw std::runtime_error(std::to_string(i));
    });
    FAIL();
  } catch (const std::runtime_error& error) {
    EXPECT_STREQ(error.what(), "40");
  }
}

}  // namespace
}  // namespace stratawave
