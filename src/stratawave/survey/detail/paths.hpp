#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace stratawave::detail {

/// The TOML text with the backslashes in its paths turned into slashes. TOML would read "shots\new" as holding a line
/// end, and refuse "shots\p1.dat". No-break spaces between words, as pasted from a document, become blanks.
[[nodiscard]] std::string with_forward_slashes(std::string_view toml);

/// The files that a path names from a folder, in natural order (2.dat before 10.dat). "*" and "?" match within one
/// part of the path, in any letter case, and never a hidden file. A plain name is also found in another letter case,
/// and a path with a drive letter by the longest tail of it that exists under the folder.
[[nodiscard]] std::vector<std::filesystem::path> matching_files(const std::filesystem::path& folder,
                                                                std::string_view pattern);

/// In quotes, with only such escapes as cannot be taken for the backslashes of a Windows path.
[[nodiscard]] std::string toml_text(const std::string& text);

}  // namespace stratawave::detail
