#include <algorithm>
#include <cmath>
#include <map>

#include "commands.hpp"
#include "console.hpp"
#include "soil_output.hpp"
#include "stratawave/laboratory/soil/triaxial_report.hpp"

namespace stratawave::cli {
namespace {

struct TriaxialArguments {
  std::vector<std::string> files;
  std::map<std::string, std::optional<double>> numbers;
  std::map<std::string, std::string> words;
  TriaxialRequest request;
  double stress_kpa = 0.0;
  double suction_kpa = 0.0;
  double unload_to_kpa = 0.0;
  std::optional<double> slope;
  bool undrained = false;
  bool extension = false;
  bool constant_mean_stress = false;
  SoilOutput output;
};

SoilParameters parameters_of(const TriaxialArguments& arguments) {
  SoilParameters parameters;
  for (const std::string& file : arguments.files) parameters.update(read_soil_parameters(file));
  SoilParameters given;
  for (const auto& [key, number] : arguments.numbers) {
    if (number) given.numbers[key] = *number;
  }
  for (const auto& [key, word] : arguments.words) {
    if (!word.empty()) given.words[key] = word;
  }
  parameters.update(given);
  return parameters;
}

TriaxialRequest request_of(const TriaxialArguments& arguments) {
  require(!(arguments.slope && arguments.constant_mean_stress),
          "--path-slope and --constant-mean-stress are both given");
  require(!(arguments.request.overconsolidation_ratio && arguments.numbers.at("preconsolidation_kpa")),
          "--ocr and --preconsolidation-kpa are both given");
  TriaxialRequest request = arguments.request;
  request.initial_stress = arguments.stress_kpa * 1e3;
  request.suction = arguments.suction_kpa * 1e3;
  request.unload_to = arguments.unload_to_kpa * 1e3;
  request.path = {arguments.undrained ? Drainage::undrained : Drainage::drained,
                  arguments.extension ? ShearDirection::extension : ShearDirection::compression,
                  arguments.constant_mean_stress ? HUGE_VAL : arguments.slope.value_or(StressPath().slope)};
  return request;
}

void declare_parameters(const Command& command, TriaxialArguments& arguments) {
  for (const SettingKey& key : soil_parameter_keys()) {
    if (!key.section.empty()) continue;
    const std::string name(key.name);
    std::string option = "--" + name;
    std::ranges::replace(option, '_', '-');
    if (key.choices.empty()) {
      command.option(option, arguments.numbers[name], std::string(key.help));
      continue;
    }
    std::vector<std::string> choices(1);
    for (const char letter : key.choices) letter == ' ' ? choices.push_back("") : choices.back().push_back(letter);
    command.choice(option, arguments.words[name], choices, std::string(key.help));
  }
}

}  // namespace

void add_triaxial_command(const Command& program) {
  const auto arguments = std::make_shared<TriaxialArguments>();
  TriaxialRequest& request = arguments->request;
  const Command command = program.subcommand("triaxial", "Simulate a triaxial test of a soil model, as CSV");
  command.option("parameters", arguments->files, "Parameter files, as `fit` writes them; later ones and options win")
      .required("--stress-kpa", arguments->stress_kpa, "Effective (or net) confining stress at the start, p'0")
      .flag("--undrained", arguments->undrained, "Cam-Clay: at constant volume")
      .flag("--extension", arguments->extension, "Cam-Clay: the axial stress is the least")
      .option("--path-slope", arguments->slope,
              "Cam-Clay: dq/dp in total stress (default: 3, a constant cell pressure)")
      .flag("--constant-mean-stress", arguments->constant_mean_stress, "Cam-Clay: a path of infinite slope")
      .option("--ocr", request.overconsolidation_ratio, "Cam-Clay: p'c / p'0, in place of p'c")
      .option("--suction-kpa", arguments->suction_kpa, "Hyperbolic: a constant suction")
      .option("--unload-at", request.unload_at,
              "Hyperbolic: axial strains, as fractions, at which to unload and reload")
      .option("--unload-to-kpa", arguments->unload_to_kpa,
              "Hyperbolic: the deviator at the foot of each loop (default: 0)")
      .option("--strain", request.steps.last, "The last axial strain, as a fraction (default: on to failure)")
      .option("--step", request.steps.step, "The strain between rows (default: 0.001)");
  arguments->output.declare(command, "the table, the JSON and the figure");
  declare_parameters(command, *arguments);
  command.on_run([arguments] {
    return arguments->output.show(
        [&] { return report_triaxial_test(parameters_of(*arguments), request_of(*arguments)); },
        "Correct or add it, in the parameter file or as an option; see `stratawave triaxial --help`");
  });
}

}  // namespace stratawave::cli
