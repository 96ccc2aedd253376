
#include "commands.hpp"
#include "console.hpp"
#include "stratawave/core/error.hpp"
#include "survey_arguments.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "stratawave/core/wording.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/passive/array.hpp"
#include "stratawave/pipeline/picking.hpp"
#include "stratawave/results/archives/records_archive.hpp"

namespace stratawave::cli {
namespace {

std::string place_of(const Survey& survey, const LineData& data) {
  const std::vector<double> receivers = receivers_of(data);
  if (receivers.size() < 2) return {};
  std::vector<double> steps;
  for (std::size_t i = 1; i < receivers.size(); ++i) steps.push_back(receivers[i] - receivers[i - 1]);
  std::string text =
      fmt::format("  {} from {:g} to {:g} m, usually {:.3g} m apart\n", counted(receivers.size(), "geophone position"),
                  receivers.front(), receivers.back(), median(steps));
  if (!data.path.points.empty()) {
    const MapPoint start = *data.path.place_at(receivers.front());
    const MapPoint end = *data.path.place_at(receivers.back());
    text += fmt::format("  From ({:.2f}, {:.2f}) to ({:.2f}, {:.2f}) on {}\n", start.x, start.y, end.x, end.y,
                        survey.crs.is_local() ? "a local grid" : survey.crs.name);
  }
  if (const auto& elevations = data.path.surface.elevations; !elevations.empty()) {
    const auto [lowest, highest] = std::minmax_element(elevations.begin(), elevations.end());
    text += fmt::format("  Ground from {:.1f} to {:.1f} m in elevation\n", *lowest, *highest);
  }
  return text;
}

std::string gather_table(const LineData& data) {
  if (data.gathers.empty()) return {};
  constexpr auto layout = "  {:<10} {:>9} {:>17} {:>5} {:>9} {:>16}  {}\n";
  std::string text =
      fmt::format(layout, "component", "source m", "geophones m", "live", "step ms", "record ms", "blows");
  for (std::size_t i = 0; i < data.gathers.size(); ++i) {
    const Gather& gather = data.gathers[i];
    const auto traces = traces_by_receiver(gather);
    text += fmt::format(layout, name_of(gather.component), fmt::format("{:g}", gather.source),
                        fmt::format("{:g} to {:g}", traces.front()->receiver, traces.back()->receiver), traces.size(),
                        fmt::format("{:g}", 1e3 * gather.sample_interval),
                        fmt::format("{:.0f} to {:.0f}", 1e3 * gather.first_sample,
                                    1e3 * gather.time_of(static_cast<double>(gather.sample_count()))),
                        list_in_words(data.stacks[i].files, 3));
  }
  return text;
}

std::string arrays_and_logs(const LineData& data) {
  std::string text;
  for (const NoiseArray& array : data.arrays) {
    const ArrayLimits limits = limits_of(array.sensors);
    double duration = 0.0;
    for (const TimeSpan& span : shared_spans(array)) duration += span.length();
    text += fmt::format("  Noise of {}: {}{}, {:.3g} min together, for wavelengths of {:.3g} to {:.3g} m\n", array.name,
                        counted(array.sensors.size(), "sensor"), limits.straight ? " in a line" : "", duration / 60.0,
                        limits.shortest, limits.longest);
  }
  for (const VelocityLog& log : data.logs) {
    text += fmt::format("  Log {}: {} from {:g} to {:g} m, to {}\n", log.name, name_of(log.quantity),
                        log.intervals.front().top, log.intervals.back().bottom, log.fitted ? "fit" : "compare");
  }
  return text;
}

std::string prospects_of(const SurveyLine& line, const LineData& data) {
  bool has_vph = std::any_of(data.imported_picks.begin(), data.imported_picks.end(),
                             [](const FirstBreak& pick) { return pick.component == Component::vertical; });
  std::map<Wave, bool> has_curve;
  for (const auto& [wave, file] : line.curves) has_curve[wave] = true;
  for (std::size_t i = 0; i < data.gathers.size(); ++i) {
    has_vph = has_vph || (data.gathers[i].component == Component::vertical && data.gathers[i].has_time_zero);
    if (data.stacks[i].surface_waves) has_curve[wave_on(data.gathers[i].component)] = true;
  }
  for (const NoiseArray& array : data.arrays) {
    has_curve[Wave::rayleigh] = true;
    has_curve[Wave::love] |= can_give_love_waves(array.sensors);
  }
  std::vector<std::string> measured;
  std::vector<std::string> missing;
  (has_vph ? measured : missing).emplace_back("V_PH");
  (has_curve[Wave::rayleigh] ? measured : missing).emplace_back("V_SV");
  (has_curve[Wave::love] ? measured : missing).emplace_back("V_SH");
  std::string text = fmt::format("  The data can give {}", measured.empty() ? "no velocity" : list_in_words(measured));
  return text + (missing.empty() || measured.empty() ? ".\n" : ", but not " + list_in_words(missing) + ".\n");
}

struct LineCheck {
  std::string description;  ///< The geometry as it was understood, a row for each gather, and what a run will give.
  Diagnostics diagnostics;
};

/// Reads everything on a line and writes nothing. Throws InputError where a run would.
LineCheck check_line(const Survey& survey, const SurveyLine& line) {
  const LineData data = load_line(survey, line);
  static_cast<void>(windows_for(survey, data, layout_of(survey, line, data).shots));
  LineCheck check{fmt::format("Line {}\n{}{}", line.name, place_of(survey, data), gather_table(data)),
                  data.diagnostics};
  if (!data.imported_picks.empty())
    check.description += fmt::format("  {} imported\n", counted(data.imported_picks.size(), "first break"));
  if (!data.imported_curves.empty())
    check.description += fmt::format("  {} imported\n", counted(data.imported_curves.size(), "dispersion pick"));
  check.description += arrays_and_logs(data) + prospects_of(line, data);
  // Only picks show a trigger that is off by a few milliseconds.
  for (const Component component : {Component::vertical, Component::transverse}) {
    check.diagnostics.append(pick_component(survey, data, component).diagnostics);
  }
  return check;
}

int check(const Survey& survey, const std::vector<std::string>& names) {
  int status = exit_done;
  for (const SurveyLine* line : find_lines(survey, names)) {
    try {
      const LineCheck found = check_line(survey, *line);
      print_result(found.description);
      print_diagnostics(found.diagnostics, survey.lines.size() > 1 ? line->name : "");
      if (found.diagnostics.warnings.empty()) print_result("  No problem found.\n");
    } catch (const InputError& fault) {
      print_error(fault.what());
      status = exit_bad_input;
    }
  }
  return status;
}

}  // namespace

void add_check_command(const Command& program) {
  const auto arguments = std::make_shared<SurveyArguments>();
  const Command command =
      program.subcommand("check", "Read a survey and report its geometry and problems; write nothing");
  arguments->declare(command);
  command.on_run([arguments] {
    return arguments->with_survey([&](const Survey& survey) { return check(survey, arguments->lines); });
  });
}

}  // namespace stratawave::cli
