#include <gtest/gtest.h>

#include <cmath>

#include "release/promises.hpp"

namespace stratawave::testing {
namespace {

TEST(ReleasePrintedTables, KeepTheirColumnsAndKeys) {
  const ScratchFolder folder;
  const std::string sands = release_data("inputs/anisotropy.csv");
  const std::string law = folder.path() / "law.csv";
  const std::vector<std::vector<std::string>> commands{
      {"forward", release_data("inputs/vti_model.csv"), "--frequencies", "10,20"},
      {"moduli", release_data("inputs/velocities.csv")},
      {"moduli", sands},
      {"info", release_data("field/shots/p1.sg2"), "--json"},
      {"fit", "hardin", sands, "--fines"},
      {"fit", "hardin", sands, "--json"},
      {"fit", "anisotropy", sands, "-o", law},
      {"fit", "anisotropy", sands, "--json"},
      {"predict", "hardin", "--coefficient-mpa", "90", "--void-ratio", "0.6", "--stress-kpa", "100"},
      {"predict", "gravel", "--void-ratio", "0.45", "--fines-percent", "20", "--stress-kpa", "100"},
      {"predict", "seed-idriss", "--k2", "50", "--stress-kpa", "100"},
      {"predict", "jamiolkowski", "--void-ratio", "1", "--plasticity-index", "20", "--stress-kpa", "100"},
      {"predict", "anisotropy", "--stress-ratio", "0.5"},
      {"predict", "stress-ratio", "--shear-ratio", "1.1"}};
  Names names;
  for (const std::vector<std::string>& words : commands) {
    const std::string command = words[0] == "fit" || words[0] == "predict" ? words[0] + " " + words[1] : words[0];
    if (words.back() == "--json") {
      add_names(names, command + " --json:", json_contents(output_of(words)));
    } else {
      add_names(names, command + ":", csv_contents(output_of(words)));
    }
  }
  add_names(names, "fit anisotropy: law.csv", file_contents(law));
  expect_still_offered("printed_tables.txt", names);
}

TEST(ReleasePrintedTables, ModuliTakeEachLawByItsName) {
  const std::map<std::string, double> ratios{{"pegah2025", std::pow(1.21, 1.8)},
                                             {"pegah2023", std::pow(1.21, 1.756)},
                                             {"graham-houlsby", std::pow(1.21, 2)},
                                             {"static", 0.74 * std::pow(1.21, 1.55)}};
  for (const auto& [law, ratio] : ratios) {
    const CsvRow row = csv_rows(output_of({"moduli", release_data("inputs/velocities.csv"), "--law", law})).at(0);
    EXPECT_NEAR(std::stod(row.at("drained_eh_mpa")) / std::stod(row.at("drained_ev_mpa")), ratio, 1e-3) << law;
  }
}

}  // namespace
}  // namespace stratawave::testing
