#include "stratawave/plot/detail/annotations.hpp"

#include <algorithm>
#include <array>

#include "stratawave/plot/detail/layers.hpp"

namespace stratawave::detail {
namespace {

constexpr double key_width = 16.0;
constexpr double key_gap = 4.0;
constexpr double column_gap = 8.0;

std::string label_of(const PlotLayer& layer) {
  return std::visit(
      [](const auto& kind) {
        if constexpr (requires { kind.label; }) {
          return kind.label;
        } else {
          return std::string();
        }
      },
      layer);
}

void draw_key(cairo_t* context, const PlotLayer& layer, double left, double middle) {
  const auto draw_stroke = [&](const auto& kind) {
    cairo_move_to(context, left, middle);
    cairo_line_to(context, left + key_width, middle);
    stroke(context, kind.colour, kind.width, kind.style);
  };
  if (const auto* line = std::get_if<PlotLine>(&layer)) {
    draw_stroke(*line);
  } else if (const auto* rule = std::get_if<PlotRule>(&layer)) {
    draw_stroke(*rule);
  } else if (const auto* markers = std::get_if<PlotMarkers>(&layer)) {
    draw_markers_at(context, *markers, {{left + 0.5 * key_width, middle}});
  } else if (const auto* band = std::get_if<PlotBand>(&layer)) {
    add_box(context, {left, middle - 3.5, key_width, 7.0});
    set_colour(context, band->colour);
    cairo_fill(context);
  }
}

/// Which points of a frame the data cover.
class Ink {
 public:
  Ink(const Panel& panel, const PlotFrame& frame) : raster_(frame.box, 1.0, CAIRO_FORMAT_A8) {
    for (const PlotLayer& layer : panel.layers) {
      // A rule is still plain to see where a stretch of it is hidden.
      if (!std::holds_alternative<PlotRule>(layer)) draw_layer(raster_.context.get(), layer, frame);
    }
    cairo_surface_flush(raster_.surface.get());
  }

  /// The covered part of a box, from 0 to 1.
  [[nodiscard]] double within(const PageBox& box) const {
    const unsigned char* bytes = cairo_image_surface_get_data(raster_.surface.get());
    const int stride = cairo_image_surface_get_stride(raster_.surface.get());
    const auto index = [](double offset, int count) { return std::clamp(static_cast<int>(offset), 0, count - 1); };
    const PageBox& area = raster_.box;
    double sum = 0.0;
    double count = 0.0;
    for (int j = index(box.top - area.top, raster_.rows); j <= index(box.bottom() - area.top, raster_.rows); ++j) {
      const int last = index(box.right() - area.left, raster_.columns);
      for (int i = index(box.left - area.left, raster_.columns); i <= last; ++i) {
        sum += bytes[j * stride + i];
        count += 255.0;
      }
    }
    return sum / count;
  }

 private:
  PageRaster raster_;
};

bool overlap(const PageBox& a, const PageBox& b) {
  return a.left < b.right() && b.left < a.right() && a.top < b.bottom() && b.top < a.bottom();
}

bool contains(const PageBox& outer, const PageBox& inner) {
  return inner.left >= outer.left && inner.right() <= outer.right() && inner.top >= outer.top &&
         inner.bottom() <= outer.bottom();
}

/// Directions from a point, or places in a frame, in order of preference; y is downwards.
constexpr std::array<PagePoint, 8> sides{{{1, -1}, {-1, -1}, {1, 1}, {-1, 1}, {1, 0}, {-1, 0}, {0, -1}, {0, 1}}};

std::optional<PageBox> place_beside(PagePoint point, TextSize size, const PageBox& frame, const Ink& ink,
                                    const std::vector<PageBox>& taken) {
  std::optional<PageBox> best;
  double least = 2.0;
  for (const PagePoint& side : sides) {
    const double gap = side.x * side.y == 0.0 ? 4.5 : 2.5;
    const PageBox box{point.x + side.x * gap + 0.5 * (side.x - 1.0) * size.width,
                      point.y + side.y * gap + 0.5 * (side.y - 1.0) * size.height, size.width, size.height};
    if (!contains(frame, box) || std::ranges::any_of(taken, [&](const PageBox& other) { return overlap(box, other); }))
      continue;
    const double covered = ink.within(box);
    if (covered >= least - 0.002) continue;
    least = covered;
    best = box;
  }
  return best;
}

}  // namespace

Legend::Legend(const Panel& panel, double most_width, bool one_column)
    : style_{.size = 7.5, .wrap_width = std::max(most_width - key_width - key_gap, 30.0)} {
  for (const PlotLayer& layer : panel.layers) {
    const std::string label = label_of(layer);
    if (label.empty()) continue;
    auto entry = std::ranges::find(entries_, label, &Entry::label);
    if (entry == entries_.end()) entry = entries_.insert(entry, {label, {}});
    // A line and its band share a key; a second line adds nothing to it.
    if (std::ranges::count(entry->layers, layer.index(), &PlotLayer::index) == 0) entry->layers.push_back(&layer);
    const TextSize text = measure_text(label, style_);
    cell_ = {std::max(cell_.width, key_width + key_gap + text.width + column_gap),
             std::max(cell_.height, text.height + 1.5)};
  }
  if (one_column || empty()) return;
  const auto most = static_cast<std::size_t>(std::max((most_width + column_gap) / cell_.width, 1.0));
  const std::size_t rows = (entries_.size() + most - 1) / most;
  columns_ = (entries_.size() + rows - 1) / rows;
}

TextSize Legend::size() const {
  if (empty()) return {};
  const std::size_t rows = (entries_.size() + columns_ - 1) / columns_;
  return {cell_.width * static_cast<double>(columns_) - column_gap, cell_.height * static_cast<double>(rows)};
}

void Legend::draw(cairo_t* context, double left, double top) const {
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const std::size_t row = i / columns_;
    const double x = left + cell_.width * static_cast<double>(i % columns_);
    const double y = top + cell_.height * static_cast<double>(row);
    for (const PlotLayer* layer : entries_[i].layers) draw_key(context, *layer, x, y + 5.2);
    draw_text(context, entries_[i].label, x + key_width + key_gap, y + 0.7, style_);
  }
}

std::optional<PageBox> free_place(const Panel& panel, const PlotFrame& frame, TextSize size) {
  constexpr double inset = 4.0;
  const double spare_x = frame.box.width - size.width - 2.0 * inset;
  const double spare_y = frame.box.height - size.height - 2.0 * inset;
  if (spare_x < 0.0 || spare_y < 0.0) return {};
  const Ink ink(panel, frame);
  for (const PagePoint& side : sides) {
    const PageBox box{frame.box.left + inset + 0.5 * (side.x + 1.0) * spare_x,
                      frame.box.top + inset + 0.5 * (side.y + 1.0) * spare_y, size.width, size.height};
    const PageBox clearance{box.left - 2.0, box.top - 2.0, box.width + 4.0, box.height + 4.0};
    const bool hides_text = std::ranges::any_of(panel.layers, [&](const PlotLayer& layer) {
      const auto* text = std::get_if<PlotText>(&layer);
      return text && overlap(clearance, {frame.x.place(text->x), frame.y.place(text->y), 0.0, 0.0});
    });
    if (!hides_text && ink.within(clearance) == 0.0) return box;
  }
  return {};
}

void draw_texts(cairo_t* context, const Panel& panel, const PlotFrame& frame, std::vector<PageBox> taken) {
  std::optional<Ink> ink;
  for (const PlotLayer& layer : panel.layers) {
    const auto* text = std::get_if<PlotText>(&layer);
    if (!text || !frame.x.shows(text->x) || !frame.y.shows(text->y)) continue;
    if (!ink) ink.emplace(panel, frame);
    const TextStyle style{.size = 7.5, .colour = text->colour};
    const std::optional<PageBox> box = place_beside({frame.x.place(text->x), frame.y.place(text->y)},
                                                    measure_text(text->text, style), frame.box, *ink, taken);
    if (!box) continue;
    taken.push_back(*box);
    const Colour& colour = text->colour;
    // Dark letters on an image need a light ground.
    if (ink->within(*box) > 0.4 && colour.red + colour.green + colour.blue < 2.0) {
      add_box(context, {box->left - 1.0, box->top, box->width + 2.0, box->height});
      set_colour(context, colours::white.with_opacity(0.8));
      cairo_fill(context);
    }
    draw_text(context, text->text, box->left, box->top, style);
  }
}

}  // namespace stratawave::detail
