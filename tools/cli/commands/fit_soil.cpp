#include "commands.hpp"
#include "console.hpp"
#include "soil_output.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/formats/exchange/soil_parameter_file.hpp"
#include "stratawave/laboratory/soil/fit_report.hpp"
#include "stratawave/laboratory/soil/laboratory_file.hpp"

namespace stratawave::cli {
namespace {

struct FitSoilArguments {
  std::vector<std::string> files;
  LaboratoryOptions laboratory;
  std::vector<double> confining_kpa;
  std::string drainage;
  std::optional<double> height_mm;
  HyperbolicFitOptions hyperbolic;
  std::string volume_law = "duncan1980";
  CamClayFitOptions clay;
  std::vector<double> preconsolidation_kpa;
  SoilOutput output;
};

std::vector<double> in_pascals(std::vector<double> stresses) {
  for (double& stress : stresses) stress *= 1e3;
  return stresses;
}

/// Reads the files and reports on their fit. If the fit refuses them, how they were read may be the cause.
template <typename Read, typename Fit>
int run(const FitSoilArguments& arguments, Read read, Fit fit, const std::string& cure) {
  LaboratoryOptions options = arguments.laboratory;
  options.confining_stresses = in_pascals(arguments.confining_kpa);
  if (!arguments.drainage.empty())
    options.drainage = arguments.drainage == "drained" ? Drainage::drained : Drainage::undrained;
  if (arguments.height_mm) options.specimen_height = *arguments.height_mm / 1e3;
  Diagnostics reading;
  const auto records = read({arguments.files.begin(), arguments.files.end()}, options, reading);
  return arguments.output.show(
      [&] {
        try {
          auto result = fit(records);
          reading.append(result.diagnostics);
          result.diagnostics = reading;
          return report_soil_fit(result, records);
        } catch (const std::invalid_argument&) {
          print_diagnostics(reading);
          throw;
        }
      },
      cure);
}

Command declare(const Command& fit, const std::string& name, const std::string& help, FitSoilArguments& arguments) {
  const Command command = fit.subcommand(name, help);
  command.required("files", arguments.files, "The laboratory's files, as text, workbooks or (oedometer) AGS4")
      .option("--column", arguments.laboratory.columns,
              "QUANTITY=COLUMN[:UNIT], by heading or number, for one that is not recognised. The quantities are " +
                  list_in_words(laboratory_quantities(), 20));
  arguments.output.declare(command, "parameters.toml, the fitted curves, the JSON and the figure");
  if (name != "hyperbolic") {
    command.option("--void-ratio", arguments.laboratory.void_ratios,
                   "At the first reading: one for all tests, or one for each");
  }
  if (name != "oedometer") {
    command
        .option("--confining-kpa", arguments.confining_kpa, "Effective confining stress of each test, in their order")
        .choice("--drainage", arguments.drainage, {"drained", "undrained"}, "Otherwise found from the readings");
  }
  return command;
}

}  // namespace

void add_soil_fit_commands(const Command& fit) {
  const auto arguments = std::make_shared<FitSoilArguments>();
  declare(fit, "hyperbolic", "Duncan-Chang parameters from triaxial compression tests", *arguments)
      .option("--modulus-exponent", arguments->hyperbolic.modulus_exponent, "Hold n, as one confining stress requires")
      .flag("--cohesive", arguments->hyperbolic.cohesive, "Fit a cohesion, and a friction angle that does not fall")
      .choice("--volume-law", arguments->volume_law, {"duncan1980", "herrmann", "kulhawy-duncan"},
              "The law of volume change")
      .on_run([arguments] {
        arguments->hyperbolic.volume_law = volume_law_named(arguments->volume_law);
        return run(
            *arguments, read_triaxial_files,
            [&](const auto& records) { return fit_hyperbolic(records, arguments->hyperbolic); },
            "Give whole compression tests at two confining stresses or more, or hold n with --modulus-exponent");
      });
  declare(fit, "cam-clay", "Modified Cam-Clay parameters from drained or undrained triaxial tests", *arguments)
      .option("--lambda", arguments->clay.lambda, "Hold it, as at the value of an oedometer test")
      .option("--kappa", arguments->clay.kappa, "Hold it")
      .option("--poisson", arguments->clay.poisson, "Hold the drained Poisson ratio")
      .option("--preconsolidation-kpa", arguments->preconsolidation_kpa, "Hold p'c: one for all tests, or one for each")
      .option("--strain", arguments->clay.last_strain, "Leave out readings beyond this axial strain, as a fraction")
      .on_run([arguments] {
        arguments->clay.preconsolidations = in_pascals(arguments->preconsolidation_kpa);
        return run(
            *arguments, read_triaxial_files,
            [&](const auto& records) { return fit_cam_clay(records, arguments->clay); },
            "Check the options, and how the files were read; see `stratawave fit cam-clay --help`");
      });
  declare(fit, "oedometer", "Cc, Cr and the preconsolidation stress from oedometer tests", *arguments)
      .option("--height-mm", arguments->height_mm, "The specimen's first height, for a file of settlements")
      .option(
          "--specimen", arguments->laboratory.specimens,
          "Fit only this specimen of a table or an AGS4 file, as \"BH1 3.00\", or those of a borehole; may be repeated")
      .on_run([arguments] {
        return run(
            *arguments, read_oedometer_files, [](const auto& records) { return fit_oedometer(records); },
            "Give the readings in the order of the test, and check how the file was read");
      });
}

}  // namespace stratawave::cli
