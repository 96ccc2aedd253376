#include <algorithm>

#include "stratawave/core/wording.hpp"
#include "stratawave/pipeline/detail/stage.hpp"
#include "stratawave/results/summary/ledger.hpp"
#include "stratawave/results/summary/station_summary.hpp"

namespace stratawave::detail {

StageOutput run_design_stage(LineJob& job, StageNotes notes) {
  const std::vector<StationResults> stations = stations_from(StageLedger(job.folder).part(Stage::invert));
  const LineLayout layout = job.folder.layout();
  std::vector<StationDesign> designs;
  StationFindings findings;
  const std::vector<StationRows> layered = job.folder.layers();
  std::size_t layers = 0;
  for (const auto& [station, rows] : job.folder.rows()) {
    Groundwater water{job.line.water_table};
    for (const StationResults& found : stations) {
      if (water.water_table || !is_same_station(found.station, station)) continue;
      water = {found.water_table ? std::optional(found.water_table->value) : std::nullopt, found.dry_depth};
    }
    const auto own = std::ranges::find(layered, station, &StationRows::station);
    const DesignProfile design = design_layered_profile(
        rows, own == layered.end() ? std::vector<ProfileRow>() : own->rows, water, job.line.soils, job.survey.design);
    // Without moduli there is nothing that a description of the soil could add.
    findings.emplace_back(station, design.layers.empty() ? Diagnostics() : design.diagnostics);
    layers += design.layers.size();
    designs.push_back({station, layout.path.elevation_at(station), design});
  }
  notes.diagnostics = join_station_findings(findings);
  notes.outcome = counted(layers, "layer") + " for finite elements";
  return design_output(designs, job.survey.design, job.line.soils.size());
}

}  // namespace stratawave::detail
