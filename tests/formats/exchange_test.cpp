#include <gmock/gmock.h>

#include "stratawave/formats/exchange/curve_file.hpp"
#include "stratawave/formats/exchange/first_break_file.hpp"
#include "stratawave/formats/exchange/geopsy.hpp"
#include "stratawave/formats/model_file.hpp"
#include "support/files.hpp"

namespace stratawave::testing {
namespace {

using ::testing::HasSubstr;
using Faults = std::vector<std::pair<std::string, std::string>>;

template <typename Parser>
void expect_faults(const Faults& cases, Parser parse) {
  for (const auto& fault : cases) {
    EXPECT_THAT(input_error_of([&] { static_cast<void>(parse(fault.first)); }), HasSubstr(fault.second));
  }
}

FirstBreakFile breaks_in(const std::string& text) { return parse_first_breaks(text, "picks"); }
DispersionCurveFile curve_in(const std::string& text) { return parse_dispersion_curve(text, "curve", Wave::love); }
LayeredModel model_in(const std::string& text) { return parse_layered_model(text, "model"); }

const std::string points = "3 # points\n#x y\n-2 100.4\n2 99.7\n0 100.0\n";

TEST(FirstBreakFiles, ARemarkMayFollowTheSgtHeading) {
  const FirstBreak pick = breaks_in(points + "1\n#g s t/ms picked on the raw records\n2 1 9.8\n").picks.at(0);
  EXPECT_EQ(pick.source, -2.0);
  EXPECT_DOUBLE_EQ(pick.time, 0.0098);
}

TEST(FirstBreakFiles, SgtColumnsComeInAnyOrder) {
  const FirstBreakFile file =
      breaks_in(points + "3 # picks\n#g s err t/ms valid\n3 1 0.001 5.1 1\n2 1 0.002 9.8 1\n2 3 0.001 1 0\n0\n");
  ASSERT_EQ(file.picks.size(), 2U);
  EXPECT_EQ(file.picks[1].source, -2.0);
  EXPECT_EQ(file.picks[1].receiver, 2.0);
  EXPECT_DOUBLE_EQ(file.picks[1].time, 0.0098);
  EXPECT_EQ(file.picks[1].error, 0.002);
  EXPECT_EQ(file.picks[1].origin, Origin::imported);
  EXPECT_TRUE(file.diagnostics.has("rows_without_pick"));
  ASSERT_EQ(file.points.size(), 3U);
  EXPECT_EQ(file.points[2].elevation, 99.7);
}

TEST(FirstBreakFiles, ElevationIsYOrZ) {
  const std::string picks = "1\n1 2 0.01\n";
  EXPECT_EQ(breaks_in("2\n0 0 7\n4 0 8\n" + picks).points.at(1).elevation, 8.0);
  EXPECT_EQ(breaks_in("2\n0 7 0\n4 8 0\n" + picks).points.at(1).elevation, 8.0);
  EXPECT_TRUE(breaks_in("2\n0 0\n4 0\n" + picks).points.empty());
}

TEST(FirstBreakFiles, TablesGivePositionsAndComponents) {
  const FirstBreakFile file = breaks_in(
      "Source (m);Receiver (m);Time (ms);component\n-10;0;25,5;\n1,5;4;12;Transverse\n0;0;-0,17;\n0;2;;\n0;4;-1;\n");
  ASSERT_EQ(file.picks.size(), 3U);
  EXPECT_EQ(file.picks[0].time, 0.0255);
  EXPECT_EQ(file.picks[0].component, Component::vertical);
  EXPECT_EQ(file.picks[1].source, 1.5);
  EXPECT_EQ(file.picks[1].component, Component::transverse);
  EXPECT_TRUE(file.diagnostics.has("picks_before_blow"));
}

TEST(FirstBreakFiles, FaultsNameTheLikelyMistake) {
  expect_faults({{points + "1\n#s g t\n1 2 9.8\n", "the times seem to be milliseconds"},
                 {"source_m,receiver_m,time_s\n0,60,10\n", "the times seem to be milliseconds"},
                 {"source_m,receiver_m,time_ms\n0,10,0.02\n", "faster than any rock"},
                 {"source_m,receiver_m,time_s,error_s\n0,10,0.02,1\n", "errors are larger than the times"},
                 {"source_m,receiver_m,time_s,receiver_z\n0,10,0.02,1\n", "coordinate column \"receiver_z\""},
                 {"source_m,receiver_m,time_s\n", "holds no picks"},
                 {"source_m,receiver_m,time_s\n-1e308,1e308,1\n", "line 2: a position is too large"},
                 {"2\n#x elev\n0 1\n2 1\n", "line 2: the coordinate column \"elev\" is not known"},
                 {"2\n#x y z\n0 1 5\n2 3 6\n", "both y and z"},
                 {points + "1\n#s g t\n0 2 0.01\n", "line 8: there is no point 0"},
                 {points + "2\n#s g t\n1 2 0.01\n", "cut short: it has 1 of its 2 picks"},
                 {points + "1\n#s g t\n1 2 0.01\n1 3 0.01\n", "line 9: there are more picks"},
                 {points, "ends before its picks"},
                 {"99999999999\n", "over the limit"}},
                breaks_in);
}

TEST(FirstBreakFiles, SgtSharesPointsAndCountsFromOne) {
  const std::vector<FirstBreak> picks{{.source = 2.0, .receiver = -2.0, .time = 0.0098, .error = 0.001},
                                      {.source = -2.0, .receiver = 2.0002, .time = 0.01, .error = 0.0005}};
  EXPECT_EQ(format_sgt(picks, [](double distance) { return 100.0 + distance / 4.0; }),
            "2 # shot and geophone points\n#x y\n-2 99.5\n2 100.5\n2 # picks\n#s g t err\n2 1 0.0098 0.001\n1 2 0.01 "
            "0.0005\n");
}

TEST(FirstBreakFiles, OfARealSurveyAreRead) {
  SKIP_WITHOUT_EXTERNAL_DATA("field/refrapy-02");
  const FirstBreakFile file = read_first_breaks(external_path("field/refrapy-02/field_example_02.sgt"));
  EXPECT_EQ(file.picks.size(), 207U);
  EXPECT_EQ(file.points.size(), 57U);
}

TEST(CurveFiles, SayWhatTheTableLeftOpen) {
  const DispersionCurveFile bare = curve_in("Frequency (Hz),Phase velocity (km/s)\n10,0.21\n");
  EXPECT_FALSE(bare.has_stations);
  EXPECT_FALSE(bare.has_modes);
  EXPECT_EQ(bare.picks.at(0).wave, Wave::love);
  EXPECT_EQ(bare.picks.at(0).velocity, 210.0);

  const DispersionCurveFile full =
      curve_in("station_m,wave,mode,frequency_hz,velocity_m_s,error_m_s\n23,Rayleigh,1,30,250,8\n");
  EXPECT_TRUE(full.has_stations);
  EXPECT_EQ(full.picks.at(0).station, 23.0);
  EXPECT_EQ(full.picks.at(0).wave, Wave::rayleigh);
  EXPECT_EQ(full.picks.at(0).mode, 1);
  EXPECT_EQ(full.picks.at(0).error, 8.0);
}

// Dinver 3.4.2 stores a coefficient of variation of 0.05 as 1.0513158.
TEST(CurveFiles, FollowBothOfGeopsysUncertainties) {
  EXPECT_NEAR(curve_in("10 0.005 1.0513158\n").picks.at(0).error, 10.0, 1e-4);
  EXPECT_NEAR(curve_in("10 0.005 0.00025\n").picks.at(0).error, 10.0, 1e-9);
  const std::vector<DispersionPick> picks{{.mode = 1, .frequency = 10.0, .velocity = 200.0, .error = 10.0}};
  EXPECT_THAT(format_geopsy_curves(picks),
              HasSubstr("# 1 Rayleigh dispersion mode(s)\n# Mode 1\n10 0.005 1.0513158\n"));
  EXPECT_NEAR(parse_dispersion_curve("10 0.005 0.00025\n", "geopsy2").picks.at(0).error, 10.0, 1e-9);
}

TEST(CurveFiles, FaultsNameTheLine) {
  expect_faults({{"10 200\n", "line 1: a file without headings is read as Geopsy text"},
                 {"frequency_hz,velocity_m_s\n10,0.2\n", "line 2: no ground has a phase velocity of 0.2 m/s"},
                 {"frequency_hz,velocity_m_s\n0,200\n", "a frequency of 0 Hz"},
                 {"1e-307 0.005\n", "a frequency of 1e-307 Hz"},
                 {"frequency_hz,velocity_m_s,wave\n5,200,sh\n", "Write one of: rayleigh, love"},
                 {"frequency_hz,velocity_m_s,mode\n5,200,0.5\n", "not a whole number"},
                 {"frequency_hz,velocity_m_s,station_m\n5,200,1\n6,190,\n", "line 3, column station_m"}},
                curve_in);
}

TEST(ModelFiles, HaveIsotropicOrVtiLayers) {
  const LayeredModel isotropic = read_layered_model(source_path("tests/modes/data/isotropic01_model.csv"));
  EXPECT_EQ(isotropic.at(0).thickness, 2.0);
  EXPECT_EQ(isotropic.at(0).stiffness.c13, 1800.0 * (300 * 300 - 2 * 80 * 80));
  const VtiStiffness vti = read_layered_model(source_path("tests/modes/data/vti01_model.csv")).at(0).stiffness;
  EXPECT_EQ(vti.c11, 1800.0 * 440 * 440);
  EXPECT_EQ(vti.c33, 1800.0 * 400 * 400);
  EXPECT_EQ(vti.c44, 1800.0 * 180 * 180);
  EXPECT_EQ(vti.c66, 1800.0 * 207 * 207);
  EXPECT_DOUBLE_EQ(vti.c13, 0.9 * (vti.c11 - 2.0 * vti.c44));
}

TEST(ModelFiles, GoToGeopsyWithTheShearVelocityOfTheWave) {
  const LayeredModel model = read_layered_model(source_path("tests/modes/data/vti01_model.csv"));
  EXPECT_THAT(format_geopsy_model(model), ::testing::EndsWith("\n2\n6 440 180 1800\n0 880 400 2000\n"));
  EXPECT_EQ(model_in(format_geopsy_model(model, Wave::love)).at(0).stiffness.c44, model[0].stiffness.c66);
}

TEST(ModelFiles, FaultsNameTheLineAndTheCure) {
  const std::string heading = "thickness_m,vp_m_s,vs_m_s,density_kg_m3\n";
  const std::string rock = "0,2000,900,2200\n";
  const std::string vti = "thickness_m,vph_m_s,vpv_m_s,vsv_m_s,vsh_m_s,";
  expect_faults({{heading + "3,1500,0,1000\n" + rock, "line 2: V_S is 0, as in water"},
                 {heading + "-3,400,200,1800\n" + rock, "line 2: a thickness of -3 m"},
                 {heading + "3,400,200,1800\n", "line 2: the model has no half-space"},
                 {heading + rock + rock, "more layers follow"},
                 {heading + "3,0.4,0.2,1800\n" + rock, "If it is in km/s"},
                 {heading + "3,400,200,1.8\n" + rock, "If it is in g/cm3"},
                 {heading + "3,400,200,18\n" + rock, "unit weight"},
                 {heading + "3,200,400,1800\n" + rock, "columns are not swapped"},
                 {heading, "no layers"},
                 {vti + "eta,density_kg_m3\n0,440,400,180,207,2,1800\n", "not positive definite"},
                 {vti + "etta,density_kg_m3\n0,440,400,180,207,0.9,1800\n", "if eta is meant"},
                 {"thickness_m,vp_m_s,density_kg_m3\n0,400,1800\n", "no column vsv_m_s or vs_m_s"},
                 {"2\n3 400 200 1800\n", "it has 1 of its 2 layers"},
                 {"1\n0 400 200 1800\n1\n0 400 200 1800\n", "line 3: more follows"}},
                model_in);
}

}  // namespace
}  // namespace stratawave::testing
