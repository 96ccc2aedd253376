#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "stratawave/core/diagnostics.hpp"

namespace stratawave {

/// "a", "a and b", "a, b and c"; past `most` items, "a, b, c and 9 more".
[[nodiscard]] std::string list_in_words(const std::vector<std::string>& items, std::size_t most = 5);

/// What was found of each of several things, under its name.
using NamedFindings = std::vector<std::pair<std::string, Diagnostics>>;

/// Each finding once, after the names of all that have it. `all` stands for several names if they are all there are.
[[nodiscard]] Diagnostics join_findings(const NamedFindings& findings, std::string_view all,
                                        std::size_t most_names = 5);

/// "1 shot", "2 shots".
[[nodiscard]] std::string counted(std::size_t count, std::string_view noun);

/// With its first letter in upper case.
[[nodiscard]] std::string capitalised(std::string_view text);

/// One entry for each code: the first, which then counts the others and names their places or files.
[[nodiscard]] std::vector<Diagnostic> join_alike(const std::vector<Diagnostic>& entries);

}  // namespace stratawave
