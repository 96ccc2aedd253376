#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace stratawave {

/// One thing that the reader of a result must know.
struct Diagnostic {
  std::string code;     ///< Stable snake_case name for scripts, such as "dead_channel".
  std::string message;  ///< Whole sentences for a person, with the cure where there is one.

  bool operator==(const Diagnostic&) const = default;
};

/// What a computation took on trust, and what it found doubtful. Repeats are kept once.
struct Diagnostics {
  std::vector<Diagnostic> assumptions;
  std::vector<Diagnostic> warnings;

  void assume(std::string code, std::string message);
  void warn(std::string code, std::string message);
  /// Takes over the other's entries. A context, such as "Station 24 m", is put before each message.
  void append(const Diagnostics& other, std::string_view context = {});
  /// Whether an assumption or a warning has this code.
  [[nodiscard]] bool has(std::string_view code) const;
};

}  // namespace stratawave
