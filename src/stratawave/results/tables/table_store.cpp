#include "stratawave/results/tables/table_store.hpp"

#include <chrono>

#include "stratawave/core/wording.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/results/folder_lock.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;

// The lock is tried at intervals because a wait for it could not be broken off.
constexpr std::chrono::milliseconds retry_interval(100);

}  // namespace

TableStore::TableStore()
    : saver_([this](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
          std::this_thread::sleep_for(retry_interval);
          save_waiting();
        }
      }) {}

std::string TableStore::read(const fs::path& file) {
  const std::scoped_lock guard(mutex_);
  return current(file);
}

void TableStore::change(const fs::path& file, const Change& change) {
  const std::scoped_lock guard(mutex_);
  const FolderLock lock(file.parent_path());
  std::string changed = change(current(file));
  if (lock.is_held()) {
    write_file(file, changed);
    waiting_.erase(file);
    return;
  }
  // With nothing in `on_disk` yet, the next read works the changes out from the file.
  Waiting& waiting = waiting_[file];
  waiting.changes.push_back(change);
  waiting.changed = std::move(changed);
}

TableStore::Backlog TableStore::backlog() {
  const std::scoped_lock guard(mutex_);
  Backlog backlog{.failure = waiting_.empty() ? "" : failure_};
  for (const auto& [file, waiting] : waiting_) backlog.changes += waiting.changes.size();
  return backlog;
}

void TableStore::finish() {
  while (true) {
    save_waiting();
    const auto [changes, failure] = backlog();
    if (changes == 0) return;
    if (!failure.empty()) throw std::runtime_error(counted(changes, "edit") + " could not be saved: " + failure);
    std::this_thread::sleep_for(retry_interval);
  }
}

std::string TableStore::current(const fs::path& file) {
  std::string on_disk = fs::exists(file) ? read_file(file) : "";
  const auto found = waiting_.find(file);
  if (found == waiting_.end()) return on_disk;
  Waiting& waiting = found->second;
  if (on_disk != waiting.on_disk) {
    std::string changed = on_disk;
    for (const Change& change : waiting.changes) changed = change(changed);
    waiting.on_disk = std::move(on_disk);
    waiting.changed = std::move(changed);
  }
  return waiting.changed;
}

void TableStore::save_waiting() {
  const std::scoped_lock guard(mutex_);
  failure_.clear();
  for (auto next = waiting_.begin(); next != waiting_.end();) {
    const auto entry = next++;
    try {
      const FolderLock lock(entry->first.parent_path());
      if (!lock.is_held()) continue;
      write_file(entry->first, current(entry->first));
      waiting_.erase(entry);
    } catch (const std::exception& error) {
      failure_ = error.what();
    }
  }
}

}  // namespace stratawave
