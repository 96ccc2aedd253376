#include <fmt/format.h>

#include <algorithm>

#include "stratawave/core/parallel.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/pipeline/detail/chosen_gathers.hpp"
#include "stratawave/pipeline/detail/stage.hpp"
#include "stratawave/pipeline/picking.hpp"
#include "stratawave/results/tables/dispersion_table.hpp"

namespace stratawave::detail {
namespace {

void measure(Component component, LineJob& job, std::vector<StationImages>& stations, Diagnostics& diagnostics) {
  const LineData& data = job.data();
  const Wave wave = wave_on(component);
  const ChosenGathers chosen(data.gathers, [&](std::size_t i) {
    return data.gathers[i].component == component && data.stacks[i].surface_waves;
  });
  const std::span<const Gather> gathers = chosen.span();
  if (gathers.empty() && !job.line.curves.contains(wave)) {
    diagnostics.warn(fmt::format("no_{}_data", name_of(wave)),
                     wave == Wave::love
                         ? "The line has no transverse records, so there is no Love curve and V_SH is not measured."
                         : "The line has no vertical records, so there is no Rayleigh curve and V_SV is not measured.");
  }
  if (gathers.empty()) return;
  parallel_for(stations.size(), [&](std::size_t i) {
    DispersionResult result = measure_dispersion(gathers, stations[i].window, job.survey.dispersion);
    // The image is still worth having under a curve of the user's.
    if (job.line.curves.contains(wave)) result = {.image = std::move(result.image)};
    std::erase_if(result.picks, [](const DispersionPick& pick) { return !is_possible(pick); });
    stations[i].waves[wave] = std::move(result);
  });
}

}  // namespace

StageOutput run_dispersion_stage(LineJob& job, StageNotes notes) {
  std::vector<StationImages> stations;
  // A line with only picks still gets stations, for its columns of V_PH.
  for (const SpreadWindow& window : windows_for(job.survey, job.data(), job.folder.layout().shots))
    stations.push_back({window});
  try {
    for (const Component component : {Component::vertical, Component::transverse}) {
      measure(component, job, stations, notes.diagnostics);
    }
  } catch (const std::invalid_argument& fault) {
    throw InputError(job.survey.file.string(), "[dispersion]", fault.what(), "Change the limits to suit these records");
  }

  std::vector<DispersionPick> picks;
  StationFindings findings;
  for (const StationImages& station : stations) {
    Diagnostics& found = findings.emplace_back(station.window.station, Diagnostics()).second;
    for (const auto& [wave, result] : station.waves) {
      picks.insert(picks.end(), result.picks.begin(), result.picks.end());
      add_wave_findings(wave, result.diagnostics, found);
    }
  }
  notes.diagnostics.append(join_station_findings(findings));
  picks.insert(picks.end(), job.data().imported_curves.begin(), job.data().imported_curves.end());
  const auto love = std::count_if(picks.begin(), picks.end(), [](auto& pick) { return pick.wave == Wave::love; });
  notes.outcome = fmt::format("{} Rayleigh and {} Love picks at {}", std::ssize(picks) - love, love,
                              counted(std::max<std::size_t>(stations.size(), 1), "station"));
  return dispersion_output(stations, picks, job.folder);
}

}  // namespace stratawave::detail
