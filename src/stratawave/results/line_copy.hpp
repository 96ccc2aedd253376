#pragma once

#include <filesystem>

namespace stratawave {

/// Throws InputError for a damaged archive, so that it is blamed where it lies and before anything is copied.
void check_archives(const std::filesystem::path& line);

/// Whether two folders hold the same run of the same line.
[[nodiscard]] bool have_same_results(const std::filesystem::path& line, const std::filesystem::path& other);

/// Throws InputError if `target` has manual rows that `source` lacks.
void refuse_to_lose_edits(const std::filesystem::path& source, const std::filesystem::path& target);

/// Puts one line's results in place of those in another folder.
void copy_line(const std::filesystem::path& source, const std::filesystem::path& target);

}  // namespace stratawave
