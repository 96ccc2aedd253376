#pragma once

#include <cairo.h>

#include <memory>
#include <ostream>

#include "stratawave/document/document.hpp"
#include "stratawave/plot/canvas.hpp"

// Both take blocks whose headings and captions are numbered already, and pass their bytes on as they go.

namespace stratawave::detail {

class HtmlReport {
 public:
  HtmlReport(std::ostream& out, const std::string& title);

  /// `svg` is the drawing of a figure, and is empty for any other block.
  void add(const ReportBlock& block, const std::string& svg);
  void finish();

 private:
  void write(const ReportHeading& heading);
  void write(const ReportTable& table);

  std::ostream& out_;
  std::string contents_;
  int headings_ = 0;
};

class PdfReport {
 public:
  PdfReport(std::ostream& out, const std::string& title);

  void add(const ReportBlock& block);
  void finish();

 private:
  void draw(const ReportHeading& heading);
  void draw(const ReportParagraph& paragraph);
  void draw(const ReportList& list);
  void draw(const ReportTable& table);
  void draw(const ReportFigure& figure);

  /// Turns the page unless so much height is left, and then sets the headings that wait for their first block.
  void make_room(double height);
  void start_page();
  /// Sets text from the present height on, breaking it between pages if it is longer than one.
  void flow(const std::string& text, const TextStyle& style, double left);
  void fill(const PageBox& box, const Colour& colour);

  std::unique_ptr<cairo_surface_t, decltype(&cairo_surface_destroy)> surface_;
  std::unique_ptr<cairo_t, decltype(&cairo_destroy)> context_;
  std::string title_;
  std::vector<ReportHeading> waiting_;
  std::vector<int> bookmarks_{0};  ///< The latest of each level, after the root.
  int page_ = 0;
  double top_ = 0.0;  ///< Where the next block starts.
};

}  // namespace stratawave::detail
