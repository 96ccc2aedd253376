// Exports as laboratories bring them.

#include <fmt/format.h>

#include "cli/case.hpp"
#include "stratawave/formats/json.hpp"

namespace stratawave::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

class LaboratoryFiles : public CaseFolder {
 protected:
  Json fitted(const std::string& line) {
    said("fit " + line + " --json");
    return Json::parse(outcome.out);
  }
  Table readings(const std::string& line) {
    said("bender " + line);
    return table_of(outcome.out, {"time_s", "velocity_m_s", "velocity_error_m_s", "origin", "flags"});
  }
  void expect_the_usual_oedometer_test(const Json& fit) const {
    // From 200 to 800 kPa e falls by 0.2, and back to 200 kPa it rises by 0.03.
    EXPECT_NEAR(fit["compression_index"].get<double>(), 0.2 / std::log10(4.0), 1e-3);
    EXPECT_NEAR(fit["recompression_index"].get<double>(), 0.03 / std::log10(4.0), 1e-3);
    EXPECT_NEAR(fit["vertical_preconsolidation_kpa"].get<double>(), 85.0, 1.0) << outcome.err;
    EXPECT_NEAR(fit["void_ratio"].get<double>(), 1.2, 1e-9);
  }
};

TEST_F(LaboratoryFiles, ALateWaveInAPSeriesIsFlaggedAndItsErrorCoversTheTruth) {
  open("p-series-takes-late-wave");
  for (const std::string stresses : {"", " --stress-kpa 2,4,8,16,32,64"}) {
    const Table table =
        readings("r0.csv r1.csv r2.csv r3.csv r4.csv r5.csv --wave p --series --length-mm 150" + stresses);
    if (!stresses.empty()) {
      EXPECT_THAT(table.text(0, "flags"), HasSubstr("series_jump"));
    }
    EXPECT_NEAR(table.number(0, "velocity_m_s"), 154.6, table.number(0, "velocity_error_m_s"));
    EXPECT_NEAR(table.number(5, "velocity_m_s"), 154.6 * std::pow(2.0, 0.25), 2.0);
    EXPECT_THAT(table.text(5, "flags"), Not(HasSubstr("series_jump")));
  }
}

TEST_F(LaboratoryFiles, ALateWaveIsFlaggedInAShortSeriesAndAlone) {
  open("p-series-takes-late-wave");
  for (const auto& [files, flag] : {std::pair("r0.csv r1.csv r2.csv --series", "series_jump"),
                                    {"r0.csv", "slow_p_wave"},
                                    {"r0.csv r1.csv r2.csv", "slow_p_wave"}}) {
    const Table table = readings(std::string(files) + " --wave p --length-mm 150");
    EXPECT_THAT(table.text(0, "flags"), HasSubstr(flag));
    EXPECT_NEAR(table.number(0, "velocity_m_s"), 154.6, table.number(0, "velocity_error_m_s"));
    for (std::size_t row = 5; row < table.row_count(); ++row)
      EXPECT_THAT(table.text(row, "flags"), Not(HasSubstr(flag)));
  }
}

TEST_F(LaboratoryFiles, AFlaggedReadingFlagsItsStageAndIsNotFitted) {
  open("p-series-takes-late-wave");
  folder.write(
      "b.csv",
      "file,method,wave,specimen,stress_kpa,modulus_mpa,origin,flags\na,best,s,,25,50,auto,\n"
      "b,best,s,,50,300,auto,near_field series_jump\nc,best,s,,100,100,auto,\nd,best,s,,400,200,manual,series_jump\n");
  EXPECT_THAT(said("fit hardin b.csv"), AllOf(HasSubstr("row 2 (b)"), Not(HasSubstr("(d)"))));
  EXPECT_NEAR(table_of(outcome.out, {"exponent"}).number(0, "exponent"), 0.5, 1e-6);
  folder.write("sheet.csv",
               "file,wave,direction,stress_kpa\nr1.csv,s,vh,2\nr1.csv,s,hh,2\nr5.csv,s,vh,2.2\nr5.csv,s,hh,2.2\n");
  said("bender sheet.csv --length-mm 150 --density 1600 -o out --figure-format svg");
  EXPECT_THAT(text_of("out/bender_stages.csv"), HasSubstr("series_jump"));
}

TEST_F(LaboratoryFiles, AManualRowKeepsWhicheverValueWasChanged) {
  const std::string line = "r.bes --length-mm 140 --density 2000 -o out --figure-format svg";
  open("gds-bes");
  replace_in("out/bender.csv", "," + readings(line).text(0, "velocity_m_s") + ",", ",180,");
  replace_in("out/bender.csv", ",auto,", ",manual,");
  EXPECT_NEAR(readings(line).number(0, "velocity_m_s"), 180.0, 1e-6);
  // A spreadsheet shortens the time as it saves the second edit.
  replace_in("out/bender.csv", ",0.000777777777778,180,64.8,", ",0.000777778,180,51.2,");
  EXPECT_NEAR(readings(line).number(0, "velocity_m_s"), 160.0, 1e-6);
  replace_in("out/bender.csv", ",0.000875,160,", ",,175,");
  EXPECT_NEAR(readings(line).number(0, "velocity_m_s"), 175.0, 1e-6);
  replace_in("out/bender.csv", ",140,2000,", ",150,2000,");
  EXPECT_THAT(said("bender " + line), AllOf(HasSubstr("`length_mm`"), HasSubstr("cannot be kept")));
  EXPECT_NEAR(readings(line).number(0, "velocity_m_s"), 175.0, 1e-6);
}

TEST_F(LaboratoryFiles, APWaveSlowerThanTheSWaveIsFlagged) {
  open("p-series-takes-late-wave");
  folder.write("sheet.csv", "file,wave,stress_kpa\nr0.csv,p,2\nr1.csv,s,2\n");
  const Table table = readings("sheet.csv --length-mm 150");
  for (const std::size_t row : {0, 5}) EXPECT_THAT(table.text(row, "flags"), HasSubstr("p_slower_than_s"));
  EXPECT_GT(table.number(0, "velocity_error_m_s"), 50.0);
}

TEST_F(LaboratoryFiles, RecordsWithoutTimesOrWithoutThePulseAreRead) {
  open("record-starts-after-pulse");
  EXPECT_NEAR(readings("r.csv --length-mm 140 --frequency-khz 8").number(0, "velocity_m_s"), 200.0, 2.0);
  open("gds-bes");
  EXPECT_NEAR(readings("r.bes --length-mm 140").number(0, "velocity_m_s"), 200.0, 2.0);
  EXPECT_THAT(said("bender r.bes --length-mm 150 --wave p"),
              AllOf(HasSubstr("states an S wave"), HasSubstr("140 mm high")));
}

TEST_F(LaboratoryFiles, AnUltrasonicRecordThatStartsLateIsRead) {
  std::string text = "Time (us),Pulser (V),Receiver (V)\n";
  for (int i = 0; i < 400; ++i) {
    const double late = 0.25 * i - 20.0;  // The wave comes at 40 us.
    text +=
        fmt::format("{},{},{}\n", 20.0 + 0.25 * i, 0.001 * std::sin(i * i),
                    0.005 * std::cos(i * i) + (late > 0.0 ? std::sin(3.14159 * late) * std::exp(-0.3 * late) : 0.0));
  }
  folder.write("u.csv", text);
  EXPECT_NEAR(readings("u.csv --wave p --length-mm 100 --frequency-khz 500").number(0, "velocity_m_s"), 2500.0, 15.0);
}

TEST_F(LaboratoryFiles, AReadingEditedUnderOriginAutoIsKept) {
  const std::string line = "r.bes --length-mm 140 --density 2000 -o out --figure-format svg";
  for (const bool from_first_release : {false, true}) {
    for (const auto& [column, value] : {std::pair("time_s", "0.0008"), {"velocity_m_s", "175"}}) {
      open("gds-bes");
      replace_in("out/bender.csv", "," + readings(line).text(0, column) + ",", fmt::format(",{},", value));
      if (from_first_release) std::filesystem::remove(folder.path() / "out/.bender.written");
      EXPECT_THAT(said("bender " + line), HasSubstr("now marked manual"));
      const Table table = readings(line);
      EXPECT_NEAR(table.number(0, "velocity_m_s"), 175.0, 1e-6);
      EXPECT_EQ(table.text(0, "origin") + table.text(1, "origin"), "manualauto");
    }
  }
}

TEST_F(LaboratoryFiles, GdsLogsAreFittedOnTheirShearingAlone) {
  open("gds-stages");
  const Json fit = fitted("cam-clay cu80.gds cu200.gds cu400.gds --void-ratio 1");
  EXPECT_NEAR(fit["friction_angle_deg"].get<double>(), 24.0, 0.2);
  EXPECT_NEAR(fit["lambda"].get<double>(), 0.24, 0.01);
  EXPECT_NEAR(fit["kappa"].get<double>(), 0.047, 0.002);
  EXPECT_NEAR(fit["preconsolidation_kpa"].get<double>(), 250.0, 3.0);
  EXPECT_NEAR(fit["tests"][0]["confining_stress_kpa"].get<double>(), 80.0, 0.5);
  replace_in("cu200.gds", "Stage Number", "Other");
  EXPECT_THAT(said("fit cam-clay cu200.gds --void-ratio 1"), HasSubstr("cu200.gds: undrained from 200 kPa"));
}

TEST_F(LaboratoryFiles, ATestThatIsNotDrainedEndsTheFit) {
  open("cam-clay-endless-loop");
  outcome = attempt("fit cam-clay a.csv b.csv --void-ratio 1 --drainage drained");
  EXPECT_EQ(outcome.status, 2);
  EXPECT_THAT(outcome.err, HasSubstr("a.csv does not look drained"));
}

TEST_F(LaboratoryFiles, NotesUnitsLabelsAndOffsetsCostNoReading) {
  open("xlsx-side-note");
  expect_the_usual_oedometer_test(fitted("oedometer o.xlsx"));
  for (const char* text :
       {"Stress,Void ratio\n25 kPa,1.2\n50 kPa,1.18,,Gs,2.65\n0.1 MPa,1.15\n200 kPa,1.05\n400 "
        "kPa,0.95\n800,0.85\n200,0.88\n",
        "Stress;e;Remark\nLoading\n25;1,2;\n50;1,18;water added\nNext day\n100;1,15;\n200;1,05;\n400;0,95;\n800;0,85;\n"
        "Unloading\n200;0,88;\n",
        "Stress,e\n0.2,1.2\n24.9,1.2\n25,1.2\n50,1.18\n100,1.15\n200.4,1.1\n200,1.05\n400,0.95\n801,0.9\n800,0.85\n200,"
        "0.88\n"}) {
    SCOPED_TRACE(text);
    folder.write("o.csv", text);
    expect_the_usual_oedometer_test(fitted("oedometer o.csv"));
  }
  folder.write("o.csv", "Stress,e\n25,1.2\n50,l.18\n100,1.15\n200,1.05\n400,0.95\n800,0.85\n");
  expect_refusal(attempt("fit oedometer o.csv"), {"o.csv", "line 3", "not a number"});
}

TEST_F(LaboratoryFiles, AFlatUnloadingLeavesCc) {
  open("oedometer-flat-unloading");
  const Json fit = fitted("oedometer o.csv");
  EXPECT_NEAR(fit["compression_index"].get<double>(), 0.166, 0.001);
  EXPECT_FALSE(fit.contains("recompression_index"));
  EXPECT_EQ(fit["warnings"][0]["code"], "unresolved_recompression");
}

TEST_F(LaboratoryFiles, AnAgsFileIsReadBySpecimen) {
  open("ags4-cons");
  expect_the_usual_oedometer_test(fitted("oedometer o.ags"));
  std::string rows;
  for (const auto& [number, stress, void_ratio] :
       {std::tuple(10, 400, 0.6), {11, 800, 0.57}, {8, 100, 0.66}, {9, 200, 0.63}})
    rows += fmt::format("\"DATA\",\"BH2\",\"7.50\",\"{}\",\"{}\",\"{}\"\r\n", number, stress, void_ratio);
  rows += "\"DATA\",\"BH3\",\"1.00\",\"1\",\"50\",\"0.7\"\r\n\"DATA\",\"BH4\",\"1.00\",\"1\",\"swelled\",\"0.7\"\r\n";
  replace_in("o.ags", "\"DATA\",\"BH1\"", rows + "\"DATA\",\"BH1\"");
  const Json fit = fitted("oedometer o.ags");
  ASSERT_EQ(fit["tests"].size(), 2U);
  EXPECT_EQ(fit["tests"][0]["name"], "BH2 7.50 m");
  EXPECT_NEAR(fit["tests"][0]["compression_index"].get<double>(), 0.03 / std::log10(2.0), 1e-4);
  EXPECT_THAT(fit["warnings"].dump(), AllOf(HasSubstr("BH3"), HasSubstr("BH4"), HasSubstr("unlike_specimens")));
  expect_the_usual_oedometer_test(fitted("oedometer o.ags --specimen bh1"));
  expect_refusal(attempt("fit cam-clay o.ags"), {"o.ags", "not its readings"});
}

TEST_F(LaboratoryFiles, HardinRefusesAModulusInKilopascalsAndReadsE) {
  open("hardin-no-range-check");
  expect_refusal(attempt("fit hardin g.csv"), {"g.csv", "line 2", "another unit"});
  // 114 MPa at 100 kPa, over F(0.636) = 1.438.
  said("fit hardin e.csv");
  EXPECT_NEAR(table_of(outcome.out, {"coefficient_mpa"}).number(0, "coefficient_mpa"), 79.26, 0.1);
}

TEST_F(LaboratoryFiles, AVolumeColumnIsFoundOrItsAbsenceIsSaid) {
  open("false-no-contraction");
  const std::string line = "fit hyperbolic t.csv --modulus-exponent 0.5";
  EXPECT_THAT(said(line), HasSubstr("bulk_modulus_number"));
  replace_in("t.csv", "Deform_Vol_", "Xv_");
  EXPECT_THAT(said(line), AllOf(HasSubstr("No column of volume change was found"), HasSubstr("Xv_"),
                                Not(HasSubstr("shows a contraction"))));
}

}  // namespace
}  // namespace stratawave::testing
