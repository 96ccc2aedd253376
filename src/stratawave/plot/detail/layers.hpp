#pragma once

#include <memory>

#include "stratawave/plot/detail/paths.hpp"
#include "stratawave/plot/detail/scale.hpp"

namespace stratawave::detail {

using OwnedSurface = std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)>;
using OwnedContext = std::unique_ptr<cairo_t, decltype(&cairo_destroy)>;

/// Pixels that cover a box of the page, with a context that takes the page's coordinates.
struct PageRaster {
  PageRaster(const PageBox& area, double pixels_per_point, cairo_format_t format);

  PageBox box;
  int columns;
  int rows;
  OwnedSurface surface;
  OwnedContext context;
};

/// Draws anything but a PlotText, within the frame.
void draw_layer(cairo_t* context, const PlotLayer& layer, const PlotFrame& frame);
void draw_image(cairo_t* context, const PlotImage& image, const PlotFrame& frame);
void draw_mesh(cairo_t* context, const PlotMesh& mesh, const PlotFrame& frame);
void draw_markers_at(cairo_t* context, const PlotMarkers& style, const std::vector<PagePoint>& points);

}  // namespace stratawave::detail
