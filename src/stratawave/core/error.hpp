#pragma once

#include <stdexcept>
#include <string>

namespace stratawave {

/// A fault in what the user supplied, which the user can mend. The program exits with status 2 on it.
///
/// Numerical modules know no files: they throw std::invalid_argument, and the caller that read the value adds the
/// file and the place.
class InputError : public std::runtime_error {
 public:
  /// Reads "<file>: <place>: <problem>. <cure>." An empty file or place is left out. The problem starts in lower case
  /// and the cure with a capital; neither ends in a full stop.
  InputError(const std::string& file, const std::string& place, const std::string& problem, const std::string& cure);
};

/// Throws std::invalid_argument with the message unless the condition holds.
void require(bool condition, const char* message);

}  // namespace stratawave
