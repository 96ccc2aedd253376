#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "stratawave/plot/detail/layers.hpp"

namespace stratawave::detail {
namespace {

int pixel_count(double length, double pixels_per_point) {
  return static_cast<int>(std::clamp(std::ceil(length * pixels_per_point), 1.0, 8000.0));
}

/// 128 levels are more than the eye tells apart, and compress far better than a continuous scale.
Colour colour_of(double value, const AxisScale& range, ColourMap map) {
  const double fraction = range.place(value);
  return std::isnan(fraction) ? Colour{.opacity = 0.0} : colour_at(map, std::round(fraction * 127.0) / 127.0);
}

void paint(cairo_t* context, const PageRaster& raster) {
  cairo_translate(context, raster.box.left, raster.box.top);
  cairo_scale(context, raster.box.width / raster.columns, raster.box.height / raster.rows);
  cairo_set_source_surface(context, raster.surface.get(), 0.0, 0.0);
  cairo_paint(context);
}

/// Where a pixel lies among the centres of an image.
struct GridPlace {
  std::size_t nearest = 0;
  std::size_t other = 0;
  double share = 0.0;  ///< Of `other`.
  bool inside = false;
};

std::vector<GridPlace> grid_places(const std::vector<double>& centres, bool smooth, const AxisScale& scale,
                                   int pixels) {
  const auto [low, high] = image_span(centres, smooth, scale.log);
  std::vector<GridPlace> places(pixels);
  for (int i = 0; i < pixels; ++i) {
    const double pixel = std::min(scale.start, scale.end) + (i + 0.5) / pixels * std::abs(scale.end - scale.start);
    const double value = scale.value(pixel);
    if (value < low || value > high) continue;
    const std::size_t next = std::ranges::lower_bound(centres, value) - centres.begin();
    const std::size_t above = std::min(next, centres.size() - 1);
    const std::size_t below = next > 0 ? next - 1 : 0;
    double share = (pixel - scale.place(centres[below])) / (scale.place(centres[above]) - scale.place(centres[below]));
    if (!std::isfinite(share)) share = 1.0;
    places[i] = share < 0.5 ? GridPlace{below, above, share, true} : GridPlace{above, below, 1.0 - share, true};
    if (!smooth) places[i].other = places[i].nearest;
  }
  return places;
}

double value_at_pixel(const PlotImage& image, const GridPlace& column, const GridPlace& row) {
  // Not std::lerp, which may swallow a NaN.
  const auto mix = [](double a, double b, double share) { return a + share * (b - a); };
  const auto along = [&](std::size_t index) {
    const double* values = &image.values[index * image.x.size()];
    return mix(values[column.nearest], values[column.other], column.share);
  };
  const double value = mix(along(row.nearest), along(row.other), row.share);
  // Beside a blank cell, the nearest value holds up to the boundary.
  return std::isfinite(value) ? value : image.values[row.nearest * image.x.size() + column.nearest];
}

}  // namespace

PageRaster::PageRaster(const PageBox& area, double pixels_per_point, cairo_format_t format)
    : box(area),
      columns(pixel_count(area.width, pixels_per_point)),
      rows(pixel_count(area.height, pixels_per_point)),
      surface(cairo_image_surface_create(format, columns, rows), cairo_surface_destroy),
      context(cairo_create(surface.get()), cairo_destroy) {
  if (cairo_status(context.get()) != CAIRO_STATUS_SUCCESS) throw std::bad_alloc();
  cairo_scale(context.get(), columns / area.width, rows / area.height);
  cairo_translate(context.get(), -area.left, -area.top);
}

void draw_image(cairo_t* context, const PlotImage& image, const PlotFrame& frame) {
  if (image.values.empty()) return;
  const PageRaster raster(frame.box, image.smooth ? 1.5 : 3.0, CAIRO_FORMAT_ARGB32);
  const AxisScale range = colour_range(image.scale, image.values);
  const std::vector<GridPlace> columns = grid_places(image.x, image.smooth, frame.x, raster.columns);
  const std::vector<GridPlace> rows = grid_places(image.y, image.smooth, frame.y, raster.rows);
  cairo_surface_flush(raster.surface.get());
  unsigned char* bytes = cairo_image_surface_get_data(raster.surface.get());
  const std::size_t stride = cairo_image_surface_get_stride(raster.surface.get());
  const auto byte = [](double part) { return static_cast<std::uint32_t>(std::lround(255.0 * part)); };
  for (std::size_t j = 0; j < rows.size(); ++j) {
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (!rows[j].inside || !columns[i].inside) continue;
      const Colour colour = colour_of(value_at_pixel(image, columns[i], rows[j]), range, image.scale.map);
      const std::uint32_t pixel =
          byte(colour.opacity) << 24 | byte(colour.red) << 16 | byte(colour.green) << 8 | byte(colour.blue);
      std::memcpy(bytes + j * stride + i * sizeof pixel, &pixel, sizeof pixel);
    }
  }
  cairo_surface_mark_dirty(raster.surface.get());
  paint(context, raster);
}

void draw_mesh(cairo_t* context, const PlotMesh& mesh, const PlotFrame& frame) {
  if (mesh.values.empty()) return;
  const PageRaster raster(frame.box, 3.0, CAIRO_FORMAT_ARGB32);
  cairo_t* pixels = raster.context.get();
  // Smoothed edges would show as seams between the cells.
  cairo_set_antialias(pixels, CAIRO_ANTIALIAS_NONE);
  cairo_set_operator(pixels, CAIRO_OPERATOR_SOURCE);
  const AxisScale range = colour_range(mesh.scale, mesh.values);
  for (std::size_t cell = 0; cell < mesh.values.size(); ++cell) {
    const std::size_t first = cell + cell / mesh.columns;
    Colour colour = colour_of(mesh.values[cell], range, mesh.scale.map);
    if (!mesh.opacity.empty()) colour.opacity *= mesh.opacity[cell];
    std::vector<PagePoint> corners;
    for (const std::size_t k : {first, first + 1, first + mesh.columns + 2, first + mesh.columns + 1}) {
      const PagePoint corner{frame.x.place(mesh.x[k]), frame.y.place(mesh.y[k])};
      if (std::abs(corner.x) + std::abs(corner.y) < 1e6) corners.push_back(corner);
    }
    if (corners.size() < 4 || !(colour.opacity > 0.0)) continue;
    for (const PagePoint& corner : corners) cairo_line_to(pixels, corner.x, corner.y);
    set_colour(pixels, colour);
    cairo_fill(pixels);
  }
  paint(context, raster);
}

}  // namespace stratawave::detail
