#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace stratawave {

struct SiteReportOptions {
  /// Sentences for the first page on what the folders cannot show, such as a line that could not be processed.
  std::vector<std::string> warnings;
  bool force = false;  ///< Writes the report even if it is up to date.
};

/// Writes report.html, report.pdf, figures/, site.ags, site.xlsx and, on a real coordinate system, site.kml. It reads
/// nothing but the folders of the lines, one at a time, and explains what their stages have not made. The lines must
/// share a site and a coordinate system. Returns false if the report was up to date.
bool write_site_report(const std::filesystem::path& folder, std::span<const std::filesystem::path> line_folders,
                       const SiteReportOptions& options = {});

/// Removes those files if the lines' results have changed since they were written, and returns whether it did.
bool withdraw_stale_report(const std::filesystem::path& folder, std::span<const std::filesystem::path> line_folders);

}  // namespace stratawave
