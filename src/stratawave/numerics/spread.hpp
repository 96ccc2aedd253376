#pragma once

#include <algorithm>
#include <vector>

namespace stratawave {

/// At most so many of the items, evenly spread from the first to the last; the middle one if only one is wanted.
template <typename Item>
std::vector<Item> spread_among(std::vector<Item> items, std::size_t most) {
  if (items.size() <= most) return items;
  if (most == 1) return {items[items.size() / 2]};
  std::vector<Item> chosen;
  chosen.reserve(most);
  for (std::size_t i = 0; i < most; ++i) {
    chosen.push_back(std::move(items[(i * (items.size() - 1) + (most - 1) / 2) / (most - 1)]));
  }
  return chosen;
}

}  // namespace stratawave
