#include <algorithm>

#include "conversions.hpp"
#include "long_work.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/pipeline/run.hpp"
#include "stratawave/results/digest.hpp"
#include "stratawave/results/line_folder.hpp"
#include "stratawave/results/summary/ledger.hpp"
#include "stratawave/survey/line_data.hpp"
#include "stratawave/survey/survey_writer.hpp"

namespace stratawave::python {
namespace {

namespace fs = std::filesystem;

/// By the name of its command.
Stage stage_named(std::string_view name) {
  static const std::map<std::string, Stage, std::less<>> stages{
      {"pick", Stage::pick},     {"refraction", Stage::refraction}, {"dispersion", Stage::dispersion},
      {"invert", Stage::invert}, {"design", Stage::design},         {"report", Stage::report}};
  if (const auto found = stages.find(name); found != stages.end()) return found->second;
  throw InputError("", "stage", "there is none of this name",
                   "Give pick, refraction, dispersion, invert, design or report");
}

/// (name, error, whether that is the input's) for each line.
nb::list run_lines(const fs::path& file, const fs::path& output, const nb::kwargs& given) {
  RunOptions options{.output = output,
                     .lines = nb::cast<std::vector<std::string>>(given["lines"]),
                     .force = nb::cast<bool>(given["force"])};
  if (!given["stage"].is_none()) options.stage = stage_named(nb::cast<std::string>(given["stage"]));
  const auto seed = static_cast<std::uint32_t>(nb::cast<std::int64_t>(given["seed"]));
  const auto threads = nb::cast<int>(given["threads"]);
  require(threads >= 0, "the number of threads must be 1 or more, or 0 for one a core");
  std::vector<LineOutcome> outcomes;
  run_telling(
      [&](const auto& tell) {
        Survey survey = read_survey(file);
        survey.inversion.seed = seed;
        options.progress = tell;
        with_threads(threads, [&] { outcomes = run_survey(survey, options); });
      },
      given["progress"]);
  nb::list all;
  for (const LineOutcome& outcome : outcomes)
    all.append(nb::make_tuple(outcome.name, text_of(outcome.error), outcome.bad_input));
  return all;
}

nb::object triple_of(const std::optional<Estimate>& estimate) {
  if (!estimate) return nb::none();
  const std::optional<Interval>& interval = estimate->interval;
  return nb::make_tuple(estimate->value, interval ? std::optional(interval->p05) : std::nullopt,
                        interval ? std::optional(interval->p95) : std::nullopt);
}

nb::dict station_fields(const StationResults& station) {
  Diagnostics reasons;
  for (const VerdictReason& reason : station.judgement.value_or(Judgement()).reasons)
    reasons.warn(reason.code, reason.message);
  nb::dict fields;
  fields["station_m"] = station.station;
  fields["verdict"] = station.judgement ? std::optional(verdict_name(station)) : std::nullopt;
  fields["reasons"] = notes_of(reasons);
  fields["resolved_depth_m"] = station.resolved_depth;
  fields["water_table_m"] = triple_of(station.water_table);
  fields["vs30_m_s"] = triple_of(station.vs30);
  fields["vs30_extrapolated"] = station.vs30_extrapolated;
  return fields;
}

/// A stage that is out of date gives no table.
nb::dict tables_of(const LineResults& line) {
  namespace files = result_files;
  const LineFolder folder(line.folder);
  nb::dict tables;
  for (const auto& [name, file, stage] : {std::tuple("picks", files::picks, Stage::pick),
                                          {"dispersion", files::dispersion, Stage::dispersion},
                                          {"profile", files::profile, Stage::invert},
                                          {"layers", files::layers, Stage::invert},
                                          {"design", files::design, Stage::design},
                                          {"fe_layers", files::fe_layers, Stage::design}}) {
    tables[name] = line.stages.contains(stage) && folder.has(file) ? columns_of(folder.table(file)) : nb::dict();
  }
  return tables;
}

nb::list lines_in(const fs::path& folder) {
  nb::list all;
  for (const LineResults& line : run_long([&] { return read_results(folder); })) {
    nb::list stations;
    for (const StationResults& station : line.stations) stations.append(station_fields(station));
    nb::dict fields;
    fields["name"] = text_of(line.layout.line);
    fields["tables"] = tables_of(line);
    fields["stations"] = stations;
    fields["notes"] = notes_of(line.diagnostics);
    fields["summary"] = text_of(format_json(StageLedger(LineFolder(line.folder)).summary()));
    all.append(fields);
  }
  return all;
}

nb::tuple gathers_with_notes(const std::function<LineData()>& load) {
  const LineData data = run_long(load);
  return nb::make_tuple(fields_of(data.gathers), notes_of(data.diagnostics));
}

nb::tuple gathers_of_line(const fs::path& file, const std::vector<std::string>& names) {
  return gathers_with_notes([&] {
    const Survey survey = read_survey(file);
    const std::vector<const SurveyLine*> lines = find_lines(survey, names);
    if (lines.size() != 1) throw InputError(file.string(), "", "the survey has several lines", "Name one with `line`");
    return load_line(survey, *lines.front());
  });
}

nb::tuple gathers_in_files(const std::vector<fs::path>& files, const nb::kwargs& given) {
  const auto distances = [&](const char* name) {
    return given[name].is_none() ? std::nullopt : std::optional(Distances{numbers_from(given[name], name)});
  };
  ShotSet set{.place = "read_records",
              .files = files,
              .component = component_named(nb::cast<std::string>(given["component"])),
              .sources = distances("source_m"),
              .receivers = distances("receivers_m"),
              .sample_interval = nb::cast<std::optional<double>>(given["sample_interval_s"]),
              .first_sample = nb::cast<std::optional<double>>(given["first_sample_s"])};
  require(!files.empty(), "no file is given");
  for (const std::optional<Distances>& places : {set.sources, set.receivers}) {
    require(!places || (!places->listed.empty() &&
                        std::ranges::all_of(places->listed, [](double x) { return std::isfinite(x); })),
            "source_m and receivers_m must be distances in metres");
  }
  return gathers_with_notes([&] { return load_line({}, {.shots = {set}}); });
}

fs::path survey_of(nb::handle objects, const fs::path& folder, const std::string& line_keys, bool replace) {
  const std::vector<Gather> gathers = gathers_from(objects);
  const std::string name = (fs::weakly_canonical(folder) / "").parent_path().filename();
  return run_long([&] { return write_survey(gathers, folder, name, line_keys, replace); });
}

}  // namespace

void bind_surveys(nb::module_& module) {
  module.def("run", run_lines)
      .def("read_results", lines_in)
      .def("read_line", gathers_of_line)
      .def("read_records", gathers_in_files)
      .def("write_survey", survey_of);
}

}  // namespace stratawave::python
