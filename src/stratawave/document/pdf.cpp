#include <cairo-pdf.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "stratawave/document/detail/writers.hpp"
#include "stratawave/plot/text_marks.hpp"

namespace stratawave::detail {
namespace {

// A4, in points.
constexpr double page_width = 595.28;
constexpr double page_height = 841.89;
constexpr PageBox body{0.5 * (page_width - 490.0), 60.0, 490.0, page_height - 116.0};
constexpr double block_gap = 8.0;
constexpr double cell_padding = 2.5;

constexpr Colour navy{0.07, 0.23, 0.35};
constexpr Colour dark_grey{0.27, 0.27, 0.27};
constexpr Colour mid_grey{0.42, 0.42, 0.42};
constexpr Colour rule_grey{0.82, 0.85, 0.87};
constexpr Colour pale_blue{0.93, 0.957, 0.973};

constexpr TextStyle prose_style{.size = 9.0, .wrap_width = body.width};
constexpr TextStyle caption_style{.size = 7.5, .colour = dark_grey, .wrap_width = body.width};

/// Pango takes a paragraph's direction from its first letter, which may be that of a name.
std::string left_to_right(const std::string& text) { return text.empty() ? text : "\u200E" + text; }

double height_of(const std::string& text, const TextStyle& style) {
  return measure_text(left_to_right(text), style).height;
}

TextStyle heading_style(int level) {
  constexpr std::array sizes{19.0, 13.5, 11.0, 9.5};
  return {.size = sizes.at(level), .bold = true, .colour = navy, .wrap_width = body.width};
}

double space_before(const ReportHeading& heading) { return heading.level == 1 ? 14.0 : 5.0; }

/// Cairo aborts if it is told of a failure while it embeds its fonts. The stream keeps the failure for its owner.
cairo_status_t pass_on(void* target, const unsigned char* bytes, unsigned int count) noexcept {
  static_cast<std::ostream*>(target)->write(reinterpret_cast<const char*>(bytes), count);
  return CAIRO_STATUS_SUCCESS;
}

/// The columns of a table across the page.
class TableColumns {
 public:
  explicit TableColumns(const ReportTable& table) : table_(table) {
    widen_for(table.headings, true);
    for (const auto& row : table.rows) widen_for(row, false);
    const double spare = body.width - width();
    if (spare < 0.0) {
      narrow_the_widest();
    } else if (table.text_columns >= widths_.size() && !widths_.empty()) {
      for (double& width : widths_) width += 0.1 * spare / static_cast<double>(widths_.size());
      widths_.back() += 0.9 * spare;
    } else {
      constexpr double widest_gap = 50.0;
      for (double& width : widths_) width += std::min(spare / static_cast<double>(widths_.size()), widest_gap);
    }
  }

  [[nodiscard]] double width() const { return std::accumulate(widths_.begin(), widths_.end(), 0.0); }

  /// The height of a row, which is drawn if there is a context.
  double set(const std::vector<ReportCell>& row, bool heading, cairo_t* context = nullptr, double top = 0.0) const {
    double left = body.left;
    double tallest = 0.0;
    for (std::size_t i = 0; i < row.size(); left += widths_[i++]) {
      double height = cell_padding;
      for (const bool detail : {false, true}) {
        TextStyle style = style_of(row[i], i, heading, detail);
        style.wrap_width = widths_[i] - 2.0 * cell_padding + 0.5;
        const double x = style.align == TextAlign::left ? left + cell_padding : left + widths_[i] - cell_padding;
        const std::string text = left_to_right(detail ? row[i].detail : row[i].text);
        height += (context ? draw_text(context, text, x, top + height, style) : measure_text(text, style)).height;
      }
      tallest = std::max(tallest, height + cell_padding);
    }
    return tallest;
  }

 private:
  [[nodiscard]] TextStyle style_of(const ReportCell& cell, std::size_t column, bool heading, bool detail) const {
    const TextAlign align = column < table_.text_columns ? TextAlign::left : TextAlign::right;
    if (detail) return {.size = 6.0, .colour = mid_grey, .align = align};
    return {.size = 7.5,
            .bold = heading || (column == 0 && table_.headings.empty()),
            .colour = cell.muted ? mid_grey : colours::black,
            .align = align};
  }

  void widen_for(const std::vector<ReportCell>& row, bool heading) {
    widths_.resize(std::max(widths_.size(), row.size()));
    for (std::size_t i = 0; i < row.size(); ++i) {
      const double text = measure_text(row[i].text, style_of(row[i], i, heading, false)).width;
      const double detail = measure_text(row[i].detail, style_of(row[i], i, heading, true)).width;
      widths_[i] = std::max(widths_[i], std::max(text, detail) + 2.0 * cell_padding);
    }
  }

  /// Columns narrower than an equal share of what is left keep their width; the text of the others is broken.
  void narrow_the_widest() {
    std::vector<double> sorted = widths_;
    std::ranges::sort(sorted);
    double left = body.width;
    double limit = 0.0;
    for (std::size_t i = 0; i < sorted.size(); left -= sorted[i++]) {
      limit = left / static_cast<double>(sorted.size() - i);
      if (sorted[i] > limit) break;
    }
    for (double& width : widths_) width = std::min(width, limit);
  }

  const ReportTable& table_;
  std::vector<double> widths_;
};

}  // namespace

PdfReport::PdfReport(std::ostream& out, const std::string& title)
    : surface_(cairo_pdf_surface_create_for_stream(pass_on, &out, page_width, page_height), cairo_surface_destroy),
      context_(cairo_create(surface_.get()), cairo_destroy),
      title_(plain_text(title)) {
  cairo_pdf_surface_set_metadata(surface_.get(), CAIRO_PDF_METADATA_TITLE, title_.c_str());
  cairo_pdf_surface_set_metadata(surface_.get(), CAIRO_PDF_METADATA_CREATE_DATE, "");
  start_page();
}

void PdfReport::fill(const PageBox& box, const Colour& colour) {
  set_colour(context_.get(), colour);
  cairo_rectangle(context_.get(), box.left, box.top, box.width, box.height);
  cairo_fill(context_.get());
}

void PdfReport::start_page() {
  if (page_++ > 0) {
    cairo_show_page(context_.get());
    cairo_save(context_.get());
    cairo_rectangle(context_.get(), body.left, 0.0, body.width, body.top);
    cairo_clip(context_.get());
    draw_text(context_.get(), left_to_right(title_), body.left, body.top - 28.0, {.size = 7.0, .colour = mid_grey});
    cairo_restore(context_.get());
    fill({body.left, body.top - 16.0, body.width, 0.5}, rule_grey);
  }
  draw_text(context_.get(), fmt::format("Page {}", page_), body.right(), body.bottom() + 16.0,
            {.size = 7.0, .colour = mid_grey, .align = TextAlign::right});
  top_ = body.top;
}

void PdfReport::make_room(double height) {
  for (const ReportHeading& heading : waiting_) {
    height += space_before(heading) + height_of(heading.text, heading_style(heading.level)) + block_gap;
  }
  if (top_ > body.top && top_ + height > body.bottom()) start_page();
  for (const ReportHeading& heading : std::exchange(waiting_, {})) {
    if (top_ > body.top) top_ += space_before(heading);
    if (heading.level > 0) {
      bookmarks_.resize(heading.level, bookmarks_.back());
      bookmarks_.push_back(cairo_pdf_surface_add_outline(
          surface_.get(), bookmarks_.back(), plain_text(heading.text).c_str(),
          fmt::format("page={} pos=[0 {:.0f}]", page_, top_).c_str(), cairo_pdf_outline_flags_t{}));
    }
    top_ +=
        draw_text(context_.get(), left_to_right(heading.text), body.left, top_, heading_style(heading.level)).height;
    if (heading.level == 1) fill({body.left, top_ + 2.0, body.width, 0.6}, rule_grey);
    top_ += block_gap;
  }
}

void PdfReport::flow(const std::string& text, const TextStyle& style, double left) {
  const double height = height_of(text, style);
  const std::size_t blank = text.find(' ', text.size() / 2);
  if (height > 0.5 * body.height && blank != std::string::npos) {
    flow(text.substr(0, blank), style, left);
    flow(text.substr(blank + 1), style, left);
    return;
  }
  make_room(height);
  top_ += draw_text(context_.get(), left_to_right(text), left, top_, style).height;
}

void PdfReport::draw(const ReportHeading& heading) { waiting_.push_back(heading); }

void PdfReport::draw(const ReportParagraph& paragraph) {
  if (paragraph.tone == ReportParagraph::Tone::plain) {
    flow(paragraph.text, prose_style, body.left);
  } else {
    const bool note = paragraph.tone == ReportParagraph::Tone::note;
    const TextStyle style{.size = 8.5, .colour = note ? colours::black : dark_grey, .wrap_width = body.width - 18.0};
    const double height = height_of(paragraph.text, style) + 10.0;
    make_room(height);
    if (note) fill({body.left, top_, body.width, height}, pale_blue);
    fill({body.left, top_, 2.5, height}, note ? colours::blue : rule_grey);
    draw_text(context_.get(), left_to_right(paragraph.text), body.left + 10.0, top_ + 5.0, style);
    top_ += height;
  }
  top_ += block_gap;
}

void PdfReport::draw(const ReportList& list) {
  constexpr double indent = 12.0;
  const TextStyle style{.size = 8.5, .wrap_width = body.width - indent};
  for (const std::string& item : list.items) {
    make_room(std::min(height_of(item, style), 0.5 * body.height));
    draw_text(context_.get(), "•", body.left + 2.0, top_, style);
    flow(item, style, body.left + indent);
    top_ += 3.5;
  }
  top_ += block_gap - 3.5;
}

void PdfReport::draw(const ReportTable& table) {
  const TableColumns columns(table);
  const double heading_height = columns.set(table.headings, true);
  std::vector<double> heights;
  heights.reserve(table.rows.size());
  for (const auto& row : table.rows) heights.push_back(columns.set(row, false));
  const double lead = height_of(table.caption, caption_style) + 3.0 + heading_height;
  const double note_height = height_of(table.note, caption_style) + 3.0;
  const double whole = std::accumulate(heights.begin(), heights.end(), lead + note_height);
  make_room(whole < 0.45 * body.height ? whole : lead + 60.0);

  const auto begin = [&](const std::string& caption) {
    top_ += draw_text(context_.get(), left_to_right(caption), body.left, top_, caption_style).height + 3.0;
    if (table.headings.empty()) return;
    fill({body.left, top_, columns.width(), heading_height}, pale_blue);
    top_ += columns.set(table.headings, true, context_.get(), top_);
    fill({body.left, top_ - 0.3, columns.width(), 0.6}, navy);
  };
  begin(table.caption);
  for (std::size_t i = 0; i < table.rows.size(); ++i) {
    if (top_ + heights[i] + (i + 1 == table.rows.size() ? note_height : 0.0) > body.bottom()) {
      start_page();
      begin(table.caption.empty() ? "" : table.caption.substr(0, table.caption.find('.')) + ", continued.");
    }
    top_ += columns.set(table.rows[i], false, context_.get(), top_);
    fill({body.left, top_ - 0.2, columns.width(), 0.4}, rule_grey);
  }
  top_ += 3.0;
  top_ += draw_text(context_.get(), left_to_right(table.note), body.left, top_, caption_style).height + block_gap;
}

void PdfReport::draw(const ReportFigure& figure) {
  const double caption_height = height_of(figure.caption, caption_style);
  const double width = std::min(figure.figure.width, body.width);
  double height = std::min(figure.figure.height, body.height - caption_height - 90.0);
  // A figure a little lower than it asks for is better than a page left half empty.
  make_room(0.8 * height + caption_height);
  height = std::min(height, body.bottom() - top_ - caption_height);
  draw_figure(context_.get(), figure.figure, {body.left + 0.5 * (body.width - width), top_, width, height});
  top_ += height;
  top_ += draw_text(context_.get(), left_to_right(figure.caption), body.left, top_, caption_style).height + block_gap;
}

void PdfReport::add(const ReportBlock& block) {
  std::visit([this](const auto& content) { draw(content); }, block);
}

void PdfReport::finish() {
  make_room(0.0);
  cairo_status_t status = cairo_status(context_.get());
  cairo_surface_finish(surface_.get());
  if (status == CAIRO_STATUS_SUCCESS) status = cairo_surface_status(surface_.get());
  if (status != CAIRO_STATUS_SUCCESS) {
    throw std::runtime_error(fmt::format("the report could not be drawn: {}", cairo_status_to_string(status)));
  }
}

}  // namespace stratawave::detail
