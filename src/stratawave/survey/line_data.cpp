#include "stratawave/survey/line_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "stratawave/formats/exchange/curve_file.hpp"
#include "stratawave/formats/exchange/first_break_file.hpp"
#include "stratawave/survey/detail/deep_data.hpp"
#include "stratawave/survey/detail/gathers.hpp"

namespace stratawave {
namespace {

void import_picks(const std::filesystem::path& file, LineData& data) {
  FirstBreakFile content = read_first_breaks(file);
  data.diagnostics.append(content.diagnostics, file.filename().string());
  data.imported_picks = std::move(content.picks);
  if (!data.path.surface.distances.empty()) return;
  for (const auto& [distance, elevation] : content.points) {
    if (!data.path.surface.distances.empty() && distance <= data.path.surface.distances.back()) continue;
    data.path.surface.distances.push_back(distance);
    data.path.surface.elevations.push_back(elevation);
  }
}

/// From the geophones, else the stations; nothing if the line has neither.
std::optional<std::pair<double, double>> extent_of(const LineData& data) {
  std::vector<double> marks = receivers_of(data);
  if (marks.empty() && !data.path.points.empty())
    marks = {data.path.points.front().distance, data.path.points.back().distance};
  if (marks.empty()) marks = data.path.surface.distances;
  return marks.empty() ? std::nullopt : std::optional(std::pair(marks.front(), marks.back()));
}

/// A curve with no station joins the other wave's, if that has just one, so that the two are inverted together.
void import_curves(const std::map<Wave, std::filesystem::path>& files, LineData& data) {
  const auto extent = extent_of(data);
  std::vector<DispersionPick> unplaced;
  std::set<double> stations;
  for (const auto& [wave, file] : files) {
    DispersionCurveFile content = read_dispersion_curve(file, wave);
    data.diagnostics.append(content.diagnostics, file.filename().string());
    if (std::ranges::count(content.picks, wave, &DispersionPick::wave) == 0) {
      throw InputError(file.string(), "", fmt::format("it holds no {} curve", name_of(wave)),
                       "Name it under the key of the wave that it holds");
    }
    for (const DispersionPick& pick : content.picks) {
      if (pick.wave != wave) continue;
      (content.has_stations ? data.imported_curves : unplaced).push_back(pick);
      if (content.has_stations) stations.insert(pick.station);
    }
  }
  const double middle = extent ? std::midpoint(extent->first, extent->second) : 0.0;
  for (DispersionPick& pick : unplaced) {
    pick.station = stations.size() == 1 ? *stations.begin() : middle;
    data.imported_curves.push_back(pick);
  }
  for (const double station : stations) {
    if (!extent || (station >= extent->first && station <= extent->second)) continue;
    data.diagnostics.warn("curve_off_line",
                          fmt::format("A curve's station_m is {:g}, but the line runs from {:g} to {:g} m.", station,
                                      extent->first, extent->second));
  }
}

void check_path_covers_receivers(LineData& data) {
  const std::vector<double> receivers = receivers_of(data);
  if (receivers.empty()) return;
  const auto check = [&](double first, double last, std::string_view what) {
    const double slack = 0.1 * (receivers.back() - receivers.front()) + 1.0;
    if (receivers.front() >= first - slack && receivers.back() <= last + slack) return;
    data.diagnostics.warn(
        "beyond_stations",
        fmt::format("The geophones run from {:g} to {:g} m but the stations give {} only from {:g} to "
                    "{:g} m; beyond that the line is carried on straight and level. Check that both "
                    "count distance from the same point.",
                    receivers.front(), receivers.back(), what, first, last));
  };
  const LinePath& path = data.path;
  if (path.surface.distances.size() > 1)
    check(path.surface.distances.front(), path.surface.distances.back(), "elevations");
  if (!path.points.empty() && !data.diagnostics.has("header_coordinates") && !data.diagnostics.has("beyond_stations")) {
    check(path.points.front().distance, path.points.back().distance, "coordinates");
  }
}

}  // namespace

std::vector<double> receivers_of(const LineData& data) {
  std::vector<double> receivers;
  for (const Gather& gather : data.gathers) {
    for (const Trace& trace : gather.traces) receivers.push_back(trace.receiver);
  }
  for (const FirstBreak& pick : data.imported_picks) receivers.push_back(pick.receiver);
  std::sort(receivers.begin(), receivers.end());
  receivers.erase(std::unique(receivers.begin(), receivers.end(), [](double a, double b) { return b - a < 0.005; }),
                  receivers.end());
  return receivers;
}

LineData load_line(const Survey& survey, const SurveyLine& line) {
  if (line.fault) throw InputError(*line.fault);
  LineData data{.path = line.path, .diagnostics = line.diagnostics};
  detail::load_gathers(survey, line, data);
  if (line.picks) import_picks(*line.picks, data);
  import_curves(line.curves, data);
  for (const NoiseSet& set : line.noise) {
    Diagnostics found;
    data.arrays.push_back(detail::load_array(set, survey.crs, found));
    data.arrays.back().name = fmt::format("array {}", data.arrays.size());
    data.diagnostics.append(found, "Noise of " + data.arrays.back().name);
  }
  for (const LogFile& log : line.logs)
    std::ranges::move(detail::load_logs(log, data.diagnostics), std::back_inserter(data.logs));
  check_path_covers_receivers(data);
  if (data.path.points.empty() && !survey.crs.is_local()) {
    data.diagnostics.warn("no_coordinates", "The line has no coordinates, so it is not on the map. Give `stations`.");
  } else if (survey.crs.is_local()) {
    data.diagnostics.assume("local_grid", data.path.points.empty()
                                              ? "The line has no coordinates: x is the distance along it and y is 0, "
                                                "on a local grid. `stations` and `crs` put it on the map."
                                              : "No `crs` is given, so x and y are on a local grid.");
  }
  if (data.path.surface.distances.empty()) {
    data.diagnostics.assume("level_ground", "No elevations are given, so the ground is taken as level.");
  }
  return data;
}

}  // namespace stratawave
