#include "stratawave/results/line_copy.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stratawave/formats/file_io.hpp"
#include "stratawave/formats/tables/manual_rows.hpp"
#include "stratawave/results/archives/format_version.hpp"
#include "stratawave/results/folder_lock.hpp"
#include "stratawave/results/summary/ledger.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;

/// By path from the folder, without the hidden lock and temporary files.
std::vector<fs::path> files_under(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code ignored;
  for (const auto& entry : fs::recursive_directory_iterator(folder, ignored)) {
    if (entry.is_regular_file() && !entry.path().filename().string().starts_with('.')) {
      files.push_back(entry.path().lexically_relative(folder));
    }
  }
  return files;
}

std::vector<std::string> manual_rows_in(const fs::path& file) {
  const std::optional<Table> table = table_if_present(file, {.required = {"origin"}});
  std::vector<std::string> rows;
  for (std::size_t row = 0; table && row < table->row_count(); ++row) {
    if (origin_in(*table, row) != Origin::manual) continue;
    std::string& cells = rows.emplace_back();
    for (const std::string& column : table->column_names()) {
      if (column != "origin") cells += table->normalised(row, column) + ",";
    }
  }
  return rows;
}

}  // namespace

void check_archives(const fs::path& line) {
  for (const auto& entry : fs::directory_iterator((line / result_files::records_archive).parent_path())) {
    if (entry.path().extension() == ".h5" && !entry.path().filename().string().starts_with('.'))
      static_cast<void>(read_result_archive(entry.path()));
  }
}

bool have_same_results(const fs::path& line, const fs::path& other) {
  return StageLedger(LineFolder(line)).summary() == StageLedger(LineFolder(other)).summary();
}

void refuse_to_lose_edits(const fs::path& source, const fs::path& target) {
  for (const char* name : result_files::editable) {
    const std::vector<std::string> kept = manual_rows_in(source / name);
    for (const std::string& row : manual_rows_in(target / name)) {
      if (std::find(kept.begin(), kept.end(), row) != kept.end()) continue;
      throw InputError((target / name).string(), "",
                       fmt::format("it has manual picks that {} lacks", (source / name).string()),
                       "Copy it over that file and run the line again, or merge into a new folder");
    }
  }
}

void copy_line(const fs::path& source, const fs::path& target) {
  const FolderLock lock(target, [] {});
  remove_unfinished_files(target, 1);
  const StageLedger earlier{LineFolder(target)};
  // Without its summary a half-copied line counts as not processed, whenever the copy is cut short.
  fs::remove(target / result_files::summary);
  for (const Stage stage : all_stages) {
    for (const std::string& file : earlier.files_of(stage)) {
      if (!fs::exists(source / file)) fs::remove(target / file);
    }
  }
  std::vector<fs::path> names = files_under(source);
  std::stable_partition(names.begin(), names.end(), [](const fs::path& name) { return name != result_files::summary; });
  for (const fs::path& name : names) write_file(target / name, read_file(source / name));
}

}  // namespace stratawave
