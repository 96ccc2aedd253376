#include "stratawave/results/archives/records_archive.hpp"

#include <map>
#include <set>

#include "stratawave/results/detail/archive_fields.hpp"

namespace stratawave {
namespace {

template <typename Access, typename Layout>
void layout_fields(const Access& access, Layout& layout) {
  access.text("site", layout.site);
  access.text("line", layout.line);
  access.text("crs", layout.crs.name);
  access.text("crs_wkt", layout.crs.wkt);
  access.number("crs_metres_per_unit", layout.crs.metres_per_unit);
  access.number("crs_metres_per_height_unit", layout.crs.metres_per_height_unit);
  access.text("crs_x_direction", layout.crs.x_direction);
  access.text("crs_y_direction", layout.crs.y_direction);
  access.array("surface_distance", layout.path.surface.distances, "m");
  access.array("surface_elevation", layout.path.surface.elevations, "m");
  access.column("path_distance", layout.path.points, &PathPoint::distance, "m");
}

template <typename Access, typename Shot>
void shot_fields(const Access& access, Shot& shot) {
  access.text("file", shot.name);
  access.number("source_m", shot.source);
  access.column("channel", shot.traces, &Trace::channel, "1");
  access.column("receiver", shot.traces, &Trace::receiver, "m");
}

}  // namespace

ArchiveGroup archive_of(const LineLayout& layout) {
  ArchiveGroup archive{"records"};
  layout_fields(detail::ArchiveWriter{archive}, layout);
  std::vector<double> places;
  for (const PathPoint& point : layout.path.points) places.insert(places.end(), {point.place.x, point.place.y});
  archive.put("path_xy", std::move(places), "crs", {layout.path.points.size(), 2});
  ArchiveGroup shots{"shots"};
  for (const Gather& shot : layout.shots) {
    ArchiveGroup group{std::to_string(shots.groups.size() + 1)};
    shot_fields(detail::ArchiveWriter{group}, shot);
    group.texts["component"] = name_of(shot.component);
    shots.groups.push_back(std::move(group));
  }
  archive.groups.push_back(std::move(shots));
  return archive;
}

LineLayout layout_from(const ArchiveGroup& archive) {
  LineLayout layout;
  layout_fields(detail::ArchiveReader{archive}, layout);
  // The first release did not store the axes.
  if (!layout.crs.is_local() && !archive.texts.contains("crs_x_direction")) {
    const std::string name = layout.crs.name;
    (layout.crs = find_coordinate_system(layout.crs.wkt)).name = name;
  }
  const std::vector<double>& places = archive.values("path_xy");
  for (std::size_t i = 0; i < layout.path.points.size(); ++i) {
    layout.path.points[i].place = {places.at(2 * i), places.at(2 * i + 1)};
  }
  for (const ArchiveGroup& group : archive.group("shots").groups) {
    Gather shot{.component = group.texts.at("component") == "vertical" ? Component::vertical : Component::transverse};
    shot_fields(detail::ArchiveReader{group}, shot);
    layout.shots.push_back(std::move(shot));
  }
  return layout;
}

LineLayout layout_of(const Survey& survey, const SurveyLine& line, const LineData& data) {
  LineLayout layout{survey.name, line.name, survey.crs, data.path};
  std::set<std::pair<Component, double>> recorded;
  for (const Gather& gather : data.gathers) {
    Gather shot{gather.name, gather.component, gather.source};
    for (const Trace& trace : gather.traces) shot.traces.push_back({trace.channel, trace.receiver});
    layout.shots.push_back(std::move(shot));
    recorded.emplace(gather.component, gather.source);
  }
  std::map<std::pair<Component, double>, std::vector<Trace>> imported;
  for (const FirstBreak& pick : data.imported_picks)
    imported[{pick.component, pick.source}].push_back({0, pick.receiver});
  for (auto& [shot, traces] : imported) {
    if (!recorded.contains(shot))
      layout.shots.push_back({.component = shot.first, .source = shot.second, .traces = std::move(traces)});
  }
  return layout;
}

}  // namespace stratawave
