#include <fmt/format.h>
#include <gmock/gmock.h>

#include "stratawave/survey/keys.hpp"
#include "stratawave/survey/survey.hpp"
#include "support/files.hpp"

namespace stratawave {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

class SurveyFile : public ::testing::Test {
 protected:
  SurveyFile() {
    for (const char* name : {"shots/new/10.dat", "shots/new/2.DAT", "shots/new/.hidden.dat"}) folder.write(name, "");
  }

  Survey read(const std::string& text) { return read_survey(folder.write("survey.toml", text)); }
  /// A survey with the given keys at its top, in its line and in its shots.
  Survey read(const std::string& top, const std::string& line, const std::string& shots = "") {
    return read(top + "\n[[line]]\n" + line + "\n[[line.shots]]\nfiles = 'shots/new/*.dat'\ncomponent = 'vertical'\n" +
                shots);
  }
  std::string error(const std::string& top, const std::string& line, const std::string& shots = "") {
    return testing::input_error_of([&] { read(top, line, shots); });
  }

  testing::ScratchFolder folder;
};

TEST_F(SurveyFile, NeedsOnlyFilesAndComponent) {
  const Survey survey = read("", "");
  ASSERT_EQ(survey.lines.size(), 1U);
  EXPECT_EQ(survey.lines[0].name, "L1");
  EXPECT_TRUE(survey.crs.is_local());
  EXPECT_THAT(survey.lines[0].shots[0].files,
              ::testing::ElementsAre(folder.path() / "shots/new/2.DAT", folder.path() / "shots/new/10.dat"));
}

TEST_F(SurveyFile, ALawFileBringsItsScatterAndDatesTheResults) {
  const std::string top = "[stiffness]\nlaw_file = 'law.csv'";
  folder.write("law.csv", "law_factor,law_exponent,scatter\n0.9,2,0.2\n");
  const Survey survey = read(top, "");
  EXPECT_DOUBLE_EQ(survey.stiffness.law.modulus_ratio(2.0), 3.6);
  EXPECT_EQ(survey.stiffness.law.modulus_ratio.scatter, 0.2);
  folder.write("law.csv", "law_exponent\n1.5\n");
  EXPECT_NE(read(top, "").settings, survey.settings);
  EXPECT_THAT(error(top + "\nlaw = 'static'", ""), HasSubstr("another law"));
}

TEST_F(SurveyFile, ToleratesByteOrderMarksUtf16AndWindowsPaths) {
  for (const char* path : {R"("shots\new\10.dat")", R"("shots\\new\\10.dat")", R"('Shots\New\10.DAT')",
                           R"(["C:\Users\me\shots\new\10.dat"])"}) {
    const std::string text =
        "name = \"a\\tb\" # it's\r\n[[line]]\r\n[[line.shots]]\r\ncomponent = \"Vertical\"\r\nfiles = " +
        std::string(path);
    std::string wide = "\xff\xfe";
    for (const char letter : text) wide += {letter, '\0'};
    for (const std::string& bytes : {text, "\xef\xbb\xbf" + text, wide}) {
      const Survey survey = read(bytes);
      EXPECT_EQ(survey.name, "a\tb");
      EXPECT_EQ(survey.lines[0].shots[0].files.at(0), folder.path() / "shots/new/10.dat") << path;
    }
  }
}

TEST_F(SurveyFile, EveryPathMayHaveBackslashes) {
  folder.write("sub/law.csv", "law_exponent\n1.5\n");
  const Survey survey = read(R"([stiffness]
law_file = "sub\law.csv"
[[line]]
rayleigh_curve = "sub\law.csv"
[[line.passive]]
files = "shots\new\10.dat"
sensors = "sub\law.csv"
[[line.log]]
file = 'sub\law.csv')");
  EXPECT_EQ(survey.lines[0].noise.at(0).sensors, folder.path() / "sub/law.csv");
  EXPECT_EQ(survey.lines[0].logs.at(0).file, folder.path() / "sub/law.csv");
}

TEST_F(SurveyFile, ToleratesPastedNoBreakSpaces) { EXPECT_EQ(read("name\u00a0= 'quay'", "").name, "quay"); }

TEST_F(SurveyFile, AFaultNamesTheFileThePlaceAndTheCure) {
  EXPECT_THAT(error("", "water_tabel_m = 2"), AllOf(HasSubstr("survey.toml: line 3"), HasSubstr("`water_table_m`")));
  EXPECT_THAT(error("", "", "water_table_m = 2"), HasSubstr("belongs under line"));
  EXPECT_THAT(error("[stifness]", ""), HasSubstr("`stiffness`"));
  EXPECT_THAT(error("", "receivers_m = { first = 0, spaceing = 2 }"), HasSubstr("`spacing`"));
  EXPECT_THAT(error("", "water_table_m = '2 m'"), HasSubstr("without quotes"));
  EXPECT_THAT(error("", "water_table_m = 2,5"), AllOf(HasSubstr("line 3, column"), HasSubstr("a point in decimals")));
  EXPECT_THAT(error("", "water_table_m = nan"), HasSubstr("impossible"));
  EXPECT_THAT(error("", "density = [{ top_m = 0, kg_m3 = 1.8 }]"), HasSubstr("from 500 to 4500"));
  EXPECT_THAT(error("", "density = [{ top_m = 1, kg_m3 = 1800 }]"), HasSubstr("from the surface down"));
  EXPECT_THAT(error("", "picks = 'gone.sgt'"), AllOf(HasSubstr("line 3, `picks`"), HasSubstr("gone.sgt")));
  EXPECT_THAT(error("", "", "polarity = 0"), HasSubstr("1 or -1"));
  EXPECT_THAT(error("", "", "sample_interval_s = 1"), HasSubstr("`sample_interval_s`"));
  EXPECT_THAT(error("", "", "channels = [1, 1]"), HasSubstr("twice"));
  EXPECT_THAT(error("[dispersion]\nmin_velocity_m_s = -5", ""), HasSubstr("-5 is impossible"));
  EXPECT_THAT(error("[dispersion]\nmin_frequency_hz = 50\nmax_frequency_hz = 5", ""), HasSubstr("not above"));
  EXPECT_THAT(error("[stiffness]\nlaw = 'pegah'", ""), HasSubstr("pegah2025"));
  EXPECT_THAT(error("crs = 'EPSG:4326'", ""), HasSubstr("not a map projection"));
  EXPECT_THAT(error("crs = 'EPSG:1'", ""), HasSubstr("line 1, `crs`"));
}

TEST_F(SurveyFile, EveryDeclaredKeyIsReadAndChecked) {
  for (const SurveyKey& key : survey_keys()) {
    const std::string section(key.section);
    const std::string entry = std::string(key.name) + " = 1979-05-27";
    const std::string message = section.empty()           ? error(entry, "")
                                : section == "line"       ? error("", entry)
                                : section == "line.shots" ? error("", "", entry)
                                : section.starts_with("line.")
                                    ? error("", "", fmt::format("[[{}]]\n{}", section, entry))
                                    : error(fmt::format("[{}]\n{}", section, entry), "");
    EXPECT_THAT(message, HasSubstr("survey.toml: line")) << key.name;
  }
}

TEST_F(SurveyFile, ALineNameCannotLeadOutOfTheResults) {
  EXPECT_EQ(read("", "name = '../a/b'").lines[0].folder, "_._a_b");
  EXPECT_THAT(error("", "name = 'site.gpkg'"), HasSubstr("a name of its own"));
}

TEST_F(SurveyFile, GpsStationsAreProjectedInEastingNorthingOrder) {
  // On a zone's central meridian the easting is 500 km, and the northing is 0.9996 of the meridian arc, which is
  // 3,985,542.67 m from the equator to 36 degrees and grows by 110.959 m in the next thousandth of a degree.
  folder.write("gps.csv",
               "Lat;Lon;Elevation (m);Remarks\n36,0000;51,0;1180,5;gate\n36,0005;51,0;1181,0;\n36,0010;51,0;1182,5;\n");
  const Survey survey = read("", "stations = 'gps.csv'");
  EXPECT_EQ(survey.crs.name, "EPSG:32639");
  const LinePath& path = survey.lines[0].path;
  EXPECT_NEAR(path.place_at(0)->x, 500000, 0.01);
  EXPECT_NEAR(path.place_at(0)->y, 0.9996 * 3985542.67, 0.02);
  EXPECT_NEAR(path.points.back().distance, 110.959, 0.01);
  EXPECT_NEAR(path.place_at(-10)->y, path.place_at(0)->y - 0.9996 * 10, 1e-6);
  EXPECT_EQ(path.elevation_at(500), 1182.5);
  // Gauss-Krueger zone 3 is defined with the northing first.
  const Survey german =
      read("crs = 'EPSG:31467'", "stations = [{ latitude = 50, longitude = 9 }, { latitude = 50.001, longitude = 9 }]");
  EXPECT_NEAR(german.lines[0].path.place_at(0)->x, 3.5e6, 200);
}

TEST_F(SurveyFile, DoubtfulStationsAreRefusedOrReported) {
  folder.write("unknown.csv", "distance_m,altitud\n0,10\n5,11\n");
  EXPECT_THAT(error("", "stations = 'unknown.csv'"), AllOf(HasSubstr("unknown.csv"), HasSubstr("altitud")));
  EXPECT_THAT(error("", "stations = [{ distance_m = 0, y = 100 }]"), HasSubstr("elevation_m"));
  EXPECT_THAT(error("", "stations = [{ x = 51.0, y = 36.0 }, { x = 51.001, y = 36.0 }]"), HasSubstr("degrees"));
  EXPECT_THAT(error("crs = 'EPSG:32639'",
                    "stations = [{ latitude = 51, longitude = 36 }, { latitude = 51.001, longitude = 36 }]"),
              HasSubstr("swapped"));
  const auto found = [&](const std::string& stations) {
    return read("", "stations = " + stations).lines[0].diagnostics;
  };
  EXPECT_TRUE(
      found("[{ distance_m = 0, elevation_m = 1180 }, { distance_m = 3, elevation_m = 0 }]").has("steep_ground"));
  EXPECT_TRUE(found("[{ x = 0, y = 0 }, { x = 25, y = 6 }, { x = 50, y = 0 }]").has("crooked_line"));
  EXPECT_TRUE(found("[{ distance_m = 0, x = 0, y = 0 }, { distance_m = 164, x = 50, y = 0 }]").has("station_scale"));
}

TEST(SurveyKeys, TheReferencePageIsThatOfTheDeclarations) {
  EXPECT_EQ(testing::contents_of(testing::source_path("docs/survey-keys.md")), survey_key_reference())
      << "renew it with: build/stratawave keys > docs/survey-keys.md";
}

}  // namespace
}  // namespace stratawave
