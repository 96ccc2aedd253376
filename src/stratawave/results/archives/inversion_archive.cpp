#include "stratawave/results/archives/inversion_archive.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "stratawave/results/archives/shot_views_archive.hpp"
#include "stratawave/results/detail/archive_fields.hpp"
#include "stratawave/results/line_results.hpp"

namespace stratawave {
namespace {

const double unknown = std::nan("");

ArchiveGroup layers_group(std::string name, const GroundModel& layers) {
  ArchiveGroup group{std::move(name)};
  const detail::ArchiveWriter writer{group};
  writer.column("top", layers, &GroundLayer::top, "m");
  writer.column("vph", layers, &GroundLayer::vph, "m/s");
  writer.column("vsv", layers, &GroundLayer::vsv, "m/s");
  writer.column("vsh", layers, &GroundLayer::vsh, "m/s");
  writer.column("density", layers, &GroundLayer::density, "kg/m3");
  if (!layers.empty() && layers.front().vpv > 0.0) {
    writer.column("vpv", layers, &GroundLayer::vpv, "m/s");
    writer.column("c13", layers, &GroundLayer::c13, "Pa");
  }
  if (!layers.empty() && layers.front().inverse_quality > 0.0)
    writer.column("inverse_quality", layers, &GroundLayer::inverse_quality, "1");
  writer.column("saturated", layers, &GroundLayer::saturated, "1");
  return group;
}

/// The samples differ in their numbers of layers, so their layers follow one another in the same arrays.
ArchiveGroup samples_group(const std::vector<GroundModel>& samples) {
  GroundModel layers;
  std::vector<double> counts;
  for (const GroundModel& sample : samples) {
    layers.insert(layers.end(), sample.begin(), sample.end());
    counts.push_back(static_cast<double>(sample.size()));
  }
  ArchiveGroup group = layers_group("samples", layers);
  group.put("layer_count", std::move(counts), "1");
  return group;
}

template <typename Access, typename Curve>
void curve_fields(const Access& access, Curve& curve) {
  access.number("mode", curve.mode);
  access.array("frequency", curve.frequencies, "Hz");
  access.array("velocity", curve.velocities, "m/s");
}

ArchiveGroup fit_group(Wave wave, const Inversion& inversion) {
  ArchiveGroup group{std::string(name_of(wave))};
  std::vector<DispersionPick> picks;
  std::vector<double> modes;
  std::vector<double> velocities;
  for (const FittedPick& fit : inversion.fits) {
    if (fit.pick.wave != wave || !fit.used) continue;
    picks.push_back(fit.pick);
    modes.push_back(fit.mode);
    velocities.push_back(fit.velocity.value_or(unknown));
  }
  const detail::ArchiveWriter writer{group};
  writer.column("frequency", picks, &DispersionPick::frequency, "Hz");
  writer.column("picked_velocity", picks, &DispersionPick::velocity, "m/s");
  writer.column("error", picks, &DispersionPick::error, "m/s");
  writer.array("mode", modes, "1");
  writer.array("fitted_velocity", velocities, "m/s");
  for (const FittedCurve& curve : inversion.curves) {
    if (curve.wave != wave) continue;
    group.groups.push_back({"mode_" + std::to_string(curve.mode)});
    curve_fields(detail::ArchiveWriter{group.groups.back()}, curve);
  }
  return group;
}

std::string records_name(Wave wave) { return std::string(name_of(wave)) + "_records"; }

/// Its two gathers are the recorded one and the modelled one.
ArchiveGroup records_group(Wave wave, const RecordFit& fit) {
  ArchiveGroup group = archive_of(records_name(wave), {fit.recorded, fit.predicted});
  const std::vector<std::size_t> shape{fit.observed.frequencies.size(), fit.observed.velocities.size()};
  group.put("frequency", fit.observed.frequencies, "Hz");
  group.put("velocity", fit.observed.velocities, "m/s");
  group.put("observed_power", fit.observed.power, "1", shape);
  group.put("modelled_power", fit.modelled.power, "1", shape);
  return group;
}

const ArchiveGroup& station_in(const ArchiveGroup& archive, double station) {
  const auto found = std::ranges::find_if(archive.groups, [&](const ArchiveGroup& group) {
    return group.numbers.contains("station_m") && is_same_station(group.numbers.at("station_m"), station);
  });
  return found == archive.groups.end() ? archive.group("none") : *found;
}

ArchiveGroup profile_group(const std::vector<ProfileRow>& rows) {
  ArchiveGroup group{"profile"};
  const detail::ArchiveWriter writer{group};
  writer.column("top_m", rows, &ProfileRow::top, "m");
  writer.column("bottom_m", rows, &ProfileRow::bottom, "m");
  for (const std::string& name : profile_quantities()) {
    std::vector<double> values;
    std::vector<Interval> intervals;
    for (const ProfileRow& row : rows) {
      const Estimate estimate = row.values.contains(name) ? row.values.at(name) : Estimate{unknown};
      values.push_back(estimate.value);
      intervals.push_back(estimate.interval.value_or(Interval{unknown, unknown}));
    }
    writer.array(name, values, unit_of_column(name));
    writer.column(name + "_p05", intervals, &Interval::p05, unit_of_column(name));
    writer.column(name + "_p95", intervals, &Interval::p95, unit_of_column(name));
  }
  return group;
}

}  // namespace

ArchiveGroup archive_of(std::string name, double station, const Inversion& inversion, const Profile& profile) {
  ArchiveGroup group{.name = std::move(name), .numbers = {{"station_m", station}}};
  group.texts["verdict"] = name_of(profile.judgement.verdict);
  const bool withheld = profile.judgement.withholds();
  group.groups = {layers_group("best", withheld ? GroundModel() : inversion.best), profile_group(profile.rows)};
  if (!inversion.samples.empty() && !withheld) group.groups.push_back(samples_group(inversion.samples));
  for (const auto& [wave, summary] : inversion.waves) group.groups.push_back(fit_group(wave, inversion));
  for (const auto& [wave, fit] : inversion.records) group.groups.push_back(records_group(wave, fit));
  if (inversion.posterior) {
    group.numbers["unseen_depth_scatter"] = inversion.posterior->unseen.depth;
    group.numbers["unseen_velocity_scatter"] = inversion.posterior->unseen.velocity;
    group.numbers["unseen_anisotropy_scatter"] = inversion.posterior->unseen.anisotropy;
    group.numbers["reference_frequency_hz"] = inversion.posterior->reference_frequency;
    group.numbers["inverse_quality"] = inversion.posterior->inverse_quality;
  }
  return group;
}

std::vector<FittedCurve> fitted_curves_from(const ArchiveGroup& archive, double station) {
  std::vector<FittedCurve> curves;
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    for (const ArchiveGroup& curve : station_in(archive, station).group(std::string(name_of(wave))).groups)
      curve_fields(detail::ArchiveReader{curve}, curves.emplace_back(FittedCurve{wave}));
  }
  return curves;
}

std::map<Wave, RecordFit> record_fits_from(const ArchiveGroup& archive, double station) {
  std::map<Wave, RecordFit> fits;
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    const ArchiveGroup& group = station_in(archive, station).group(records_name(wave));
    const std::vector<Gather> gathers = gathers_from(group);
    if (gathers.size() != 2) continue;
    const auto image = [&](const char* power) {
      return DispersionImage{group.values("frequency"), group.values("velocity"), group.values(power)};
    };
    fits[wave] = {image("observed_power"), image("modelled_power"), gathers[0], gathers[1]};
  }
  return fits;
}

std::string unit_of_column(std::string_view column) {
  constexpr std::array<std::pair<std::string_view, const char*>, 5> units{
      {{"_m_s", "m/s"}, {"_mpa", "MPa"}, {"_kpa", "kPa"}, {"_kg_m3", "kg/m3"}, {"_m", "m"}}};
  for (const auto& [ending, unit] : units) {
    if (column.ends_with(ending)) return unit;
  }
  return "1";
}

}  // namespace stratawave
