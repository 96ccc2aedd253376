#include "stratawave/plot/detail/scale.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "stratawave/core/error.hpp"

namespace stratawave::detail {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

double transformed(double value, bool log) {
  const double result = log ? std::log10(value) : value;
  return std::abs(result) < 1e300 ? result : std::numeric_limits<double>::quiet_NaN();
}

/// What the data cover of one axis.
struct Extent {
  bool log = false;
  double low = infinity;
  double high = -infinity;
  bool tight = false;  ///< An image or a trace fills the axis, so no margin is added.

  void add(double value) {
    low = std::fmin(low, transformed(value, log));
    high = std::fmax(high, transformed(value, log));
  }
  void add(const std::vector<double>& values) {
    for (const double value : values) add(value);
  }
};

struct Extents {
  Extent x;
  Extent y;

  void operator()(const PlotLine& line) {
    require(line.x.size() == line.y.size(), "a line needs as many x as y");
    x.add(line.x);
    y.add(line.y);
  }
  void operator()(const PlotMarkers& markers) {
    require(markers.x.size() == markers.y.size() && markers.y_low.size() == markers.y_high.size() &&
                (markers.y_low.empty() || markers.y_low.size() == markers.x.size()),
            "markers need as many x as y, and both ends of each error bar");
    x.add(markers.x);
    for (const auto* values : {&markers.y, &markers.y_low, &markers.y_high}) y.add(*values);
  }
  void operator()(const PlotBand& band) {
    require(band.low.size() == band.along.size() && band.high.size() == band.along.size(),
            "a band needs a low and a high value at each place");
    (band.along_y ? y : x).add(band.along);
    for (const auto* values : {&band.low, &band.high}) (band.along_y ? x : y).add(*values);
  }
  void operator()(const PlotWiggle& wiggle) {
    if (wiggle.samples.empty()) return;
    y.add({wiggle.first_time, wiggle.first_time + wiggle.time_step * static_cast<double>(wiggle.samples.size() - 1)});
    y.tight = true;
    const double clip = std::abs(wiggle.clip.value_or(infinity));
    for (const double sample : wiggle.samples) x.add(wiggle.position + std::clamp(wiggle.scale * sample, -clip, clip));
  }
  void operator()(const PlotImage& image) {
    require(image.values.size() == image.x.size() * image.y.size(), "an image needs a value for each row and column");
    require(std::ranges::is_sorted(image.x) && std::ranges::is_sorted(image.y), "the axes of an image must rise");
    if (image.values.empty()) return;
    for (const auto& [extent, centres] : {std::pair(&x, &image.x), std::pair(&y, &image.y)}) {
      const auto [low, high] = image_span(*centres, image.smooth, extent->log);
      extent->add({low, high});
      extent->add(*centres);
      extent->tight = true;
    }
  }
  void operator()(const PlotMesh& mesh) {
    if (mesh.values.empty()) return;
    require(mesh.columns > 0 && mesh.values.size() % mesh.columns == 0 && mesh.y.size() == mesh.x.size() &&
                mesh.x.size() == (mesh.values.size() / mesh.columns + 1) * (mesh.columns + 1) &&
                (mesh.opacity.empty() || mesh.opacity.size() == mesh.values.size()),
            "a mesh needs one more row and column of corners than of cells");
    x.add(mesh.x);
    y.add(mesh.y);
    x.tight = true;
  }
  void operator()(const PlotRule& rule) {
    if (rule.x) x.add(*rule.x);
    if (rule.y) y.add(*rule.y);
  }
  void operator()(const PlotText& text) {
    x.add(text.x);
    y.add(text.y);
  }
};

AxisScale range_of(const Extent& data, std::optional<double> min, std::optional<double> max) {
  const auto usable = [&](std::optional<double> limit) { return limit && !std::isnan(transformed(*limit, data.log)); };
  const bool fixed_low = usable(min);
  const bool fixed_high = usable(max);
  double low = fixed_low ? transformed(*min, data.log) : data.low;
  double high = fixed_high ? transformed(*max, data.log) : data.high;
  if (std::isinf(low)) low = std::isinf(high) ? 0.0 : high - 1.0;
  if (std::isinf(high)) high = low + 1.0;
  if (high - low <= 1e-12 * std::abs(high)) {
    const double middle = fixed_high ? high : low;
    const double half = data.log ? 0.3 : middle == 0.0 ? 1.0 : 0.1 * std::abs(middle);
    return {fixed_low && !fixed_high ? middle : middle - half, fixed_high && !fixed_low ? middle : middle + half,
            data.log};
  }
  const double margin = data.tight ? 0.0 : 0.05 * (high - low);
  // A quantity that starts at zero, such as a depth, gets no negative margin.
  if (!fixed_low && (data.log || low != 0.0)) low -= margin;
  if (!fixed_high) high += margin;
  return {low, high, data.log};
}

/// Gives the axis `per_point` units a point: by widening its range if that is free, else by shortening it.
void match_aspect(AxisScale& scale, const PlotAxis& axis, double per_point, double& start, double& length) {
  const double spare = per_point * length - (scale.high - scale.low);
  if (axis.min && axis.max) {
    start += 0.5 * spare / per_point;
    length -= spare / per_point;
    return;
  }
  const double below = axis.min ? 0.0 : axis.max ? 1.0 : 0.5;
  scale.low -= below * spare;
  scale.high += (1.0 - below) * spare;
}

}  // namespace

double AxisScale::place(double value) const {
  return start + (transformed(value, log) - low) / (high - low) * (end - start);
}

double AxisScale::value(double place) const {
  const double position = low + (place - start) / (end - start) * (high - low);
  return log ? std::pow(10.0, position) : position;
}

bool AxisScale::shows(double value) const {
  const double fraction = (transformed(value, log) - low) / (high - low);
  return fraction > -1e-9 && fraction < 1.0 + 1e-9;
}

PlotFrame frame_of(const Panel& panel, const PageBox& box) {
  Extents data{{panel.x.log}, {panel.y.log}};
  for (const PlotLayer& layer : panel.layers) std::visit(data, layer);
  PlotFrame frame{box, range_of(data.x, panel.x.min, panel.x.max), range_of(data.y, panel.y.min, panel.y.max)};
  if (panel.equal_aspect) {
    const double per_point =
        std::max((frame.x.high - frame.x.low) / box.width, (frame.y.high - frame.y.low) / box.height);
    match_aspect(frame.x, panel.x, per_point, frame.box.left, frame.box.width);
    match_aspect(frame.y, panel.y, per_point, frame.box.top, frame.box.height);
  }
  frame.x.start = frame.box.left;
  frame.x.end = frame.box.right();
  frame.y.start = frame.box.bottom();
  frame.y.end = frame.box.top;
  if (panel.x.reversed) std::swap(frame.x.start, frame.x.end);
  if (panel.y.reversed) std::swap(frame.y.start, frame.y.end);
  return frame;
}

AxisScale colour_range(const ColourScale& scale, const std::vector<double>& values) {
  Extent data{.log = scale.log, .tight = true};
  data.add(values);
  return range_of(data, scale.min, scale.max);
}

std::pair<double, double> image_span(const std::vector<double>& centres, bool smooth, bool log) {
  const double first = centres.front();
  const double last = centres.back();
  if (centres.size() == 1) return log ? std::pair(first / 1.5, first * 1.5) : std::pair(first - 0.5, first + 0.5);
  if (smooth) return {first, last};
  const auto beyond = [log](double edge, double inner) {
    return log && edge > 0.0 && inner > 0.0 ? edge * std::sqrt(edge / inner) : edge + 0.5 * (edge - inner);
  };
  return {beyond(first, centres[1]), beyond(last, centres[centres.size() - 2])};
}

}  // namespace stratawave::detail
