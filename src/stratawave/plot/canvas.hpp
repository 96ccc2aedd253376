#pragma once

#include <cairo.h>

#include <string_view>

#include "stratawave/plot/figure.hpp"

// For documents that lay out their own pages. A user of this header links PkgConfig::PANGOCAIRO.

namespace stratawave {

/// A rectangle on the page, in points, with y downwards.
struct PageBox {
  double left = 0.0;
  double top = 0.0;
  double width = 0.0;
  double height = 0.0;

  [[nodiscard]] double right() const { return left + width; }
  [[nodiscard]] double bottom() const { return top + height; }
};

enum class TextAlign { left, centre, right };

struct TextStyle {
  double size = 8.5;
  bool bold = false;
  Colour colour = colours::black;
  TextAlign align = TextAlign::left;  ///< Which part of the text lies at x.
  double wrap_width = 0.0;            ///< Lines are broken to this width; 0 for no breaking.
};

struct TextSize {
  double width = 0.0;
  double height = 0.0;
};

/// Text is plain UTF-8, with the parts from `subscripted` and `superscripted`. Invalid bytes are replaced.
[[nodiscard]] TextSize measure_text(std::string_view text, const TextStyle& style = {});
/// Draws text whose top is at `top`, and returns its size.
TextSize draw_text(cairo_t* context, std::string_view text, double x, double top, const TextStyle& style = {});

void set_colour(cairo_t* context, const Colour& colour);

/// Lays the figure out to fill the box, whatever its own width and height; letters keep their size.
void draw_figure(cairo_t* context, const Figure& figure, const PageBox& box);

}  // namespace stratawave
