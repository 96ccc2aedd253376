#include <fmt/format.h>

#include <set>

#include "stratawave/core/wording.hpp"
#include "stratawave/pipeline/detail/stage.hpp"

namespace stratawave::detail {
namespace {

void warn_of_orphans(const LineRefraction& refraction, const LineLayout& layout, Diagnostics& diagnostics) {
  std::set<std::string> files;
  for (const auto& [component, saved] : refraction) {
    for (const FirstBreak& pick : saved.picks) {
      if (pick.origin == Origin::manual && !pick.file.empty()) files.insert(pick.file);
    }
  }
  for (const Gather& shot : layout.shots) files.erase(shot.name);
  if (files.empty()) return;
  diagnostics.warn("picks_without_record",
                   fmt::format("Manual first breaks of {} are used at their stated places, although the survey has no "
                               "such gather. Remove those rows from picks.csv if the shot is meant to be left out.",
                               list_in_words({files.begin(), files.end()})));
}

}  // namespace

StageOutput run_refraction_stage(LineJob& job, StageNotes notes) {
  const LineLayout layout = job.folder.layout();
  const std::vector<KilledChannel> killed = job.folder.killed_channels();
  LineRefraction refraction;
  for (const FirstBreak& pick : job.folder.first_breaks(layout)) {
    // Manual and imported rows stay in the table when their trace is killed.
    if (!is_killed(killed, pick)) refraction[pick.component].picks.push_back(pick);
  }
  RefractionOptions options = job.survey.refraction;
  options.layered.water_table = job.line.water_table;
  notes.outcome = "no P picks";
  warn_of_orphans(refraction, layout, notes.diagnostics);
  for (auto& [component, saved] : refraction) {
    try {
      const GroundSurface& surface = layout.path.surface;
      saved.model =
          component == Component::transverse && refraction.contains(Component::vertical)
              ? interpret_shear_refraction(saved.picks, refraction.at(Component::vertical).model, surface, options)
              : interpret_refraction(saved.picks, surface, options);
    } catch (const std::invalid_argument& fault) {
      throw InputError(job.survey.file.string(), "[refraction]", fault.what(), "Change the setting to suit this line");
    }
    if (component == Component::transverse) {
      notes.diagnostics.append(saved.model.diagnostics, "S refraction");
      continue;
    }
    notes.diagnostics.append(saved.model.diagnostics);
    notes.outcome = saved.model.empty()
                        ? "the P picks allow no model"
                        : fmt::format("{}{}, misfit {:.2f} ms", counted(saved.model.layered.layers.size(), "layer"),
                                      saved.model.section.empty() ? "" : " and a section", 1e3 * saved.model.rms);
  }
  if (!refraction.contains(Component::vertical)) {
    notes.diagnostics.warn("no_first_breaks",
                           "The line has no P first breaks, so V_PH is not measured. Vertical records "
                           "with a true time zero, or a `picks` file, would give it.");
  }
  return refraction_output(refraction, layout);
}

}  // namespace stratawave::detail
