#include <fmt/format.h>

#include <algorithm>

#include "commands.hpp"
#include "console.hpp"
#include "stiffness_arguments.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/laboratory/bender/bender_output.hpp"
#include "stratawave/laboratory/bender/bender_report.hpp"

namespace stratawave::cli {
namespace {

struct BenderArguments {
  BenderRequest request;  ///< In the units of the options, until request_of converts them.
  std::vector<std::string> files;
  std::vector<std::string> tip_to_tip;
  std::optional<std::string> folder;
  std::vector<std::string> figure_formats;
  std::string wave = "s";
  std::string polarity = "auto";
  StiffnessArguments stiffness;
  int threads = 0;
};

BenderRequest request_of(const BenderArguments& arguments) {
  BenderRequest request = arguments.request;
  BenderConditions& conditions = request.conditions;
  const auto convert = [](std::initializer_list<std::optional<double>*> values, double unit) {
    for (std::optional<double>* value : values) {
      if (*value) **value *= unit;
    }
  };
  convert(
      {&conditions.length, &conditions.height, &conditions.settlement, &conditions.protrusion, &conditions.diameter},
      1e-3);
  convert({&conditions.delay, &request.sample_interval}, 1e-6);
  convert({&request.frequency}, 1e3);
  for (double& stress : request.stresses) stress *= 1e3;
  conditions.wave = arguments.wave == "p" ? BodyWave::p : BodyWave::s;
  conditions.polarity = arguments.polarity == "auto" ? 0 : arguments.polarity == "normal" ? 1 : -1;
  request.files.assign(arguments.files.begin(), arguments.files.end());
  request.tip_to_tip.assign(arguments.tip_to_tip.begin(), arguments.tip_to_tip.end());
  request.folder = arguments.folder;
  request.stiffness = arguments.stiffness.options();
  return request;
}

/// A message that many records share is printed once, with their names.
Diagnostics gathered(const std::vector<BenderResult>& results) {
  Diagnostics all;
  for (const auto kind : {&Diagnostics::assumptions, &Diagnostics::warnings}) {
    std::vector<std::pair<Diagnostic, std::vector<std::string>>> shared;
    for (const BenderResult& result : results) {
      for (const Diagnostic& entry : result.diagnostics.*kind) {
        auto own = std::ranges::find_if(shared, [&](const auto& one) { return one.first == entry; });
        if (own == shared.end()) own = shared.insert(own, {entry, {}});
        own->second.push_back(result.name);
      }
    }
    for (const auto& [entry, names] : shared)
      (all.*kind).push_back({entry.code, fmt::format("{}: {}", list_in_words(names, 3), entry.message)});
  }
  return all;
}

int report(const BenderTest& test, bool written) {
  print_diagnostics(test.diagnostics);
  print_diagnostics(gathered(test.results));
  for (const BenderSeries& series : test.series) {
    if (!series.trend) continue;
    print_progress(fmt::format("{}{}V_{} = {:.1f} m/s (p'/100 kPa)^{:.3f}, R2 = {:.3f}", series.specimen,
                               series.specimen.empty() ? "" : ": ", series.velocity_name, series.trend->law.factor,
                               series.trend->law.exponent, series.trend->quality.r_squared));
  }
  if (!test.stages.empty() && !written) print_progress("Give -o for the anisotropic moduli of each stage.");
  std::size_t failed = 0;
  for (const BenderResult& result : test.results) {
    if (!result.error.empty()) print_error(result.error);
    failed += !result.error.empty() || !result.is_settled() ? 1 : 0;
  }
  if (failed == 0) return exit_done;
  print_error(fmt::format("{} of {} had a fault or no arrival.", failed, counted(test.results.size(), "record")));
  return exit_bad_input;
}

int run(const BenderArguments& arguments) {
  const BenderRequest request = request_of(arguments);
  BenderTest test;
  with_threads(std::max(arguments.threads, 0), [&] { test = process_bender_test(request); });
  if (request.folder) {
    write_bender_results(
        test, *request.folder,
        arguments.figure_formats.empty() ? std::vector<std::string>{"png", "svg"} : arguments.figure_formats);
    Diagnostics findings = test.diagnostics;
    findings.append(gathered(test.results));
    write_bender_report(*request.folder, request, test, findings);
  }
  print_result(bender_reading_table(test));
  return report(test, request.folder.has_value());
}

}  // namespace

void add_bender_command(const Command& program) {
  const auto arguments = std::make_shared<BenderArguments>();
  BenderRequest& request = arguments->request;
  BenderConditions& conditions = request.conditions;
  const Command command = program.subcommand("bender", "Read travel times from bender-element records, as CSV");
  command.required("files", arguments->files, "Oscilloscope exports, or a test sheet")
      .option("--length-mm", conditions.length, "The path, from tip to tip")
      .option("--height-mm", conditions.height, "Or the specimen's first height, with the next two")
      .option("--settlement-mm", conditions.settlement, "How much it has shortened since")
      .option("--protrusion-mm", conditions.protrusion, "How far both elements together reach into it")
      .option("--diameter-mm", conditions.diameter, "To warn of reflections from the side")
      .option("--density", conditions.density, "Bulk density in kg/m3, for the modulus")
      .choice("--wave", arguments->wave, {"s", "p"}, "From bender or from extender elements")
      .flag("--series", request.series, "The files are stages of one test, in order: follow one swing through them")
      .option("--stress-kpa", request.stresses, "Mean effective stress of each record, with commas")
      .flag("--stack", request.stack, "The files are repeats: average them")
      .flag("--separate", request.separate, "Read the rows of a sheet one by one, not as series")
      .option("--delay-us", conditions.delay, "System delay")
      .option("--tip-to-tip", arguments->tip_to_tip,
              "A record with the tips in contact, for the delay and the polarity")
      .choice("--polarity", arguments->polarity, {"auto", "normal", "reversed"},
              "Whether the S wave starts with the pulse's sign")
      .option("--transmitter", conditions.transmitter, "Its channel, by name or place (default: recognised)")
      .option("--receiver", conditions.receiver, "Likewise")
      .option("--frequency-khz", request.frequency, "For files with the receiver alone: a sine cycle sent at time zero")
      .option("--sample-interval-us", request.sample_interval, "Overrides the files' own")
      .option("-o,--output", arguments->folder,
              "Folder for the tables, figures and report; manual readings there are kept")
      .option("--figure-format", arguments->figure_formats, "svg, png or pdf; may be repeated (default: png and svg)")
      .option("--threads", arguments->threads, "Default: one for each core");
  arguments->stiffness.declare(command);
  command.on_run([arguments] { return run(*arguments); });
}

}  // namespace stratawave::cli
