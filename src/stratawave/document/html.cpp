#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "stratawave/document/detail/writers.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/plot/text_marks.hpp"

namespace stratawave::detail {
namespace {

constexpr const char* style_sheet = R"(
body { margin: 0; color: #1a1a1a; background: #fff; font: 15px/1.5 "DejaVu Sans", Verdana, Tahoma, sans-serif; }
main, nav { max-width: 860px; margin: 0 auto; padding: 12px 20px 40px; overflow-wrap: break-word; }
h1, h2, h3, h4 { color: #123a5a; line-height: 1.25; break-after: avoid; }
h2 { margin-top: 2em; padding-bottom: 4px; border-bottom: 1px solid #b8c4cc; }
sub, sup { line-height: 0; }
li { margin: 4px 0; }
.note { padding: 10px 14px; background: #eef4f8; border-left: 4px solid #0072b2; }
.missing { padding: 4px 14px; color: #444; border-left: 4px solid #bbb; }
figure { margin: 24px 0; break-inside: avoid; }
figure svg { display: block; width: 100%; height: auto; }
figcaption, .small { margin: 6px 0; color: #444; font-size: 13px; }
.rows { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 13px; line-height: 1.3; }
table.narrow { width: 240px; }
th, td { padding: 4px 6px; border-bottom: 1px solid #dde2e6; text-align: left; vertical-align: top; }
thead th { background: #eef4f8; border-bottom-color: #123a5a; }
tbody th { width: 22%; }
.number { text-align: right; }
td.number { white-space: nowrap; }
.muted { color: #6b6b6b; }
small { display: block; color: #666; font-size: 11px; font-weight: normal; }
nav { font-size: 13px; }
nav a { display: block; margin-top: 6px; color: #123a5a; text-decoration: none; }
nav a.level2 { margin: 2px 0 0 14px; }
@media (min-width: 1340px) { nav { position: fixed; top: 20px; bottom: 0; width: 180px; overflow-y: auto; } }
@media print { nav { display: none; } }
)";

/// Escaped, with the marks of low and high text as elements that are always closed.
std::string html_of(std::string_view text) {
  std::string html;
  std::string_view closing;
  while (true) {
    const std::size_t mark =
        std::min({text.find(subscript_mark), text.find(superscript_mark), text.find(script_end_mark)});
    html += xml_escaped(plain_text(text.substr(0, mark)));
    html += std::exchange(closing, "");
    if (mark == std::string_view::npos) return html;
    text.remove_prefix(mark);
    if (!text.starts_with(script_end_mark)) {
      const bool low = text.starts_with(subscript_mark);
      html += low ? "<sub>" : "<sup>";
      closing = low ? "</sub>" : "</sup>";
    }
    text.remove_prefix(script_end_mark.size());
  }
}

std::string row_of(const std::vector<ReportCell>& cells, std::size_t heading_cells, std::size_t text_columns) {
  std::string html = "<tr>";
  for (std::size_t i = 0; i < cells.size(); ++i) {
    std::string classes = i < text_columns ? "" : "number";
    if (cells[i].muted) classes += " muted";
    html += fmt::format("<{0}{1}>{2}{3}</{0}>", i < heading_cells ? "th" : "td",
                        classes.empty() ? "" : " class=\"" + classes + "\"", html_of(cells[i].text),
                        cells[i].detail.empty() ? "" : " <small>" + html_of(cells[i].detail) + "</small>");
  }
  return html + "</tr>\n";
}

}  // namespace

HtmlReport::HtmlReport(std::ostream& out, const std::string& title) : out_(out) {
  out_ << "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" "
          "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<title>"
       << xml_escaped(plain_text(title)) << "</title>\n<style>" << style_sheet << "</style>\n</head>\n<body>\n<main>\n";
}

void HtmlReport::write(const ReportHeading& heading) {
  const std::string text = html_of(heading.text);
  out_ << fmt::format("<h{0} id=\"part{1}\">{2}</h{0}>\n", heading.level + 1, ++headings_, text);
  if (heading.level == 1 || heading.level == 2) {
    contents_ += fmt::format("<a class=\"level{}\" href=\"#part{}\">{}</a>\n", heading.level, headings_, text);
  }
}

void HtmlReport::write(const ReportTable& table) {
  out_ << "<figure>\n";
  if (!table.caption.empty()) out_ << "<figcaption>" << html_of(table.caption) << "</figcaption>\n";
  const bool narrow = table.headings.size() == 2 && table.text_columns == 1;
  out_ << "<div class=\"rows\">" << (narrow ? "<table class=\"narrow\">\n" : "<table>\n");
  if (!table.headings.empty()) {
    out_ << "<thead>" << row_of(table.headings, table.headings.size(), table.text_columns) << "</thead>\n";
  }
  for (const auto& row : table.rows) out_ << row_of(row, table.headings.empty() ? 1 : 0, table.text_columns);
  out_ << "</table></div>\n";
  if (!table.note.empty()) out_ << "<p class=\"small\">" << html_of(table.note) << "</p>\n";
  out_ << "</figure>\n";
}

void HtmlReport::add(const ReportBlock& block, const std::string& svg) {
  if (const auto* heading = std::get_if<ReportHeading>(&block)) write(*heading);
  if (const auto* table = std::get_if<ReportTable>(&block)) write(*table);
  if (const auto* paragraph = std::get_if<ReportParagraph>(&block)) {
    constexpr std::array openings{"<p>", "<p class=\"note\">", "<p class=\"missing\">"};
    out_ << openings.at(static_cast<std::size_t>(paragraph->tone)) << html_of(paragraph->text) << "</p>\n";
  }
  if (const auto* list = std::get_if<ReportList>(&block)) {
    out_ << "<ul>\n";
    for (const std::string& item : list->items) out_ << "<li>" << html_of(item) << "</li>\n";
    out_ << "</ul>\n";
  }
  if (const auto* figure = std::get_if<ReportFigure>(&block)) {
    out_ << "<figure>\n" << svg << "<figcaption>" << html_of(figure->caption) << "</figcaption>\n</figure>\n";
  }
}

void HtmlReport::finish() {
  out_ << "</main>\n<nav aria-label=\"Contents\">\n" << contents_ << "</nav>\n</body>\n</html>\n";
}

}  // namespace stratawave::detail
