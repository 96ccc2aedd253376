#pragma once

#include <functional>

#include "bindings.hpp"

namespace stratawave::python {

/// Runs work that touches no Python object, without the GIL and on a thread of its own. Meanwhile the caller's thread
/// looks for signals, and passes what the work tells to `progress`. If either raises, as Ctrl-C does, the work is
/// stopped and the exception is passed on.
void run_telling(const std::function<void(const std::function<void(const std::string&)>& tell)>& work,
                 nb::handle progress);

/// For the interpreter's exit: stops the work of daemon threads, and leaves them asleep. Python would end one that
/// asked for the GIL in a way that C++ does not survive.
void end_long_work();

/// The same for work that tells nothing, with its result.
template <typename Work>
[[nodiscard]] auto run_long(const Work& work) {
  decltype(work()) result;
  run_telling([&](const auto&) { result = work(); }, nb::none());
  return result;
}

}  // namespace stratawave::python
