#pragma once

#include <stop_token>

namespace stratawave {

/// Ends work that was asked to stop. It is no std::exception, so that nothing on the way takes it for a fault of the
/// data and goes on.
struct WorkStopped {};

/// While it lives, work on this thread and in its parallel loops can be stopped through the token.
class StopScope {
 public:
  explicit StopScope(std::stop_token token);
  StopScope(const StopScope&) = delete;
  StopScope& operator=(const StopScope&) = delete;
  ~StopScope();

  /// That of this thread's innermost scope; without one, a token that never stops.
  [[nodiscard]] static std::stop_token current();

 private:
  std::stop_token outer_;
};

/// Throws WorkStopped if a stop has been asked for. parallel_for calls it before each task; a task that takes more than
/// a moment calls it too.
void stop_if_asked();

}  // namespace stratawave
