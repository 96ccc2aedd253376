#include "stratawave/plot/detail/paths.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace stratawave::detail {
namespace {

using Points = std::vector<PagePoint>;

/// Of each run of points within one hair's width along an axis, keeps the ends and the extremes across it.
Points collapsed(const Points& points, double PagePoint::* along, double PagePoint::* across) {
  Points kept;
  for (std::size_t first = 0; first < points.size();) {
    std::array<std::size_t, 4> marks{first, first, first, first};
    std::size_t i = first;
    for (; i < points.size() && std::abs(points[i].*along - points[first].*along) < 0.2; ++i) {
      if (points[i].*across < points[marks[1]].*across) marks[1] = i;
      if (points[i].*across > points[marks[2]].*across) marks[2] = i;
    }
    marks[3] = std::max(i, first + 1) - 1;
    std::ranges::sort(marks);
    for (std::size_t k = 0; k < marks.size(); ++k) {
      if (k == 0 || marks[k] != marks[k - 1]) kept.push_back(points[marks[k]]);
    }
    first = marks[3] + 1;
  }
  return kept;
}

bool is_near_segment(PagePoint point, PagePoint from, PagePoint to) {
  const double dx = to.x - from.x;
  const double dy = to.y - from.y;
  const double share =
      std::clamp(((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy + 1e-30), 0.0, 1.0);
  const double off_x = from.x + share * dx - point.x;
  const double off_y = from.y + share * dy - point.y;
  return off_x * off_x + off_y * off_y < 0.06 * 0.06;
}

void add_thinned(cairo_t* context, const Points& all) {
  if (all.size() < 2) return;
  const Points points = collapsed(collapsed(all, &PagePoint::x, &PagePoint::y), &PagePoint::y, &PagePoint::x);
  cairo_move_to(context, points[0].x, points[0].y);
  std::size_t anchor = 0;
  for (std::size_t i = 2; i < points.size(); ++i) {
    bool straight = i - anchor < 64;
    for (std::size_t k = anchor + 1; straight && k < i; ++k)
      straight = is_near_segment(points[k], points[anchor], points[i]);
    if (straight) continue;
    anchor = i - 1;
    cairo_line_to(context, points[anchor].x, points[anchor].y);
  }
  cairo_line_to(context, points.back().x, points.back().y);
}

/// Cuts a path off at one side of a box (Sutherland and Hodgman 1974); what lay beyond then runs along that side.
Points cut_at(const Points& points, double PagePoint::* axis, double limit, double inward) {
  Points kept;
  const auto inside = [&](const PagePoint& point) { return (point.*axis - limit) * inward >= 0.0; };
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (i > 0 && inside(points[i]) != inside(points[i - 1])) {
      const double share = (limit - points[i - 1].*axis) / (points[i].*axis - points[i - 1].*axis);
      kept.push_back({std::lerp(points[i - 1].x, points[i].x, share), std::lerp(points[i - 1].y, points[i].y, share)});
    }
    if (inside(points[i])) kept.push_back(points[i]);
  }
  return kept;
}

/// Cairo's fixed-point coordinates overflow far from the page, and hidden points would swell the file.
Points near_box(Points points, const PageBox& box, bool closed) {
  constexpr double margin = 8.0;
  const auto cut = [&](double PagePoint::* axis, double limit, double inward) {
    if (closed && !points.empty()) points.push_back(points.front());
    points = cut_at(points, axis, limit, inward);
  };
  cut(&PagePoint::x, box.left - margin, 1.0);
  cut(&PagePoint::x, box.right() + margin, -1.0);
  cut(&PagePoint::y, box.top - margin, 1.0);
  cut(&PagePoint::y, box.bottom() + margin, -1.0);
  return points;
}

}  // namespace

void add_polyline(cairo_t* context, const Points& points, const PageBox& visible) {
  const auto is_gap = [](const PagePoint& point) { return !std::isfinite(point.x + point.y); };
  for (auto first = points.begin(); first != points.end();) {
    const auto last = std::find_if(first, points.end(), is_gap);
    add_thinned(context, near_box({first, last}, visible, false));
    first = std::find_if_not(last, points.end(), is_gap);
  }
}

void add_polygon(cairo_t* context, Points points, const PageBox& visible) {
  add_thinned(context, near_box(std::move(points), visible, true));
  cairo_close_path(context);
}

void stroke(cairo_t* context, const Colour& colour, double width, LineStyle style) {
  const double unit = std::max(width, 0.8);
  const std::array dashes{style == LineStyle::dashed ? 4.0 * unit : unit, 2.0 * unit};
  cairo_set_dash(context, dashes.data(), style == LineStyle::solid ? 0 : 2, 0.0);
  cairo_set_line_width(context, width);
  cairo_set_line_join(context, CAIRO_LINE_JOIN_ROUND);
  set_colour(context, colour);
  cairo_stroke(context);
}

void add_box(cairo_t* context, const PageBox& box) {
  cairo_rectangle(context, box.left, box.top, box.width, box.height);
}

}  // namespace stratawave::detail
