#pragma once

#include <filesystem>
#include <functional>

namespace stratawave {

/// Keeps other runs from writing in a folder, which it makes if need be. The system releases the lock when the process
/// ends, however it ends. On a file system with no locks, it goes on without one.
class FolderLock {
 public:
  /// `on_wait` is called first if another run holds the folder.
  FolderLock(const std::filesystem::path& folder, const std::function<void()>& on_wait);
  /// Does not wait: see is_held().
  explicit FolderLock(const std::filesystem::path& folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

  /// False if another run holds the folder.
  [[nodiscard]] bool is_held() const { return held_; }

 private:
  int descriptor_ = -1;
  bool held_ = false;
};

}  // namespace stratawave
