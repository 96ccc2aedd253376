#include <fmt/format.h>

#include <algorithm>

#include "stratawave/pipeline/detail/stage.hpp"
#include "stratawave/pipeline/picking.hpp"

namespace stratawave::detail {

StageOutput run_pick_stage(LineJob& job, StageNotes notes) {
  const LineData& data = job.data();
  std::vector<FirstBreak> picks;
  std::map<Component, std::size_t> pickable;
  for (const Component component : {Component::vertical, Component::transverse}) {
    std::ranges::copy_if(data.imported_picks, std::back_inserter(picks),
                         [&](const FirstBreak& pick) { return pick.component == component; });
    if (!picks.empty() && picks.back().component == component) continue;
    for (const Gather& gather : data.gathers) {
      if (is_pickable(gather, component)) pickable[component] += gather.traces.size();
    }
    const FirstBreakResult result = pick_component(job.survey, data, component);
    notes.diagnostics.append(result.diagnostics);
    picks.insert(picks.end(), result.picks.begin(), result.picks.end());
  }
  const auto shear = std::ranges::count(picks, Component::transverse, &FirstBreak::component);
  notes.outcome = fmt::format("{} P and {} S picks", std::ssize(picks) - shear, shear);
  return pick_output(picks, pickable, job.folder);
}

}  // namespace stratawave::detail
