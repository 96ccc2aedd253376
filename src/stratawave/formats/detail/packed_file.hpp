#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace stratawave::detail {

/// Shows bytes to GDAL as a file, and keeps GDAL from printing anything meanwhile.
class FileInMemory {
 public:
  FileInMemory(std::string_view bytes, std::string_view extension);
  ~FileInMemory();
  FileInMemory(const FileInMemory&) = delete;
  FileInMemory& operator=(const FileInMemory&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string bytes_;
  std::string path_;
};

/// The content of one of GDAL's virtual files, which is empty if it cannot be opened. The size that an archive states
/// may be false, so the bytes are taken off the budget as they come. Nothing if they exceed it.
[[nodiscard]] std::optional<std::string> unpack(const std::string& member, std::size_t& budget);

}  // namespace stratawave::detail
