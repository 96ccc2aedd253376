#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/parallel.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/dispersion/surface_wave_records.hpp"
#include "stratawave/inversion/reduced_times.hpp"
#include "stratawave/pipeline/detail/chosen_gathers.hpp"
#include "stratawave/pipeline/detail/shared_shots.hpp"
#include "stratawave/pipeline/detail/stage.hpp"
#include "stratawave/results/summary/ledger.hpp"

namespace stratawave::detail {
namespace {

void add_first_breaks(const SavedRefraction& refraction, const SpreadWindow& window, StationColumn& column,
                      std::vector<ReducedTime>& times) {
  const auto& [middle, from, to] = window;
  const LayeredRefraction& layered = refraction.model.layered;
  if (layered.empty() || to < layered.first_distance || from > layered.last_distance) return;
  column = column_between(refraction.model, from, to);
  times = reduce_first_breaks(refraction.picks, refraction.model.predicted, column.velocity, from, to);
}

std::vector<Gather> records_in(const SpreadWindow& window, const LineData& data, const GatherMute& mute) {
  std::vector<Gather> records;
  for (const Component component : {Component::vertical, Component::transverse}) {
    const ChosenGathers chosen(data.gathers, [&](std::size_t i) {
      return data.gathers[i].component == component && data.stacks[i].surface_waves;
    });
    std::ranges::move(surface_wave_records(chosen.span(), window, mute), std::back_inserter(records));
  }
  return records;
}

/// The windows of the dispersion stage, and a station of its own for any curve that lies in none of them.
std::vector<InvertedStation> gather_stations(const LineJob& job) {
  const std::vector<StationImages> images = job.folder.images();
  std::map<double, InvertedStation> by_place;
  for (const auto& [window, waves] : images) {
    InvertedStation& station = by_place[window.station] = {window};
    for (const auto& [wave, result] : waves) {
      for (const ShotSpread& spread : result.spreads) station.data.spreads[wave].push_back(spread.offsets);
      add_wave_findings(wave, result.diagnostics, station.data.earlier_findings);
    }
  }
  for (const DispersionPick& pick : job.folder.curves(images)) {
    by_place.try_emplace(pick.station, InvertedStation{{pick.station, pick.station, pick.station}})
        .first->second.data.picks.push_back(pick);
  }
  for (const DispersionPick& pick : job.folder.rejected_picks(images)) {
    if (by_place.contains(pick.station)) by_place[pick.station].data.rejected_picks.push_back(pick);
  }
  LineRefraction refraction = job.folder.refraction();
  const StageLedger ledger(job.folder);
  std::vector<InvertedStation> stations;
  for (auto& [place, station] : by_place) {
    StationData& data = station.data;
    for (const Stage stage : {Stage::records, Stage::pick, Stage::refraction})
      data.earlier_findings.append(diagnostics_in(ledger.part(stage)));
    const Diagnostics of_curves = diagnostics_in(ledger.part(Stage::dispersion));
    if (std::ranges::count(data.picks, PickSource::passive, &DispersionPick::source) > 0) {
      std::ranges::copy_if(
          of_curves.warnings, std::back_inserter(data.earlier_findings.warnings),
          [](const Diagnostic& entry) { return entry.code == "straight_array" || entry.code == "arrays_disagree"; });
    }
    data.accept_unusable = job.line.accept_unusable;
    data.water_table = job.line.water_table;
    data.density = job.line.density;
    data.layer_depths = job.line.layer_depths;
    data.lowest_frequency = job.survey.dispersion.min_frequency;
    add_first_breaks(refraction[Component::vertical], station.window, data.refraction, data.first_breaks);
    add_first_breaks(refraction[Component::transverse], station.window, data.shear_refraction, data.shear_first_breaks);
    stations.push_back(std::move(station));
  }
  return stations;
}

void give_to_nearest(const VelocityLog& log, std::vector<InvertedStation>& stations, Diagnostics& diagnostics) {
  constexpr double same_ground = 100.0;  // m, about the longest spread.
  const double place = log.distance.value_or(stations[stations.size() / 2].window.station);
  const auto gap_of = [&](const InvertedStation& one) { return std::abs(one.window.station - place); };
  InvertedStation& nearest = *std::ranges::min_element(stations, {}, gap_of);
  nearest.data.logs.push_back(log);
  if (gap_of(nearest) <= same_ground) return;
  nearest.data.logs.back().fitted = false;
  diagnostics.warn("log_far",
                   fmt::format("{} is {:.0f} m from the nearest station{}. Check its `distance_m`.", log.name,
                               gap_of(nearest), log.fitted ? ", so it is compared and not fitted" : ""));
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
  Diagnostics of_logs;
  if (!job.line.logs.empty() && !stations.empty()) {
    for (const VelocityLog& log : job.data().logs) give_to_nearest(log, stations, of_logs);
  }
  const LineData* line = job.survey.inversion.method == InversionMethod::wavefield ? &job.data() : nullptr;
  std::vector<StationShots> shots(stations.size());
  parallel_for(stations.size(), [&](std::size_t i) {
    InvertedStation& station = stations[i];
    if (line != nullptr) station.data.records = records_in(station.window, *line, job.survey.dispersion.mute);
    station.inversion = invert_station(station.data, options_for(stations.size(), job.survey.inversion));
    shots[i] = shots_of(station.window.station, station.data, station.inversion);
    station.data.records = std::vector<Gather>();
    if (line != nullptr && !station.data.spreads.empty() && !station.inversion.best.empty() &&
        station.inversion.records.empty()) {
      station.inversion.diagnostics.assume("records_not_fitted",
                                           "The curves were fitted, as by the `joint` method: no spread has eight "
                                           "traces, or every frequency has a manual pick.");
    }
  });
  parallel_for(stations.size(), [&](std::size_t i) {
    InvertedStation& station = stations[i];
    check_shared_shots(shots[i], shots, station.inversion.diagnostics);
    for (VelocityLog& log : station.data.logs) log.fitted &= job.survey.inversion.method != InversionMethod::separate;
    station.profile = build_profile(station.data, station.inversion, job.survey.stiffness);
  });

  StationFindings findings;
  for (const InvertedStation& station : stations)
    findings.emplace_back(station.window.station, station.profile.diagnostics);
  notes.diagnostics = join_station_findings(findings);
  notes.diagnostics.append(of_logs);
  notes.outcome =
      counted(std::ranges::count_if(stations, [](auto& at) { return !at.profile.rows.empty(); }), "profile");
  return inversion_output(stations, job.survey.inversion, job.folder.layout());
}

}  // namespace stratawave::detail
