#pragma once

#include <string>
#include <vector>

#include "stratawave/formats/tables/table.hpp"

namespace stratawave::testing {

struct Outcome {
  int status = 0;  ///< Negative if a signal ended the process.
  std::string out;
  std::string err;
};

/// Runs a command, which is looked up on the PATH, with no shell in between.
Outcome run_command(const std::vector<std::string>& command);

/// Runs the built program with these arguments.
Outcome run_program(std::vector<std::string> arguments);

/// CSV text that has the given columns.
Table table_of(const std::string& csv, const std::vector<std::string>& columns);

/// Expects exit status 2, nothing on standard output, and one error that holds each of the phrases.
void expect_refusal(const Outcome& outcome, const std::vector<std::string>& phrases);

}  // namespace stratawave::testing
