#include "stratawave/pipeline/detail/shared_shots.hpp"

#include <gmock/gmock.h>

namespace stratawave::detail {
namespace {

/// What a station that fits these shots is told, if its neighbour has left out b.sg2 with that warning.
Diagnostics told_beside(const char* code, const std::vector<std::string>& names) {
  const auto data_of = [](const std::vector<std::string>& shots) {
    StationData data;
    for (const std::string& name : shots) data.records.push_back({.name = name});
    return data;
  };
  Inversion without_b{.stray_shots = {{.name = "b.sg2"}}};
  without_b.diagnostics.warn(code, "It is left out.");
  const std::vector line{shots_of(35, data_of({"a.sg2", "b.sg2"}), without_b), shots_of(80, data_of(names), {})};
  Diagnostics told;
  check_shared_shots(line[0], line, told);
  EXPECT_TRUE(told.warnings.empty()) << "the neighbour does not fit that shot";
  check_shared_shots(line[1], line, told);
  return told;
}

TEST(SharedShots, AShotThatMakesOneStationDoubtfulDoesSoWhereverItIsFitted) {
  const Diagnostics told = told_beside("shots_unexplained", {"a.sg2", "b.sg2", "c.sg2"});
  ASSERT_TRUE(told.has("shots_unexplained"));
  EXPECT_THAT(told.warnings[0].message,
              ::testing::HasSubstr("b.sg2, which the other records contradict elsewhere, as at 35 m"));
  EXPECT_TRUE(told_beside("shots_unexplained", {"a.sg2", "c.sg2"}).warnings.empty());
}

TEST(SharedShots, OneStrayAmongManyCountsOnlyWhereItIsMostOfTheEvidence) {
  EXPECT_TRUE(told_beside("shot_left_out", {"b.sg2", "c.sg2"}).warnings.empty());
  EXPECT_TRUE(told_beside("shot_left_out", {"b.sg2"}).has("shots_unexplained"));
}

TEST(SharedShots, StraysOfSeveralStationsAddUpButANamesakeIsAnotherShot) {
  const auto is_warned = [](const std::vector<ShotLabel>& fitted) {
    const std::vector<StationShots> line{{.strays = {{.name = "1.sg2"}}}, {.strays = {{.name = "2.sg2"}}}};
    Diagnostics told;
    check_shared_shots({.fitted = fitted}, line, told);
    return told.has("shots_unexplained");
  };
  EXPECT_TRUE(is_warned({{.name = "1.sg2"}, {.name = "2.sg2"}, {.name = "3.sg2"}}));
  EXPECT_FALSE(is_warned({{.component = Component::transverse, .name = "1.sg2"}}));
  EXPECT_FALSE(is_warned({{.source = 50, .name = "1.sg2"}}));
}

}  // namespace
}  // namespace stratawave::detail
