#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/plot/figure.hpp"

// A report is a list of plain values that say what to show; write_report sets them as HTML and as PDF. All text is
// plain UTF-8 in any script, never markup, and may hold the parts from `subscripted` and `superscripted`.

namespace stratawave {

struct ReportHeading {
  int level = 1;  ///< 1 to 3; 0 for the title. Level 1 is numbered.
  std::string text;
};

struct ReportParagraph {
  /// A `note` is set off in a box, and `missing` stands where a figure or a table would have been.
  enum class Tone { plain, note, missing };
  std::string text;
  Tone tone = Tone::plain;
};

struct ReportList {
  std::vector<std::string> items;
};

struct ReportCell {
  std::string text;
  std::string detail;  ///< Small print under the text, such as a unit or an interval.
  bool muted = false;  ///< Set in grey, as for a value that is not measured.
};

struct ReportTable {
  std::string caption;  ///< A table with a caption is numbered.
  /// Repeated on each page. Without them, the first column names each row.
  std::vector<ReportCell> headings;
  std::vector<std::vector<ReportCell>> rows;
  std::size_t text_columns = 1;  ///< So many columns from the left hold words; the rest hold numbers.
  std::string note;
};

struct ReportFigure {
  std::string name;  ///< Of its files in figures/, without the ending; empty for no files.
  Figure figure;
  std::string caption;
};

using ReportBlock = std::variant<ReportHeading, ReportParagraph, ReportList, ReportTable, ReportFigure>;
using ReportBlocks = std::vector<ReportBlock>;

/// Takes the next blocks of a report, so that a long one need not be in memory at once.
using ReportSink = std::function<void(ReportBlocks)>;

/// What write_report puts in its folder.
namespace report_files {
inline constexpr const char* html = "report.html";
inline constexpr const char* pdf = "report.pdf";
inline constexpr const char* figures = "figures";
}  // namespace report_files

/// Writes report.html, which needs no other file, report.pdf on A4 pages, and each figure as SVG and PNG in figures/.
/// The title heads each page. Returns the names of the files in figures/. The same blocks give the same bytes.
std::vector<std::string> write_report(const std::filesystem::path& folder, const std::string& title,
                                      const std::function<void(const ReportSink&)>& compose);

/// A user's name for a site, a line or a file, fit to stand in a sentence: free of control characters, and unable to
/// turn the direction of the words round it.
[[nodiscard]] std::string shown_name(std::string_view name);

/// Our own prose with its symbols set properly: V_SV, E'v, Gvh, Vs30, kg/m3 and the like, and `keys` in quotes.
[[nodiscard]] std::string typeset(std::string_view prose);

/// Today in UTC as yyyy-mm-dd, or the day that the variable SOURCE_DATE_EPOCH gives.
[[nodiscard]] std::string report_date();

/// Says why a figure or a table is absent.
[[nodiscard]] ReportParagraph missing(std::string_view prose);

/// The warnings and then the assumptions, each under a heading.
[[nodiscard]] ReportBlocks caveats(const Diagnostics& found);

}  // namespace stratawave
