#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "release/contents.hpp"
#include "support/files.hpp"

namespace stratawave::testing {

/// Things that users may rely on, each in one line of text.
using Names = std::set<std::string>;

/// A path in the folder of stored data.
std::string release_data(const std::string& relative);

/// A scratch copy of one folder of the stored data.
struct StoredCopy : ScratchFolder {
  explicit StoredCopy(const std::string& relative);
};

/// By their paths from the folder, without the hidden ones.
std::vector<std::filesystem::path> files_in(const std::filesystem::path& folder);

/// The lines of a file in `lists/`.
Names listed_names(const std::string& list);

/// Expects every line of a file in `lists/` among the names.
void expect_still_offered(const std::string& list, const Names& names);

/// Adds "<owner> <place>" for each place, without the numbers of its rows and items.
void add_names(Names& names, const std::string& owner, const Contents& contents);

/// Expects every stored value at its place today.
void expect_same_values(const Contents& stored, const Contents& today);

/// Expects every manual row of a stored table in today's, once and with all its cells.
void expect_manual_rows_kept(const std::filesystem::path& stored, const std::filesystem::path& today);

/// The standard output of the program. Throws unless it succeeds.
std::string output_of(const std::vector<std::string>& arguments);

}  // namespace stratawave::testing
