#pragma once

#include <filesystem>

#include "stratawave/formats/archive.hpp"

namespace stratawave {

/// Throws an InputError that names the version if a file's format is newer than this release knows.
void refuse_newer_format(const std::filesystem::path& file, double version);

/// Reads one of the HDF5 result files, unless its format is newer than this release knows.
[[nodiscard]] ArchiveGroup read_result_archive(const std::filesystem::path& file);

/// Throws if the folder holds a results.h5 of a newer format, which an older one must not replace.
void refuse_newer_site(const std::filesystem::path& folder);

}  // namespace stratawave
