#include "stratawave/results/archives/dispersion_archive.hpp"

#include "stratawave/core/wording.hpp"
#include "stratawave/results/detail/archive_fields.hpp"

namespace stratawave {
namespace {

const std::string warning_prefix = "warning_";
const std::string station_prefix = "station_";

template <typename Access, typename Window>
void window_fields(const Access& access, Window& window) {
  access.number("station_m", window.station);
  access.number("first_receiver_m", window.first_receiver);
  access.number("last_receiver_m", window.last_receiver);
}

template <typename Access, typename Result>
void wave_fields(const Access& access, Result& result) {
  access.array("frequency", result.image.frequencies, "Hz");
  access.array("velocity", result.image.velocities, "m/s");
  access.array("power", result.image.power, "1");
  access.column("pick_mode", result.picks, &DispersionPick::mode, "1");
  access.column("pick_frequency", result.picks, &DispersionPick::frequency, "Hz");
  access.column("pick_velocity", result.picks, &DispersionPick::velocity, "m/s");
  access.column("pick_error", result.picks, &DispersionPick::error, "m/s");
  access.number("shortest_wavelength_m", result.shortest_wavelength);
  access.number("longest_wavelength_m", result.longest_wavelength);
}

template <typename Access, typename Spread>
void spread_fields(const Access& access, Spread& spread) {
  access.text("file", spread.gather);
  access.number("source_m", spread.source);
  access.array("offset", spread.offsets, "m");
}

}  // namespace

std::vector<ArchiveGroup> groups_of(const std::map<Wave, DispersionResult>& waves) {
  std::vector<ArchiveGroup> groups;
  for (const auto& [wave, result] : waves) {
    ArchiveGroup& group = groups.emplace_back(ArchiveGroup{std::string(name_of(wave))});
    wave_fields(detail::ArchiveWriter{group}, result);
    group.arrays["power"].shape = {result.image.frequencies.size(), result.image.velocities.size()};
    for (const auto& [code, message] : join_alike(result.diagnostics.warnings))
      group.texts[warning_prefix + code] = message;
    for (const ShotSpread& spread : result.spreads) {
      ArchiveGroup child{"spread_" + std::to_string(group.groups.size() + 1)};
      spread_fields(detail::ArchiveWriter{child}, spread);
      group.groups.push_back(std::move(child));
    }
  }
  return groups;
}

std::map<Wave, DispersionResult> waves_from(const ArchiveGroup& parent, double station) {
  std::map<Wave, DispersionResult> waves;
  for (const ArchiveGroup& group : parent.groups) {
    const Wave wave = group.name == name_of(Wave::love) ? Wave::love : Wave::rayleigh;
    DispersionResult& result = waves[wave];
    wave_fields(detail::ArchiveReader{group}, result);
    for (const auto& [name, text] : group.texts) {
      if (name.starts_with(warning_prefix)) result.diagnostics.warn(name.substr(warning_prefix.size()), text);
    }
    for (DispersionPick& pick : result.picks) std::tie(pick.station, pick.wave) = std::pair(station, wave);
    for (const ArchiveGroup& child : group.groups)
      spread_fields(detail::ArchiveReader{child}, result.spreads.emplace_back());
  }
  return waves;
}

ArchiveGroup archive_of(const std::vector<StationImages>& stations) {
  ArchiveGroup archive{"dispersion"};
  for (const auto& [window, waves] : stations) {
    ArchiveGroup station{.name = station_prefix + std::to_string(archive.groups.size() + 1),
                         .groups = groups_of(waves)};
    window_fields(detail::ArchiveWriter{station}, window);
    archive.groups.push_back(std::move(station));
  }
  return archive;
}

std::vector<StationImages> images_from(const ArchiveGroup& archive) {
  std::vector<StationImages> stations;
  for (const ArchiveGroup& station : archive.groups) {
    if (!station.name.starts_with(station_prefix)) continue;
    StationImages& images = stations.emplace_back();
    window_fields(detail::ArchiveReader{station}, images.window);
    images.waves = waves_from(station, images.window.station);
  }
  return stations;
}

std::vector<SpreadWindow> windows_of(const std::vector<StationImages>& stations) {
  std::vector<SpreadWindow> windows;
  windows.reserve(stations.size());
  for (const StationImages& station : stations) windows.push_back(station.window);
  return windows;
}

}  // namespace stratawave
