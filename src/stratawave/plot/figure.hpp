#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "stratawave/plot/colour.hpp"

// A figure is a plain value that says what to show; render.hpp draws it. Sizes on the page are in points (1/72 inch).
// All text is plain UTF-8 in any script, never markup. A coordinate that is NaN, or not above zero on a logarithmic
// axis, is left out and breaks a line. A layer with a `label` gets an entry in the legend, once for each label.

namespace stratawave {

/// Text for any label with a part set low or high: subscripted("V", "SV") + " (m/s)".
[[nodiscard]] std::string subscripted(std::string_view base, std::string_view subscript);
[[nodiscard]] std::string superscripted(std::string_view base, std::string_view superscript);

struct PlotTick {
  double value = 0.0;
  std::string label;
};

struct PlotAxis {
  std::string label;          ///< With its unit: "Depth (m)".
  std::optional<double> min;  ///< The lowest value shown, also on a reversed axis; otherwise from the data.
  std::optional<double> max;
  bool log = false;
  bool reversed = false;        ///< Values rise downwards or leftwards, as for depth.
  std::vector<PlotTick> ticks;  ///< Replace the round numbers, as for categories.
};

enum class LineStyle { solid, dashed, dotted };
enum class MarkerShape { circle, square, triangle, diamond, triangle_down, cross, plus, tick };

/// Circle, square, triangle, diamond and triangle_down, then round again: groups stay apart in a grey print.
[[nodiscard]] MarkerShape palette_shape(std::size_t index);

struct PlotLine {
  std::vector<double> x;
  std::vector<double> y;
  std::string label;
  Colour colour = colours::blue;
  double width = 1.2;
  LineStyle style = LineStyle::solid;
};

/// Markers, with error bars in y where the ends of the bars are given (one for each point, or none).
struct PlotMarkers {
  std::vector<double> x;
  std::vector<double> y;
  std::string label;
  Colour colour = colours::blue;
  MarkerShape shape = MarkerShape::circle;
  double size = 4.5;
  bool filled = true;
  std::vector<double> y_low;
  std::vector<double> y_high;
};

/// The area between two curves: y from `low` to `high` at each x in `along`, or with `along_y` the other way about.
struct PlotBand {
  std::vector<double> along;
  std::vector<double> low;
  std::vector<double> high;
  bool along_y = false;
  std::string label;
  Colour colour = colours::blue.with_opacity(0.22);
};

/// One seismic trace, drawn at `position` + `scale` * sample against time along y, its positive swings shaded.
struct PlotWiggle {
  std::vector<double> samples;
  double first_time = 0.0;
  double time_step = 1.0;
  double position = 0.0;
  double scale = 1.0;
  std::optional<double> clip;  ///< Largest swing from `position`, in its units.
  Colour colour = colours::black;
  double width = 0.4;
};

/// How values become colours. A scale with a label gets a colour bar beside the panel.
struct ColourScale {
  std::string label;
  ColourMap map = ColourMap::viridis;
  std::optional<double> min;
  std::optional<double> max;
  bool log = false;
};

/// Values on a grid whose lines may be unevenly spaced. NaN is blank.
struct PlotImage {
  std::vector<double> x;       ///< Rising centres of the columns.
  std::vector<double> y;       ///< Rising centres of the rows.
  std::vector<double> values;  ///< values[row * x.size() + column]
  ColourScale scale;
  bool smooth = true;  ///< Interpolates between the centres; otherwise each cell has one colour.
};

/// Four-sided cells, as of a section that hangs from the ground surface. NaN is blank.
struct PlotMesh {
  std::size_t columns = 0;     ///< Cells in a row.
  std::vector<double> x;       ///< Corners: x[row * (columns + 1) + column], with one row more than the cells have.
  std::vector<double> y;       ///< Likewise.
  std::vector<double> values;  ///< values[row * columns + column]
  ColourScale scale;
  std::vector<double> opacity;  ///< 0 to 1 for each cell, to fade what is poorly known; empty for none.
};

/// A line across the whole panel, at the x or the y that is given.
struct PlotRule {
  std::optional<double> x;
  std::optional<double> y;
  std::string label;
  Colour colour = colours::grey;
  double width = 0.8;
  LineStyle style = LineStyle::dashed;
};

/// Text beside a point, on the side where it hides least. It is left out if it would cover another such text.
struct PlotText {
  double x = 0.0;
  double y = 0.0;
  std::string text;
  Colour colour = colours::black;
};

using PlotLayer = std::variant<PlotLine, PlotMarkers, PlotBand, PlotWiggle, PlotImage, PlotMesh, PlotRule, PlotText>;

struct Panel {
  std::string title;
  PlotAxis x;
  PlotAxis y;
  /// Drawn in order, texts last. The legend takes a free corner, or goes below the panel if there is none.
  std::vector<PlotLayer> layers;
  bool equal_aspect = false;  ///< A unit is as long on x as on y, as on a map; ranges widen, or the frame shrinks.
  bool grid = true;
};

struct Figure {
  std::string title;
  std::vector<Panel> panels;  ///< Row by row.
  std::size_t columns = 1;
  double width = 480.0;  ///< The default fills the text width of an A4 page.
  double height = 320.0;
  std::vector<double> column_widths;  ///< Relative; equal if empty.
  std::vector<double> row_heights;
  std::string note;  ///< Small print under the panels.
};

}  // namespace stratawave
