#pragma once

#include "stratawave/plot/canvas.hpp"

namespace stratawave::detail {

/// The room that a panel needs round its frame.
struct PanelMargins {
  double left = 0.0;
  double right = 0.0;
  double top = 0.0;
  double bottom = 0.0;
};

/// Whether the panel has a legend that finds no free place in a frame of this size.
[[nodiscard]] bool legend_needs_room(const Panel& panel, const PageBox& box);

[[nodiscard]] PanelMargins margins_of(const Panel& panel, const PageBox& box, bool legend_below);

/// Draws the data in the box, and all else round it.
void draw_panel(cairo_t* context, const Panel& panel, const PageBox& box, bool legend_below);

}  // namespace stratawave::detail
