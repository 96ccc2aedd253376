// Records, picks and curves as crews and other programs bring them.

#include <algorithm>

#include "cli/case.hpp"
#include "stratawave/formats/json.hpp"
#include "stratawave/formats/record.hpp"

namespace stratawave::testing {
namespace {

using ::testing::AllOf;
using ::testing::ContainsRegex;
using ::testing::HasSubstr;
using ::testing::Not;

class FieldFiles : public CaseFolder {
 protected:
  std::string checked(const std::string& name) {
    open(name);
    return said("check survey.toml");
  }
  [[nodiscard]] Record record(const std::string& file) const { return read_record(folder.path() / file); }
};

TEST_F(FieldFiles, HumOfTheOtherSignTurnsNoChannelOver) {
  EXPECT_THAT(checked("mains-hum-flips-channels"), HasSubstr("No problem found"));
}

TEST_F(FieldFiles, ASourceThatMovesUnderOneHeaderIsSaidOnceAndDrafted) {
  const std::string text = checked("source-header-never-updated");
  EXPECT_THAT(text, AllOf(HasSubstr("The source moves and the header does not"), HasSubstr("8.sg2 at 24 m")));
  EXPECT_EQ(text.find("warning:"), text.rfind("warning:"));
  EXPECT_THAT(said("init . --print"),
              AllOf(HasSubstr("source_m = 8 "), HasSubstr("source_m = 16 "), HasSubstr("source_m = 24 ")));
}

TEST_F(FieldFiles, NoiseIsNotStackedIntoAShot) {
  EXPECT_THAT(checked("noise-record-stacked-into-shot"),
              AllOf(HasSubstr("400  active/1.dat\n"), HasSubstr("Left out: passive/1.dat")));
}

TEST_F(FieldFiles, ATableOfPlacesIsNoShot) {
  open("geometry-table-taken-for-shot");
  EXPECT_THAT(said("init . --print"), AllOf(HasSubstr("raw/s1.sg2"), Not(ContainsRegex("\nfiles = [^\n]*geometry"))));
}

TEST_F(FieldFiles, DistancesAreOnTheGroundWhateverTheGrid) {
  EXPECT_THAT(checked("feet-crs-local-headers"), HasSubstr("from 0 to 46 m, usually 2 m apart"));
  EXPECT_THAT(checked("grid-scale"), ContainsRegex("from 0 to 46.00[0-9]* m, usually 2 m apart"));
}

TEST_F(FieldFiles, WhatSeg2HeadersSayIsUsed) {
  EXPECT_THAT(checked("seg2-datum"), HasSubstr("Ground from 350.0 to 353.0 m"));
  open("seg2-crossline");
  expect_refusal(attempt("check survey.toml"), {"1.sg2", "they are transverse"});
  EXPECT_THAT(said("init . --print"), HasSubstr("component = \"transverse\""));
  EXPECT_THAT(checked("seg2-polarity"), HasSubstr("No problem found"));
  EXPECT_TRUE(std::ranges::any_of(record("1.sg2").traces, [](const RecordTrace& one) { return one.descaling < 0.0; }));
}

TEST_F(FieldFiles, HeightsAndAxesAreThoseOfTheGrid) {
  open("feet-vertical");
  said("run survey.toml -o out");
  EXPECT_THAT(run_command({"ogrinfo", "-al", folder.path() / "out/site.gpkg"}).out,
              HasSubstr("LINESTRING Z (1000000 200000 98.42"));
  open("westing-ags");
  said("run survey.toml -o out");
  EXPECT_THAT(text_of("out/site.ags"), AllOf(HasSubstr("westings and southings"), Not(HasSubstr("LOCA_NATE")),
                                             HasSubstr("\"-26:12:00.0000\",\"28:03:00.0000\"")));
}

TEST_F(FieldFiles, WhatHeadersSayFalselyIsNamedWithItsCure) {
  open("daqlink-gps-headers");
  expect_refusal(attempt("check survey.toml"), {"GPS fix", "`source_m`"});
  EXPECT_THAT(said("init . --print"), HasSubstr("do not give `source_m`"));
  open("false-scalar-5cm-spacing");
  for (const char* command : {"check survey.toml", "run survey.toml -o out -q"})
    expect_refusal(attempt(command), {"0.05 m apart", "scalar is -100", "5 m apart"});
  open("borehole-picks-too-few");
  expect_refusal(attempt("refraction survey.toml -o out -q"), {"p.sgt", "borehole"});
}

TEST_F(FieldFiles, RowsOfNoWeightAreLeftOutAndTheModelHasGeopsysHeading) {
  open("geopsy-invalid");
  EXPECT_THAT(said("run survey.toml -o out"), HasSubstr("6 rows"));
  const Json summary = Json::parse(text_of("out/L1/summary.json"));
  // Half the longest wavelength that is left: 251.85 m/s at 8.891 Hz.
  EXPECT_NEAR(summary["inversion"]["stations"][0]["resolved_depth_m"].get<double>(), 14.16, 0.3);
  EXPECT_THAT(text_of("out/L1/exchange/rayleigh_0m_model.txt"), ContainsRegex("# Layered model 0: value=0\n[0-9]+\n"));
}

TEST_F(FieldFiles, ForeignCurvesKeepTheirErrorsAndModes) {
  open("foreign-curves");
  const auto curve_of = [&](const std::string& name) {
    said("dispersion " + name + "/survey.toml -o " + name + "/out");
    return table_of(text_of(name + "/out/L1/dispersion.csv"), {"mode", "frequency_hz", "velocity_m_s", "error_m_s"});
  };
  for (const std::string name : {"dinver_target", "swprepost_csv", "swprocess_json"}) {
    const Table curve = curve_of(name);
    EXPECT_EQ(curve.row_count(), 25U);
    EXPECT_NEAR(curve.number(0, "velocity_m_s"), 327.21, 0.01);
    EXPECT_NEAR(curve.optional_number(0, "error_m_s").value_or(0.0), name == "swprocess_json" ? 0.0 : 0.08 * 327.21,
                0.1);
  }
  EXPECT_EQ(curve_of("swprepost_csv_mode1").number(0, "mode"), 1);
}

TEST_F(FieldFiles, SeisImagerPicksAndCommentsInSgtAreRead) {
  open("pick-files-refused");
  EXPECT_THAT(said("check vs.toml"), HasSubstr("48 first breaks imported"));
  EXPECT_THAT(said("check sgt.toml"), HasSubstr("24 first breaks imported"));
}

TEST_F(FieldFiles, SegyOfRevisionTwoIsReadWhole) {
  open("segy-rev2");
  for (const std::string name :
       {"endtext_lowercase", "rev20_ext_only", "rev20_trailer_unknown", "rev21_ext", "rev21_land"})
    EXPECT_EQ(record(name + ".sgy").traces.size(), 24U) << name;
  EXPECT_NEAR(record("rev21_land.sgy").traces[0].sample_interval.value(), 62.5e-6, 1e-12);
  const RecordTrace last = record("rev20_ext_only.sgy").traces.back();
  EXPECT_NEAR(last.sample_interval.value(), 62.5e-6, 1e-12);
  EXPECT_EQ(last.source.value().x, -2.0);
  EXPECT_EQ(last.receiver.value().x, 46.0);
}

TEST_F(FieldFiles, OtherFormatsAreReadOrNamed) {
  open("formats-not-named");
  expect_refusal(attempt("info 0001.segd"), {"this is SEG-D"});
  const Record miniseed = record("shot.mseed");
  EXPECT_EQ(miniseed.traces.size(), 12U);
  EXPECT_EQ(record("n00.sac").traces.at(0).samples, miniseed.traces[0].samples);
  EXPECT_EQ(record("traces.xlsx").traces.size(), 12U);
}

TEST_F(FieldFiles, AValueEditedUnderOriginAutoIsKeptAsManual) {
  open("seg2-datum");
  for (const auto& [command, file, column] :
       {std::tuple("pick", "out/L1/picks.csv", "time_s"), {"dispersion", "out/L1/dispersion.csv", "velocity_m_s"}}) {
    const std::string line = std::string(command) + " survey.toml -o out --force";
    said(line);
    const std::string written = table_of(text_of(file), {column}).text(5, column);
    const std::string edited = std::to_string(1.04 * std::stod(written));
    replace_in(file, "," + written + ",", "," + edited + ",");
    EXPECT_THAT(said(line), HasSubstr("now marked manual"));
    EXPECT_THAT(said(line), Not(HasSubstr("now marked manual")));
    const Table kept = table_of(text_of(file), {column, "origin"});
    EXPECT_NEAR(kept.number(5, column), std::stod(edited), 1e-9);
    EXPECT_EQ(kept.text(5, "origin"), "manual");
    EXPECT_EQ(kept.text(6, "origin"), "auto");
  }
}

}  // namespace
}  // namespace stratawave::testing
