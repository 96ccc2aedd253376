#include "stratawave/review/detail/open_line.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/pipeline/picking.hpp"
#include "stratawave/results/archives/records_archive.hpp"
#include "stratawave/results/summary/ledger.hpp"
#include "stratawave/results/tables/first_break_table.hpp"

namespace stratawave::detail {
namespace {

FirstBreak unpicked(FirstBreak trace) {
  trace.time = std::nan("");
  return trace;
}

}  // namespace

OpenLine::OpenLine(std::shared_ptr<const Survey> survey, const SurveyLine& line, const std::filesystem::path& output)
    : folder(output / line.folder, LineFolder::Links::refuse),
      data(load_line(*survey, line)),
      layout(layout_of(*survey, line, data)),
      survey_(std::move(survey)) {}

std::vector<DispersionPick> OpenLine::automatic_curves(const std::vector<StationImages>& images) const {
  std::vector<DispersionPick> picks = data.imported_curves;
  for (const StationImages& station : images) {
    for (const auto& [wave, curve] : station.waves) picks.insert(picks.end(), curve.picks.begin(), curve.picks.end());
  }
  return picks;
}

void OpenLine::remember_automatic(const FirstBreak& trace, std::span<const FirstBreak> table) {
  const std::scoped_lock guard(mutex_);
  forget_if_picked_again();
  const auto row = find_on_same_trace(trace, table);
  if (find_on_same_trace(trace, automatic_) || (row && table[*row].origin == Origin::manual)) return;
  automatic_.push_back(row ? table[*row] : unpicked(trace));
}

std::vector<FirstBreak> OpenLine::automatic_picks(std::span<const FirstBreak> traces) {
  const std::scoped_lock guard(mutex_);
  forget_if_picked_again();
  std::vector<FirstBreak> picks;
  for (const FirstBreak& trace : traces) {
    if (!find_on_same_trace(trace, automatic_)) pick_again(trace.component);
    const auto found = find_on_same_trace(trace, automatic_);
    if (found && !std::isnan(automatic_[*found].time)) picks.push_back(automatic_[*found]);
  }
  return picks;
}

void OpenLine::forget_if_picked_again() {
  const std::string fingerprint = StageLedger(folder).fingerprint_of(Stage::pick);
  if (fingerprint != picking_fingerprint_) automatic_.clear();
  picking_fingerprint_ = fingerprint;
}

void OpenLine::pick_again(Component component) {
  std::vector<FirstBreak> picks = data.imported_picks;
  std::erase_if(picks, [&](const FirstBreak& pick) { return pick.component != component; });
  if (picks.empty()) {
    LineData live = data;
    leave_out_killed(folder.killed_channels(), live);
    picks = pick_component(*survey_, live, component).picks;
  }
  // The first on a trace counts, so these stand only where there is no pick.
  for (const Gather& shot : layout.shots) {
    if (shot.component != component) continue;
    for (const Trace& trace : shot.traces) picks.push_back(unpicked(first_break_on(shot, trace)));
  }
  automatic_.insert(automatic_.end(), picks.begin(), picks.end());
}

}  // namespace stratawave::detail
