#include "stratawave/document/document.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>
#include <fstream>
#include <set>

#include "stratawave/core/parallel.hpp"
#include "stratawave/document/detail/writers.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/plot/render.hpp"
#include "stratawave/plot/text_marks.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;

void stream_to_file(const fs::path& file, const std::function<void(std::ostream&)>& write) {
  replace_file(file, [&](const fs::path& temporary) {
    std::ofstream out(temporary, std::ios::binary);
    write(out);
    out.close();
    if (!out) {
      throw std::runtime_error(file.string() + ": the file cannot be written. Check the folder and the free space.");
    }
  });
}

/// Gives numbers to chapters, tables and figures, and to each figure a file name of its own inside figures/.
class Numbering {
 public:
  void apply(ReportBlock& block) {
    if (auto* heading = std::get_if<ReportHeading>(&block); heading && heading->level == 1) {
      heading->text = fmt::format("{}  {}", ++chapters_, heading->text);
    } else if (auto* table = std::get_if<ReportTable>(&block); table && !table->caption.empty()) {
      table->caption = fmt::format("Table {}. {}", ++tables_, table->caption);
    } else if (auto* figure = std::get_if<ReportFigure>(&block)) {
      figure->caption = fmt::format("Figure {}. {}", ++figures_, figure->caption);
      if (figure->name.empty()) return;
      figure->name = safe_file_name(figure->name);
      if (figure->name.front() == '.') figure->name.insert(figure->name.begin(), '_');
      while (!names_.insert(lower_case(figure->name)).second) figure->name += fmt::format("_{}", figures_);
    }
  }

 private:
  int chapters_ = 0;
  int tables_ = 0;
  int figures_ = 0;
  std::set<std::string> names_;
};

/// Writes the files of each figure among the blocks, and returns the SVG of each block.
std::vector<std::string> write_figures(const fs::path& folder, const ReportBlocks& blocks) {
  std::vector<std::string> drawings(blocks.size());
  parallel_for(2 * blocks.size(), [&](std::size_t task) {
    const auto* figure = std::get_if<ReportFigure>(&blocks[task / 2]);
    if (figure == nullptr) return;
    const bool svg = task % 2 == 1;
    if (svg) drawings[task / 2] = render_svg(figure->figure);
    if (figure->name.empty()) return;
    write_file(folder / (figure->name + (svg ? ".svg" : ".png")),
               svg ? drawings[task / 2] : render_png(figure->figure));
  });
  return drawings;
}

bool is_word_letter(char letter) { return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_'; }

ReportList list_of(const std::vector<Diagnostic>& entries) {
  ReportList list;
  for (const Diagnostic& entry : entries) list.items.push_back(typeset(entry.message));
  return list;
}

}  // namespace

std::vector<std::string> write_report(const fs::path& folder, const std::string& title,
                                      const std::function<void(const ReportSink&)>& compose) {
  std::vector<std::string> figure_files;
  const auto write = [&](std::ostream& html_out, std::ostream& pdf_out) {
    detail::HtmlReport html(html_out, title);
    detail::PdfReport pdf(pdf_out, title);
    Numbering numbering;
    compose([&](ReportBlocks blocks) {
      for (ReportBlock& block : blocks) numbering.apply(block);
      const std::vector<std::string> drawings = write_figures(folder / report_files::figures, blocks);
      for (std::size_t i = 0; i < blocks.size(); ++i) {
        html.add(blocks[i], drawings[i]);
        pdf.add(blocks[i]);
        if (const auto* figure = std::get_if<ReportFigure>(&blocks[i]); figure && !figure->name.empty()) {
          figure_files.insert(figure_files.end(), {figure->name + ".png", figure->name + ".svg"});
        }
      }
    });
    html.finish();
    pdf.finish();
  };
  stream_to_file(folder / report_files::html, [&](std::ostream& html_out) {
    stream_to_file(folder / report_files::pdf, [&](std::ostream& pdf_out) { write(html_out, pdf_out); });
  });
  return figure_files;
}

std::string shown_name(std::string_view name) {
  std::string text = plain_text(name);
  std::ranges::replace(text, '\n', ' ');
  if (std::ranges::all_of(text, [](unsigned char letter) { return letter < 0x80; })) return text;
  // Unicode's isolates, U+2068 and U+2069. One that the name closes early would free what follows it.
  const std::string open{'\xE2', '\x81', '\xA8'};
  const std::string close{'\xE2', '\x81', '\xA9'};
  for (std::size_t at = text.find(close); at != std::string::npos; at = text.find(close)) text.erase(at, close.size());
  // The left-to-right mark keeps a label that starts with the name from being set right to left as a whole.
  return "\u200E" + open + text + close;
}

std::string typeset(std::string_view prose) {
  static const std::vector<std::pair<std::string_view, std::string>> symbols{
      {"V_PH", subscripted("V", "PH")},   {"V_PV", subscripted("V", "PV")},   {"V_SV", subscripted("V", "SV")},
      {"V_SH", subscripted("V", "SH")},   {"V_S", subscripted("V", "S")},     {"V_P", subscripted("V", "P")},
      {"E'v", subscripted("E′", "v")},    {"E'h", subscripted("E′", "h")},    {"Gvh", subscripted("G", "vh")},
      {"Ghh", subscripted("G", "hh")},    {"G0", subscripted("G", "0")},      {"K0", subscripted("K", "0")},
      {"nu'hh", subscripted("ν′", "hh")}, {"nu'vh", subscripted("ν′", "vh")}, {"kg/m3", "kg/m³"}};
  std::string text;
  bool in_key = false;
  for (std::size_t at = 0; at < prose.size();) {
    const std::string_view rest = prose.substr(at);
    const auto symbol = std::ranges::find_if(symbols, [&](const auto& known) {
      const std::size_t end = known.first.size();
      return rest.starts_with(known.first) && (end == rest.size() || !is_word_letter(rest[end]));
    });
    if (symbol != symbols.end() && !in_key && (at == 0 || !is_word_letter(prose[at - 1]))) {
      text += symbol->second;
      at += symbol->first.size();
    } else if (rest.starts_with(")^") && rest.size() > 2 && std::isdigit(static_cast<unsigned char>(rest[2])) != 0) {
      const std::size_t end = std::min(rest.find_first_not_of("0123456789.", 2), rest.size());
      text += superscripted(")", rest.substr(2, end - 2));
      at += end;
    } else if (prose[at++] == '`') {
      in_key = !in_key;
      text += in_key ? "‘" : "’";
    } else {
      text += rest.front();
    }
  }
  return text;
}

std::string report_date() {
  const char* fixed = std::getenv("SOURCE_DATE_EPOCH");
  const double seconds = parse_number(fixed != nullptr ? fixed : "").value_or(-1.0);
  const std::time_t time = seconds >= 0.0 && seconds < 1e11 ? static_cast<std::time_t>(seconds) : std::time(nullptr);
  return fmt::format("{:%Y-%m-%d}", fmt::gmtime(time));
}

ReportParagraph missing(std::string_view prose) { return {typeset(prose), ReportParagraph::Tone::missing}; }

ReportBlocks caveats(const Diagnostics& found) {
  ReportBlocks blocks{ReportHeading{3, "Warnings"}};
  blocks.push_back(found.warnings.empty() ? ReportBlock(ReportParagraph{"None."}) : list_of(found.warnings));
  if (!found.assumptions.empty())
    blocks.insert(blocks.end(), {ReportHeading{3, "Assumptions"}, list_of(found.assumptions)});
  return blocks;
}

}  // namespace stratawave
