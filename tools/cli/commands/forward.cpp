#include <fmt/format.h>

#include "commands.hpp"
#include "console.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/formats/model_file.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/modes/phase_velocity.hpp"

namespace stratawave::cli {
namespace {

struct ForwardArguments {
  std::string model;
  std::string wave = "rayleigh";
  int modes = 1;
  std::vector<double> frequencies;
};

int forward(const ForwardArguments& arguments) {
  if (arguments.modes < 1 || arguments.modes > 1000) {
    throw InputError("", "--modes", fmt::format("{} modes cannot be computed", arguments.modes),
                     "Give 1 to 1000; 1 is the fundamental alone");
  }
  for (const double frequency : arguments.frequencies) {
    if (frequency >= 1e-4 && frequency <= 1e5) continue;
    throw InputError("", "--frequencies", fmt::format("{:g} Hz is out of range", frequency),
                     "Give 0.0001 to 100000 Hz");
  }
  const LayeredModel model = read_layered_model(arguments.model);
  const Wave wave = arguments.wave == "love" ? Wave::love : Wave::rayleigh;
  const std::vector<ModalCurve> curves =
      modal_curves(model, wave, arguments.modes, arguments.frequencies, {.tolerance = 1e-9});
  CsvWriter csv({"wave", "mode", "frequency_hz", "velocity_m_s"});
  std::size_t absent = 0;
  for (int mode = 0; mode < arguments.modes; ++mode) {
    for (std::size_t i = 0; i < arguments.frequencies.size(); ++i) {
      if (curves[mode][i]) {
        csv.text(name_of(wave)).integer(mode).number(arguments.frequencies[i], 12).number(curves[mode][i], 8).end_row();
      } else {
        ++absent;
      }
    }
  }
  print_result(csv.str());
  if (absent > 0) {
    print_progress(
        fmt::format("{} of the values asked for have no row: the mode is not trapped there, as it would be "
                    "faster than the half-space's {:.5g} m/s.",
                    absent, trapping_limit(model, wave)));
  }
  return exit_done;
}

}  // namespace

void add_forward_command(const Command& program) {
  const auto arguments = std::make_shared<ForwardArguments>();
  program.subcommand("forward", "Phase velocities of a layered model, as CSV")
      .required("model", arguments->model, "A table of isotropic or VTI layers, or a Geopsy model")
      .choice("--wave", arguments->wave, {"rayleigh", "love"}, "The wave")
      .option("--modes", arguments->modes, "How many modes, from the fundamental up (default: 1)")
      .required("--frequencies", arguments->frequencies, "In Hz, separated by commas, in any order")
      .on_run([arguments] { return forward(*arguments); });
}

}  // namespace stratawave::cli
