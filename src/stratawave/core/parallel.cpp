#include "stratawave/core/parallel.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <algorithm>
#include <exception>
#include <thread>
#include <utility>
#include <vector>

#include "stratawave/core/stopping.hpp"

namespace stratawave {
namespace {

thread_local std::stop_token thread_token;

template <typename Task>
void run_each(std::size_t count, const Task& task) {
#ifdef __SANITIZE_THREAD__
  // ThreadSanitizer cannot see how oneTBB orders its tasks, so it gets plain threads.
  const auto every_other = [&](std::size_t first) {
    for (std::size_t i = first; i < count; i += 2) task(i);
  };
  const std::jthread helper(every_other, 1);
  every_other(0);
#else
  tbb::parallel_for(std::size_t{0}, count, task);
#endif
}

}  // namespace

StopScope::StopScope(std::stop_token token) : outer_(std::exchange(thread_token, std::move(token))) {}

StopScope::~StopScope() { thread_token = std::move(outer_); }

std::stop_token StopScope::current() { return thread_token; }

void stop_if_asked() {
  if (thread_token.stop_requested()) throw WorkStopped();
}

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) {
  std::vector<std::exception_ptr> failures(count);
  const std::stop_token token = StopScope::current();
  run_each(count, [&](std::size_t i) {
    try {
      const StopScope scope(token);
      stop_if_asked();
      work(i);
    } catch (...) {
      failures[i] = std::current_exception();
    }
  });
  for (const auto& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

void with_threads(int threads, const std::function<void()>& work) {
  const int cores = tbb::this_task_arena::max_concurrency();
  tbb::task_arena(threads > 0 ? std::min(threads, cores) : cores).execute([&, token = StopScope::current()] {
    const StopScope scope(token);
    work();
  });
}

}  // namespace stratawave
