#include "stratawave/core/wording.hpp"
#include "stratawave/pipeline/detail/stage.hpp"
#include "stratawave/report/shot_views.hpp"

namespace stratawave::detail {

// The report is made from the lines' folders alone, so what it needs of the survey file and the records is saved here.
StageOutput run_report_stage(LineJob& job, StageNotes notes) {
  const ShotViews views = shot_views_of(job.data().gathers, job.folder.first_breaks(job.folder.layout()));
  notes.outcome = counted(views.first_breaks.size() + views.whole.size(), "view") + " of the gathers";
  return report_output(views, job.survey.project);
}

}  // namespace stratawave::detail
