#include "stratawave/plot/detail/panel.hpp"

#include <algorithm>
#include <numbers>

#include "stratawave/plot/detail/annotations.hpp"
#include "stratawave/plot/detail/layers.hpp"

namespace stratawave::detail {
namespace {

constexpr double tick_length = 3.0;
constexpr double tick_room = tick_length + 2.0;
constexpr double label_gap = 3.0;
constexpr double bar_gap = 8.0;
constexpr double bar_width = 9.0;
constexpr double legend_padding = 3.0;
constexpr Colour frame_colour{0.15, 0.15, 0.15};

/// Text centred on a length, which it may overhang a little before it is broken.
TextStyle centred_on(double length, double size = 8.5) {
  return {.size = size, .align = TextAlign::centre, .wrap_width = length + 24.0};
}

TextStyle title_style(const PageBox& box) { return centred_on(box.width, 9.0); }

/// An axis as it is drawn along one side of a box.
struct Ruler {
  enum class Side { bottom, left, right };

  Ruler(const AxisScale& range, Side where, std::string text, const std::vector<PlotTick>& given = {})
      : scale(range), side(where), label(std::move(text)), ticks(ticks_of(range, where == Side::bottom, given)) {
    for (const PlotTick& tick : ticks) {
      const TextSize size = measure_text(tick.label, tick_style);
      tick_depth = std::max(tick_depth, tick_room + (side == Side::bottom ? size.height : size.width));
    }
  }

  [[nodiscard]] TextStyle label_style() const { return centred_on(std::abs(scale.end - scale.start)); }
  [[nodiscard]] double depth() const {
    return tick_depth + (label.empty() ? 0.0 : label_gap + measure_text(label, label_style()).height);
  }

  void draw(cairo_t* context, double edge) const {
    const double outward = side == Side::left ? -1.0 : 1.0;
    for (const PlotTick& tick : ticks) {
      const double place = scale.place(tick.value);
      const double end = edge + outward * (tick.label.empty() ? 0.6 : 1.0) * tick_length;
      cairo_move_to(context, side == Side::bottom ? place : edge, side == Side::bottom ? edge : place);
      cairo_line_to(context, side == Side::bottom ? place : end, side == Side::bottom ? end : place);
    }
    stroke(context, frame_colour, 0.6);
    TextStyle style = tick_style;
    style.align = side == Side::bottom ? TextAlign::centre : side == Side::left ? TextAlign::right : TextAlign::left;
    for (const PlotTick& tick : ticks) {
      const double place = scale.place(tick.value);
      if (side == Side::bottom) {
        draw_text(context, tick.label, place, edge + tick_room, style);
      } else {
        const double top = place - 0.5 * measure_text(tick.label, style).height;
        draw_text(context, tick.label, edge + outward * tick_room, top, style);
      }
    }
    draw_label(context, edge);
  }

  void draw_label(cairo_t* context, double edge) const {
    const double middle = 0.5 * (scale.start + scale.end);
    if (side == Side::bottom) {
      draw_text(context, label, middle, edge + tick_depth + label_gap, label_style());
      return;
    }
    cairo_save(context);
    cairo_translate(context, side == Side::left ? edge - depth() : edge + tick_depth + label_gap, middle);
    cairo_rotate(context, -0.5 * std::numbers::pi);
    draw_text(context, label, 0.0, 0.0, label_style());
    cairo_restore(context);
  }

  AxisScale scale;
  Side side;
  std::string label;
  std::vector<PlotTick> ticks;
  double tick_depth = 0.0;
};

struct ColourBar {
  Ruler ruler;
  ColourMap map;
};

std::optional<ColourBar> colour_bar_of(const Panel& panel, const PageBox& box) {
  const auto bar_of = [&](const auto* layer) -> std::optional<ColourBar> {
    if (!layer || layer->scale.label.empty()) return {};
    AxisScale range = colour_range(layer->scale, layer->values);
    range.start = box.bottom();
    range.end = box.top;
    return ColourBar{{range, Ruler::Side::right, layer->scale.label}, layer->scale.map};
  };
  for (const PlotLayer& layer : panel.layers) {
    if (auto bar = bar_of(std::get_if<PlotImage>(&layer))) return bar;
    if (auto bar = bar_of(std::get_if<PlotMesh>(&layer))) return bar;
  }
  return {};
}

void draw_colour_bar(cairo_t* context, const ColourBar& bar, const PageBox& frame) {
  const PageBox box{frame.right() + bar_gap, frame.top, bar_width, frame.height};
  cairo_pattern_t* gradient = cairo_pattern_create_linear(0.0, box.bottom(), 0.0, box.top);
  for (int stop = 0; stop <= 16; ++stop) {
    const Colour colour = colour_at(bar.map, stop / 16.0);
    cairo_pattern_add_color_stop_rgb(gradient, stop / 16.0, colour.red, colour.green, colour.blue);
  }
  cairo_set_source(context, gradient);
  cairo_pattern_destroy(gradient);
  add_box(context, box);
  cairo_fill(context);
  add_box(context, box);
  stroke(context, frame_colour, 0.6);
  bar.ruler.draw(context, box.right());
}

void draw_grid(cairo_t* context, const Ruler& x, const Ruler& y, const PageBox& box) {
  for (const PlotTick& tick : x.ticks) {
    if (tick.label.empty()) continue;
    cairo_move_to(context, x.scale.place(tick.value), box.top);
    cairo_rel_line_to(context, 0.0, box.height);
  }
  for (const PlotTick& tick : y.ticks) {
    if (tick.label.empty()) continue;
    cairo_move_to(context, box.left, y.scale.place(tick.value));
    cairo_rel_line_to(context, box.width, 0.0);
  }
  stroke(context, {0.9, 0.9, 0.9}, 0.5);
}

struct PlacedLegend {
  Legend legend;
  PageBox box;
};

std::optional<PlacedLegend> legend_inside(const Panel& panel, const PlotFrame& frame) {
  for (const bool one_column : {true, false}) {
    const Legend legend(panel, frame.box.width - 16.0, one_column);
    if (legend.empty()) return {};
    const TextSize size{legend.size().width + 2.0 * legend_padding, legend.size().height + 2.0 * legend_padding};
    if (const auto box = free_place(panel, frame, size)) return PlacedLegend{legend, *box};
  }
  return {};
}

Legend legend_under(const Panel& panel, const PageBox& box) { return {panel, box.width + 16.0, false}; }

}  // namespace

bool legend_needs_room(const Panel& panel, const PageBox& box) {
  return !legend_under(panel, box).empty() && !legend_inside(panel, frame_of(panel, box));
}

PanelMargins margins_of(const Panel& panel, const PageBox& box, bool legend_below) {
  const PlotFrame frame = frame_of(panel, box);
  const Ruler x(frame.x, Ruler::Side::bottom, panel.x.label, panel.x.ticks);
  PanelMargins margins{.left = Ruler(frame.y, Ruler::Side::left, panel.y.label, panel.y.ticks).depth(),
                       .right = 4.0,
                       .top = 4.0 + measure_text(panel.title, title_style(box)).height,
                       .bottom = x.depth()};
  for (const PlotTick& tick : x.ticks) {
    const double reach = x.scale.place(tick.value) + 0.5 * measure_text(tick.label, tick_style).width;
    margins.right = std::max(margins.right, reach - box.right());
  }
  if (const auto bar = colour_bar_of(panel, frame.box)) margins.right = bar_gap + bar_width + bar->ruler.depth();
  if (legend_below) margins.bottom += label_gap + legend_under(panel, box).size().height;
  return margins;
}

void draw_panel(cairo_t* context, const Panel& panel, const PageBox& box, bool legend_below) {
  const PlotFrame frame = frame_of(panel, box);
  const Ruler x(frame.x, Ruler::Side::bottom, panel.x.label, panel.x.ticks);
  const Ruler y(frame.y, Ruler::Side::left, panel.y.label, panel.y.ticks);
  if (panel.grid) draw_grid(context, x, y, frame.box);
  for (const PlotLayer& layer : panel.layers) draw_layer(context, layer, frame);
  add_box(context, frame.box);
  stroke(context, frame_colour, 0.6);
  x.draw(context, frame.box.bottom());
  y.draw(context, frame.box.left);
  if (const auto bar = colour_bar_of(panel, frame.box)) draw_colour_bar(context, *bar, frame.box);
  const double middle = box.left + 0.5 * box.width;
  const double title_height = measure_text(panel.title, title_style(box)).height;
  draw_text(context, panel.title, middle, frame.box.top - title_height - 3.5, title_style(box));

  std::vector<PageBox> taken;
  if (legend_below) {
    const Legend legend = legend_under(panel, box);
    legend.draw(context, middle - 0.5 * legend.size().width, frame.box.bottom() + x.depth() + label_gap);
  } else if (const auto placed = legend_inside(panel, frame)) {
    add_box(context, placed->box);
    set_colour(context, colours::white);
    cairo_fill_preserve(context);
    stroke(context, {0.8, 0.8, 0.8}, 0.5);
    placed->legend.draw(context, placed->box.left + legend_padding, placed->box.top + legend_padding);
    taken.push_back(placed->box);
  }
  draw_texts(context, panel, frame, taken);
}

}  // namespace stratawave::detail
