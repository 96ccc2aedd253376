#include "stratawave/pipeline/merge.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stratawave/core/error.hpp"
#include "stratawave/formats/text.hpp"
#include "stratawave/report/site_report.hpp"
#include "stratawave/results/archives/format_version.hpp"
#include "stratawave/results/folder_lock.hpp"
#include "stratawave/results/line_copy.hpp"
#include "stratawave/results/line_folder.hpp"
#include "stratawave/results/line_results.hpp"
#include "stratawave/results/site_files.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;

struct FoundLine {
  fs::path folder;
  int number = 0;
  std::string site;  ///< Its name and coordinate system, in words.
};

FoundLine found_line(const fs::path& folder, Diagnostics& diagnostics) {
  check_archives(folder);
  const LineResults line = read_line_results(folder);
  if (!line.stages.contains(Stage::invert)) {
    diagnostics.warn(
        "unfinished_line",
        fmt::format("{} has no profile, or one that is out of date. Run that line again.", folder.string()));
  }
  const CoordinateSystem& crs = line.layout.crs;
  return {folder, line.number,
          fmt::format("{} on {}", in_quotes(line.layout.site), crs.is_local() ? "a local grid" : crs.name)};
}

std::vector<FoundLine> lines_of_site(const std::vector<fs::path>& folders, Diagnostics& diagnostics) {
  std::map<fs::path, FoundLine> by_name;
  for (const fs::path& folder : folders) {
    for (const fs::path& line_folder : line_folders_in(folder)) {
      const FoundLine line = found_line(line_folder, diagnostics);
      const FoundLine& twin = by_name.try_emplace(line.folder.filename(), line).first->second;
      if (!have_same_results(twin.folder, line.folder)) {
        throw InputError(line.folder.string(), "",
                         fmt::format("{} holds other results under the same name", twin.folder.string()),
                         "Leave one of them out, or give the lines different names");
      }
    }
  }
  std::vector<FoundLine> lines;
  lines.reserve(by_name.size());
  for (const auto& [name, line] : by_name) lines.push_back(line);
  std::stable_sort(lines.begin(), lines.end(), [](auto& a, auto& b) { return a.number < b.number; });
  for (const FoundLine& line : lines) {
    if (line.site == lines.front().site) continue;
    throw InputError(line.folder.string(), "",
                     fmt::format("this line is of {}, but {} is of {}", line.site, lines.front().folder.string(),
                                 lines.front().site),
                     "Give their survey files the same `name` and `crs`, and run them again");
  }
  return lines;
}

}  // namespace

Diagnostics merge_results(const std::vector<fs::path>& folders, const fs::path& output) {
  if (output.empty()) throw InputError("", "-o", "the folder of results has no name", "Name one");
  refuse_newer_site(output);
  Diagnostics diagnostics;
  const std::vector<FoundLine> lines = lines_of_site(folders, diagnostics);
  std::vector<fs::path> targets;
  for (const FoundLine& line : lines) {
    targets.push_back(output / line.folder.filename());
    refuse_to_lose_edits(line.folder, targets.back());
  }
  for (std::size_t i = 0; i < lines.size(); ++i) {
    std::error_code absent;
    if (!fs::equivalent(lines[i].folder, targets[i], absent)) copy_line(lines[i].folder, targets[i]);
  }
  const FolderLock lock(output, [] {});
  withdraw_stale_report(output, targets);
  write_site_files(output, targets);
  write_site_report(output, targets);
  return diagnostics;
}

}  // namespace stratawave
