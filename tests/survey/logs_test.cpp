#include <gmock/gmock.h>

#include "stratawave/survey/detail/deep_data.hpp"
#include "support/files.hpp"

namespace stratawave::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::FieldsAre;
using ::testing::HasSubstr;

std::vector<LogInterval> log_in(const std::string& text, const std::optional<std::string>& hole = {}) {
  const ScratchFolder folder;
  LogFile log{.file = folder.write("log.csv", text)};
  log.hole = hole;
  Diagnostics diagnostics;
  return detail::load_logs(log, diagnostics).at(0).intervals;
}

TEST(Logs, ATableOfSeveralHolesGivesTheOneNamed) {
  const std::string text = "Borehole,Depth (m),Vs\nA,1,200\n,3,220\nB,1,400\n,3,440\n";
  EXPECT_THAT(log_in(text, "B"), ElementsAre(FieldsAre(0.0, 2.0, 400.0), FieldsAre(2.0, 4.0, 440.0)));
  EXPECT_THAT(input_error_of([&] { log_in(text); }), HasSubstr("logs of A and B"));
}

TEST(Logs, NoValueIsMadeUpForAStretchWithoutReadings) {
  EXPECT_THAT(log_in("depth_m,vs\n1,200\n2,210\n10,\n20,500\n"),
              ElementsAre(FieldsAre(0.5, 1.5, 200.0), FieldsAre(1.5, 3.0, 210.0), FieldsAre(17.0, 23.0, 500.0)));
}

TEST(Logs, AnAverageGivesWayToItsParts) {
  EXPECT_THAT(log_in("top_m,bottom_m,vs\n0,4,190\n0,2,160\n2,4,230\n"),
              ElementsAre(FieldsAre(0.0, 2.0, 160.0), FieldsAre(2.0, 4.0, 230.0)));
}

TEST(Logs, SwappedVelocitiesAreRefused) {
  EXPECT_THAT(input_error_of([] { log_in("depth_m,vp,vs\n1,200,400\n2,210,420\n"); }), HasSubstr("swapped"));
}

}  // namespace
}  // namespace stratawave::testing
