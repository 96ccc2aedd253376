#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

#include "release/promises.hpp"

namespace stratawave::testing {
namespace {

std::vector<std::string> split(const std::string& text, char separator) {
  std::vector<std::string> parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) {
    if (!part.empty()) parts.push_back(part);
  }
  return parts;
}

/// What `--help` shows of all commands.
struct CommandLine {
  Names offered;
  Names required;

  /// An entry is like "-o,--output TEXT REQUIRED", "--wave TEXT:{s,p}=s" or "files TEXT ...". A positional argument
  /// is known by its place.
  void add_argument(const std::string& command, const std::string& entry, int place) {
    const std::vector<std::string> words = split(entry, ' ');
    const auto has = [&](const char* word) { return std::ranges::count(words, word) > 0; };
    const std::vector<std::string> names = place > 0 ? std::vector{"#" + std::to_string(place)} : split(words[0], ',');
    for (const std::string& name : names) {
      const std::string start = std::string(command).append(" ").append(name);
      offered.insert(start + (words.size() > 1 ? " VALUE" : ""));
      if (has("...")) offered.insert(start + " VALUE ...");
      if (has("REQUIRED") && name == names.back()) required.insert(start);
      const std::size_t brace = entry.find('{');
      if (brace == std::string::npos) continue;
      for (const std::string& choice : split(entry.substr(brace + 1, entry.find('}') - brace - 1), ','))
        offered.insert(std::string(start).append(" ").append(choice));
    }
  }

  void add_command(const std::string& command) {
    offered.insert(command);
    std::vector<std::string> arguments = split(command + " --help", ' ');
    arguments.erase(arguments.begin());
    std::string section;
    int positionals = 0;
    for (const std::string& line : split(output_of(arguments), '\n')) {
      if (line.front() != ' ') section = line;
      if (line.find_first_not_of(' ') != 2) continue;
      const std::string entry = line.substr(2, line.find("  ", 2) - 2);
      if (entry.front() == '-' || section == "Positionals:") {
        add_argument(command, entry, entry.front() == '-' ? 0 : ++positionals);
      } else if (section.ends_with(":")) {
        add_command(std::string(command).append(" ").append(entry));
      }
    }
  }
};

TEST(ReleaseCommands, AllAreStillOfferedAndNeedNoNewArgument) {
  CommandLine today;
  today.add_command("stratawave");
  expect_still_offered("commands.txt", today.offered);
  const Names required = listed_names("required_arguments.txt");
  const Names released = listed_names("commands.txt");
  for (const std::string& argument : today.required) {
    if (!released.contains(argument.substr(0, argument.rfind(' ')))) continue;
    EXPECT_TRUE(required.contains(argument)) << argument << " could be left out before";
  }
}

}  // namespace
}  // namespace stratawave::testing
