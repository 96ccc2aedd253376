#include "cli/case.hpp"

namespace stratawave::testing {
namespace {

using Simulate = CaseFolder;

TEST_F(Simulate, TheNearFieldOfAHalfSpaceIsNoStiffLayer) {
  folder.write("half.csv", "thickness_m,vp_m_s,vs_m_s,density_kg_m3\n0,500,250,1800\n");
  EXPECT_THAT(said("simulate half.csv --spacing-m 2 --component vertical"),
              ::testing::Not(::testing::HasSubstr("stiff layer")));
}

}  // namespace
}  // namespace stratawave::testing
