#include "long_work.hpp"

#include <future>
#include <mutex>
#include <thread>
#include <utility>

#include "conversions.hpp"
#include "stratawave/core/stopping.hpp"

namespace stratawave::python {

void run_telling(const std::function<void(const std::function<void(const std::string&)>& tell)>& work,
                 nb::handle progress) {
  constexpr std::chrono::milliseconds between_looks(50);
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
    const std::jthread worker(std::move(task));
    for (bool finished = false; !finished;) {
      finished = outcome.wait_for(between_looks) == std::future_status::ready;
      const nb::gil_scoped_acquire held;
      for (const std::string& message : take_told()) progress(text_of(message));
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    }
  }
  outcome.get();
}

}  // namespace stratawave::python
