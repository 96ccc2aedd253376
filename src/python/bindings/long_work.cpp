#include "long_work.hpp"

#include <atomic>
#include <future>
#include <mutex>
#include <thread>
#include <utility>

#include "conversions.hpp"
#include "stratawave/core/stopping.hpp"

namespace stratawave::python {
namespace {

constexpr std::chrono::milliseconds between_looks(50);
/// The threads in run_telling, and the one that is ending the interpreter, if any.
std::atomic<int> callers;
std::atomic<std::thread::id> ending_thread;

struct CountedCaller {
  CountedCaller() { ++callers; }
  ~CountedCaller() { --callers; }
  CountedCaller(const CountedCaller&) = delete;
  CountedCaller& operator=(const CountedCaller&) = delete;
};

void sleep_if_ending(std::jthread& worker) {
  if (ending_thread == std::thread::id() || ending_thread == std::this_thread::get_id()) return;
  worker = {};
  --callers;
  for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
}

}  // namespace

void end_long_work() {
  ending_thread = std::this_thread::get_id();
  const nb::gil_scoped_release released;
  while (callers > 0) std::this_thread::sleep_for(between_looks);
}

void run_telling(const std::function<void(const std::function<void(const std::string&)>& tell)>& work,
                 nb::handle progress) {
  const CountedCaller counted;
  std::mutex mutex;
  std::vector<std::string> told;
  std::packaged_task<void(std::stop_token)> task([&](std::stop_token token) {
    const StopScope scope(std::move(token));
    work([&](const std::string& message) {
      const std::scoped_lock lock(mutex);
      told.push_back(message);
    });
  });
  const auto take_told = [&] {
    const std::scoped_lock lock(mutex);
    return std::exchange(told, {});
  };
  std::future<void> outcome = task.get_future();
  {
    const nb::gil_scoped_release released;
    // Its destructor asks it to stop, and waits.
    std::jthread worker(std::move(task));
    for (bool finished = false; !finished;) {
      finished = outcome.wait_for(between_looks) == std::future_status::ready;
      sleep_if_ending(worker);
      const nb::gil_scoped_acquire held;
      for (const std::string& message : take_told()) progress(text_of(message));
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    }
  }
  outcome.get();
}

}  // namespace stratawave::python
