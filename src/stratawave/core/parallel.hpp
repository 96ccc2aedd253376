#pragma once

#include <cstddef>
#include <functional>

namespace stratawave {

/// Calls `work(i)` for i from 0 to count - 1, on several threads. Calls may nest.
///
/// Results must not depend on the number of threads: let each call write to its own slot and draw from its own
/// generator, and combine afterwards in index order. If calls throw, the one with the lowest index is passed on.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work);

/// Runs `work` with its parallel loops held to this many threads; 0 means one for each core.
void with_threads(int threads, const std::function<void()>& work);

}  // namespace stratawave
