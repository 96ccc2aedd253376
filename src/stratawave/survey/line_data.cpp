#include "stratawave/survey/line_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "stratawave/core/parallel.hpp"
#include "stratawave/formats/exchange/curve_file.hpp"
#include "stratawave/formats/exchange/first_break_file.hpp"
#include "stratawave/records/channels.hpp"
#include "stratawave/records/shot_checks.hpp"
#include "stratawave/records/stacking.hpp"
#include "stratawave/survey/detail/shots.hpp"

namespace stratawave {
namespace {

using detail::RawShot;

Gather time_axis_of(const RawShot& shot) {
  const ShotSet& set = *shot.set;
  const RecordTrace& first = shot.traces.front();
  if (!set.sample_interval && !first.sample_interval) {
    throw shot.error("it states no sample interval",
                     fmt::format("Give `sample_interval_s` in the survey file ({})", set.place));
  }
  Gather gather{.name = shot.file.filename(),
                .component = set.component,
                .sample_interval = set.sample_interval ? *set.sample_interval : *first.sample_interval,
                .first_sample = set.first_sample.value_or(first.first_sample),
                .has_time_zero = set.first_breaks};
  if (gather.sample_interval < 1e-7 || gather.sample_interval > 0.02) {
    throw shot.error(
        fmt::format("a sample interval of {:g} s is impossible for a shallow survey", gather.sample_interval),
        "Give the true one, in seconds, as `sample_interval_s`");
  }
  for (const RecordTrace& trace : shot.traces) {
    const bool same_interval =
        set.sample_interval || trace.sample_interval.value_or(gather.sample_interval) == gather.sample_interval;
    if (same_interval && (set.first_sample || trace.first_sample == first.first_sample)) continue;
    throw shot.error(fmt::format("channels {} and {} differ in sample interval or delay", first.channel, trace.channel),
                     "Choose the geophones with `channels`, or give `sample_interval_s` and `first_sample_s`");
  }
  return gather;
}

Blow blow_of(RawShot& shot, const detail::ShotGeometry& geometry) {
  constexpr std::size_t fewest_samples = 32;
  const ShotSet& set = *shot.set;
  Gather gather = time_axis_of(shot);
  gather.source = geometry.source;
  std::size_t length = 0;
  for (const RecordTrace& trace : shot.traces) length = std::max(length, trace.samples.size());
  if (length < fewest_samples || gather.time_of(static_cast<double>(length) - 0.5 * fewest_samples) <= 0.0) {
    throw shot.error(fmt::format("its {} samples from {:g} s hold too little of the time after the blow", length,
                                 gather.first_sample),
                     "Correct `first_sample_s`, which is in seconds, or leave the file out");
  }
  for (std::size_t i = 0; i < shot.traces.size(); ++i) {
    RecordTrace& stored = shot.traces[i];
    const bool dead = stored.marked_dead || std::ranges::count(set.dead_channels, stored.channel) > 0;
    Trace trace{stored.channel, geometry.receivers[i], std::move(stored.samples)};
    const double sign = std::ranges::count(set.reversed_channels, stored.channel) > 0 ? -1.0 : 1.0;
    for (double& sample : trace.samples) sample *= dead ? 0.0 : sign * stored.descaling;
    trace.samples.resize(length, trace.samples.empty() ? 0.0 : trace.samples.back());
    gather.traces.push_back(std::move(trace));
  }
  return {std::move(gather), set.polarity};
}

struct Stack {
  std::vector<Blow> blows;
  StackInfo info;
};

std::vector<Stack> group_blows(const Survey& survey, const SurveyLine& line, LineData& data) {
  std::vector<RawShot> shots = detail::read_raw_shots(survey, line, data.diagnostics);
  const auto geometries = detail::resolve_geometry(shots, survey.crs, data.path, data.diagnostics);
  std::vector<Stack> stacks;
  std::vector<ClippedChannels> clipped;
  for (std::size_t i = 0; i < shots.size(); ++i) {
    Blow blow = blow_of(shots[i], geometries[i]);
    clipped.push_back(find_clipped_channels(blow.gather));
    auto stack = std::find_if(stacks.begin(), stacks.end(), [&](const Stack& other) {
      return other.info.surface_waves == shots[i].set->surface_waves &&
             have_same_geometry(other.blows.front().gather, blow.gather);
    });
    if (stack == stacks.end())
      stack = stacks.insert(stacks.end(), {.info = {.surface_waves = shots[i].set->surface_waves}});
    stack->info.files.push_back(blow.gather.name);
    stack->blows.push_back(std::move(blow));
  }
  report_clipping(clipped, data.diagnostics);
  std::ranges::stable_sort(stacks, {}, [](const Stack& stack) {
    return std::pair(stack.blows.front().gather.component, stack.blows.front().gather.source);
  });
  return stacks;
}

void load_gathers(const Survey& survey, const SurveyLine& line, LineData& data) {
  std::vector<Stack> stacks = group_blows(survey, line, data);
  data.gathers.resize(stacks.size());
  std::vector<Diagnostics> findings(stacks.size());
  parallel_for(stacks.size(), [&](std::size_t i) {
    try {
      data.gathers[i] = stack_blows(stacks[i].blows, findings[i]);
    } catch (const std::invalid_argument& fault) {
      throw InputError(survey.file.string(), stacks[i].info.files.front(), fault.what(), "Correct `first_sample_s`");
    }
    stacks[i].blows.clear();
  });
  for (const Diagnostics& found : findings) data.diagnostics.append(found);
  repair_channels(data.gathers, data.diagnostics);
  for (std::size_t i = 0; i < stacks.size(); ++i) {
    if (data.gathers[i].traces.empty()) continue;
    check_shot(data.gathers[i], data.diagnostics);
    data.stacks.push_back(std::move(stacks[i].info));
  }
  std::erase_if(data.gathers, [](const Gather& gather) { return gather.traces.empty(); });
}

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
  load_gathers(survey, line, data);
  if (line.picks) import_picks(*line.picks, data);
  import_curves(line.curves, data);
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
