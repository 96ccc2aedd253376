#include <cstdlib>
#include <stratawave/pipeline/merge.hpp>
#include <stratawave/pipeline/run.hpp>

#include "client.hpp"

using namespace stratawave;

namespace {

CLIENT_TEST(merge_declarations) {
  FUNCTION(merge_results, Diagnostics(const std::vector<std::filesystem::path>&, const std::filesystem::path&));
}

CLIENT_TEST(run_declarations) {
  ENUMERATORS(Stage::records, Stage::pick, Stage::refraction, Stage::dispersion, Stage::invert, Stage::design,
              Stage::report);
  FIELDS(RunOptions, FIELD(output, std::filesystem::path), FIELD(stage, std::optional<Stage>),
         FIELD(lines, std::vector<std::string>), FIELD(force, bool),
         FIELD(progress, std::function<void(const std::string&)>), FIELD(last, std::optional<Stage>));
  FIELDS(LineOutcome, FIELD(name, std::string), FIELD(folder, std::filesystem::path), FIELD(error, std::string),
         FIELD(bad_input, bool));
  FUNCTION(run_survey, std::vector<LineOutcome>(const Survey&, const RunOptions&));
}

CLIENT_TEST(a_stage_runs_and_reports_its_progress) {
  std::string folder = std::filesystem::temp_directory_path() / "stratawave-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("cannot make a scratch folder");
  int steps = 0;
  const std::vector<LineOutcome> outcomes =
      run_survey(read_survey(client::data("field/survey.toml")),
                 {.output = folder, .stage = Stage::records, .progress = [&](const std::string&) { ++steps; }});
  CHECK(outcomes.at(0).name == "L1" && outcomes.at(0).error.empty() && steps > 0);
  CHECK(std::filesystem::exists(outcomes.at(0).folder / "summary.json"));
  CHECK_THROWS(InputError, merge_results({client::data("inputs")}, folder));
  std::filesystem::remove_all(folder);
}

}  // namespace
