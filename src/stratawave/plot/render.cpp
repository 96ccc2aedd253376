#include "stratawave/plot/render.hpp"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <cstdint>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>

#include "stratawave/core/error.hpp"
#include "stratawave/plot/detail/layers.hpp"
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

/// Rewrites what lies between each `open` and the next `close`.
std::string rewritten(std::string_view text, std::string_view open, char close,
                      const std::function<std::string(std::string_view)>& rewrite) {
  std::string result;
  for (std::size_t at = text.find(open); at != std::string_view::npos; at = text.find(open)) {
    const std::size_t begin = at + open.size();
    const std::size_t end = text.find(close, begin);
    if (end == std::string_view::npos) break;
    result.append(text.substr(0, begin)).append(rewrite(text.substr(begin, end - begin)));
    text.remove_prefix(end);
  }
  return result.append(text);
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

/// Rounds the numbers of a path, a place or a colour to hundredths, and drops blanks and repeats of "L".
std::string shortened(std::string_view text) {
  std::string result;
  char command = 0;
  bool after_number = false;
  for (const char* at = text.data(); at != text.data() + text.size();) {
    double number = 0.0;
    const auto [end, fault] = std::from_chars(at, text.data() + text.size(), number);
    if (fault == std::errc()) {
      fmt::format_to(std::back_inserter(result), "{}{}", after_number ? " " : "", std::round(number * 100.0) / 100.0);
      after_number = true;
      at = end;
      continue;
    }
    const char letter = *at++;
    if (letter == ' ' || (letter == 'L' && (command == 'L' || command == 'M'))) continue;
    command = letter;
    result += letter;
    after_number = false;
  }
  return result;
}

/// FNV-1a.
std::uint64_t fingerprint(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3;
  return hash;
}

std::string with_own_ids(std::string svg, const std::string& prefix) {
  std::map<std::string, std::size_t, std::less<>> numbers;
  const auto rename = [&](std::string_view id) {
    return fmt::format("{}{}", prefix, numbers.emplace(id, numbers.size()).first->second);
  };
  svg = rewritten(svg, " id=\"", '"', rename);
  svg = rewritten(svg, "href=\"#", '"', rename);
  return rewritten(svg, "url(#", ')', rename);
}

/// Cairo's SVG made small and repeatable: short numbers and styles, ids that come from the content instead of a count
/// kept by the process, and a title for screen readers.
std::string tidy_svg(std::string_view svg, std::string_view title) {
  std::string text(svg.substr(svg.find("<svg")));
  for (const char* attribute : {" d=\"", " x=\"", " y=\""}) text = rewritten(text, attribute, '"', shortened);
  text = rewritten(text, "rgb(", ')', shortened);
  for (const char* standard : {"stroke-opacity:1;", "fill-opacity:1;", "stroke-miterlimit:10;", "fill-rule:nonzero;",
                               "stroke-linecap:butt;", " clip-rule=\"nonzero\"", "  "}) {
    text = replaced(text, standard, "");
  }
  text = with_own_ids(text, "");
  text = with_own_ids(text, fmt::format("f{:08x}-", fingerprint(text + std::string(title)) >> 32));
  if (!title.empty()) {
    const std::string safe = replaced(replaced(replaced(plain_text(title), "&", "&amp;"), "<", "&lt;"), ">", "&gt;");
    text.insert(text.find('>') + 1, "\n<title>" + safe + "</title>");
  }
  return text;
}

}  // namespace

std::string render_svg(const Figure& figure) {
  const PageBox page = page_of(figure);
  std::string bytes;
  const detail::OwnedSurface surface(cairo_svg_surface_create_for_stream(append_bytes, &bytes, page.width, page.height),
                                     cairo_surface_destroy);
  cairo_svg_surface_set_document_unit(surface.get(), CAIRO_SVG_UNIT_PT);
  write_document(surface, [&](cairo_t* context) { draw_on_white(context, figure); });
  return tidy_svg(bytes, figure.title);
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
  std::string bytes;
  const detail::OwnedSurface surface(cairo_pdf_surface_create_for_stream(append_bytes, &bytes, page.width, page.height),
                                     cairo_surface_destroy);
  cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_CREATE_DATE, "");
  cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_CREATOR, "stratawave");
  if (!figure.title.empty())
    cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_TITLE, plain_text(figure.title).c_str());
  write_document(surface, [&](cairo_t* context) { draw_figure(context, figure, page); });
  return bytes;
}

}  // namespace stratawave
