#include "stratawave/plot/detail/layers.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace stratawave::detail {
namespace {

void add_regular_polygon(cairo_t* context, PagePoint at, double radius, int corners, double turn) {
  cairo_new_sub_path(context);
  for (int k = 0; k < corners; ++k) {
    const double angle = 2.0 * std::numbers::pi * (turn + static_cast<double>(k) / corners);
    cairo_line_to(context, at.x + radius * std::sin(angle), at.y - radius * std::cos(angle));
  }
  cairo_close_path(context);
}

void add_stroke_through(cairo_t* context, PagePoint at, double dx, double dy) {
  cairo_move_to(context, at.x - dx, at.y - dy);
  cairo_line_to(context, at.x + dx, at.y + dy);
}

/// The radii give the shapes about the same weight.
void add_marker(cairo_t* context, MarkerShape shape, PagePoint at, double radius) {
  switch (shape) {
    case MarkerShape::circle:
      cairo_new_sub_path(context);
      return cairo_arc(context, at.x, at.y, radius, 0.0, 2.0 * std::numbers::pi);
    case MarkerShape::square:
      return add_regular_polygon(context, at, 1.25 * radius, 4, 0.125);
    case MarkerShape::diamond:
      return add_regular_polygon(context, at, 1.25 * radius, 4, 0.0);
    case MarkerShape::triangle:
      return add_regular_polygon(context, at, 1.35 * radius, 3, 0.0);
    case MarkerShape::triangle_down:
      return add_regular_polygon(context, at, 1.35 * radius, 3, 0.5);
    case MarkerShape::cross:
      add_stroke_through(context, at, 0.85 * radius, 0.85 * radius);
      return add_stroke_through(context, at, 0.85 * radius, -0.85 * radius);
    case MarkerShape::plus:
      add_stroke_through(context, at, 0.0, 1.1 * radius);
      return add_stroke_through(context, at, 1.1 * radius, 0.0);
    case MarkerShape::tick:
      return add_stroke_through(context, at, 0.0, radius);
  }
}

struct Painter {
  cairo_t* context;
  const PlotFrame& frame;

  [[nodiscard]] PagePoint at(double x, double y, bool swapped = false) const {
    return {frame.x.place(swapped ? y : x), frame.y.place(swapped ? x : y)};
  }

  void clip() const {
    add_box(context, frame.box);
    cairo_clip(context);
  }

  void operator()(const PlotLine& line) const {
    std::vector<PagePoint> points(line.x.size());
    for (std::size_t i = 0; i < points.size(); ++i) points[i] = at(line.x[i], line.y[i]);
    add_polyline(context, points, frame.box);
    stroke(context, line.colour, line.width, line.style);
  }

  void add_error_bar(double x, double low, double high) const {
    // A bar that reaches below zero on a logarithmic axis runs off its end.
    if (frame.y.log && low <= 0.0) low = 1e-300;
    add_polyline(context, {at(x, low), at(x, high)}, frame.box);
    for (const double end : {low, high}) {
      if (frame.y.shows(end)) add_stroke_through(context, at(x, end), 1.3, 0.0);
    }
  }

  void operator()(const PlotMarkers& markers) const {
    std::vector<PagePoint> points;
    for (std::size_t i = 0; i < markers.x.size(); ++i) {
      if (!frame.x.shows(markers.x[i]) || !frame.y.shows(markers.y[i])) continue;
      points.push_back(at(markers.x[i], markers.y[i]));
      if (!markers.y_low.empty()) add_error_bar(markers.x[i], markers.y_low[i], markers.y_high[i]);
    }
    cairo_save(context);
    cairo_path_t* bars = cairo_copy_path(context);
    cairo_new_path(context);
    clip();
    cairo_append_path(context, bars);
    cairo_path_destroy(bars);
    stroke(context, markers.colour, 0.6);
    cairo_restore(context);
    draw_markers_at(context, markers, points);
  }

  void operator()(const PlotBand& band) const {
    std::vector<PagePoint> lows;
    std::vector<PagePoint> highs;
    const auto close = [&] {
      lows.insert(lows.end(), highs.rbegin(), highs.rend());
      add_polygon(context, lows, frame.box);
      lows.clear();
      highs.clear();
    };
    for (std::size_t i = 0; i < band.along.size(); ++i) {
      const PagePoint low = at(band.along[i], band.low[i], band.along_y);
      const PagePoint high = at(band.along[i], band.high[i], band.along_y);
      if (std::isfinite(low.x + low.y + high.x + high.y)) {
        lows.push_back(low);
        highs.push_back(high);
      } else {
        close();
      }
    }
    close();
    set_colour(context, band.colour);
    cairo_fill(context);
  }

  void operator()(const PlotWiggle& wiggle) const {
    const double most = std::abs(wiggle.clip.value_or(1e300));
    const auto point = [&](double index, double sample) {
      return at(wiggle.position + std::clamp(wiggle.scale * sample, -most, most),
                wiggle.first_time + index * wiggle.time_step);
    };
    std::vector<PagePoint> line;
    std::vector<PagePoint> lobes{point(0.0, 0.0)};
    for (std::size_t i = 0; i < wiggle.samples.size(); ++i) {
      const double sample = wiggle.samples[i];
      const double before = wiggle.samples[i > 0 ? i - 1 : 0];
      const auto index = static_cast<double>(i);
      line.push_back(point(index, sample));
      if ((sample > 0.0) != (before > 0.0)) lobes.push_back(point(index - sample / (sample - before), 0.0));
      if (sample > 0.0) lobes.push_back(line.back());
    }
    lobes.push_back(point(static_cast<double>(wiggle.samples.size()) - 1.0, 0.0));
    std::erase_if(lobes, [](const PagePoint& corner) { return !std::isfinite(corner.x + corner.y); });
    add_polygon(context, lobes, frame.box);
    set_colour(context, wiggle.colour.with_opacity(0.55 * wiggle.colour.opacity));
    cairo_fill(context);
    add_polyline(context, line, frame.box);
    stroke(context, wiggle.colour, wiggle.width);
  }

  void operator()(const PlotRule& rule) const {
    const PagePoint place = at(rule.x.value_or(0.0), rule.y.value_or(0.0));
    const PageBox& box = frame.box;
    if (rule.x) add_polyline(context, {{place.x, box.top}, {place.x, box.bottom()}}, box);
    if (rule.y) add_polyline(context, {{box.left, place.y}, {box.right(), place.y}}, box);
    stroke(context, rule.colour, rule.width, rule.style);
  }

  void operator()(const PlotImage& image) const { draw_image(context, image, frame); }
  void operator()(const PlotMesh& mesh) const { draw_mesh(context, mesh, frame); }
  void operator()(const PlotText&) const {}
};

}  // namespace

void draw_markers_at(cairo_t* context, const PlotMarkers& style, const std::vector<PagePoint>& points) {
  for (const PagePoint& point : points) add_marker(context, style.shape, point, 0.5 * style.size);
  if (style.filled && style.shape < MarkerShape::cross) {
    set_colour(context, style.colour);
    cairo_fill(context);
  } else {
    stroke(context, style.colour, style.shape == MarkerShape::tick ? 1.3 : 0.8);
  }
}

void draw_layer(cairo_t* context, const PlotLayer& layer, const PlotFrame& frame) {
  const Painter painter{context, frame};
  cairo_save(context);
  // A marker on the edge of the frame is shown whole.
  if (!std::holds_alternative<PlotMarkers>(layer)) painter.clip();
  std::visit(painter, layer);
  cairo_restore(context);
}

}  // namespace stratawave::detail
