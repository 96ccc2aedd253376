#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <iostream>

#include "stratawave/formats/exchange/soil_parameter_file.hpp"
#include "stratawave/formats/tables/table.hpp"
#include "stratawave/laboratory/soil/fit_report.hpp"
#include "stratawave/laboratory/soil/laboratory_file.hpp"
#include "stratawave/numerics/random.hpp"
#include "stratawave/results/tables/design_tables.hpp"
#include "support/files.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;
using ::testing::AllOf;
using ::testing::HasSubstr;
using testing::input_error_of;
using testing::ScratchFolder;

/// Rows of one test at an effective 100 kPa, from its axial strain in percent and its deviator in kPa.
std::string rows(const std::function<std::string(double, double)>& row) {
  std::string text;
  for (const double strain : {0.0, 0.5, 1.0, 2.0, 4.0, 8.0})
    text += row(strain, 300.0 * strain / (1.0 + strain)) + "\n";
  return text;
}

std::vector<TriaxialRecord> read(const std::string& text, const LaboratoryOptions& options = {}) {
  const ScratchFolder folder;
  Diagnostics diagnostics;
  return read_triaxial_files({folder.write("test.txt", text)}, options, diagnostics);
}

void expect_drained_test(const std::string& text, const LaboratoryOptions& options = {}) {
  SCOPED_TRACE(text);
  const TriaxialRecord record = read(text, options).at(0);
  ASSERT_EQ(record.axial_strain.size(), 6U);
  EXPECT_NEAR(record.axial_strain[4], 0.04, 1e-9);
  EXPECT_NEAR(record.deviator[4], 240e3, 20.0);
  EXPECT_NEAR(record.mean_stress[4], 180e3, 20.0);
  EXPECT_EQ(record.drainage, Drainage::drained);
  if (!record.volumetric_strain.empty()) {
    EXPECT_NEAR(record.volumetric_strain[4], 0.004, 1e-6);
  }
}

TEST(LaboratoryFile, RecognisesTheUsualHeadingsAndUnits) {
  using fmt::format;
  expect_drained_test(
      "Sample,B12\nHeight (mm),76\n\nTime (s),Axial Force (kN),Axial Strain (%),Deviator Stress (kPa),Cell "
      "Pressure (kPa),Pore Pressure (kPa),Stress ratio\n" +
      rows([](double e, double q) { return format("{},7,{},{},400,300,1", 60 * e, e, q); }));
  expect_drained_test("ε1 [-];σ1′ [MN/m²];σ3′ [MN/m²];εv [-]\n" + rows([](double e, double q) {
                        std::string row = format("{:.4f};{:.5f};0.1000;{:.5f}", e / 100, 0.1 + q / 1e3, e / 1e3);
                        std::ranges::replace(row, '.', ',');
                        return row;
                      }));
  expect_drained_test(
      "** eps1    epsv   Void ratio   q    p    eta = q/p\n[%]   [%]   [%]   [kPa]   [kPa]  [-]\n\n" +
      rows([](double e, double q) { return format("{}\t{}\t0.8\t{}\t{}\t0", e, e / 10, q, 100 + q / 3); }));
  expect_drained_test("eps_a_pct sigma_a_bar sigma_r_bar eps_r_pct\n" +
                      rows([](double e, double q) { return format("{} {} 1 {}", e, 1 + q / 100, -0.45 * e); }));
  expect_drained_test("Axial,Deviator,Confining\nStrain,Stress,Stress\n%,psi,psi\n" +
                      rows([](double e, double q) { return format("{},{},14.5038", e, q / 6.894757); }));
  expect_drained_test("strain,Deviator stress (q),p',ev\n" + rows([](double e, double q) {
                        return format("{},{},{},{}", -e / 100, q, -100 - q / 3, -e / 1000);
                      }));
}

TEST(LaboratoryFile, NotesMayStandBesideRowsThatAreNotPadded) {
  expect_drained_test("Axial strain (%),q (kPa),p' (kPa),,Specimen B12\n" + rows([](double e, double q) {
                        return fmt::format("{},{},{}{}", e, q, 100 + q / 3, e == 1.0 ? ",,membrane checked" : "");
                      }));
}

TEST(LaboratoryFile, AnOutwardRadialStrainOfHalfTheAxialKeepsTheVolume) {
  const std::string text = "Axial strain (%),Radial strain (%),q (kPa),p' (kPa)\n" +
                           rows([](double e, double q) { return fmt::format("{},{},{},100", e, e / 2, q); });
  EXPECT_EQ(read(text).at(0).drainage, Drainage::undrained);
}

TEST(LaboratoryFile, SparseColumnsCostNoReadings) {
  expect_drained_test("eps1,q,p,e,a,b,c,d,f\n" + rows([](double e, double q) {
                        return fmt::format("{},{},{},{}", e, q, 100 + q / 3, e == 0.0 ? "0.8,,,,," : ",1,1,1,1,1");
                      }));
}

TEST(LaboratoryFile, TakesAMappingWhereHeadingsAreUnknownOrAbsent) {
  const std::string numbers = rows([](double e, double q) { return fmt::format("{} {}", e, q / 1e3); });
  EXPECT_THAT(input_error_of([&] { read("X Y\n" + numbers); }),
              AllOf(HasSubstr("no axial strain"), HasSubstr("--column")));
  LaboratoryOptions options{.columns = {"axial_strain=1:%", "deviator=2:MPa"}};
  EXPECT_THAT(input_error_of([&] { read(numbers, options); }), HasSubstr("--confining-kpa"));
  options.confining_stresses = {100e3};
  expect_drained_test(numbers, options);
  options.columns = {"axial_strain=x", "deviator=Y:MPa"};
  expect_drained_test("X Y\n" + numbers, options);
  EXPECT_THAT(input_error_of([&] { read("eps1 q[furlong]\n" + numbers, {.confining_stresses = {1e5}}); }),
              HasSubstr("furlong"));
}

TEST(LaboratoryFile, FindsEffectiveStressesOfUndrainedTestsAndPartsTestsInARow) {
  const std::string total = rows([](double e, double q) { return fmt::format("{},{},300,{}", e, q, 200 + 5 * e); });
  const std::string effective =
      rows([](double e, double q) { return fmt::format("{},{},{},{}", e, q, 100 - 5 * e, 5 * e); });
  const std::vector<TriaxialRecord> records = read("eps1,q,sigma3,u\n" + total + effective);
  ASSERT_EQ(records.size(), 2U);
  for (const TriaxialRecord& record : records) {
    EXPECT_EQ(record.drainage, Drainage::undrained);
    EXPECT_NEAR(record.mean_stress[4], 160e3, 1e-3);
  }
}

TEST(LaboratoryFile, NamesTheLineOfABadReading) {
  EXPECT_THAT(input_error_of([] { read("eps1,q,p\n0,0,9\n1,x,9\n2,5,9\n3,6,9\n4,7,9\n5,8,9\n"); }),
              AllOf(HasSubstr("line 3"), HasSubstr("not a number")));
  EXPECT_THAT(input_error_of([] { read("%PDF-1.4\n\x01\x02\x03"); }), HasSubstr("test.txt"));
}

TEST(LaboratoryFile, GivesOedometerVoidRatiosFromStrainsHeightsOrSettlements) {
  const ScratchFolder folder;
  Diagnostics diagnostics;
  for (const char* text :
       {"Pressure (MPa),Strain (%)\n0,0\n0.1,5\n0.2,10\n", "Load (kPa),Height (mm)\n0,20\n100,19\n200,18\n",
        "sigma_v,Settlement (mm)\n0,0\n100,-1\n200,-2\n"}) {
    const fs::path file = folder.write("test.csv", text);
    const OedometerRecord record =
        read_oedometer_files({file}, {.void_ratios = {1.0}, .specimen_height = 0.02}, diagnostics).at(0);
    EXPECT_DOUBLE_EQ(record.stress[2], 200e3) << text;
    EXPECT_NEAR(record.void_ratio[2], 0.8, 1e-12) << text;
    EXPECT_THAT(input_error_of([&] { (void)read_oedometer_files({file}, {}, diagnostics); }),
                HasSubstr("--void-ratio"));
  }
}

TEST(LaboratoryFile, AHalvedDeviatorAndANegativePorePressureAreUnderstood) {
  using fmt::format;
  expect_drained_test("eps1,q,p',sigma1',sigma3'\n" + rows([](double e, double q) {
                        return format("{},{},{},{},100", e, q / 2, 100 + q / 2, 100 + q);
                      }));
  for (const int pore : {-200, 200}) {
    expect_drained_test("eps1,sigma1,sigma3,u\n" +
                        rows([&](double e, double q) { return format("{},{},-300,{}", -e, -300 - q, pore); }));
  }
}

TEST(LaboratoryFile, StrainCountsFromTheShearingDespiteALoadCellOffset) {
  expect_drained_test("Stage,eps1,q,sigma3'\n1,0,4,10\n1,0.2,4,50\n1,0.4,4,100\n" +
                      rows([](double e, double q) { return fmt::format("2,{},{},100", e + 0.4, std::max(q, 4.0)); }));
}

TEST(LaboratoryFile, FilesGivenTogetherShareTheSignOfTheVolume) {
  const ScratchFolder folder;
  // One reading below half the peak cannot settle the sign alone.
  const fs::path file = folder.write("a.csv", "eps1,q,epsv,sigma3'\n" + rows([](double e, double q) {
                                                return fmt::format("{},{},{},100", e, q, -e / 10);
                                              }));
  Diagnostics diagnostics;
  for (const TriaxialRecord& record : read_triaxial_files({file, file, file}, {}, diagnostics))
    EXPECT_NEAR(record.volumetric_strain.at(4), 0.004, 1e-9);
}

std::vector<OedometerRecord> read_oedometer(const std::string& text, const LaboratoryOptions& options = {}) {
  const ScratchFolder folder;
  Diagnostics diagnostics;
  return read_oedometer_files({folder.write("o.csv", text)}, options, diagnostics);
}

TEST(LaboratoryFile, PartsOedometerTestsAtALabelOrARestartButNotAtALoop) {
  const std::string first = "Stress,e\n25,1.2\n100,1.15\n200,1.05\n800,0.85\n200,0.88\n";
  for (const char* second :
       {"25,1.1\n200,1.04\n800,0.85\n", "25,0.8\n200,0.75\n800,0.6\n", "25,1.2\n200,1.05\n800,0.85\n"}) {
    const std::vector<OedometerRecord> records = read_oedometer(first + second);
    ASSERT_EQ(records.size(), 2U) << second;
    EXPECT_EQ(records[1].stress.size(), 3U);
  }
  EXPECT_EQ(read_oedometer(first + "25,0.97\n200,0.91\n800,0.84\n1600,0.75\n").size(), 1U);
  const std::vector<OedometerRecord> labelled = read_oedometer(
      "Specimen,Stress,Strain (%)\nA,0,0\nA,100,5\nA,200,10\nB,0,0\nB,100,5\nB,200,10\n", {.void_ratios = {1.0, 2.0}});
  ASSERT_EQ(labelled.size(), 2U);
  EXPECT_EQ(labelled[1].name, "B");
  EXPECT_NEAR(labelled[1].void_ratio.back(), 1.7, 1e-12);
  EXPECT_EQ(read_oedometer("Sample,Stress,e\n1,25,1.2\n2,100,1.1\n3,400,0.9\n").size(), 1U);
}

TEST(LaboratoryFile, OedometerChangesCountFromTheFirstReading) {
  const LaboratoryOptions options{.void_ratios = {1.0}, .specimen_height = 0.02};
  for (const char* text :
       {"Stress,Strain (%)\n0,0\n100,5\n200,10\n400,15\n", "Stress,Height (mm)\n0,20\n100,19\n200,18\n400,17\n",
        "Stress,Change in height (mm)\n0,0\n100,1\n200,2\n400,3\n",
        "Stress,Settlement (mm)\n5,8\n100,9\n200,10\n400,11\n",
        "Stress,Volumetric strain\n0,0\n100,5\n200,10\n400,15\n",
        "Stress,Change in void ratio,Void ratio at end of increment\n0,0,1\n200,0.2,0.8\n400,0.3,0.7\n"}) {
    const OedometerRecord record = read_oedometer(text, options).at(0);
    EXPECT_NEAR(record.void_ratio.front(), 1.0, 1e-12) << text;
    EXPECT_NEAR(record.void_ratio.back(), 0.7, 1e-12) << text;
  }
  const ScratchFolder folder;
  Diagnostics said;
  const std::vector loaded{folder.write("o.csv", "Stress,Strain (%)\n100,5\n200,10\n400,15\n")};
  EXPECT_NEAR(read_oedometer_files(loaded, options, said).at(0).void_ratio.back(), 0.8, 1e-12);
  EXPECT_TRUE(said.has("void_ratio_origin"));
  EXPECT_THAT(
      input_error_of([&] { read_oedometer("Stress,Change in height (mm)\n100,1\n200,1\n400,1\n100,-0.2\n", options); }),
      HasSubstr("running total"));
}

TEST(LaboratoryFile, AShortRowOfAnAgsFileCostsOnlyItsSpecimen) {
  std::string text = "GROUP,CONS\nHEADING,LOCA_ID,SPEC_REF,CONS_INCN,CONS_INCF,CONS_INCE\n";
  for (const std::string hole : {"A", "B", "C"})
    text += fmt::format("DATA,{0},1,1,50,1.1\nDATA,{0},1,2,100,1.0\nDATA,{0},{1}3,200,0.9\n", hole,
                        hole == "B" ? "" : "1,");
  const std::vector<OedometerRecord> records = read_oedometer(text);
  ASSERT_EQ(records.size(), 2U);
  EXPECT_EQ(records[0].name + records[1].name, "AC");
}

TEST(ParameterFile, ReadsWhatItWritesAndNamesFaults) {
  const ScratchFolder folder;
  const SoilParameters written{
      {{"lambda", 0.25}, {"modulus_number", 310.5}}, {{"model", "hyperbolic"}}, {{100.0, 40.0}}};
  const SoilParameters found = read_soil_parameters(
      folder.write("a.toml", format_soil_parameters(written, {"two\nlines"}, {{"lambda", "note"}})));
  EXPECT_EQ(found.numbers, written.numbers);
  EXPECT_EQ(found.words, written.words);
  EXPECT_EQ(found.intercepts, written.intercepts);
  EXPECT_NEAR(*read_soil_parameters(folder.write("a.toml", "compression_index = 0.5756")).number("lambda"), 0.25, 1e-4);
  const auto fault = [&](const char* text) {
    return input_error_of([&] { (void)read_soil_parameters(folder.write("a.toml", text)); });
  };
  EXPECT_THAT(fault("\nlamda = 0.2"), AllOf(HasSubstr("line 2"), HasSubstr("`lambda`")));
  EXPECT_THAT(fault("lambda = 0.1\nkappa = 0.1"), HasSubstr("not above `kappa`"));
  EXPECT_THAT(fault("failure_ratio = 1.2"), AllOf(HasSubstr("failure_ratio"), HasSubstr("1.2 is impossible")));
  EXPECT_THAT(fault("lambda = 0.1\ncompression_index = 0.3"), HasSubstr("both"));
}

TEST(LayerTable, IsPositiveDefiniteAsPrintedWhateverTheProfileHolds) {
  Random random(1);
  std::vector<StationDesign> stations;
  for (int i = 0; i < 500; ++i) {
    const double g = std::exp(random.uniform(0.0, 9.0));
    const ProfileRow row{0.0,
                         1.0,
                         {{"gvh_mpa", {g}},
                          {"ghh_mpa", {g * random.uniform(0.5, 2.0)}},
                          {"drained_ev_mpa", {g * random.uniform(1.0, 4.0)}},
                          {"drained_eh_mpa", {g * random.uniform(0.01, 6.0)}},
                          {"poisson_vh", {random.uniform(-0.7, 0.7)}}}};
    stations.push_back({1.0 * i, std::nullopt, design_profile({row}, {}, {})});
  }
  const Table table = parse_table(format_fe_layer_table(stations), "fe_layers.csv", {.required = {"top_m"}});
  ASSERT_EQ(table.row_count(), 500U);
  for (std::size_t i = 0; i < table.row_count(); ++i) {
    const auto cell = [&](const char* name) { return table.number(i, name); };
    ElasticConstants constants{cell("drained_ev_mpa"), cell("drained_eh_mpa"), cell("poisson_vh"), cell("gvh_mpa"),
                               cell("ghh_mpa")};
    EXPECT_TRUE(constants.is_positive_definite());
    EXPECT_NEAR(constants.poisson_hh(), cell("poisson_hh"), 0.003);
    constants.ghh = constants.eh / (2.0 * (1.0 + cell("poisson_hh")));
    EXPECT_TRUE(constants.is_positive_definite());
    EXPECT_EQ(table.text(i, "friction_angle_deg"), "");
  }
}

void print(const char* name, const SoilReport& report) { std::cout << name << "\n" << report.table; }

TEST(RealTests, OneHyperbolicSetFitsEachSeriesOfKarlsruheSand) {
  SKIP_WITHOUT_EXTERNAL_DATA("lab/karlsruhe-sand");
  for (const int first : {6, 21}) {
    std::vector<fs::path> files(5);
    for (int i = 0; i < 5; ++i)
      files[i] = testing::external_path(fmt::format("lab/karlsruhe-sand/TMD{}.dat", first + i));
    Diagnostics diagnostics;
    const std::vector<TriaxialRecord> records = read_triaxial_files(files, {}, diagnostics);
    const HyperbolicFit fit = fit_hyperbolic(records);
    print(records[0].name.c_str(), report_soil_fit(fit, records));
    EXPECT_LE(fit.rms_fraction, 0.04);
    EXPECT_NEAR(fit.tests[4].initial_stress, 400e3, 5e3);
  }
}

TEST(RealTests, TheOedometerIndicesAreWithinATenthOfTheAuthors) {
  SKIP_WITHOUT_EXTERNAL_DATA("lab/oedometer");
  Diagnostics diagnostics;
  const auto records = read_oedometer_files({testing::external_path("lab/oedometer/testData.csv")}, {}, diagnostics);
  const OedometerFit fit = fit_oedometer(records);
  print("oedometer", report_soil_fit(fit, records));
  for (const double theirs : {0.228, 0.238})
    EXPECT_NEAR(find_estimate(fit.estimates, "compression_index")->value, theirs, 0.1 * theirs);
  for (const double theirs : {0.049, 0.054})
    EXPECT_NEAR(find_estimate(fit.estimates, "recompression_index")->value, theirs, 0.1 * theirs);
}

TEST(RealTests, ModenaClayIsFittedAndItsMisfitIsStated) {
  SKIP_WITHOUT_EXTERNAL_DATA("lab/modena-clay");
  std::vector<fs::path> files(3);
  for (int i = 0; i < 3; ++i)
    files[i] = testing::external_path(fmt::format("lab/modena-clay/Tx_019{}_Mod_CIU.shear.csv", 3 + i));
  Diagnostics diagnostics;
  const std::vector<TriaxialRecord> records = read_triaxial_files(files, {.void_ratios = {0.9}}, diagnostics);
  EXPECT_EQ(records[0].drainage, Drainage::undrained);
  EXPECT_NEAR(records[0].mean_stress[0], 349.2e3, 100.0);
  const CamClayFit fit = fit_cam_clay(records);
  print("modena-clay", report_soil_fit(fit, records));
  // Between the angles of the tests' lowest last stress ratio, 0.60, and their highest peak one, 1.1.
  EXPECT_THAT(fit.clay.friction_angle_deg, AllOf(::testing::Gt(15.8), ::testing::Lt(27.7)));
  EXPECT_EQ(fit.diagnostics.has("poor_fit"), fit.rms_fraction > 0.05);
}

}  // namespace
}  // namespace stratawave
