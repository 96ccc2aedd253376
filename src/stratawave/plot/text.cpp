#include <pango/pangocairo.h>

#include <memory>
#include <vector>

#include "stratawave/plot/canvas.hpp"
#include "stratawave/plot/text_marks.hpp"

namespace stratawave {
namespace {

template <typename Object>
using Owned = std::unique_ptr<Object, decltype(&g_object_unref)>;

struct Script {
  std::size_t begin = 0;
  std::size_t end = 0;
  bool raised = false;
};

struct MarkedText {
  std::string plain;
  std::vector<Script> scripts;
};

MarkedText parse_marks(std::string_view text) {
  const std::string copy(text);
  const std::unique_ptr<gchar, decltype(&g_free)> valid(
      g_utf8_make_valid(copy.c_str(), static_cast<gssize>(copy.size())), g_free);
  MarkedText marked;
  for (std::string_view rest = valid.get(); !rest.empty();) {
    const bool raised = rest.starts_with(superscript_mark);
    if (raised || rest.starts_with(subscript_mark)) {
      marked.scripts.push_back({marked.plain.size(), marked.plain.size(), raised});
    } else if (rest.starts_with(script_end_mark)) {
      if (!marked.scripts.empty()) marked.scripts.back().end = marked.plain.size();
    } else {
      const bool control = static_cast<unsigned char>(rest.front()) < ' ' && rest.front() != '\n';
      marked.plain += control ? ' ' : rest.front();
      rest.remove_prefix(1);
      continue;
    }
    rest.remove_prefix(script_end_mark.size());
  }
  return marked;
}

/// Without hinting, text has the same size on every surface and at every scale.
Owned<PangoContext> make_context() {
  Owned<PangoContext> context(pango_font_map_create_context(pango_cairo_font_map_get_default()), g_object_unref);
  cairo_font_options_t* options = cairo_font_options_create();
  cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
  cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
  pango_cairo_context_set_font_options(context.get(), options);
  cairo_font_options_destroy(options);
  pango_context_set_round_glyph_positions(context.get(), FALSE);
  pango_context_set_language(context.get(), pango_language_from_string("en"));
  return context;
}

void set_scripts(PangoLayout* layout, const std::vector<Script>& scripts, double size) {
  PangoAttrList* attributes = pango_attr_list_new();
  for (const Script& script : scripts) {
    const int rise = pango_units_from_double(size * (script.raised ? 0.36 : -0.16));
    for (PangoAttribute* attribute : {pango_attr_rise_new(rise), pango_attr_scale_new(0.72)}) {
      attribute->start_index = static_cast<guint>(script.begin);
      attribute->end_index = static_cast<guint>(script.end);
      pango_attr_list_insert(attributes, attribute);
    }
  }
  pango_layout_set_attributes(layout, attributes);
  pango_attr_list_unref(attributes);
}

Owned<PangoLayout> lay_out(std::string_view text, const TextStyle& style) {
  thread_local const Owned<PangoContext> context = make_context();
  Owned<PangoLayout> layout(pango_layout_new(context.get()), g_object_unref);
  PangoFontDescription* font = pango_font_description_new();
  pango_font_description_set_family_static(font, "DejaVu Sans");
  pango_font_description_set_weight(font, style.bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
  pango_font_description_set_absolute_size(font, style.size * PANGO_SCALE);
  pango_layout_set_font_description(layout.get(), font);
  pango_font_description_free(font);

  const MarkedText marked = parse_marks(text);
  pango_layout_set_text(layout.get(), marked.plain.c_str(), -1);
  set_scripts(layout.get(), marked.scripts, style.size);
  if (style.align == TextAlign::centre) pango_layout_set_alignment(layout.get(), PANGO_ALIGN_CENTER);
  if (style.align == TextAlign::right) pango_layout_set_alignment(layout.get(), PANGO_ALIGN_RIGHT);
  if (style.wrap_width > 0.0) {
    pango_layout_set_width(layout.get(), pango_units_from_double(style.wrap_width));
    pango_layout_set_wrap(layout.get(), PANGO_WRAP_WORD_CHAR);
  }
  return layout;
}

PageBox extent_of(PangoLayout* layout) {
  PangoRectangle extent;
  pango_layout_get_extents(layout, nullptr, &extent);
  return {pango_units_to_double(extent.x), pango_units_to_double(extent.y), pango_units_to_double(extent.width),
          pango_units_to_double(extent.height)};
}

}  // namespace

std::string subscripted(std::string_view base, std::string_view subscript) {
  return std::string(base).append(subscript_mark).append(subscript).append(script_end_mark);
}

std::string superscripted(std::string_view base, std::string_view superscript) {
  return std::string(base).append(superscript_mark).append(superscript).append(script_end_mark);
}

std::string plain_text(std::string_view text) { return parse_marks(text).plain; }

TextSize measure_text(std::string_view text, const TextStyle& style) {
  if (text.empty()) return {};
  const PageBox extent = extent_of(lay_out(text, style).get());
  return {extent.width, extent.height};
}

TextSize draw_text(cairo_t* context, std::string_view text, double x, double top, const TextStyle& style) {
  if (text.empty()) return {};
  const Owned<PangoLayout> layout = lay_out(text, style);
  const PageBox extent = extent_of(layout.get());
  const double share = style.align == TextAlign::left ? 0.0 : style.align == TextAlign::centre ? 0.5 : 1.0;
  set_colour(context, style.colour);
  cairo_move_to(context, x - extent.left - share * extent.width, top);
  pango_cairo_show_layout(context, layout.get());
  cairo_new_path(context);
  return {extent.width, extent.height};
}

void set_colour(cairo_t* context, const Colour& colour) {
  cairo_set_source_rgba(context, colour.red, colour.green, colour.blue, colour.opacity);
}

}  // namespace stratawave
