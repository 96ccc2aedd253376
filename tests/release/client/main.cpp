#include <cstdio>
#include <exception>
#include <vector>

#include "client.hpp"

namespace {

int failures = 0;

std::vector<std::pair<const char*, void (*)()>>& tests() {
  static std::vector<std::pair<const char*, void (*)()>> all;
  return all;
}

}  // namespace

bool client::add_test(const char* name, void (*test)()) {
  tests().emplace_back(name, test);
  return true;
}

void client::check(bool holds, const char* what, const char* file, int line) {
  if (holds) return;
  ++failures;
  std::printf("%s:%d: failed: %s\n", file, line, what);
}

std::string client::data(const char* relative) { return std::string(RELEASE_DATA "/") + relative; }

int main() {
  for (const auto& [name, test] : tests()) {
    try {
      test();
    } catch (const std::exception& error) {
      ++failures;
      std::printf("%s threw: %s\n", name, error.what());
    }
  }
  std::printf("%zu tests, %d failures\n", tests().size(), failures);
  return failures == 0 && !tests().empty() ? 0 : 1;
}
