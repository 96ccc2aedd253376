#pragma once

#include <vector>

#include "stratawave/plot/canvas.hpp"

namespace stratawave::detail {

/// Maps values to places on the page.
struct AxisScale {
  double low = 0.0;  ///< The range shown; its logarithms to base 10 on a logarithmic axis.
  double high = 1.0;
  bool log = false;
  double start = 0.0;  ///< The places of `low` and `high`.
  double end = 1.0;

  /// NaN for a value that the axis cannot show.
  [[nodiscard]] double place(double value) const;
  [[nodiscard]] double value(double place) const;
  [[nodiscard]] bool shows(double value) const;
};

/// The rectangle that holds a panel's data, and its axes.
struct PlotFrame {
  PageBox box;
  AxisScale x;
  AxisScale y;
};

/// The frame of a panel within a box. Throws std::invalid_argument if the lengths within a layer do not agree.
[[nodiscard]] PlotFrame frame_of(const Panel& panel, const PageBox& box);

/// From the values to the fractions of a colour map.
[[nodiscard]] AxisScale colour_range(const ColourScale& scale, const std::vector<double>& values);

/// The outer edges of an image along one axis.
[[nodiscard]] std::pair<double, double> image_span(const std::vector<double>& centres, bool smooth, bool log);

inline constexpr TextStyle tick_style{.size = 7.5};

/// Round values whose labels do not touch, or those of `given` that are in range. Minor ticks have no label.
[[nodiscard]] std::vector<PlotTick> ticks_of(const AxisScale& scale, bool horizontal,
                                             const std::vector<PlotTick>& given = {});

}  // namespace stratawave::detail
