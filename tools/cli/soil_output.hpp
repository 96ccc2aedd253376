#pragma once

#include <functional>
#include <string>

#include "command.hpp"
#include "stratawave/laboratory/soil/report.hpp"

namespace stratawave::cli {

/// How the commands of the soil models give their results.
struct SoilOutput {
  bool json = false;
  std::string folder;

  void declare(const Command& command, const std::string& contents);
  /// Prints and writes the report. What `make` refuses with std::invalid_argument is bad input, with this cure.
  [[nodiscard]] int show(const std::function<SoilReport()>& make, const std::string& cure) const;
};

}  // namespace stratawave::cli
