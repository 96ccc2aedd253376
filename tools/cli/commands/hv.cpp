#include <fmt/format.h>

#include "commands.hpp"
#include "console.hpp"
#include "stratawave/core/error.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/plot/render.hpp"
#include "stratawave/report/noise_figures.hpp"
#include "stratawave/results/archives/noise_archive.hpp"
#include "stratawave/survey/noise_files.hpp"

namespace stratawave::cli {
namespace {

struct HvArguments {
  std::vector<std::string> files;
  HvOptions options;
  std::optional<std::string> folder;
  bool json = false;
};

std::vector<HvCurve> curves_of(const HvArguments& arguments, Diagnostics& diagnostics) {
  const std::vector<std::filesystem::path> files(arguments.files.begin(), arguments.files.end());
  std::vector<HvCurve> curves;
  for (const RecordedSensor& recorded : read_noise_files(files, {}, diagnostics)) {
    if (!recorded.sensor.has_three_components()) {
      diagnostics.warn("hv_components",
                       fmt::format("{} lacks one of the three components, and gives no curve.", recorded.sensor.name));
      continue;
    }
    try {
      curves.push_back(measure_hv(recorded.sensor, arguments.options));
    } catch (const std::invalid_argument& fault) {
      throw InputError("", "", fault.what(), "Correct the option");
    }
    diagnostics.append(curves.back().diagnostics, recorded.sensor.name);
  }
  if (std::ranges::any_of(curves, &HvCurve::windows)) return curves;
  print_diagnostics(diagnostics);
  throw InputError(arguments.files.front(), "", "no sensor gives an H/V curve",
                   "Give the vertical and both horizontal components of a sensor, in one file or in several");
}

int run_hv(const HvArguments& arguments) {
  Diagnostics diagnostics;
  const std::vector<HvCurve> curves = curves_of(arguments, diagnostics);
  Json list = Json::array();
  for (const HvCurve& curve : curves) put_diagnostics(list.emplace_back(summary_of(curve)), curve.diagnostics);
  if (arguments.folder) {
    const std::filesystem::path folder = *arguments.folder;
    write_file(folder / "hv.csv", format_hv_table(curves));
    write_file(folder / "hv.json", format_json(list));
    write_file(folder / "hv.png", render_png(hv_figure(curves)));
    write_file(folder / "hv.svg", render_svg(hv_figure(curves)));
  }
  print_result(arguments.json ? format_json(list) : format_hv_table(curves));
  for (const HvCurve& curve : curves) {
    if (!curve.peak) continue;
    print_progress(fmt::format("{}: peak of {:.3g} at {:.3g} ± {:.1g} Hz from {} windows; {}, {} (SESAME)",
                               curve.sensor, curve.peak->ratio, curve.peak->frequency, curve.peak->frequency_error,
                               curve.windows, curve.peak->is_reliable() ? "reliable" : "not reliable",
                               curve.peak->is_clear() ? "clear" : "not clear"));
  }
  print_diagnostics(diagnostics);
  return exit_done;
}

}  // namespace

void add_hv_command(const Command& program) {
  const auto arguments = std::make_shared<HvArguments>();
  HvOptions& options = arguments->options;
  program.subcommand("hv", "The H/V curve of each three-component sensor in records of noise, as CSV")
      .required("files", arguments->files, "Records of ambient noise, in any format that `info` reads")
      .option("--window-s", options.window_length, "Length of a window (default: 60)")
      .option("--smoothing", options.smoothing, "b of Konno and Ohmachi (default: 40)")
      .flag("--keep-transients", options.keep_transients, "Use every window")
      .option("--min-frequency-hz", options.min_frequency, "Look for the peak above this")
      .option("--max-frequency-hz", options.max_frequency, "And below this (default: 20)")
      .flag("--json", arguments->json, "Print each sensor's peak and its SESAME criteria instead")
      .option("-o,--output", arguments->folder, "Folder for the table, the JSON and a figure")
      .on_run([arguments] { return run_hv(*arguments); });
}

}  // namespace stratawave::cli
