#include "stratawave/pipeline/detail/stage_runner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/results/folder_lock.hpp"
#include "stratawave/results/summary/ledger.hpp"

namespace stratawave::detail {
namespace {

struct StageWork {
  Stage stage;
  const char* activity;  ///< For the progress report.
  StageOutput (*run)(LineJob&, StageNotes);
};

constexpr std::array<StageWork, all_stages.size()> stage_work{{
    {Stage::records, "reading the records", run_records_stage},
    {Stage::pick, "picking first breaks", run_pick_stage},
    {Stage::refraction, "fitting travel times", run_refraction_stage},
    {Stage::dispersion, "measuring dispersion", run_dispersion_stage},
    {Stage::invert, "inverting", run_invert_stage},
    {Stage::design, "finding design values", run_design_stage},
    {Stage::report, "saving gathers for the report", run_report_stage},
}};

bool is_wanted(Stage stage, const RunOptions& options, const StageLedger& ledger) {
  // Design values go straight into other programs, so they never outlive the profile that they were made from.
  if (stage == Stage::design && !ledger.part(stage).empty() && is_wanted(Stage::invert, options, ledger)) return true;
  if (options.last && stage > *options.last) return false;
  return !options.stage || options.stage == stage || std::ranges::count(needs_of(*options.stage), stage) > 0;
}

}  // namespace

void run_stages(LineJob& job, RunOptions options) {
  // The report follows all stages, and none of them is redone for its sake.
  const bool for_report = options.stage == Stage::report;
  if (for_report) options.stage.reset();
  const auto tell = [&](const std::string& words) {
    if (options.progress) options.progress(fmt::format("{}: {}", job.line.name, words));
  };
  // Bad records should not leave an empty folder of results behind.
  if (job.line.fault || !std::filesystem::exists(job.folder.path())) static_cast<void>(job.data());
  const FolderLock lock(job.folder.path(), [&] { tell("waiting for another run that is writing this line"); });
  remove_unfinished_files(job.folder.path(), 1);
  StageLedger ledger(job.folder, {{job.survey, job.line, [&]() -> auto& { return job.inputs(); }, for_report}});
  ledger.adopt_edits();
  for (const StageWork& work : stage_work) {
    if (!is_wanted(work.stage, options, ledger)) continue;
    if (!options.force && options.stage != work.stage && ledger.up_to_date().contains(work.stage)) {
      tell(fmt::format("{} is up to date", name_of(work.stage)));
      continue;
    }
    tell(fmt::format("{} ...", work.activity));
    std::string outcome;
    ledger.redo(work.stage, [&](Diagnostics& diagnostics) { return work.run(job, {diagnostics, outcome}); });
    tell("  " + outcome);
  }
  ledger.save();
}

}  // namespace stratawave::detail
