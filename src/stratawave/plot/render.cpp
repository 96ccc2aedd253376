#include "stratawave/plot/render.hpp"

#include <cairo-pdf.h>
#include <cairo-svg.h>

#include <stdexcept>

#include "stratawave/core/error.hpp"
#include "stratawave/plot/detail/layers.hpp"
#include "stratawave/plot/detail/svg.hpp"
#include "stratawave/plot/text_marks.hpp"

namespace stratawave {
namespace {

cairo_status_t append_bytes(void* target, const unsigned char* bytes, unsigned int count) noexcept {
  try {
    static_cast<std::string*>(target)->append(bytes, bytes + count);
    return CAIRO_STATUS_SUCCESS;
  } catch (const std::exception&) {
    return CAIRO_STATUS_NO_MEMORY;
  }
}

void check(cairo_status_t status) {
  if (status != CAIRO_STATUS_SUCCESS)
    throw std::runtime_error(std::string("a figure could not be drawn: ") + cairo_status_to_string(status));
}

PageBox page_of(const Figure& figure) {
  require(figure.width >= 20.0 && figure.height >= 20.0 && figure.width + figure.height < 1e5,
          "a figure needs a width and a height from 20 points to the size of a poster");
  return {0.0, 0.0, figure.width, figure.height};
}

void draw_on_white(cairo_t* context, const Figure& figure) {
  set_colour(context, colours::white);
  cairo_paint(context);
  draw_figure(context, figure, page_of(figure));
}

void write_document(const detail::OwnedSurface& surface, const std::function<void(cairo_t*)>& draw) {
  const detail::OwnedContext context(cairo_create(surface.get()), cairo_destroy);
  draw(context.get());
  check(cairo_status(context.get()));
  cairo_surface_finish(surface.get());
  check(cairo_surface_status(surface.get()));
}

}  // namespace

std::string pdf_document(double width, double height, const std::string& title,
                         const std::function<void(cairo_t*)>& draw) {
  std::string bytes;
  const detail::OwnedSurface surface(cairo_pdf_surface_create_for_stream(append_bytes, &bytes, width, height),
                                     cairo_surface_destroy);
  cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_CREATE_DATE, "");
  cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_CREATOR, "stratawave");
  if (!title.empty())
    cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_TITLE, plain_text(title).c_str());
  write_document(surface, draw);
  return bytes;
}

std::string render_svg(const Figure& figure) {
  const PageBox page = page_of(figure);
  std::string bytes;
  const detail::OwnedSurface surface(cairo_svg_surface_create_for_stream(append_bytes, &bytes, page.width, page.height),
                                     cairo_surface_destroy);
  cairo_svg_surface_set_document_unit(surface.get(), CAIRO_SVG_UNIT_PT);
  write_document(surface, [&](cairo_t* context) { draw_on_white(context, figure); });
  return detail::tidy_svg(bytes, figure.title);
}

std::string render_png(const Figure& figure, double dots_per_inch) {
  require(dots_per_inch > 0.0, "a picture needs a resolution above zero");
  const detail::PageRaster raster(page_of(figure), dots_per_inch / 72.0, CAIRO_FORMAT_RGB24);
  draw_on_white(raster.context.get(), figure);
  check(cairo_status(raster.context.get()));
  std::string bytes;
  check(cairo_surface_write_to_png_stream(raster.surface.get(), append_bytes, &bytes));
  return bytes;
}

std::string render_pdf(const Figure& figure) {
  const PageBox page = page_of(figure);
  return pdf_document(page.width, page.height, figure.title,
                      [&](cairo_t* context) { draw_figure(context, figure, page); });
}

}  // namespace stratawave
