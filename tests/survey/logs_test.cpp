#include <gmock/gmock.h>

#include <map>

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

TEST(Logs, HolesAreNeverInterleaved) {
  const std::string text = "BH,top_m,bottom_m,vs\nA,0,3,170\nA,3,11,240\nB,0,3,400\n";
  EXPECT_THAT(input_error_of([&] { log_in(text, "A"); }), HasSubstr("no column says"));
  EXPECT_THAT(input_error_of([&] { log_in(text); }), HasSubstr("both 170 and 400"));
}

TEST(Logs, AveragesFromTheSurfaceMakeNoLayersAndWhatIsLeftOutIsSaid) {
  const ScratchFolder folder;
  const LogFile log{.file = folder.write("log.csv", "top_m,bottom_m,vs,Shear\n0,3,170,1\n0,11,216,1\n0,30,305,1\n")};
  Diagnostics diagnostics;
  EXPECT_THAT(detail::load_logs(log, diagnostics).at(0).intervals, ElementsAre(FieldsAre(0.0, 3.0, 170.0)));
  EXPECT_TRUE(diagnostics.has("log_averages") && diagnostics.has("unknown_column"));
}

TEST(Logs, EachWaveOfAnAgsFileIsItsOwnLog) {
  const ScratchFolder folder;
  const std::string text = R"("GROUP","ISTA"
"HEADING","LOCA_ID","ISTA_TOP","ISTA_BASE","ISTA_ANYN","ISTA_WVTY","ISTA_WVL"
"UNIT","","m","m","","","m/s"
"DATA","A","0","3","","S","170"
"DATA","A","0","3","VSH","S","190"
"DATA","A","0","3","","COMP","330"
)";
  Diagnostics diagnostics;
  std::map<Quantity, double> velocities;
  for (const VelocityLog& log : detail::load_logs({.file = folder.write("a.ags", text)}, diagnostics))
    velocities[log.quantity] = log.intervals.at(0).velocity;
  EXPECT_EQ(velocities,
            (std::map<Quantity, double>{{Quantity::vsv, 170.0}, {Quantity::vsh, 190.0}, {Quantity::vph, 330.0}}));
  const LogFile other{.file = folder.write("b.ags", text + R"("DATA","A","3","5","","Stoneley","150")" + "\n")};
  EXPECT_THAT(input_error_of([&] { (void)detail::load_logs(other, diagnostics); }), HasSubstr("Write P or S"));
}

TEST(Logs, SwappedVelocitiesAreRefused) {
  EXPECT_THAT(input_error_of([] { log_in("depth_m,vp,vs\n1,200,400\n2,210,420\n"); }), HasSubstr("swapped"));
}

}  // namespace
}  // namespace stratawave::testing
