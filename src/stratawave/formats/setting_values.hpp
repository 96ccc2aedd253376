#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <vector>

namespace stratawave {

/// Distances along the line, m: listed one by one, or evenly spaced from the first.
struct Distances {
  std::vector<double> listed;
  double first = 0.0;
  double spacing = 0.0;

  [[nodiscard]] double at(std::size_t index) const {
    return listed.empty() ? first + spacing * static_cast<double>(index) : listed.at(index);
  }
};

/// The settings as written, by dotted key, each as TOML text.
using SettingTexts = std::map<std::string, std::string>;

}  // namespace stratawave
