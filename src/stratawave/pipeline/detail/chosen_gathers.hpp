#pragma once

#include <span>
#include <vector>

#include "stratawave/core/gather.hpp"

namespace stratawave::detail {

/// Those gathers whose index passes a test. They usually follow one another, and are then not copied: a line's samples
/// are most of a run's memory.
class ChosenGathers {
 public:
  template <typename Test>
  ChosenGathers(const std::vector<Gather>& all, const Test& passes) {
    std::vector<std::size_t> chosen;
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (passes(i)) chosen.push_back(i);
    }
    if (!chosen.empty() && chosen.back() - chosen.front() + 1 == chosen.size()) {
      run_ = std::span(all).subspan(chosen.front(), chosen.size());
      return;
    }
    for (const std::size_t i : chosen) copies_.push_back(all[i]);
  }

  [[nodiscard]] std::span<const Gather> span() const { return copies_.empty() ? run_ : copies_; }

 private:
  std::span<const Gather> run_;
  std::vector<Gather> copies_;
};

}  // namespace stratawave::detail
