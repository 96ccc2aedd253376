#include "stratawave/formats/file_io.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <stdexcept>
#include <system_error>
#include <tuple>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;

class Descriptor {
 public:
  Descriptor(const fs::path& file, int flags) : id_(::open(file.c_str(), flags | O_CLOEXEC, 0666)) {}
  ~Descriptor() {
    if (id_ >= 0) ::close(id_);
  }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  [[nodiscard]] int id() const { return id_; }

 private:
  int id_;
};

std::error_code last_error() { return {errno, std::generic_category()}; }

[[noreturn]] void fail_to_read(const fs::path& file, std::error_code cause) {
  if (cause == std::errc::no_such_file_or_directory || cause == std::errc::not_a_directory) {
    throw InputError(file.string(), "", "there is no such file", "Check the name and the folder");
  }
  throw InputError(file.string(), "", fmt::format("the file cannot be read ({})", cause.message()),
                   "Check its permissions and the drive that it is on");
}

[[noreturn]] void fail_to_write(const fs::path& file, std::error_code cause) {
  throw std::runtime_error(
      fmt::format("{}: the file cannot be written ({}). Check the folder, its permissions and "
                  "the free space.",
                  file.string(), cause.message()));
}

// Asked before opening, because opening a pipe would wait for a writer.
std::size_t size_of_ordinary_file(const fs::path& file) {
  struct stat status{};
  if (::stat(file.c_str(), &status) != 0) fail_to_read(file, last_error());
  if (S_ISDIR(status.st_mode)) throw InputError(file.string(), "", "this is a folder", "Name a file in it");
  if (!S_ISREG(status.st_mode)) {
    throw InputError(file.string(), "", "this is a pipe or a device, not an ordinary file",
                     "Save the data to a file and name that");
  }
  return static_cast<std::size_t>(status.st_size);
}

std::string read_bytes(const fs::path& file, std::size_t count) {
  const Descriptor input(file, O_RDONLY | O_NONBLOCK);
  if (input.id() < 0) fail_to_read(file, last_error());
  std::string bytes(count, '\0');
  std::size_t filled = 0;
  while (filled < count) {
    const ssize_t got = ::read(input.id(), bytes.data() + filled, count - filled);
    if (got == 0) break;
    if (got < 0 && errno != EINTR) fail_to_read(file, last_error());
    if (got > 0) filled += static_cast<std::size_t>(got);
  }
  bytes.resize(filled);
  return bytes;
}

// The name is hidden, so that no file pattern finds it, and short, so that it fits wherever the target's does.
constexpr std::string_view temporary_prefix = ".part-";

fs::path unused_name_beside(const fs::path& file) {
  static std::atomic<unsigned long> counter = 0;
  while (true) {
    fs::path name = file.parent_path() /
                    fmt::format("{}{}-{}{}", temporary_prefix, ::getpid(), counter++, file.extension().string());
    std::error_code ignored;
    if (!fs::exists(fs::symlink_status(name, ignored))) return name;
  }
}

std::error_code flush_to_disk(const fs::path& path) {
  const Descriptor descriptor(path, O_RDONLY);
  // EINVAL comes from file systems that have nothing to flush.
  if (descriptor.id() < 0 || (::fsync(descriptor.id()) != 0 && errno != EINVAL)) return last_error();
  return {};
}

}  // namespace

std::string read_file(const fs::path& file, std::size_t most_bytes) {
  const std::size_t size = size_of_ordinary_file(file);
  if (size > most_bytes) {
    throw InputError(file.string(), "", fmt::format("the file has {} bytes, over the limit of {}", size, most_bytes),
                     "Check that it is the right file, or split it");
  }
  return read_bytes(file, size);
}

std::string read_file_start(const fs::path& file, std::size_t count) {
  return read_bytes(file, std::min(count, size_of_ordinary_file(file)));
}

void write_file(const fs::path& file, std::string_view bytes) {
  replace_file(file, [&](const fs::path& temporary) {
    const Descriptor output(temporary, O_WRONLY | O_CREAT | O_EXCL);
    if (output.id() < 0) fail_to_write(file, last_error());
    while (!bytes.empty()) {
      const ssize_t written = ::write(output.id(), bytes.data(), bytes.size());
      if (written < 0 && errno != EINTR) fail_to_write(file, last_error());
      if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
    }
  });
}

void replace_file(const fs::path& file, const std::function<void(const fs::path& temporary)>& write) {
  const fs::path folder = file.has_parent_path() ? file.parent_path() : fs::path(".");
  std::error_code cause;
  fs::create_directories(folder, cause);
  if (cause) fail_to_write(file, cause);

  const fs::path temporary = unused_name_beside(file);
  try {
    write(temporary);
    cause = flush_to_disk(temporary);
    if (!cause) fs::rename(temporary, file, cause);
    if (cause) fail_to_write(file, cause);
  } catch (...) {
    fs::remove(temporary, cause);
    throw;
  }
  // The file is whole either way; this only makes the new name outlast a power cut.
  std::ignore = flush_to_disk(folder);
}

std::string safe_file_name(std::string name) {
  constexpr std::string_view forbidden = R"(/\:*?"<>|)";
  for (char& letter : name) {
    if (static_cast<unsigned char>(letter) < ' ' || forbidden.find(letter) != std::string_view::npos) letter = '_';
  }
  return name;
}

void remove_unfinished_files(const fs::path& folder, int levels) {
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(folder, ignored)) {
    if (entry.path().filename().string().starts_with(temporary_prefix)) {
      fs::remove(entry.path(), ignored);
    } else if (levels > 0 && !entry.is_symlink(ignored) && entry.is_directory(ignored)) {
      remove_unfinished_files(entry.path(), levels - 1);
    }
  }
}

}  // namespace stratawave
