#include <fmt/format.h>

#include "commands.hpp"
#include "console.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/formats/model_file.hpp"
#include "stratawave/pipeline/reach.hpp"
#include "stratawave/survey/survey_writer.hpp"
#include "stratawave/wavefield/simulation.hpp"

namespace stratawave::cli {
namespace {

struct SimulateArguments {
  std::string model;
  PlannedSpread plan;
  std::optional<int> geophones;
  std::optional<double> spacing;
  std::string component = "both";
  std::vector<double> damping;
  int seed = 1;
  std::optional<std::string> folder;
  bool force = false;
};

PlannedSpread plan_of(const SimulateArguments& arguments) {
  constexpr int usual_geophones = 24;
  constexpr int most_geophones = 1000;
  PlannedSpread plan = arguments.plan;
  const int count = arguments.geophones.value_or(usual_geophones);
  if (plan.receivers.empty() ? !(arguments.spacing > 0.0) : arguments.spacing || arguments.geophones) {
    throw InputError("", "the planned spread", "the geophones' places are not clear",
                     "Give a positive --spacing-m, with --geophones; or else --receivers-m alone");
  }
  if (count < 2 || count > most_geophones)
    throw InputError("", "--geophones", fmt::format("{} is no spread", count), "Give 2 to 1000");
  for (int i = 0; arguments.spacing && i < count; ++i) plan.receivers.push_back(i * *arguments.spacing);
  if (arguments.component != "both")
    plan.components = {arguments.component == "vertical" ? Component::vertical : Component::transverse};
  plan.seed = static_cast<std::uint32_t>(arguments.seed);
  return plan;
}

int simulate(const SimulateArguments& arguments) {
  Diagnostics diagnostics;
  const LayeredModel model = read_layered_model(arguments.model, &diagnostics);
  const PlannedSpread plan = plan_of(arguments);
  if (arguments.folder && !arguments.force) refuse_survey_in(*arguments.folder);
  print_progress("Modelling the records");
  LineData data;
  try {
    const std::vector<double> damping =
        arguments.damping.empty() ? std::vector{usual_damping_ratio} : arguments.damping;
    data.gathers = simulate_shots(with_damping(model, damping), plan);
  } catch (const std::invalid_argument& fault) {
    throw InputError("", "the planned spread", fault.what(), "See the command's --help");
  }
  const SpreadReach reach = reach_of(data, model);
  print_result(format_reach_table(reach));
  diagnostics.append(reach.diagnostics);
  diagnostics.assume("ideal_ground",
                     "The layers are level and the geophones perfect, so these depths are the most to hope for.");
  print_diagnostics(diagnostics);
  if (!arguments.folder) return exit_done;
  const auto file = write_survey(data.gathers, *arguments.folder, "simulated", "", arguments.force);
  print_progress(fmt::format("Wrote {}, and {} for `run`", counted(data.gathers.size(), "record"), file.string()));
  return exit_done;
}

}  // namespace

void add_simulate_command(const Command& program) {
  const auto arguments = std::make_shared<SimulateArguments>();
  PlannedSpread& plan = arguments->plan;
  program.subcommand("simulate", "Shot records for a layered model and a planned spread, and the depths they resolve")
      .required("model", arguments->model, "A table of isotropic or VTI layers, or a Geopsy model")
      .option("--spacing-m", arguments->spacing, "Between the geophones, of which the first is at 0")
      .option("--geophones", arguments->geophones, "How many (default: 24)")
      .option("--receivers-m", plan.receivers, "Or each one's distance along the line, with commas")
      .option("--sources-m", plan.sources,
              "Each shot's distance along the line, with commas (default: two off each end, and the middle)")
      .choice("--component", arguments->component, {"both", "vertical", "transverse"}, "Of the blows and geophones")
      .option("--damping-ratio", arguments->damping, "One for all layers, or one for each (default: 0.02)")
      .option("--duration-s", plan.duration, "Of a record (default: 1)")
      .option("--sample-interval-s", plan.sample_interval, "Default: 0.00025")
      .option("--impulse-n-s", plan.impulse, "Of a blow: its mass times its speed (default: 60, a sledgehammer)")
      .option("--source-hz", plan.source_frequency, "Of a blow (default: 50; about 20 for a dropped weight)")
      .option("--geophone-hz", plan.geophone_frequency, "Their natural frequency (default: 4.5)")
      .option("--noise-m-s", plan.noise, "Ambient ground velocity, rms (default: 1e-7, a quiet site; 1e-6 in a town)")
      .option("--seed", arguments->seed, "Of the noise (default: 1)")
      .option("-o,--output", arguments->folder, "Folder for the records, as SEG-2, and a survey file")
      .flag("--force", arguments->force, "Replace files that are there")
      .on_run([arguments] { return simulate(*arguments); });
}

}  // namespace stratawave::cli
