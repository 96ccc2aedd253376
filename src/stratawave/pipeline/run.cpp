#include "stratawave/pipeline/run.hpp"

#include <algorithm>
#include <array>

#include "stratawave/core/wording.hpp"
#include "stratawave/document/document.hpp"
#include "stratawave/pipeline/detail/stage_runner.hpp"
#include "stratawave/report/site_report.hpp"
#include "stratawave/results/archives/format_version.hpp"
#include "stratawave/results/folder_lock.hpp"
#include "stratawave/results/site_files.hpp"
#include "stratawave/results/summary/ledger.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;

LineOutcome run_line(const Survey& survey, const SurveyLine& line, const RunOptions& options) {
  LineOutcome outcome{line.name, options.output / line.folder};
  try {
    detail::LineJob job(survey, line, outcome.folder);
    detail::run_stages(job, options);
  } catch (const InputError& error) {
    outcome.error = error.what();
    outcome.bad_input = true;
  } catch (const std::exception& error) {
    outcome.error = "line " + line.name + ": " + error.what();
  }
  return outcome;
}

/// Lines that were processed earlier stay on the map, unless that was on another grid.
bool belongs_on_map(const fs::path& folder, const Survey& survey) {
  try {
    const LineFolder line(folder);
    return line.layout().crs.name == survey.crs.name && !StageLedger(line).summary().empty();
  } catch (const InputError&) {
    return false;
  }
}

/// What the folders cannot tell the reader of the report: that a line is absent, or that its latest run failed.
std::vector<std::string> report_warnings(const Survey& survey, const std::vector<LineOutcome>& outcomes,
                                         const std::vector<fs::path>& folders) {
  std::vector<std::string> absent;
  std::vector<std::string> failed;
  for (const SurveyLine& line : survey.lines) {
    const auto outcome = std::ranges::find(outcomes, line.name, &LineOutcome::name);
    if (std::ranges::count(folders, fs::path(line.folder), &fs::path::filename) == 0) {
      absent.push_back(shown_name(line.name));
    } else if (outcome != outcomes.end() && !outcome->error.empty()) {
      failed.push_back(shown_name(line.name));
    }
  }
  std::vector<std::string> warnings;
  if (!absent.empty())
    warnings.push_back("these lines have no results and are left out: " + list_in_words(absent, 100) + ".");
  if (!failed.empty()) {
    warnings.push_back(
        "the latest run failed on these lines, so what is shown of them may come from earlier data or settings: " +
        list_in_words(failed, 100) + ".");
  }
  return warnings;
}

}  // namespace

std::vector<LineOutcome> run_survey(const Survey& survey, const RunOptions& options) {
  if (options.output.empty()) throw InputError("", "-o", "the folder of results has no name", "Name one");
  refuse_newer_site(options.output);
  std::vector<LineOutcome> outcomes;
  // A line that fails may have got far enough to put its later stages out of date.
  bool any_changed = false;
  for (const SurveyLine* line : find_lines(survey, options.lines)) {
    const std::array folder{options.output / line->folder};
    const std::string before = checksum_of_results(folder);
    outcomes.push_back(run_line(survey, *line, options));
    any_changed = any_changed || checksum_of_results(folder) != before;
  }
  const bool any_finished = std::ranges::any_of(outcomes, [](auto& outcome) { return outcome.error.empty(); });
  if (!any_finished && !fs::exists(options.output / result_files::geopackage)) return outcomes;

  const auto tell = [&](const char* words) {
    if (options.progress) options.progress(words);
  };
  const FolderLock lock(options.output, [&] { tell("waiting for another run that is writing the site's files"); });
  std::vector<fs::path> folders;
  for (const SurveyLine& line : survey.lines) {
    if (belongs_on_map(options.output / line.folder, survey)) folders.push_back(options.output / line.folder);
  }
  const bool whole_job = !options.stage && !options.last && outcomes.size() == survey.lines.size();
  const bool with_report = any_finished && (whole_job || options.stage == Stage::report);
  if (withdraw_stale_report(options.output, folders) && !with_report) {
    tell("the report no longer matches the results and was removed; `report` writes it again");
  }
  if (!any_finished && !any_changed) return outcomes;
  tell("writing the site's files");
  write_site_files(options.output, folders);
  if (with_report) {
    tell("writing the report");
    if (!write_site_report(options.output, folders, {report_warnings(survey, outcomes, folders), options.force})) {
      tell("  the report is up to date");
    }
  }
  return outcomes;
}

}  // namespace stratawave
