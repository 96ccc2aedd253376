#include "release/promises.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>

#include "cli/program.hpp"

namespace stratawave::testing {
namespace {

namespace fs = std::filesystem;

/// A number may be written in another way.
bool is_same_value(const std::string& stored, const std::string& today) {
  if (stored == today) return true;
  char* stored_end = nullptr;
  char* today_end = nullptr;
  return !stored.empty() && !today.empty() &&
         std::strtod(stored.c_str(), &stored_end) == std::strtod(today.c_str(), &today_end) && *stored_end == '\0' &&
         *today_end == '\0';
}

bool holds(const Contents& contents, const Contents::value_type& entry) {
  return contents.contains(entry.first) && is_same_value(entry.second, contents.at(entry.first));
}

}  // namespace

std::string release_data(const std::string& relative) { return source_path("tests/release/data") / relative; }

StoredCopy::StoredCopy(const std::string& relative) {
  fs::copy(release_data(relative), path(), fs::copy_options::recursive);
}

std::vector<fs::path> files_in(const fs::path& folder) {
  std::vector<fs::path> files;
  for (const auto& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file() && !entry.path().filename().string().starts_with('.'))
      files.push_back(entry.path().lexically_relative(folder));
  }
  return files;
}

Names listed_names(const std::string& list) {
  Names names;
  std::istringstream lines(contents_of(source_path("tests/release/lists") / list));
  for (std::string line; std::getline(lines, line);) names.insert(line);
  return names;
}

void expect_still_offered(const std::string& list, const Names& names) {
  if (const char* folder = std::getenv("STRATAWAVE_WRITE_LISTS")) {
    std::ofstream file(fs::path(folder) / list);
    for (const std::string& name : names) file << name << '\n';
  }
  const Names listed = listed_names(list);
  EXPECT_FALSE(listed.empty());
  std::string gone;
  for (const std::string& name : listed) {
    if (!names.contains(name)) gone.append("\n  ").append(name);
  }
  EXPECT_TRUE(gone.empty()) << "These lines of lists/" << list << " no longer hold:" << gone;
}

void add_names(Names& names, const std::string& owner, const Contents& contents) {
  for (const auto& [place, value] : contents) {
    std::string name = owner + " ";
    for (std::size_t i = 0; i < place.size(); ++i) {
      if (place[i] == '[') {
        i = std::min(place.find(']', i), place.size());
      } else {
        name += place[i];
      }
    }
    if (name.size() > owner.size() + 1) names.insert(name);
  }
}

void expect_same_values(const Contents& stored, const Contents& today) {
  constexpr int most_shown = 10;
  int changed = 0;
  for (const auto& entry : stored) {
    if (holds(today, entry) || ++changed > most_shown) continue;
    ADD_FAILURE() << entry.first << " was '" << entry.second << "' and is "
                  << (today.contains(entry.first) ? "'" + today.at(entry.first) + "'" : "gone");
  }
  EXPECT_EQ(changed, 0);
}

void expect_manual_rows_kept(const fs::path& stored, const fs::path& today) {
  const std::vector<CsvRow> rows = csv_rows(contents_of(today));
  int manual = 0;
  for (const CsvRow& row : csv_rows(contents_of(stored))) {
    if (row.at("origin") != "manual") continue;
    ++manual;
    const auto is_copy = [&](const CsvRow& other) {
      return std::ranges::all_of(row, [&](const auto& cell) { return holds(other, cell); });
    };
    EXPECT_EQ(std::ranges::count_if(rows, is_copy), 1) << today << ": " << ::testing::PrintToString(row);
  }
  EXPECT_GT(manual, 0) << stored;
}

std::string output_of(const std::vector<std::string>& arguments) {
  const Outcome outcome = run_program(arguments);
  if (outcome.status != 0) throw std::runtime_error(::testing::PrintToString(arguments) + " failed: " + outcome.err);
  return outcome.out;
}

}  // namespace stratawave::testing
