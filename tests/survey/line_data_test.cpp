#include "stratawave/survey/line_data.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "stratawave/survey/draft.hpp"
#include "support/files.hpp"
#include "support/record_writers.hpp"
#include "support/simple_shots.hpp"

namespace stratawave {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using testing::seg2_bytes;
using testing::simple_gather;

class Loading : public ::testing::Test {
 protected:
  LineData load(const std::string& keys = "", const std::string& files = "*.dat") {
    return load_text("[[line]]\n[[line.shots]]\ncomponent = 'vertical'\nfiles = '" + files + "'\n" + keys);
  }
  LineData load_text(const std::string& text) {
    const Survey survey = read_survey(folder.write("survey.toml", text));
    return load_line(survey, survey.lines[0]);
  }
  std::string error(const std::string& keys = "") {
    return testing::input_error_of([&] { load(keys); });
  }
  static void expect_true_geometry(const Gather& gather, double source = -4) {
    EXPECT_NEAR(gather.source, source, 0.006);
    ASSERT_EQ(gather.traces.size(), 24U);
    for (int i = 0; i < 24; ++i) EXPECT_NEAR(gather.traces[i].receiver, 2 * i, 0.006);
  }

  /// A spread along x, with coordinates in its headers.
  LineData load_from(MapPoint start, const std::string& units, const std::string& top) {
    const auto place = [&](double distance) { return fmt::format("{} {}", start.x + distance, start.y); };
    testing::Seg2Options headers{.units = units, .trace_strings = {{"SOURCE_LOCATION", place(-4)}}};
    for (std::size_t i = 0; i < 24; ++i)
      headers.strings_of_trace[i]["RECEIVER_LOCATION"] = place(2.0 * static_cast<double>(i));
    folder.write("a.dat", seg2_bytes(simple_gather(), headers));
    return load_text(top + "\n[[line.shots]]\ncomponent = 'vertical'\nfiles = 'a.dat'\n");
  }

  testing::ScratchFolder folder;
};

TEST_F(Loading, EveryFormatGivesTheSameGatherWhateverTheFileIsCalled) {
  const Gather truth = simple_gather();
  const std::string text_keys = "source_m = -4\nreceivers_m = { first = 0, spacing = 2 }";
  const std::vector<std::pair<std::string, std::string>> cases{
      {seg2_bytes(truth), ""},
      {seg2_bytes(truth, {.units = "FEET", .metres_per_unit = 0.3048}), ""},
      {seg2_bytes(truth, {.units = "CENTIMETERS", .metres_per_unit = 0.01}), ""},
      {seg2_bytes(truth, {.units = "", .metres_per_unit = 0.3048}), "header_unit = 'ft'"},
      {seg2_bytes(truth, {.units = "FEET", .metres_per_unit = 0.3048}), "header_unit = 'ft'"},
      {seg2_bytes(truth, {.units = "FEET"}), "header_unit = 'm'"},
      {testing::segy_bytes(truth, {.feet = true}), "header_unit = 'ft'"},
      {testing::segy_bytes(truth, {.feet = true}), ""},
      {testing::su_bytes(truth, {.big_endian = false}), ""},
      {testing::column_text(truth), text_keys},
      {testing::column_text(truth, false), text_keys + "\nsample_interval_s = 0.0005\nfirst_sample_s = -0.02"}};
  for (const auto& [bytes, keys] : cases) {
    folder.write("a.dat", bytes);
    const LineData data = load(keys);
    expect_true_geometry(data.gathers.at(0));
    EXPECT_NEAR(data.gathers[0].first_sample, -0.02, 1e-9);
    EXPECT_NEAR(data.gathers[0].sample_interval, 5e-4, 1e-12);
    EXPECT_NEAR(data.gathers[0].traces[3].samples[160], truth.traces[3].samples[160], 1e-5);
    EXPECT_THAT(data.diagnostics.warnings, ::testing::IsEmpty());
  }
}

TEST_F(Loading, AZeroHeightAtTheFootOfACliffWasNotSet) {
  testing::Seg2Options headers;
  for (std::size_t i = 0; i < 24; ++i)
    headers.strings_of_trace[i]["RECEIVER_LOCATION"] = fmt::format("{} 0 {}", 2 * i, i < 20 ? 112.5 : 0.0);
  folder.write("a.dat", seg2_bytes(simple_gather(), headers));
  const LineData data = load();
  EXPECT_THAT(data.path.surface.elevations, AllOf(::testing::SizeIs(20), ::testing::Each(112.5)));
  EXPECT_TRUE(data.diagnostics.has("unset_heights"));
}

TEST_F(Loading, CoordinatesThatFitTheGridInEitherUnitAreDoubted) {
  testing::Seg2Options headers{.units = "FEET", .trace_strings = {{"SOURCE_LOCATION", "699996 4000000"}}};
  for (std::size_t i = 0; i < 24; ++i)
    headers.strings_of_trace[i]["RECEIVER_LOCATION"] = fmt::format("{} 4000000", 700000 + 2 * i);
  folder.write("a.dat", seg2_bytes(simple_gather(), headers));
  const std::string text = "crs = 'EPSG:32639'\n[[line]]\n[[line.shots]]\ncomponent = 'vertical'\nfiles = 'a.dat'\n";
  EXPECT_TRUE(load_text(text).diagnostics.has("doubtful_unit"));
  const LineData cured = load_text(text + "header_unit = 'm'");
  EXPECT_THAT(cured.diagnostics.warnings, ::testing::IsEmpty());
  EXPECT_NEAR(cured.gathers.at(0).traces.back().receiver, 46.0, 0.05);
}

TEST_F(Loading, StationsInFeetShowThatHeadersWithoutAUnitAreInMetres) {
  folder.write("st.csv", "Easting (ft),Northing (ft)\n1000654.167,203411.667\n1000805.085,203411.667\n");
  const std::string top = "crs = 'EPSG:2263'\n[[line]]\nstations = 'st.csv'";
  const LineData data = load_from({305000, 62000}, "", top);
  expect_true_geometry(data.gathers.at(0));
  EXPECT_NEAR(data.path.place_at(0)->x, 1000654.167, 0.01);
  EXPECT_THAT(data.diagnostics.warnings, ::testing::IsEmpty());
  folder.write("st.csv", "x (ft),y (m)\n1,2\n3,4\n");
  EXPECT_THAT(testing::input_error_of([&] { load_from({}, "", top); }), HasSubstr("their units differ"));
}

TEST_F(Loading, HeadersThatTheStationsContradictKeepTheirOwnScale) {
  const LineData data = load_from({500000, 5760000}, "METERS",
                                  "crs = 'EPSG:3857'\n[[line]]\nstations = [{ latitude = 51.99, longitude = 3 }, "
                                  "{ latitude = 51.99, longitude = 3.00067 }]");
  expect_true_geometry(data.gathers.at(0));
  EXPECT_TRUE(data.diagnostics.has("off_stations"));
}

TEST_F(Loading, ALineAlongXSharesALocalGridOnlyWithStationsThatItRunsAlong) {
  for (const auto& [start, first, last] :
       {std::tuple<MapPoint, MapPoint, MapPoint>({1000, 2000}, {1000, 2000}, {1046, 2000}),
        {{1000, 0}, {1000, 0}, {1046, 0}},
        {{0, 0}, {100, 0}, {146, 0}},
        {{0, 0}, {10, 0}, {56, 0}},
        {{0, 0}, {0, 0}, {0, 46}}}) {
    const LineData data = load_from(start, "METERS",
                                    fmt::format("[[line]]\nstations = [{{ x = {}, y = {} }}, {{ x = {}, y = {} }}]",
                                                first.x, first.y, last.x, last.y));
    expect_true_geometry(data.gathers.at(0));
  }
}

TEST_F(Loading, SplitsAFileOfManyShotsAndStacksRepeats) {
  const std::vector<Gather> shots{simple_gather({.source = 50}), simple_gather(), simple_gather({.seed = 2})};
  folder.write("a.dat", testing::segy_bytes(shots));
  const LineData data = load();
  ASSERT_EQ(data.gathers.size(), 2U);
  expect_true_geometry(data.gathers[0]);
  expect_true_geometry(data.gathers[1], 50);
  EXPECT_EQ(data.stacks[0].files.size(), 2U);
  EXPECT_EQ(load("records = [1]").gathers.size(), 1U);
  EXPECT_EQ(load("source_m = [52, -4, -6]").gathers.at(2).source, 52);
  EXPECT_THAT(error("source_m = [52, -4]"), HasSubstr("2 positions for 3 shots"));
}

TEST_F(Loading, TakesTwoComponentsFromOneRecord) {
  Gather both = simple_gather();
  for (const Trace& trace : simple_gather({.seed = 2}).traces)
    both.traces.push_back({trace.channel + 24, trace.receiver, trace.samples});
  folder.write("a.dat", seg2_bytes(both));
  EXPECT_THAT(error(), AllOf(HasSubstr("channels 1 and 25"), HasSubstr("`channels`")));
  const LineData data = load(
      "channels = { first = 1, last = 24 }\n[[line.shots]]\nfiles = 'a.dat'\ncomponent = 'transverse'\nchannels = { "
      "first = 25, last = 48 }");
  ASSERT_EQ(data.gathers.size(), 2U);
  expect_true_geometry(data.gathers[1]);
  EXPECT_EQ(data.gathers[1].traces[0].channel, 25);
  EXPECT_THAT(error("channels = [49]"), HasSubstr("48 traces"));
}

TEST_F(Loading, MissingGeometryNamesTheKeyThatSuppliesIt) {
  folder.write("a.dat", seg2_bytes(simple_gather(),
                                   {.trace_strings = {{"RECEIVER_LOCATION", "0 0 0"}, {"SOURCE_LOCATION", ""}}}));
  EXPECT_THAT(error(), AllOf(HasSubstr("a.dat"), HasSubstr("every receiver at 0"), HasSubstr("`receivers_m`")));
  EXPECT_THAT(error("receivers_m = { first = 0, spacing = 2 }"), HasSubstr("`source_m`"));
  EXPECT_THAT(error("receivers_m = [0, 2]"), HasSubstr("lists 2 positions"));
  folder.write("a.dat", testing::column_text(simple_gather(), false));
  EXPECT_THAT(error("source_m = -4\nreceivers_m = { first = 0, spacing = 2 }"), HasSubstr("`sample_interval_s`"));
}

TEST_F(Loading, NoticesStationNumbersInPlaceOfMetres) {
  folder.write("a.dat", seg2_bytes(simple_gather(), {.metres_per_unit = 2}));
  EXPECT_TRUE(load().diagnostics.has("station_numbers"));
  EXPECT_FALSE(load("source_m = -4\nreceivers_m = { first = 0, spacing = 2 }").diagnostics.has("station_numbers"));
}

TEST_F(Loading, ReducesMapCoordinatesInTheHeadersToDistances) {
  const auto place = [](double d) {
    return fmt::format("{} {} {}", 536200 + 0.6 * d, 3952400 - 0.8 * d, 1180 + 0.1 * d);
  };
  testing::Seg2Options options{.trace_strings = {{"SOURCE_LOCATION", place(-4)}}};
  for (std::size_t i = 0; i < 24; ++i)
    options.strings_of_trace[i] = {{"RECEIVER_LOCATION", place(2.0 * static_cast<double>(i))}};
  folder.write("a.dat", seg2_bytes(simple_gather(), options));
  const LineData data = load();
  expect_true_geometry(data.gathers.at(0));
  EXPECT_NEAR(data.path.place_at(10)->y, 3952392, 1e-3);
  EXPECT_NEAR(*data.path.elevation_at(10), 1181, 1e-3);
}

TEST_F(Loading, ANamedDeadChannelKeepsItsPlace) {
  folder.write("a.dat", seg2_bytes(simple_gather()));
  const LineData data = load("receivers_m = { first = 0, spacing = 2 }\ndead_channels = [2]");
  EXPECT_EQ(data.gathers.at(0).traces[1].receiver, 4);
  EXPECT_TRUE(load("receivers_m = { first = 0, spacing = 2 }\nchannels = [1, 3, 4]").diagnostics.has("channel_gap"));
}

TEST_F(Loading, RefusesAFileThatTwoPatternsCatch) {
  folder.write("a.dat", seg2_bytes(simple_gather()));
  EXPECT_THAT(error("[[line.shots]]\nfiles = 'a.*'\ncomponent = 'vertical'\npolarity = -1"), HasSubstr("used twice"));
}

TEST_F(Loading, ACutFileStopsTheRunUnlessAccepted) {
  const std::string bytes = seg2_bytes(simple_gather());
  folder.write("a.dat", bytes.substr(0, bytes.size() - 100));
  EXPECT_THAT(error(), AllOf(HasSubstr("a.dat"), HasSubstr("trace 24"), HasSubstr("accept_cut_file")));
  EXPECT_EQ(load("accept_cut_file = true").gathers.at(0).traces.size(), 23U);
}

TEST_F(Loading, ImportsPicksWithTheirGroundAndACurveAtTheMiddle) {
  folder.write("p.sgt", "3\n#x y\n0 100\n10 101\n20 103\n2\n#s g t\n1 2 0.02\n1 3 0.03\n");
  folder.write("c.csv", "frequency_hz,velocity_m_s\n10,200\n20,180\n");
  const LineData data = load_text("[[line]]\npicks = 'p.sgt'\nlove_curve = 'c.csv'");
  EXPECT_EQ(data.imported_picks.size(), 2U);
  EXPECT_EQ(data.path.elevation_at(15), 102);
  EXPECT_EQ(data.imported_curves.at(0).station, 15);
  EXPECT_EQ(data.imported_curves[0].wave, Wave::love);
  folder.write("r.csv", "station_m,frequency_hz,velocity_m_s\n120,10,200\n");
  const LineData both = load_text("[[line]]\npicks = 'p.sgt'\nlove_curve = 'c.csv'\nrayleigh_curve = 'r.csv'");
  EXPECT_EQ(both.imported_curves.at(2).station, 120);
  EXPECT_TRUE(both.diagnostics.has("curve_off_line"));
}

TEST_F(Loading, ADraftLoadsAsItIsWhenTheHeadersAreRight) {
  Gather opposite = simple_gather();
  for (Trace& trace : opposite.traces) {
    for (double& sample : trace.samples) sample = -sample;
  }
  folder.write("p/1.sg2", seg2_bytes(simple_gather()));
  folder.write("sh_left.sg2", seg2_bytes(simple_gather()));
  folder.write("sh_right.sg2", seg2_bytes(opposite));
  folder.write("notes.txt", "Wet grass.\n");
  folder.write("levels.csv", "distance_m,elevation_m\n0,10\n46,12\n");
  const LineData data = load_text(draft_survey(folder.path()).text);
  ASSERT_EQ(data.gathers.size(), 2U);
  EXPECT_EQ(data.gathers[1].component, Component::transverse);
  EXPECT_EQ(data.path.elevation_at(23), 11);
  EXPECT_THAT(data.diagnostics.warnings, ::testing::IsEmpty());

  folder.write("bare.txt", testing::column_text(simple_gather(), false));
  const SurveyDraft draft = draft_survey(folder.path());
  EXPECT_THAT(draft.text, HasSubstr("# sample_interval_s = 0.001  # NEEDED"));
  EXPECT_TRUE(draft.diagnostics.has("key_needed"));
}

}  // namespace
}  // namespace stratawave
