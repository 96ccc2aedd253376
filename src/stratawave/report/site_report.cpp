#include "stratawave/report/site_report.hpp"

#include <algorithm>
#include <array>
#include <sstream>

#include "stratawave/formats/checksum.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/numerics/spread.hpp"
#include "stratawave/report/detail/chapters.hpp"
#include "stratawave/report/detail/exports.hpp"
#include "stratawave/results/digest.hpp"
#include "stratawave/results/line_folder.hpp"
#include "stratawave/results/site_files.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;
namespace files = result_files;

constexpr std::array site_report_files{report_files::html, report_files::pdf, files::ags, files::workbook, files::kml};

/// What a report was made from and which files it has: two checksums and then the paths, one to a line.
struct ReportIndex {
  std::string results;
  std::string warnings;
  std::vector<std::string> files;
};

ReportIndex read_index(const fs::path& folder) {
  ReportIndex index;
  if (!fs::exists(folder / files::report_index)) return index;
  std::istringstream text(read_file(folder / files::report_index));
  std::getline(text, index.results);
  std::getline(text, index.warnings);
  for (std::string name; std::getline(text, name);) {
    // Anyone can edit the index, and what it lists gets removed.
    const fs::path path = name;
    const bool is_figure =
        path.parent_path() == report_files::figures && (name.ends_with(".svg") || name.ends_with(".png"));
    if (is_figure || std::ranges::count(site_report_files, name) > 0) index.files.push_back(name);
  }
  return index;
}

void write_index(const fs::path& folder, const ReportIndex& index) {
  std::string text = index.results + "\n" + index.warnings + "\n";
  for (const std::string& name : index.files) text += name + "\n";
  write_file(folder / files::report_index, text);
}

void remove_report(const fs::path& folder, const ReportIndex& index) {
  for (const std::string& name : index.files) fs::remove(folder / name);
  fs::remove(folder / files::report_index);
  std::error_code holds_other_files;
  fs::remove(folder / report_files::figures, holds_other_files);
}

/// The stations that get tables and figures. Lines share an allowance, so that the report of a large site stays
/// readable. A station whose profile is withheld still has the curves that show why.
std::vector<const StationResults*> stations_to_show(const LineResults& line, std::size_t line_count,
                                                    bool with_withheld = false) {
  constexpr std::size_t allowance = 24;
  constexpr std::size_t most_on_a_line = 12;
  std::vector<const StationResults*> stations;
  for (const StationResults& station : line.stations) {
    if (!station.layers.empty() || (with_withheld && !station.waves.empty())) stations.push_back(&station);
  }
  return spread_among(stations, std::clamp<std::size_t>(allowance / line_count, 1, most_on_a_line));
}

ReportBlocks evidence_of(const LineResults& line, std::size_t line_count) {
  const std::vector<const StationResults*> stations = stations_to_show(line, line_count);
  constexpr std::size_t most_lines_in_full = 8;
  ReportBlocks blocks = detail::refraction_evidence(line, line_count > most_lines_in_full);
  const auto append = [&](ReportBlocks more) { std::ranges::move(more, std::back_inserter(blocks)); };
  append(detail::dispersion_evidence(line, stations_to_show(line, line_count, true)));
  append(detail::noise_evidence(line, stations));
  append(detail::station_sections(line));
  append(detail::profile_evidence(line, stations));
  return blocks;
}

void compose(std::span<const LineResults> lines, const SiteReportOptions& options, const ReportSink& add) {
  const auto for_each_line = [&](const std::function<ReportBlocks(const LineResults&)>& part) {
    for (const LineResults& line : lines) {
      if (lines.size() > 1) add({ReportHeading{2, detail::title_of(line)}});
      add(part(line));
    }
  };
  add(detail::summary_chapter(lines, options.warnings));
  const bool has_safe_layers =
      std::ranges::none_of(lines, [](const LineResults& line) { return line.diagnostics.has("bound_in_design"); });
  add({ReportHeading{1, "Layers and moduli"},
       ReportParagraph{
           typeset(
               "For saturated soil the published drained moduli (method `bound`) are an upper bound, about a "
               "quarter high on laboratory sands, and their Poisson ratios must not go into a model. The calibrated "
               "estimate stands beside them" +
               std::string(has_safe_layers ? "; fe_layers.csv has constants for finite elements" : "") +
               ". All moduli hold at very small strain: under working loads the ground is much softer."),
           ReportParagraph::Tone::note},
       ReportParagraph{
           "The layers are those that the data show, and a gradient is cut into a few. Each has its mean values, or "
           "where there are no intervals those of its typical depth. The profiles in chapter 4 and site.xlsx "
           "give every depth."}});
  for_each_line([&](auto& line) { return detail::layer_tables(line, stations_to_show(line, lines.size())); });
  add({ReportHeading{1, "Assumptions and warnings"}});
  for_each_line([](auto& line) { return caveats(digest_of(line).particulars()); });
  add({ReportHeading{1, "Evidence"}});
  for_each_line([&](auto& line) { return evidence_of(read_line_results(line.folder), lines.size()); });
  add(detail::method_chapter(lines));
  for (const LineResults& line : lines) add(detail::provenance(line));
}

}  // namespace

bool write_site_report(const fs::path& folder, std::span<const fs::path> line_folders,
                       const SiteReportOptions& options) {
  if (line_folders.empty()) return false;
  std::string warnings;
  for (const std::string& warning : options.warnings) warnings += warning;
  ReportIndex index{checksum_of_results(line_folders), sha256_of(warnings)};
  const ReportIndex earlier = read_index(folder);
  if (!options.force && earlier.results == index.results && earlier.warnings == index.warnings &&
      std::ranges::all_of(earlier.files, [&](const std::string& name) { return fs::exists(folder / name); })) {
    return false;
  }
  remove_report(folder, earlier);
  // If the run is cut short, this index marks what was written as stale.
  write_index(folder, {"unfinished", "", {site_report_files.begin(), site_report_files.end()}});
  remove_unfinished_files(folder / report_files::figures, 0);

  // Only the few layers of each station are kept of all lines at once.
  std::vector<LineResults> lines;
  for (const fs::path& line : line_folders) {
    lines.push_back(read_line_results(line));
    for (StationResults& station : lines.back().stations) {
      station.rows = std::vector<ProfileRow>();
      station.design_rows = std::vector<ProfileRow>();
    }
    // One shot stands for the geophones of all.
    LineLayout& layout = lines.back().layout;
    const std::vector<double> receivers = layout.receivers();
    for (Gather& shot : layout.shots) shot.traces = std::vector<Trace>();
    for (const double receiver : receivers) layout.shots.front().traces.push_back({0, receiver});
  }
  const auto write = [&](const char* name, const std::string& bytes) {
    if (bytes.empty()) return;
    write_file(folder / name, bytes);
    index.files.emplace_back(name);
  };
  write(files::ags, detail::site_ags(lines));
  write(files::workbook, format_xlsx(detail::site_sheets(lines)));
  write(files::kml, detail::site_kml(lines));
  const std::string title = "Seismic site investigation: " + shown_name(lines.front().layout.site);
  for (const std::string& name :
       write_report(folder, title, [&](const ReportSink& add) { compose(lines, options, add); })) {
    index.files.push_back(fs::path(report_files::figures) / name);
  }
  index.files.insert(index.files.end(), {report_files::html, report_files::pdf});
  write_index(folder, index);
  return true;
}

bool withdraw_stale_report(const fs::path& folder, std::span<const fs::path> line_folders) {
  const ReportIndex index = read_index(folder);
  if (index.results.empty() || index.results == checksum_of_results(line_folders)) return false;
  remove_report(folder, index);
  return true;
}

}  // namespace stratawave
