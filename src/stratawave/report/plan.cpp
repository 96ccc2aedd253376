#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/report/detail/chapters.hpp"

namespace stratawave::detail {
namespace {

/// Geophones and shots would hide the lines of a larger site.
constexpr std::size_t most_detailed_lines = 8;

using Placing = std::function<MapPoint(double distance)>;

template <typename Layer>
Layer placed(Layer layer, const std::vector<double>& distances, const Placing& place) {
  for (const double distance : distances) {
    layer.x.push_back(place(distance).x);
    layer.y.push_back(place(distance).y);
  }
  return layer;
}

void add_line(const LineResults& line, const Placing& place, bool detailed, Panel& panel) {
  panel.layers.emplace_back(placed(PlotLine{.colour = colours::grey}, course_of(line.layout), place));
  const std::vector<double> stations = numbers_of(line.stations, &StationResults::station);
  std::map<Component, std::vector<double>> sources;
  for (const Gather& shot : line.layout.shots) sources[shot.component].push_back(shot.source);
  const auto add = [&](const PlotMarkers& style, const std::vector<double>& distances) {
    if (!distances.empty()) panel.layers.emplace_back(placed(style, distances, place));
  };
  if (detailed) {
    add({.label = "Geophone", .colour = colours::black, .size = 2.0}, line.layout.receivers());
    add({.label = "Vertical shot", .colour = colours::vermilion, .shape = MarkerShape::triangle_down, .size = 5.0},
        sources[Component::vertical]);
    add({.label = "Shear shot", .colour = colours::green, .shape = MarkerShape::diamond, .size = 6.5, .filled = false},
        sources[Component::transverse]);
  }
  add({.label = "Station", .shape = MarkerShape::square, .size = detailed ? 9.0 : 3.0, .filled = !detailed}, stations);
}

/// Fixes the ranges so that the map fills its frame, with a strip on the right for the arrow and the scale bar.
void add_scale_and_north(Panel& panel, const CoordinateSystem& crs, double aspect) {
  std::vector<double> xs;
  std::vector<double> ys;
  for (const PlotLayer& layer : panel.layers) {
    const auto take = [&](const auto* points) {
      if (points == nullptr) return;
      xs.insert(xs.end(), points->x.begin(), points->x.end());
      ys.insert(ys.end(), points->y.begin(), points->y.end());
    };
    take(std::get_if<PlotLine>(&layer));
    take(std::get_if<PlotMarkers>(&layer));
  }
  const auto [west, east] = std::ranges::minmax(xs);
  const auto [south, north] = std::ranges::minmax(ys);
  const double width = std::max({(east - west) / 0.68, 1.25 * aspect * (north - south), 20.0});
  const double left = 0.5 * (west + east) - 0.41 * width;
  const double height = width / aspect;
  const double bottom = 0.5 * (south + north - height);
  std::tie(panel.x.min, panel.x.max, panel.y.min, panel.y.max) =
      std::tuple(left, left + width, bottom, bottom + height);

  const double x = left + 0.9 * width;
  const double tip = bottom + 0.84 * height;
  panel.layers.emplace_back(PlotLine{.x = {x, x}, .y = {tip - 0.16 * height, tip}, .colour = colours::black});
  panel.layers.emplace_back(
      PlotMarkers{.x = {x}, .y = {tip}, .colour = colours::black, .shape = MarkerShape::triangle, .size = 7.0});
  panel.layers.emplace_back(
      PlotText{x, tip + 0.02 * height, crs.is_local() ? "+y" : capitalised(crs.y_direction).substr(0, 1)});

  const double scale = GroundPlane(crs, {west, south}).distance_between({west, south}, {west + 1.0, south});
  const double longest = 0.15 * width * scale;
  const double power = std::pow(10.0, std::floor(std::log10(longest)));
  const double metres = power * (longest >= 5.0 * power ? 5.0 : longest >= 2.0 * power ? 2.0 : 1.0);
  const double half = 0.5 * metres / scale;
  const double y = bottom + 0.1 * height;
  const double serif = y + 0.02 * height;
  panel.layers.emplace_back(
      PlotLine{.x = {x - half, x - half, x + half, x + half}, .y = {serif, y, y, serif}, .colour = colours::black});
  panel.layers.emplace_back(PlotText{x - 0.04 * width, serif, format_number(metres) + " m"});
}

ReportFigure map_of(const std::vector<const LineResults*>& lines) {
  const CoordinateSystem& crs = lines.front()->layout.crs;
  const std::string unit =
      crs.metres_per_unit == 1.0 ? "m" : "units of " + format_number(crs.metres_per_unit, 4) + " m";
  Panel panel{.x = {fmt::format("{} ({})", crs.is_local() ? "x" : capitalised(crs.x_direction) + "ing", unit)},
              .y = {fmt::format("{} ({})", crs.is_local() ? "y" : capitalised(crs.y_direction) + "ing", unit)},
              .equal_aspect = true};
  for (const LineResults* line : lines) {
    const Placing place = [&](double distance) { return *line->layout.path.place_at(distance); };
    add_line(*line, place, lines.size() <= most_detailed_lines, panel);
    const double start = course_of(line->layout).front();
    panel.layers.emplace_back(
        PlotText{place(start).x, place(start).y,
                 fmt::format("{}, {} m", shown_name(line->layout.line), format_decimals(start, 1))});
  }
  const bool large = lines.size() > 2;
  add_scale_and_north(panel, crs, large ? 1.2 : 2.1);
  return {"plan",
          {.panels = {panel}, .height = large ? 400.0 : 245.0},
          "Plan of the survey. Each line is named at its first geophone, with the distance there. " +
              std::string(crs.is_local() ? "The grid is a local one, so north is not known; the arrow points along y."
                                         : "The arrow points to grid " + crs.y_direction + ".")};
}

ReportFigure layout_of(const std::vector<const LineResults*>& lines) {
  const auto count = static_cast<double>(lines.size());
  Panel panel{.x = {"Distance along the line (m)"}, .y = {.min = -0.6, .max = count - 0.4, .reversed = true}};
  for (const LineResults* line : lines) {
    const auto row = static_cast<double>(panel.y.ticks.size());
    add_line(*line, [&](double distance) { return MapPoint{distance, row}; }, lines.size() <= 40, panel);
    panel.y.ticks.push_back(
        {row, line->layout.line.size() <= 24 ? shown_name(line->layout.line) : format_number(row + 1)});
  }
  return {"plan",
          {.panels = {panel}, .height = std::min(105.0 + 16.0 * count, 620.0)},
          "Layout of the survey. No coordinates were given, so there is no map and no north."};
}

}  // namespace

ReportBlock site_plan(std::span<const LineResults> lines) {
  std::vector<const LineResults*> located;
  std::vector<const LineResults*> laid_out;
  std::vector<std::string> absent;
  for (const LineResults& line : lines) {
    if (!line.layout.receivers().empty()) laid_out.push_back(&line);
    if (line.layout.path.points.empty()) {
      absent.push_back(shown_name(line.layout.line));
    } else {
      located.push_back(&line);
    }
  }
  if (located.empty()) {
    if (laid_out.empty())
      return missing("There is no plan: the survey has neither coordinates nor geophone positions.");
    return layout_of(laid_out);
  }
  ReportFigure plan = map_of(located);
  if (!absent.empty()) plan.caption += " Left out for want of coordinates: " + list_in_words(absent, 20) + ".";
  return plan;
}

}  // namespace stratawave::detail
