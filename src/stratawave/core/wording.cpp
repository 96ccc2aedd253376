#include "stratawave/core/wording.hpp"

#include <algorithm>

namespace stratawave {

std::string list_in_words(const std::vector<std::string>& items, std::size_t most) {
  const std::size_t shown = std::min(items.size(), most);
  std::string text;
  for (std::size_t i = 0; i < shown; ++i) {
    if (i > 0) text += i + 1 == items.size() ? " and " : ", ";
    text += items[i];
  }
  return shown < items.size() ? text + " and " + std::to_string(items.size() - shown) + " more" : text;
}

Diagnostics join_findings(const NamedFindings& findings, std::string_view all, std::size_t most_names) {
  Diagnostics joined;
  for (const auto& [name, own] : findings) joined.append(own);
  for (const auto list : {&Diagnostics::assumptions, &Diagnostics::warnings}) {
    for (Diagnostic& entry : joined.*list) {
      std::vector<std::string> names;
      for (const auto& [name, own] : findings) {
        if (std::ranges::count(own.*list, entry) > 0) names.push_back(name);
      }
      const bool are_all = names.size() > 1 && names.size() == findings.size();
      entry.message.insert(0, (are_all ? std::string(all) : list_in_words(names, most_names)) + ": ");
    }
  }
  return joined;
}

std::string counted(std::size_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string capitalised(std::string_view text) {
  std::string result(text);
  if (!result.empty() && result[0] >= 'a' && result[0] <= 'z') result[0] = static_cast<char>(result[0] - 'a' + 'A');
  return result;
}

std::vector<Diagnostic> join_alike(const std::vector<Diagnostic>& entries) {
  constexpr std::size_t longest_context = 48;  // What stands before a colon further on is part of a sentence.
  std::vector<Diagnostic> joined;
  for (auto first = entries.begin(); first != entries.end(); ++first) {
    if (std::ranges::count(joined, first->code, &Diagnostic::code) > 0) continue;
    std::vector<std::string> contexts;
    std::size_t others = 0;
    for (auto other = first + 1; other != entries.end(); ++other) {
      if (other->code != first->code) continue;
      ++others;
      const std::string context = other->message.substr(0, other->message.find(": "));
      if (context.size() <= longest_context && context != other->message && !first->message.starts_with(context) &&
          std::ranges::count(contexts, context) == 0)
        contexts.push_back(context);
    }
    for (std::string& context : contexts) {
      if (context.starts_with("At ")) context.front() = 'a';
    }
    joined.push_back(*first);
    if (others == 0) continue;
    joined.back().message += " (" + std::to_string(others) + " more like this in summary.json" +
                             (contexts.empty() ? "" : ": " + list_in_words(contexts)) + ".)";
  }
  return joined;
}

}  // namespace stratawave
