#include <algorithm>
#include <numeric>

#include "stratawave/core/error.hpp"
#include "stratawave/plot/detail/panel.hpp"

namespace stratawave {
namespace detail {
namespace {

constexpr double border = 4.0;
constexpr double panel_gap = 9.0;

/// A row or a column of panels, whose frames line up.
struct Track {
  double before = 0.0;  ///< The widest margins of its panels.
  double after = 0.0;
  double start = 0.0;
  double length = 0.0;
};

void share_out(std::vector<Track>& tracks, std::vector<double> weights, double start, double length) {
  weights.resize(tracks.size(), 1.0);
  require(std::ranges::min(weights) > 0.0, "the widths and heights of panels must be above zero");
  double spare = length + panel_gap;
  for (const Track& track : tracks) spare -= track.before + track.after + panel_gap;
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (std::size_t i = 0; i < tracks.size(); ++i) {
    tracks[i].start = start + tracks[i].before;
    tracks[i].length = std::max(spare * weights[i] / total, 10.0);
    start = tracks[i].start + tracks[i].length + tracks[i].after + panel_gap;
  }
}

std::vector<PageBox> frames_of(const Figure& figure, const PageBox& area, const std::vector<PanelMargins>& margins) {
  std::vector<Track> columns(figure.columns);
  std::vector<Track> rows((figure.panels.size() + figure.columns - 1) / figure.columns);
  for (std::size_t i = 0; i < margins.size(); ++i) {
    Track& column = columns[i % figure.columns];
    Track& row = rows[i / figure.columns];
    column = {std::max(column.before, margins[i].left), std::max(column.after, margins[i].right)};
    row = {std::max(row.before, margins[i].top), std::max(row.after, margins[i].bottom)};
  }
  share_out(columns, figure.column_widths, area.left, area.width);
  share_out(rows, figure.row_heights, area.top, area.height);
  std::vector<PageBox> frames;
  for (std::size_t i = 0; i < margins.size(); ++i) {
    const Track& column = columns[i % figure.columns];
    const Track& row = rows[i / figure.columns];
    frames.push_back({column.start, row.start, column.length, row.length});
  }
  return frames;
}

void draw_panels(cairo_t* context, const Figure& figure, const PageBox& area) {
  const std::size_t count = figure.panels.size();
  std::vector<PanelMargins> margins(count);
  std::vector<bool> legend_below(count, false);
  std::vector<PageBox> frames = frames_of(figure, area, margins);
  // Ticks and legends depend on the size of a frame, and that on them. A legend that has moved out stays out, so
  // this ends.
  for (bool moved = true; moved;) {
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t i = 0; i < count; ++i) margins[i] = margins_of(figure.panels[i], frames[i], legend_below[i]);
      frames = frames_of(figure, area, margins);
    }
    moved = false;
    for (std::size_t i = 0; i < count; ++i) {
      if (!legend_below[i] && legend_needs_room(figure.panels[i], frames[i])) legend_below[i] = moved = true;
    }
  }
  for (std::size_t i = 0; i < count; ++i) draw_panel(context, figure.panels[i], frames[i], legend_below[i]);
}

}  // namespace
}  // namespace detail

void draw_figure(cairo_t* context, const Figure& figure, const PageBox& box) {
  require(figure.columns > 0, "a figure needs at least one column");
  using detail::border;
  PageBox area{box.left + border, box.top + border, box.width - 2.0 * border, box.height - 2.0 * border};
  cairo_save(context);
  cairo_new_path(context);
  if (!figure.title.empty()) {
    const TextStyle style{.size = 10.0, .bold = true, .align = TextAlign::centre, .wrap_width = area.width};
    const double height = draw_text(context, figure.title, area.left + 0.5 * area.width, area.top, style).height + 3.0;
    area.top += height;
    area.height -= height;
  }
  if (!figure.note.empty()) {
    const TextStyle style{.size = 7.0, .colour = {0.3, 0.3, 0.3}, .wrap_width = area.width};
    area.height -= measure_text(figure.note, style).height + 5.0;
    draw_text(context, figure.note, area.left, area.bottom() + 5.0, style);
  }
  if (!figure.panels.empty()) detail::draw_panels(context, figure, area);
  cairo_restore(context);
}

}  // namespace stratawave
