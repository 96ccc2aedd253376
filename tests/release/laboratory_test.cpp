#include <gmock/gmock.h>

#include "cli/program.hpp"
#include "release/promises.hpp"
#include "stratawave/survey/survey.hpp"

namespace stratawave::testing {
namespace {

namespace fs = std::filesystem;
using ::testing::HasSubstr;
using ::testing::Not;

std::string stored(const std::string& name) { return release_data("laboratory/" + name); }

/// The files of a folder of results, and their columns and keys.
void add_folder(Names& names, const std::string& command, const fs::path& folder) {
  for (const fs::path& file : files_in(folder)) {
    const std::string owner = command + ": " + file.string();
    names.insert(owner);
    add_names(names, owner, file_contents(folder / file));
  }
}

TEST(ReleaseLaboratory, AStoredBenderTestRunsAgainWithItsManualReadings) {
  const StoredCopy folder("laboratory");
  const fs::path out = folder.path() / "bender";
  fs::remove(out / "bender_stages.csv");
  const Outcome outcome = run_program({"bender", folder.path() / "sheet.csv", "-o", out, "--figure-format", "svg",
                                       "--figure-format", "pdf", "--figure-format", "png"});
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_THAT(outcome.err, Not(HasSubstr("columns are not known"))) << "the sheet has every column of the release";
  expect_manual_rows_kept(stored("bender/bender.csv"), out / "bender.csv");

  // What the sheet states comes back as it did.
  Contents stated = file_contents(stored("bender/bender.csv"));
  std::erase_if(stated, [](const auto& entry) {
    const Names columns{"file",          "method",     "specimen",   "wave",    "length_mm",
                        "density_kg_m3", "stress_kpa", "void_ratio", "delay_s", "origin"};
    return !columns.contains(entry.first.substr(0, entry.first.find('[')));
  });
  expect_same_values(stated, file_contents(out / "bender.csv"));

  Names names;
  add_names(names, "bender:", csv_contents(outcome.out));
  add_folder(names, "bender", out);
  expect_still_offered("bender_outputs.txt", names);
}

TEST(ReleaseLaboratory, SoilFitsWriteAllThatTheyDid) {
  const std::vector<std::vector<std::string>> fits{
      {"hyperbolic", stored("sand_50.csv"), stored("sand_400.csv")},
      {"hyperbolic", stored("sand_50.csv"), stored("sand_400.csv"), "--cohesive", "--volume-law", "herrmann"},
      {"hyperbolic", stored("sand_50.csv"), stored("sand_400.csv"), "--volume-law", "kulhawy-duncan"},
      {"cam-clay", stored("clay_80.csv"), stored("clay_400.csv"), "--void-ratio", "1.15"},
      {"oedometer", stored("oedometer.csv")}};
  Names names;
  for (std::vector<std::string> arguments : fits) {
    const ScratchFolder out;
    const std::string command = "fit " + arguments.front();
    arguments.insert(arguments.begin(), "fit");
    arguments.insert(arguments.end(), {"-o", out.path()});
    add_names(names, command + ":", csv_contents(output_of(arguments)));
    add_folder(names, command, out.path());
  }
  add_names(names,
            "fit oedometer --json:", json_contents(output_of({"fit", "oedometer", stored("oedometer.csv"), "--json"})));
  expect_still_offered("soil_fit_outputs.txt", names);
}

TEST(ReleaseLaboratory, ColumnsAreMappedToTheSameQuantities) {
  const std::string help = output_of({"fit", "hyperbolic", "--help"});
  for (const std::string& quantity : listed_names("laboratory_quantities.txt"))
    EXPECT_THAT(help, ::testing::ContainsRegex(" " + quantity + "[^a-z_]"));
}

// Between them, the files of soils/ hold every key and every choice of a parameter file.
TEST(ReleaseLaboratory, ParameterFilesGiveTheSameSoils) {
  Names names;
  for (const CsvRow& soil : csv_rows(contents_of(stored("soils/expected.csv")))) {
    const std::string& file = soil.at("file");
    std::vector<std::string> arguments{"triaxial", stored(file), "--stress-kpa", "100", "--json"};
    if (!soil.at("option").empty()) arguments.push_back(soil.at("option"));
    const Contents figures = json_contents(output_of(arguments));
    add_names(names, "triaxial --json:", figures);
    for (const auto& [key, value] : soil) {
      if (key == "file" || key == "option" || value.empty()) continue;
      EXPECT_NEAR(std::stod(figures.at("." + key)) / std::stod(value), 1, 1e-3) << file << ": " << key;
    }
  }
  const ScratchFolder out;
  add_names(names, "triaxial:",
            csv_contents(output_of({"triaxial", stored("fitted/sand.toml"), "--stress-kpa", "100", "-o", out.path()})));
  add_folder(names, "triaxial", out.path());
  expect_still_offered("triaxial_outputs.txt", names);
}

TEST(ReleaseLaboratory, AStoredLawFileIsReadWhole) {
  const StoredCopy folder("inputs");
  folder.write("law.csv", contents_of(stored("fitted/law.csv")));
  const fs::path survey =
      folder.write("survey.toml", "[stiffness]\nlaw_file = 'law.csv'\n[[line]]\npicks = 'picks.csv'\n");
  const PowerLaw law = read_survey(survey).stiffness.law.modulus_ratio;
  const CsvRow row = csv_rows(contents_of(stored("fitted/law.csv"))).at(0);
  EXPECT_EQ(law.factor, std::stod(row.at("law_factor")));
  EXPECT_EQ(law.exponent, std::stod(row.at("law_exponent")));
  EXPECT_EQ(law.scatter, std::stod(row.at("scatter")));
}

}  // namespace
}  // namespace stratawave::testing
