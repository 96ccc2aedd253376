#include "stratawave/results/archives/noise_archive.hpp"

#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/passive/joined_curves.hpp"
#include "stratawave/results/archives/dispersion_archive.hpp"
#include "stratawave/results/detail/archive_fields.hpp"

namespace stratawave {
namespace {

const std::string criterion_prefix = "sesame_";

template <typename Access, typename Array>
void array_fields(const Access& access, Array& array) {
  access.text("name", array.name);
  access.number("duration_s", array.duration);
  access.number("shortest_wavelength_m", array.limits.shortest);
  access.number("longest_wavelength_m", array.limits.longest);
  access.number("straight", array.limits.straight);
  access.column("sensor_east", array.sensors, &SensorUse::east, "m");
  access.column("sensor_north", array.sensors, &SensorUse::north, "m");
  access.column("sensor_share", array.sensors, &SensorUse::share, "1");
  for (std::size_t i = 0; i < array.sensors.size(); ++i)
    access.text("sensor_" + std::to_string(i + 1), array.sensors[i].name);
}

template <typename Access, typename Curve>
void ratio_fields(const Access& access, Curve& curve) {
  access.text("sensor", curve.sensor);
  access.number("window_s", curve.window_length);
  access.number("windows", curve.windows);
  access.array("frequency", curve.frequencies, "Hz");
  access.array("ratio", curve.ratios, "1");
  access.array("factor", curve.factors, "1");
  if (!curve.peak) return;
  access.number("f0_hz", curve.peak->frequency);
  access.number("f0_error_hz", curve.peak->frequency_error);
  access.number("peak_ratio", curve.peak->ratio);
  access.number("peak_ratio_factor", curve.peak->ratio_factor);
  for (auto& criterion : curve.peak->criteria) access.number(criterion_prefix + criterion.name, criterion.met);
}

HvCurve ratio_from(const ArchiveGroup& group) {
  HvCurve curve;
  if (group.numbers.contains("f0_hz")) curve.peak = HvPeak();
  for (const auto& [name, value] : group.numbers) {
    if (curve.peak && name.starts_with(criterion_prefix))
      curve.peak->criteria.push_back({name.substr(criterion_prefix.size())});
  }
  ratio_fields(detail::ArchiveReader{group}, curve);
  return curve;
}

}  // namespace

std::vector<DispersionPick> LineNoise::picks_at(double station) const {
  std::vector<DispersionPick> placed = picks;
  for (DispersionPick& pick : placed) std::tie(pick.station, pick.source) = std::pair(station, PickSource::passive);
  return placed;
}

ArchiveGroup archive_of(const LineNoise& noise) {
  ArchiveGroup archive{"noise"};
  for (const NoiseCurves& array : noise.arrays) {
    ArchiveGroup group{.name = "array_" + std::to_string(archive.groups.size() + 1), .groups = groups_of(array.waves)};
    array_fields(detail::ArchiveWriter{group}, array);
    archive.groups.push_back(std::move(group));
  }
  for (std::size_t i = 0; i < noise.ratios.size(); ++i)
    ratio_fields(detail::ArchiveWriter{archive.groups.emplace_back(ArchiveGroup{"hv_" + std::to_string(i + 1)})},
                 noise.ratios[i]);
  return archive;
}

LineNoise noise_from(const ArchiveGroup& dispersion_archive) {
  LineNoise noise;
  for (const ArchiveGroup& group : dispersion_archive.group("noise").groups) {
    if (group.name.starts_with("hv_")) {
      noise.ratios.push_back(ratio_from(group));
    } else {
      array_fields(detail::ArchiveReader{group},
                   noise.arrays.emplace_back(NoiseCurves{.waves = waves_from(group, 0.0)}));
    }
  }
  Diagnostics said_when_measured;
  noise.picks = join_noise_curves(noise.arrays, said_when_measured);
  return noise;
}

Json summary_of(const NoiseCurves& array) {
  Json part{{"name", array.name},
            {"duration_s", std::lround(array.duration)},
            {"straight", array.limits.straight},
            {"shortest_wavelength_m", json_number(array.limits.shortest, 3)},
            {"longest_wavelength_m", json_number(array.limits.longest, 3)}};
  for (const SensorUse& sensor : array.sensors) part["share_used"][sensor.name] = json_number(sensor.share, 2);
  for (const auto& [wave, result] : array.waves) part[std::string(name_of(wave)) + "_picks"] = result.picks.size();
  return part;
}

Json summary_of(const HvCurve& curve) {
  Json part{{"sensor", curve.sensor},          {"f0_hz", Json()},          {"peak_ratio", Json()},
            {"window_s", curve.window_length}, {"windows", curve.windows}, {"transient_windows", curve.transients}};
  if (!curve.peak) return part;
  const HvPeak& peak = *curve.peak;
  part.update({{"f0_hz", json_number(peak.frequency)},
               {"peak_ratio", json_number(peak.ratio, 3)},
               {"f0_error_hz", json_number(peak.frequency_error, 2)},
               {"f0_deviation_hz", json_number(peak.frequency_deviation, 2)},
               {"peak_ratio_factor", json_number(peak.ratio_factor, 3)},
               {"reliable", peak.is_reliable()},
               {"clear", peak.is_clear()}});
  for (const auto& [name, met] : peak.criteria) part["sesame"][name] = met;
  return part;
}

std::string format_hv_table(std::span<const HvCurve> curves) {
  CsvWriter csv({"sensor", "frequency_hz", "ratio", "ratio_low", "ratio_high"});
  for (const HvCurve& curve : curves) {
    for (std::size_t i = 0; i < curve.frequencies.size(); ++i) {
      csv.text(curve.sensor).number(curve.frequencies[i], 5).number(curve.ratios[i], 4);
      csv.number(curve.ratios[i] / curve.factors[i], 4).number(curve.ratios[i] * curve.factors[i], 4).end_row();
    }
  }
  return csv.str();
}

}  // namespace stratawave
