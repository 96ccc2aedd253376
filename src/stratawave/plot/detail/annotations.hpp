#pragma once

#include <optional>

#include "stratawave/plot/detail/scale.hpp"

namespace stratawave::detail {

/// The legend of a panel, in as many columns as fit in a width.
class Legend {
 public:
  /// The panel must outlive the legend.
  Legend(const Panel& panel, double most_width, bool one_column);

  [[nodiscard]] bool empty() const { return entries_.empty(); }
  [[nodiscard]] TextSize size() const;
  void draw(cairo_t* context, double left, double top) const;

 private:
  struct Entry {
    std::string label;
    std::vector<const PlotLayer*> layers;
  };

  std::vector<Entry> entries_;
  TextStyle style_;
  TextSize cell_;
  std::size_t columns_ = 1;
};

/// A corner or an edge of the frame where a box of this size covers no data.
[[nodiscard]] std::optional<PageBox> free_place(const Panel& panel, const PlotFrame& frame, TextSize size);

/// Draws the panel's texts, clear of each other and of the boxes that are taken.
void draw_texts(cairo_t* context, const Panel& panel, const PlotFrame& frame, std::vector<PageBox> taken);

}  // namespace stratawave::detail
