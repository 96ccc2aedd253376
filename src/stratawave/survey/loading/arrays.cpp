// Gives the sensors of a noise array their places.
#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/passive/array.hpp"
#include "stratawave/survey/detail/deep_data.hpp"
#include "stratawave/survey/detail/sensor_order.hpp"
#include "stratawave/survey/detail/stations.hpp"
#include "stratawave/survey/noise_files.hpp"

namespace stratawave::detail {
namespace {

using Places = std::vector<std::optional<MapPoint>>;

constexpr double largest_aperture = 20e3;  // m

/// The place that is nearest to the median of all, which a sensor without a GPS fix does not move.
std::optional<MapPoint> middle_of(const Places& places) {
  std::vector<MapPoint> known;
  for (const std::optional<MapPoint>& place : places) {
    if (place) known.push_back(*place);
  }
  if (known.empty()) return std::nullopt;
  const double x = median(numbers_of(known, &MapPoint::x));
  const double y = median(numbers_of(known, &MapPoint::y));
  return std::ranges::min(known, {}, [&](const MapPoint& one) { return std::hypot(one.x - x, one.y - y); });
}

/// Metres east and north of the middle one.
Places on_ground(Places places, const CoordinateSystem& system) {
  const std::optional<MapPoint> middle = middle_of(places);
  if (!middle) return places;
  const GroundPlane plane(system, *middle);
  for (std::optional<MapPoint>& place : places) {
    if (place) place = plane.to_ground(*place);
  }
  return places;
}

bool has_gps(const Station& station) { return station.latitude && station.longitude; }

/// The UTM zone of the middle station. One at least has a latitude and a longitude.
CoordinateSystem zone_of_array(const std::vector<Station>& stations) {
  Places angles;
  for (const Station& one : stations)
    angles.push_back(has_gps(one) ? std::optional(MapPoint{*one.longitude, *one.latitude}) : std::nullopt);
  const MapPoint middle = middle_of(angles).value();
  try {
    return find_coordinate_system(utm_zone_of({middle.y, middle.x}));
  } catch (const std::invalid_argument& fault) {
    throw std::ranges::find(stations, middle.y, &Station::latitude)
        ->fault(fault.what(), "Correct its latitude and longitude");
  }
}

Places places_of_stations(const std::vector<Station>& stations, CoordinateSystem system) {
  const bool by_gps = std::ranges::any_of(stations, has_gps) &&
                      std::ranges::none_of(stations, [](const Station& one) { return one.x && one.y; });
  if (by_gps) system = zone_of_array(stations);
  // Sensors are often taped out on a grid of their own, in metres.
  const bool is_own_grid = !by_gps && std::ranges::none_of(stations, [&](const Station& one) {
    return one.x && one.y && std::hypot(*one.x, *one.y) > largest_aperture;
  });
  if (is_own_grid) system = {};
  Places places;
  for (const Station& station : stations) {
    std::optional<MapPoint>& place = places.emplace_back();
    const double factor = station.unit ? to_grid_units(*station.unit, system) : 1.0;
    if (station.x && station.y) place = {factor * *station.x, factor * *station.y};
    if (!by_gps || !has_gps(station)) continue;
    try {
      place = project_gps(std::array{GpsPoint{*station.latitude, *station.longitude}}, system).front();
    } catch (const std::invalid_argument& fault) {
      throw station.fault(fault.what(), "Correct its latitude and longitude");
    }
  }
  return on_ground(std::move(places), system);
}

/// The sensors that a name in a table stands for: "STN11" is "UT.STN11" or "UT.STN11.00". A station's code may also be
/// that of the network or the location, so it counts at the place in the names where the fewest have it, and not where
/// most do.
std::vector<std::size_t> sensors_called(const std::string& name, const std::vector<RecordedSensor>& sensors) {
  const std::string wanted = "." + lower_case(name) + ".";
  std::map<std::ptrdiff_t, std::vector<std::size_t>> by_place;
  for (std::size_t i = 0; i < sensors.size(); ++i) {
    const std::string own = "." + lower_case(sensors[i].sensor.name) + ".";
    if (!sensors[i].is_named && own == ".channel " + wanted.substr(1)) return {i};
    for (std::size_t at = own.find(wanted); at != std::string::npos; at = own.find(wanted, at + 1))
      by_place[std::ranges::count(own.substr(0, at), '.')].push_back(i);
  }
  std::erase_if(by_place, [&](const auto& entry) { return 2 * entry.second.size() > sensors.size(); });
  if (by_place.empty()) return {};
  return std::ranges::min_element(by_place, {}, [](const auto& entry) { return entry.second.size(); })->second;
}

Places places_from_table(const NoiseSet& set, const std::vector<RecordedSensor>& sensors, const CoordinateSystem& crs,
                         Diagnostics& diagnostics) {
  const std::vector<Station> stations = read_station_table(*set.sensors, diagnostics);
  Places listed = places_of_stations(stations, crs);
  const auto is_known = [&](const Station& station) { return !sensors_called(station.name, sensors).empty(); };
  // Channels without names take the rows in their order.
  if (!sensors.front().is_named && stations.size() == sensors.size() && !std::ranges::all_of(stations, is_known))
    return listed;
  Places places(sensors.size());
  for (std::size_t row = 0; row < stations.size(); ++row) {
    for (const std::size_t i : sensors_called(stations[row].name, sensors)) {
      if (places[i])
        throw stations[row].fault(fmt::format("{} has a place already", sensors[i].sensor.name),
                                  "Keep one of its rows");
      places[i] = listed[row];
    }
  }
  std::vector<std::string> silent;
  for (const Station& station : stations) {
    if (!is_known(station)) silent.push_back(station.name);
  }
  if (!silent.empty())
    diagnostics.warn("sensor_without_record", fmt::format("No record is of {}.", list_in_words(silent, 12)));
  return places;
}

Places places_from_headers(const NoiseSet& set, const std::vector<RecordedSensor>& sensors,
                           const CoordinateSystem& crs) {
  Places places(sensors.size());
  if (set.receivers) {
    for (std::size_t i = 0; i < sensors.size() && (set.receivers->listed.empty() || i < set.receivers->listed.size());
         ++i)
      places[i] = {set.receivers->at(i), 0.0};
    return places;
  }
  std::vector<Station> stations;
  for (const RecordedSensor& sensor : sensors) {
    Station& station =
        stations.emplace_back(Station{.fault =
                                          [&](const std::string& problem, const std::string& cure) {
                                            return InputError(sensor.file.string(), sensor.sensor.name, problem, cure);
                                          },
                                      .unit = 1.0});
    if (!sensor.place) continue;
    (sensor.place->angular ? station.longitude : station.x) = sensor.place->x;
    (sensor.place->angular ? station.latitude : station.y) = sensor.place->y.value_or(0.0);
  }
  return places_of_stations(stations, crs);
}

std::string times_of(const NoiseSensor& sensor) {
  const std::vector<TimeSpan> spans = spans_of(sensor.channels[0]);
  const auto clock = [](double time) { return fmt::format("{:%F %T}", fmt::gmtime(static_cast<std::time_t>(time))); };
  return fmt::format("{} from {} to {}", sensor.name, clock(spans.front().start), clock(spans.back().end));
}

void check_clocks(const NoiseSet& set, NoiseArray& array, Diagnostics& diagnostics) {
  const std::vector<TimeSpan> shared = shared_spans(array);
  std::vector<std::string> apart;
  std::erase_if(array.sensors, [&](const NoiseSensor& sensor) {
    for (const TimeSpan& own : spans_of(sensor.channels[0])) {
      if (std::ranges::any_of(shared, [&](const TimeSpan& all) { return own.start < all.end && all.start < own.end; }))
        return false;
    }
    apart.push_back(times_of(sensor));
    array.lone_sensors.push_back(sensor);
    return true;
  });
  if (array.sensors.size() < 3) {
    throw InputError(set.files.front().parent_path().string(), "",
                     fmt::format("the sensors never recorded together: {}", list_in_words(apart, 12)),
                     "Correct their clocks, or give each layout a [[line.passive]] block of its own");
  }
  if (!apart.empty())
    diagnostics.warn("sensor_clock",
                     fmt::format("Left out for a clock that the others do not share: {}.", list_in_words(apart, 12)));
}

void check_layout(const NoiseArray& array, const std::string& source, Diagnostics& diagnostics) {
  constexpr double least_longest_wave = 1.0;  // m
  constexpr double least_wavelength_ratio = 1.5;
  const ArrayLimits limits = limits_of(array.sensors);
  if (limits.longest < least_longest_wave) {
    throw InputError(source, "", "the sensors lie within a metre of each other",
                     "Give x and y in metres, or head the columns latitude and longitude");
  }
  if (limits.longest >= least_wavelength_ratio * limits.shortest) return;
  diagnostics.warn("narrow_array", fmt::format("This layout can measure only waves {:.3g} to {:.3g} m long. Look for a "
                                               "slip in a sensor's coordinates, or add sensors at other spacings.",
                                               limits.shortest, limits.longest));
}

}  // namespace

NoiseArray load_array(const NoiseSet& set, const CoordinateSystem& crs, Diagnostics& diagnostics) {
  std::vector<RecordedSensor> sensors = read_noise_files(set.files, set.sample_interval, diagnostics);
  std::erase_if(sensors, [&](const RecordedSensor& one) {
    if (one.sensor.channels[0].empty())
      diagnostics.warn("noise_sensor", fmt::format("Left out for having no vertical component: {}.", one.sensor.name));
    return one.sensor.channels[0].empty();
  });
  const std::string source = set.sensors.value_or(set.files.front()).string();
  if (sensors.size() < 3) {
    throw InputError(set.files.front().string(), "",
                     fmt::format("the noise has {} with a vertical component", counted(sensors.size(), "sensor")),
                     "An array needs three or more. For the H/V of a single sensor, use `stratawave hv`");
  }
  if (!set.sensors && set.receivers) order_sensors(sensors, *set.receivers, diagnostics);
  const Places places =
      set.sensors ? places_from_table(set, sensors, crs, diagnostics) : places_from_headers(set, sensors, crs);
  NoiseArray array;
  std::vector<std::string> placeless;
  std::set<std::pair<double, double>> distinct;
  for (std::size_t i = 0; i < sensors.size(); ++i) {
    NoiseSensor& sensor = sensors[i].sensor;
    if (!places[i] || !distinct.emplace(places[i]->x, places[i]->y).second) {
      placeless.push_back(sensor.name);
      array.lone_sensors.push_back(std::move(sensor));
      continue;
    }
    if (std::hypot(places[i]->x, places[i]->y) > largest_aperture)
      throw InputError(source, sensor.name, "it lies over 20 km from the middle of the array",
                       "Correct its coordinates");
    std::tie(sensor.east, sensor.north) = std::pair(places[i]->x, places[i]->y);
    array.sensors.push_back(std::move(sensor));
  }
  const char* cure = set.sensors ? "Give each a row with its name, and x and y or latitude and longitude"
                                 : "Give `sensors`, or `receivers_m` for the line's own geophones";
  if (array.sensors.size() < 3)
    throw InputError(source, "", fmt::format("there is no place of their own for {}", list_in_words(placeless, 12)),
                     cure);
  if (!placeless.empty()) {
    diagnostics.warn("sensor_without_place", fmt::format("Left out for want of a place of their own: {}. {}.",
                                                         list_in_words(placeless, 12), cure));
  }
  check_clocks(set, array, diagnostics);
  check_layout(array, source, diagnostics);
  return array;
}

}  // namespace stratawave::detail
