#include <fmt/format.h>

#include "commands.hpp"
#include "console.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/formats/exchange/law_file.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/laboratory/bender/calibration_tables.hpp"

namespace stratawave::cli {
namespace {

struct FitArguments {
  std::vector<std::string> files;
  std::vector<std::string> exclusions;
  std::vector<std::string> group;
  HardinOptions hardin;
  bool through_isotropy = false;
  std::optional<std::string> law_file;
  bool json = false;

  [[nodiscard]] CalibrationInput input() const { return {{files.begin(), files.end()}, exclusions}; }

  void declare(const Command& command, const std::string& columns) {
    command.required("files", files, columns)
        .option("--exclude", exclusions, "Leave out the rows with column=text; may be repeated")
        .flag("--json", json, "Print JSON instead of CSV");
  }
};

int run_hardin(const FitArguments& arguments) {
  const HardinCalibration result = calibrate_hardin(arguments.input(), arguments.group, arguments.hardin);
  print_result(format_calibration(result, arguments.json));
  print_diagnostics(result.diagnostics);
  return exit_done;
}

int run_anisotropy(const FitArguments& arguments) {
  const AnisotropyCalibration result = calibrate_anisotropy(arguments.input(), arguments.through_isotropy);
  print_result(format_calibration(result, arguments.json));
  print_diagnostics(result.diagnostics);
  if (result.law) {
    print_progress(
        fmt::format("For `moduli`: --law-factor {0:.4f} --law-exponent {1:.4f}\n"
                    "For a survey file:\n[stiffness]\nlaw_factor = {0:.4f}\nlaw_exponent = {1:.4f}",
                    result.law->law.factor, result.law->law.exponent));
  }
  if (!arguments.law_file) return exit_done;
  const std::string& file = *arguments.law_file;
  if (!result.law) {
    throw InputError(file, "", "the tests give no usable law of E'h/E'v to write",
                     "Give measured ghh_mpa, gvh_mpa, drained_eh_mpa and drained_ev_mpa");
  }
  for (const std::string& input : arguments.files) {
    if (std::error_code ignored; std::filesystem::equivalent(input, file, ignored))
      throw InputError(file, "", "the law would be written over the tests", "Give -o another name");
  }
  write_file(file, format_law_file(*result.law));
  return exit_done;
}

}  // namespace

void add_fit_commands(const Command& program) {
  const Command fit = program.subcommand("fit", "Calibrate a model on laboratory tests");
  const auto arguments = std::make_shared<FitArguments>();

  const Command hardin = fit.subcommand("hardin", "G0 = A exp(-b FC) F(e) (p'/100 kPa)^n");
  arguments->declare(hardin, "Tables with stress_kpa,void_ratio,g0_mpa, or the table of `bender`");
  hardin.option("--group", arguments->group, "One fit for each value of this column; may be repeated")
      .flag("--fines", arguments->hardin.with_fines, "Fit b too, from the column fines_percent")
      .option("--grain-constant", arguments->hardin.grain_constant,
              "c of F(e) = (c - e)^2/(1 + e): 2.17 (default), or 2.97 for angular grains")
      .on_run([arguments] { return run_hardin(*arguments); });

  const Command anisotropy = fit.subcommand("anisotropy", "Power laws between E'h/E'v, Ghh/Gvh and the stress ratio");
  arguments->declare(anisotropy, "Tables with ghh_mpa,gvh_mpa,drained_eh_mpa,drained_ev_mpa,stress_ratio");
  anisotropy.flag("--through-isotropy", arguments->through_isotropy, "Take the law whose factor is 1")
      .option("-o,--output", arguments->law_file, "Write the law to this file, for `moduli --law` and `law_file`")
      .on_run([arguments] { return run_anisotropy(*arguments); });
  add_soil_fit_commands(fit);
}

}  // namespace stratawave::cli
