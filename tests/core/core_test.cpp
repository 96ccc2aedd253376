#include <gtest/gtest.h>

#include <atomic>
#include <cmath>
#include <vector>

#include "stratawave/core/air.hpp"
#include "stratawave/core/depth_column.hpp"
#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/core/layered_model.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/core/stopping.hpp"
#include "stratawave/core/wording.hpp"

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

TEST(Air, CarriesSoundAsAnIdealGasDoes) {
  for (const double celsius : {-20.0, 0.0, 15.0, 45.0})
    EXPECT_NEAR(speed_of_sound(celsius), 331.3 * std::sqrt(1 + celsius / 273.15), 1.0);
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

TEST(Wording, JoinsLikeWarningsAndNamesTheirPlaces) {
  const std::vector<Diagnostic> joined =
      join_alike({{"late", "a.sg2: It is late."}, {"dead", "It is dead."}, {"late", "At 24 m: It is later."}});
  const std::vector<Diagnostic> expected{{"late", "a.sg2: It is late. (1 more like this in summary.json: at 24 m.)"},
                                         {"dead", "It is dead."}};
  EXPECT_EQ(joined, expected);
}

TEST(Stopping, ReachesNestedLoopsAndEndsWithItsScope) {
  std::stop_source source;
  std::atomic<int> done = 0;
  const auto work = [&] {
    parallel_for(50, [&](std::size_t) {
      parallel_for(50, [&](std::size_t) {
        if (++done == 10) source.request_stop();
      });
    });
  };
  {
    const StopScope scope(source.get_token());
    EXPECT_THROW(with_threads(2, work), WorkStopped);
    EXPECT_LT(done, 50 * 50);
  }
  done = 100;
  work();
  EXPECT_EQ(done, 100 + 50 * 50);
}

}  // namespace
}  // namespace stratawave
