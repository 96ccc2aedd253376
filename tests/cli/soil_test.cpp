#include <gmock/gmock.h>

#include <filesystem>
#include <nlohmann/json.hpp>

#include "cli/program.hpp"
#include "support/files.hpp"

namespace stratawave::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::StartsWith;

std::string soil_example(const std::string& name) { return source_path("survey_examples/soil/" + name); }

nlohmann::json json_of(std::vector<std::string> arguments) {
  arguments.emplace_back("--json");
  const Outcome outcome = run_program(arguments);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  return nlohmann::json::parse(outcome.out);
}

TEST(Triaxial, GivesTheWorkedExampleAsATableAndAFigure) {
  const ScratchFolder folder;
  const Outcome outcome =
      run_program({"triaxial", soil_example("clay.toml"), "--stress-kpa", "200", "--undrained", "-o", folder.path()});
  const Table table = table_of(outcome.out, {"deviator_kpa", "excess_pore_pressure_kpa", "phase"});
  EXPECT_NEAR(table.number(table.row_count() - 1, "excess_pore_pressure_kpa"), 105.76, 0.02);
  EXPECT_THAT(outcome.err, HasSubstr("su = 64.6"));
  EXPECT_THAT(contents_of(folder.path() / "triaxial.png"), StartsWith("\x89PNG"));
}

TEST(Triaxial, OptionsAndLaterFilesWin) {
  EXPECT_NEAR(json_of({"triaxial", soil_example("clay.toml"), "--stress-kpa", "100", "--critical-state-ratio",
                       "0.94"})["yield_deviator_kpa"],
              117, 0.5);
  const auto soil = json_of({"triaxial", soil_example("sand.toml"), soil_example("unsaturated.toml"), "--stress-kpa",
                             "101.3", "--suction-kpa", "50"});
  EXPECT_NEAR(soil["initial_modulus_mpa"], 450 * 0.1013 + 150 * 0.05, 0.001);
}

TEST(Triaxial, RefusesWhatIsImpossible) {
  const std::string clay = soil_example("clay.toml");
  expect_refusal(run_program({"triaxial", clay, "--stress-kpa", "200", "--kappa", "0.3"}),
                 {"kappa (0.3) must be less than lambda"});
  expect_refusal(run_program({"triaxial", clay, "--stress-kpa", "300"}), {"p'0 (300 kPa) is above"});
  expect_refusal(run_program({"triaxial", soil_example("sand.toml"), "--stress-kpa", "50", "--failure-ratio", "1.2"}),
                 {"`failure_ratio` cannot be 1.2"});
  expect_refusal(run_program({"triaxial", soil_example("sand.toml"), "--stress-kpa", "50", "--undrained"}),
                 {"need Cam-Clay"});
  EXPECT_THAT(run_program({"triaxial", clay, "--stress-kpa", "200", "--path-slope", "0.5"}).err,
              HasSubstr("cannot fail"));
}

TEST(FitSoil, WritesParametersThatTriaxialReads) {
  const ScratchFolder folder;
  const auto fit = json_of({"fit", "hyperbolic", soil_example("tests/sand_50.csv"), soil_example("tests/sand_150.csv"),
                            soil_example("tests/sand_400.csv"), "-o", folder.path()});
  EXPECT_NEAR(fit["modulus_number"], 450, 20);
  EXPECT_NEAR(fit["modulus_exponent"], 0.6, 0.03);
  EXPECT_NEAR(fit["failure_ratio"], 0.85, 0.02);
  EXPECT_NEAR(fit["friction_angle_deg"], 37, 0.4);
  EXPECT_LT(fit["rms_fraction"], 0.012);
  const auto test = json_of({"triaxial", folder.path() / "parameters.toml", "--stress-kpa", "101.3"});
  EXPECT_NEAR(test["initial_modulus_mpa"], fit["modulus_number"].get<double>() * 0.1013, 0.01);

  const Outcome single = run_program({"fit", "hyperbolic", soil_example("tests/sand_50.csv")});
  EXPECT_EQ(single.status, 2);
  EXPECT_THAT(single.err, AllOf(HasSubstr("one confining stress"), HasSubstr("--modulus-exponent")));
}

TEST(FitSoil, RecoversTheExampleClay) {
  const auto clay = json_of({"fit", "cam-clay", soil_example("tests/clay_80.csv"), soil_example("tests/clay_200.csv"),
                             soil_example("tests/clay_400.csv"), "--void-ratio", "1.15"});
  EXPECT_NEAR(clay["friction_angle_deg"], 24, 0.2);
  EXPECT_NEAR(clay["preconsolidation_kpa"], 250, 5);
  const auto oedometer = json_of({"fit", "oedometer", soil_example("tests/oedometer.csv")});
  EXPECT_NEAR(oedometer["lambda"], 0.25, 0.01);
  EXPECT_NEAR(oedometer["kappa"], 0.05, 0.003);
}

/// A line with one curve of uniform ground, which inverts at once.
class DescribedLine : public ::testing::Test {
 protected:
  Outcome run(const std::string& soils) {
    folder.write("curve.csv", "frequency_hz,velocity_m_s\n8,190\n10,190\n14,190\n20,190\n30,190\n45,190\n");
    const std::string survey = folder.write("survey.toml",
                                            "[inversion]\nmethod = 'separate'\n[[line]]\nrayleigh_curve = 'curve.csv'\n"
                                            "water_table_m = 0\n" +
                                                soils);
    return run_program({"run", survey, "-o", folder.path() / "out"});
  }
  [[nodiscard]] Table table(const std::string& name) const {
    return table_of(contents_of(folder.path() / "out/L1" / name), {"top_m", "bottom_m", "secant_ev_mpa"});
  }

  ScratchFolder folder;
};

TEST_F(DescribedLine, AChangeOfSoilRedoesOnlyTheDesign) {
  ASSERT_EQ(run("").status, 0);
  EXPECT_GT(table("fe_layers.csv").number(0, "drained_ev_mpa"), 100);
  EXPECT_EQ(table("fe_layers.csv").text(0, "secant_ev_mpa"), "");
  for (const double angle : {30.0, 40.0}) {
    folder.write("sand.toml", "friction_angle_deg = " + std::to_string(angle));
    EXPECT_THAT(run("[[line.soil]]\ntop_m = 0\nparameters = 'sand.toml'\n[design]\nstress_level = 0.5\n").err,
                AllOf(HasSubstr("inversion is up to date"), HasSubstr("finding design values")));
    const Table design = table("design.csv");
    EXPECT_EQ(design.number(0, "friction_angle_deg"), angle);
    EXPECT_NEAR(design.number(0, "vertical_effective_stress_kpa") / design.number(0, "bottom_m"), 9.81 / 2, 0.01);
    EXPECT_NEAR(design.number(0, "secant_ev_mpa") / design.number(0, "drained_ev_mpa"), 0.55, 0.001);
  }
}

TEST_F(DescribedLine, RefusesAFaultyDescription) {
  expect_refusal(run("[[line.soil]]\ntop_m = 0\nbottom_m = 4\n[[line.soil]]\ntop_m = 3\n"), {"line 10", "overlaps"});
  expect_refusal(run("[[line.soil]]\ntop_m = 0\ncohesion_kpa = 5\n"), {"`friction_angle_deg` is missing"});
  expect_refusal(run("[design]\nstrain = 0.001\nstress_level = 0.3\n"), {"Keep one"});
}

}  // namespace
}  // namespace stratawave::testing
