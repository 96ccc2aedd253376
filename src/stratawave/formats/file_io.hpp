#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "stratawave/formats/limits.hpp"

namespace stratawave {

/// The bytes of an ordinary file. A missing or unreadable file, a folder, a pipe, a device, or a file of more than
/// `most_bytes` is an InputError.
[[nodiscard]] std::string read_file(const std::filesystem::path& file,
                                    std::size_t most_bytes = input_limits::file_bytes);

/// The first `count` bytes of an ordinary file, or all of a shorter one. Faults as for read_file.
[[nodiscard]] std::string read_file_start(const std::filesystem::path& file, std::size_t count);

/// Writes a file whole or not at all, as replace_file does.
void write_file(const std::filesystem::path& file, std::string_view bytes);

/// Lets `write` create a file under an unused name beside the target, with the target's extension, then flushes it to
/// the disk and renames it. A reader sees the old file or the new one, never a part. Missing folders are made.
///
/// If `write` throws, the temporary file is removed and the exception is passed on. A failure of the file system is a
/// std::runtime_error that names the target.
void replace_file(const std::filesystem::path& file,
                  const std::function<void(const std::filesystem::path& temporary)>& write);

/// The name with "_" for each control character and each that some file system forbids.
[[nodiscard]] std::string safe_file_name(std::string name);

/// Removes the temporary files that a killed writer left in a folder, and so many levels of folders under it. The
/// caller must know that nothing is writing there now.
void remove_unfinished_files(const std::filesystem::path& folder, int levels);

}  // namespace stratawave
