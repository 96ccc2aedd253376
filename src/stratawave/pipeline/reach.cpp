#include "stratawave/pipeline/reach.hpp"

#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/inversion/resolution.hpp"
#include "stratawave/pipeline/detail/chosen_gathers.hpp"
#include "stratawave/pipeline/detail/stage.hpp"
#include "stratawave/pipeline/picking.hpp"

namespace stratawave {
namespace {

VelocityReach reach_of_first_breaks(const LineData& data, const SpreadWindow& window, Diagnostics& diagnostics) {
  const FirstBreakResult found = pick_component({}, data, Component::vertical);
  const Refraction refraction = interpret_refraction(found.picks, {});
  diagnostics.append({.warnings = found.diagnostics.warnings});
  diagnostics.append({.warnings = refraction.diagnostics.warnings});
  if (refraction.empty()) return {"vph"};
  return {"vph", 0.0, column_between(refraction, window.first_receiver, window.last_receiver).resolved_depth};
}

VelocityReach reach_of_curve(Component component, const LineData& data, const SpreadWindow& window,
                             Diagnostics& diagnostics) {
  const detail::ChosenGathers chosen(data.gathers,
                                     [&](std::size_t i) { return data.gathers[i].component == component; });
  const DispersionResult result = measure_dispersion(chosen.span(), window);
  detail::add_wave_findings(wave_on(component), {.warnings = result.diagnostics.warnings}, diagnostics);
  const std::string velocity = component == Component::vertical ? "vsv" : "vsh";
  if (result.picks.size() < fewest_picks) return {velocity};
  const WaveFit fit = resolution_of(result.picks);
  return {velocity, fit.shallowest, fit.deepest};
}

}  // namespace

SpreadReach reach_of(const LineData& data) {
  const std::vector<SpreadWindow> windows = plan_windows(data.gathers);
  require(!windows.empty(), "there are no records");
  const SpreadWindow& middle = windows[windows.size() / 2];
  SpreadReach reach;
  for (const Component component : {Component::vertical, Component::transverse}) {
    if (std::ranges::count(data.gathers, component, &Gather::component) == 0) continue;
    if (component == Component::vertical)
      reach.velocities.push_back(reach_of_first_breaks(data, middle, reach.diagnostics));
    reach.velocities.push_back(reach_of_curve(component, data, middle, reach.diagnostics));
  }
  return reach;
}

std::string format_reach_table(const SpreadReach& reach) {
  CsvWriter csv({"velocity", "shallowest_m", "deepest_m"});
  for (const auto& [velocity, shallowest, deepest] : reach.velocities)
    csv.text(velocity).decimals(shallowest, 1).decimals(deepest, 1).end_row();
  return csv.str();
}

}  // namespace stratawave
