#include "stratawave/results/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <thread>

#include "stratawave/core/error.hpp"
#include "stratawave/core/stopping.hpp"

namespace stratawave {

FolderLock::FolderLock(const std::filesystem::path& folder) {
  std::error_code failure;
  std::filesystem::create_directories(folder, failure);
  // A file of its own, since network file systems lock only what is open for writing.
  if (!failure) descriptor_ = open((folder / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
  if (descriptor_ < 0) {
    throw InputError(folder.string(), "",
                     "results cannot be written here (" + (failure ? failure.message() : std::strerror(errno)) + ")",
                     "Give another folder with -o");
  }
  held_ = flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

FolderLock::FolderLock(const std::filesystem::path& folder, const std::function<void()>& on_wait) : FolderLock(folder) {
  if (held_) return;
  on_wait();
  while (flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    stop_if_asked();
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  held_ = true;
}

FolderLock::~FolderLock() { close(descriptor_); }

}  // namespace stratawave
