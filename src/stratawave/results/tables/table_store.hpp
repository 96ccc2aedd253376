#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <thread>
#include <vector>

namespace stratawave {

/// Saves changes to the tables of lines, each under its line's lock and on the file as it then is.
///
/// A run holds that lock for minutes. A change made meanwhile waits here, shows in read(), and is made again on what
/// the run has written as soon as the lock is free.
class TableStore {
 public:
  /// From the bytes of a table, which are empty if there is no file, to its new bytes.
  using Change = std::function<std::string(const std::string&)>;

  struct Backlog {
    std::size_t changes = 0;
    std::string failure;  ///< Why they cannot be saved, if it is not just the lock. Saving is tried again and again.
  };

  TableStore();

  [[nodiscard]] std::string read(const std::filesystem::path& file);
  /// Whatever `change` or the writing throws is passed on, and then nothing has changed.
  void change(const std::filesystem::path& file, const Change& change);
  [[nodiscard]] Backlog backlog();
  /// Waits until every change is saved. Throws if one cannot be.
  void finish();

 private:
  struct Waiting {
    std::vector<Change> changes;
    std::optional<std::string> on_disk;
    std::string changed;  ///< `on_disk` after the changes.
  };

  [[nodiscard]] std::string current(const std::filesystem::path& file);
  void save_waiting();

  std::mutex mutex_;
  std::map<std::filesystem::path, Waiting> waiting_;
  std::string failure_;
  std::jthread saver_;
};

}  // namespace stratawave
