#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <sstream>

#include "cli/program.hpp"
#include "support/files.hpp"

namespace stratawave::testing {

/// Runs the program on a copy of one of the folders in data/cases.
class CaseFolder : public ::testing::Test {
 protected:
  void open(const std::string& name) const {
    for (const auto& entry : std::filesystem::directory_iterator(folder.path())) std::filesystem::remove_all(entry);
    std::filesystem::copy(source_path("tests/cli/data/cases/" + name), folder.path(),
                          std::filesystem::copy_options::recursive);
  }

  /// The words of `line` are the arguments, and the folder is the working one.
  [[nodiscard]] Outcome attempt(const std::string& line) const {
    std::vector<std::string> command{"env", "-C", folder.path(), STRATAWAVE_PROGRAM};
    std::istringstream words(line);
    for (std::string word; words >> word;) command.push_back(word);
    return run_command(command);
  }

  /// What a command that must succeed prints, on both streams.
  std::string said(const std::string& line) {
    outcome = attempt(line);
    EXPECT_EQ(outcome.status, 0) << line << "\n" << outcome.err;
    return outcome.out + outcome.err;
  }

  [[nodiscard]] std::string text_of(const std::string& file) const { return contents_of(folder.path() / file); }

  void replace_in(const std::string& file, const std::string& from, const std::string& to) const {
    std::string text = text_of(file);
    ASSERT_NE(text.find(from), std::string::npos) << from;
    folder.write(file, text.replace(text.find(from), from.size(), to));
  }

  ScratchFolder folder;
  Outcome outcome;
};

}  // namespace stratawave::testing
