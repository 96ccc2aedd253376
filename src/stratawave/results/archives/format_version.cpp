#include "stratawave/results/archives/format_version.hpp"

#include <fmt/format.h>

#include "stratawave/core/error.hpp"
#include "stratawave/results/file_names.hpp"

namespace stratawave {
namespace {

double version_of(const ArchiveGroup& archive) {
  return archive.numbers.contains("format_version") ? archive.numbers.at("format_version") : 0.0;
}

}  // namespace

void refuse_newer_format(const std::filesystem::path& file, double version) {
  if (version <= result_files::format_version) return;
  throw InputError(file.string(), "format_version",
                   fmt::format("these results have format {:g}, and this release knows formats up to {}", version,
                               result_files::format_version),
                   "Use a newer stratawave, or another output folder");
}

ArchiveGroup read_result_archive(const std::filesystem::path& file) {
  ArchiveGroup archive = read_archive(file);
  refuse_newer_format(file, version_of(archive));
  return archive;
}

void refuse_newer_site(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / result_files::archive;
  double version = 0.0;
  try {
    version = version_of(read_archive_attributes(file));
  } catch (const InputError&) {
    return;  // An absent or damaged file is simply written anew.
  }
  refuse_newer_format(file, version);
}

}  // namespace stratawave
