#include "stratawave/core/diagnostics.hpp"

#include <algorithm>

namespace stratawave {
namespace {

void add_once(std::vector<Diagnostic>& list, Diagnostic entry) {
  if (std::find(list.begin(), list.end(), entry) == list.end()) list.push_back(std::move(entry));
}

}  // namespace

void Diagnostics::assume(std::string code, std::string message) {
  add_once(assumptions, {std::move(code), std::move(message)});
}

void Diagnostics::warn(std::string code, std::string message) {
  add_once(warnings, {std::move(code), std::move(message)});
}

void Diagnostics::append(const Diagnostics& other, std::string_view context) {
  const std::string prefix = context.empty() ? "" : std::string(context) + ": ";
  for (const auto& entry : other.assumptions) assume(entry.code, prefix + entry.message);
  for (const auto& entry : other.warnings) warn(entry.code, prefix + entry.message);
}

bool Diagnostics::has(std::string_view code) const {
  const auto matches = [code](const Diagnostic& entry) { return entry.code == code; };
  return std::ranges::any_of(assumptions, matches) || std::ranges::any_of(warnings, matches);
}

}  // namespace stratawave
