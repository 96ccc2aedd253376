#include <fmt/format.h>

#include <algorithm>

#include "stratawave/core/parallel.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/passive/joined_curves.hpp"
#include "stratawave/pipeline/detail/chosen_gathers.hpp"
#include "stratawave/pipeline/detail/stage.hpp"
#include "stratawave/pipeline/picking.hpp"
#include "stratawave/results/tables/dispersion_table.hpp"

namespace stratawave::detail {
namespace {

/// One for each three-component sensor, also where it gives no curve. A sensor that gives different curves in several
/// arrays is named with each.
std::vector<HvCurve> ratios_of(const std::vector<NoiseArray>& arrays) {
  std::vector<std::pair<const NoiseArray*, const NoiseSensor*>> sensors;
  for (const NoiseArray& array : arrays) {
    for (const std::vector<NoiseSensor>* group : {&array.sensors, &array.lone_sensors}) {
      for (const NoiseSensor& sensor : *group) {
        if (sensor.has_three_components()) sensors.emplace_back(&array, &sensor);
      }
    }
  }
  std::vector<HvCurve> all(sensors.size());
  parallel_for(all.size(), [&](std::size_t i) { all[i] = measure_hv(*sensors[i].second); });
  std::vector<HvCurve> ratios;
  for (std::size_t i = 0; i < all.size(); ++i) {
    const auto is_same = [&](const HvCurve& one) { return one.sensor == all[i].sensor && one.ratios == all[i].ratios; };
    if (std::ranges::any_of(std::span(all).first(i), is_same)) continue;
    HvCurve& curve = ratios.emplace_back(all[i]);
    if (std::ranges::count(all, curve.sensor, &HvCurve::sensor) > std::ranges::count_if(all, is_same))
      curve.sensor += " of " + sensors[i].first->name;
  }
  return ratios;
}

LineNoise measure_noise(const LineData& data, Diagnostics& diagnostics) {
  LineNoise noise{.ratios = ratios_of(data.arrays)};
  for (const NoiseArray& array : data.arrays)
    diagnostics.append(noise.arrays.emplace_back(measure_noise_curves(array)).diagnostics, "Noise of " + array.name);
  constexpr std::size_t most_named_sensors = 12;
  NamedFindings of_sensors;
  for (const HvCurve& curve : noise.ratios) of_sensors.emplace_back(curve.sensor, curve.diagnostics);
  diagnostics.append(join_findings(of_sensors, "Each sensor", most_named_sensors));
  std::erase_if(noise.ratios, [](const HvCurve& curve) { return curve.windows == 0; });
  noise.picks = join_noise_curves(noise.arrays, diagnostics);
  if (!noise.picks.empty() && !data.gathers.empty()) {
    diagnostics.assume("noise_for_all_stations",
                       "The curves from noise serve every station, so the deep ground is taken as the same "
                       "under the array and all along the line.");
  }
  return noise;
}

void measure(Component component, LineJob& job, const LineNoise& noise, std::vector<StationImages>& stations,
             Diagnostics& diagnostics) {
  const LineData& data = job.data();
  const Wave wave = wave_on(component);
  const ChosenGathers chosen(data.gathers, [&](std::size_t i) {
    return data.gathers[i].component == component && data.stacks[i].surface_waves;
  });
  const std::span<const Gather> gathers = chosen.span();
  if (gathers.empty() && !job.line.curves.contains(wave) &&
      std::ranges::count(noise.picks, wave, &DispersionPick::wave) == 0) {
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

/// That of an imported curve, so that the two are inverted together; or else the middle of the line.
double place_without_geophones(const LineData& data) {
  if (!data.imported_curves.empty()) return data.imported_curves.front().station;
  const std::vector<PathPoint>& points = data.path.points;
  return points.empty() ? 0.0 : 0.5 * (points.front().distance + points.back().distance);
}

}  // namespace

StageOutput run_dispersion_stage(LineJob& job, StageNotes notes) {
  std::vector<StationImages> stations;
  // A line with only picks still gets stations, for its columns of V_PH.
  for (const SpreadWindow& window : windows_for(job.survey, job.data(), job.folder.layout().shots))
    stations.push_back({window});
  const LineNoise noise = measure_noise(job.data(), notes.diagnostics);
  if (stations.empty() && !noise.arrays.empty()) {
    const double place = place_without_geophones(job.data());
    stations.push_back({{place, place, place}});
  }
  try {
    for (const Component component : {Component::vertical, Component::transverse}) {
      measure(component, job, noise, stations, notes.diagnostics);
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
    std::ranges::copy(noise.picks_at(station.window.station), std::back_inserter(picks));
  }
  notes.diagnostics.append(join_station_findings(findings));
  picks.insert(picks.end(), job.data().imported_curves.begin(), job.data().imported_curves.end());
  const auto love = std::count_if(picks.begin(), picks.end(), [](auto& pick) { return pick.wave == Wave::love; });
  notes.outcome = fmt::format("{} Rayleigh and {} Love picks at {}", std::ssize(picks) - love, love,
                              counted(std::max<std::size_t>(stations.size(), 1), "station"));
  return dispersion_output(stations, noise, picks, job.folder);
}

}  // namespace stratawave::detail
