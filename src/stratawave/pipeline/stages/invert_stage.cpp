#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/parallel.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/inversion/reduced_times.hpp"
#include "stratawave/pipeline/detail/stage.hpp"

namespace stratawave::detail {
namespace {

/// The windows of the dispersion stage, and a station of its own for any curve that lies in none of them.
std::vector<InvertedStation> gather_stations(const LineJob& job) {
  const std::vector<StationImages> images = job.folder.images();
  std::map<double, InvertedStation> by_place;
  for (const auto& [window, waves] : images) {
    InvertedStation& station = by_place[window.station] = {window};
    for (const auto& [wave, result] : waves) {
      for (const ShotSpread& spread : result.spreads) station.data.spreads[wave].push_back(spread.offsets);
    }
  }
  for (const DispersionPick& pick : job.folder.curves(images)) {
    by_place.try_emplace(pick.station, InvertedStation{{pick.station, pick.station, pick.station}})
        .first->second.data.picks.push_back(pick);
  }
  const SavedRefraction refraction = job.folder.refraction()[Component::vertical];
  std::vector<InvertedStation> stations;
  for (auto& [place, station] : by_place) {
    const auto& [middle, from, to] = station.window;
    station.data.water_table = job.line.water_table;
    station.data.density = job.line.density;
    station.data.layer_depths = job.line.layer_depths;
    const LayeredRefraction& layered = refraction.model.layered;
    if (!layered.empty() && to >= layered.first_distance && from <= layered.last_distance) {
      station.data.refraction = column_between(refraction.model, from, to);
      station.data.first_breaks =
          reduce_first_breaks(refraction.picks, refraction.model.predicted, station.data.refraction.velocity, from, to);
    }
    stations.push_back(std::move(station));
  }
  return stations;
}

/// Neighbouring stations share most of their data and so check each other; each gets less time on a long line.
InversionOptions options_for(std::size_t station_count, InversionOptions options) {
  constexpr double least_share = 0.4;
  constexpr double least_effort = 0.01;
  const double share = std::clamp(std::sqrt(2.0 / static_cast<double>(station_count)), least_share, 1.0);
  options.effort = std::max(least_effort, share * options.effort);
  return options;
}

}  // namespace

StageOutput run_invert_stage(LineJob& job, StageNotes notes) {
  std::vector<InvertedStation> stations = gather_stations(job);
  parallel_for(stations.size(), [&](std::size_t i) {
    InvertedStation& station = stations[i];
    station.inversion = invert_station(station.data, options_for(stations.size(), job.survey.inversion));
    station.profile = build_profile(station.data, station.inversion, job.survey.stiffness);
  });

  StationFindings findings;
  for (const InvertedStation& station : stations)
    findings.emplace_back(station.window.station, station.profile.diagnostics);
  notes.diagnostics = join_station_findings(findings);
  notes.outcome =
      counted(std::ranges::count_if(stations, [](auto& at) { return !at.profile.rows.empty(); }), "profile");
  return inversion_output(stations, job.survey.inversion, job.folder.layout());
}

}  // namespace stratawave::detail
