#pragma once

#include <filesystem>
#include <vector>

#include "stratawave/core/diagnostics.hpp"

namespace stratawave {

/// Joins folders of results that hold different lines of one site: copies the lines into `output`, in the order of
/// their survey file, and writes the site's files for them. `output` may be one of the folders.
///
/// Before anything is written, an InputError refuses folders of different sites or coordinate systems, two different
/// lines of one name, and a copy that would replace manual picks in `output`.
[[nodiscard]] Diagnostics merge_results(const std::vector<std::filesystem::path>& folders,
                                        const std::filesystem::path& output);

}  // namespace stratawave
