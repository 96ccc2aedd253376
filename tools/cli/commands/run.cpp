#include "stratawave/pipeline/run.hpp"

#include "commands.hpp"
#include "console.hpp"
#include "overview.hpp"
#include "survey_arguments.hpp"

namespace stratawave::cli {
namespace {

struct RunArguments {
  SurveyArguments survey;
  std::string output;
  bool force = false;
};

int run(const Survey& survey, const RunArguments& arguments, std::optional<Stage> stage) {
  const std::vector<LineOutcome> outcomes =
      run_survey(survey, {arguments.output, stage, arguments.survey.lines, arguments.force, print_progress});
  bool any_finished = false;
  for (const LineOutcome& outcome : outcomes) {
    if (!outcome.error.empty()) continue;
    any_finished = true;
    print_outcome(read_line_results(outcome.folder), survey.lines.size() > 1 ? outcome.name : "",
                  stage.value_or(Stage::invert) >= Stage::invert);
  }
  if (any_finished) print_progress("Results are in " + arguments.output);
  int status = exit_done;
  for (const LineOutcome& outcome : outcomes) {
    if (outcome.error.empty()) continue;
    print_error(outcome.error);
    status = outcome.bad_input && status != exit_failure ? exit_bad_input : exit_failure;
  }
  return status;
}

void add(const Command& program, const std::string& name, std::optional<Stage> stage, const std::string& help) {
  const auto arguments = std::make_shared<RunArguments>();
  const Command command = program.subcommand(name, help);
  arguments->survey.declare(command);
  command.required("-o,--output", arguments->output, "The folder of results")
      .flag("--force", arguments->force, "Redo stages that are up to date; manual picks are still kept")
      .on_run([arguments, stage] {
        return arguments->survey.with_survey([&](const Survey& survey) { return run(survey, *arguments, stage); });
      });
}

}  // namespace

void add_run_commands(const Command& program) {
  add(program, "run", std::nullopt, "The whole job: shot records in, profiles of velocity and moduli out");
  add(program, "pick", Stage::pick, "One stage: pick first breaks");
  add(program, "refraction", Stage::refraction, "One stage: V_PH and the water table from the first breaks");
  add(program, "dispersion", Stage::dispersion, "One stage: Rayleigh and Love curves");
  add(program, "invert", Stage::invert, "One stage: velocity profiles and moduli from the records or the curves");
  add(program, "design", Stage::design, "One stage: secant moduli and finite-element layers from the profiles");
  add(program, "report", Stage::report, "One stage: the report as HTML and PDF, its figures, and AGS4, XLSX and KML");
}

}  // namespace stratawave::cli
