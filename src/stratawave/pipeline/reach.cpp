#include "stratawave/pipeline/reach.hpp"

#include <fmt/format.h>

#include <cmath>

#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/inversion/resolution.hpp"
#include "stratawave/pipeline/detail/chosen_gathers.hpp"
#include "stratawave/pipeline/detail/stage.hpp"
#include "stratawave/pipeline/picking.hpp"

namespace stratawave {
namespace {

/// The depth from which the column's V_PH is wrong, for longer than a boundary that is a little misplaced explains.
std::optional<double> first_wrong_depth(const StationColumn& column, const LayeredModel& ground) {
  constexpr double wrong_ratio = 1.25;
  constexpr double misplaced_share = 0.25;
  constexpr double least_misplaced = 0.5;  // m
  constexpr int steps = 400;
  DepthColumn truth;
  double top = 0.0;
  for (const ElasticLayer& layer : ground) {
    truth.push_back({top, std::sqrt(layer.stiffness.c11 / layer.density)});
    top += layer.thickness;
  }
  double right = 0.0;
  for (int i = 1; i <= steps && !truth.empty() && !column.velocity.empty(); ++i) {
    const double depth = column.resolved_depth * i / steps;
    if (std::abs(std::log(value_at(column.velocity, depth) / value_at(truth, depth))) < std::log(wrong_ratio))
      right = depth;
    if (depth - right > std::max(least_misplaced, misplaced_share * right)) return right;
  }
  return std::nullopt;
}

VelocityReach reach_of_first_breaks(const LineData& data, const SpreadWindow& window, const LayeredModel& ground,
                                    Diagnostics& diagnostics) {
  const FirstBreakResult found = pick_component({}, data, Component::vertical);
  const Refraction refraction = interpret_refraction(found.picks, {});
  diagnostics.append({.warnings = found.diagnostics.warnings});
  diagnostics.append({.warnings = refraction.diagnostics.warnings});
  if (refraction.empty()) return {"vph"};
  const StationColumn column = column_between(refraction, window.first_receiver, window.last_receiver);
  const std::optional<double> wrong = first_wrong_depth(column, ground);
  if (!wrong) return {"vph", 0.0, column.resolved_depth};
  diagnostics.warn("misleading_first_breaks",
                   fmt::format("The first breaks seem to give V_PH to {:.1f} m, but from {:.1f} m it is not the "
                               "model's. A layer that is thin, or slower than the one above, gives no first break.",
                               column.resolved_depth, *wrong));
  return *wrong > 0.0 ? VelocityReach{"vph", 0.0, wrong} : VelocityReach{"vph"};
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

SpreadReach reach_of(const LineData& data, const LayeredModel& ground) {
  const std::vector<SpreadWindow> windows = plan_windows(data.gathers);
  require(!windows.empty(), "there are no records");
  const SpreadWindow& middle = windows[windows.size() / 2];
  SpreadReach reach;
  for (const Component component : {Component::vertical, Component::transverse}) {
    if (std::ranges::count(data.gathers, component, &Gather::component) == 0) continue;
    if (component == Component::vertical)
      reach.velocities.push_back(reach_of_first_breaks(data, middle, ground, reach.diagnostics));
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
