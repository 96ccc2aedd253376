#pragma once

#include <vector>

#include "stratawave/plot/canvas.hpp"

namespace stratawave::detail {

struct PagePoint {
  double x = 0.0;
  double y = 0.0;
};

/// Adds a line to the current path, without the points that make no visible difference within the box. A point with
/// a NaN breaks the line.
void add_polyline(cairo_t* context, const std::vector<PagePoint>& points, const PageBox& visible);

/// The same for a closed outline, which has no NaN.
void add_polygon(cairo_t* context, std::vector<PagePoint> points, const PageBox& visible);

/// Strokes the current path.
void stroke(cairo_t* context, const Colour& colour, double width, LineStyle style = LineStyle::solid);
void add_box(cairo_t* context, const PageBox& box);

}  // namespace stratawave::detail
