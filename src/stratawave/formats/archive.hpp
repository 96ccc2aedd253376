#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace stratawave {

/// Numbers with a shape (row-major) and a unit. NaN stands for an unknown value.
struct ArchiveArray {
  std::vector<double> values;
  std::vector<std::size_t> shape;
  std::string unit;
};

/// A group of an HDF5 file, held in memory. Names must not be empty or hold a slash.
struct ArchiveGroup {
  std::string name;
  std::map<std::string, double> numbers;     ///< Attributes.
  std::map<std::string, std::string> texts;  ///< Attributes, UTF-8.
  std::map<std::string, ArchiveArray> arrays;
  std::vector<ArchiveGroup> groups;  ///< Read back in the order written.

  /// With no shape, the array is one-dimensional.
  void put(const std::string& array, std::vector<double> values, std::string unit, std::vector<std::size_t> shape = {});
  /// The values of an array; none if it is absent.
  [[nodiscard]] const std::vector<double>& values(const std::string& array) const;
  /// A group inside this one; an empty one if it is absent.
  [[nodiscard]] const ArchiveGroup& group(const std::string& child) const;
};

/// Hands one more group to the file, to be put under the given path of existing groups ("/" for the top).
using ArchiveSink = std::function<void(const std::string& parent, const ArchiveGroup& group)>;

/// Writes an HDF5 file whole or not at all. `more` may add groups one at a time, so that they need not all be in
/// memory. The same content gives the same bytes.
void write_archive(const std::filesystem::path& file, const ArchiveGroup& top,
                   const std::function<void(const ArchiveSink&)>& more = {});

/// Reads a file made by write_archive. A missing, damaged or foreign file is an InputError.
[[nodiscard]] ArchiveGroup read_archive(const std::filesystem::path& file);

/// As read_archive, for the attributes at the top alone.
[[nodiscard]] ArchiveGroup read_archive_attributes(const std::filesystem::path& file);

}  // namespace stratawave
