#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/core/gather.hpp"

namespace stratawave {

/// Blows that were struck at one place.
struct ShotGroup {
  std::vector<std::size_t> members;
  /// Distance along the line, m, as the traces show it; nothing if they do not.
  std::optional<double> source;
  bool is_within_spread = false;  ///< If not, the source is extrapolated from times, and is rough.
};

/// Parts blows that state one geometry by where their energy comes first. Beyond the spread a moved source delays all
/// traces, so blows with a true time zero are parted there if they differ by more than a trigger is ever off, or if the
/// fast waves are delayed less than the slow.
/// The group that suits the stated source best comes first, or of several that do, the largest.
[[nodiscard]] std::vector<ShotGroup> group_by_source(std::span<const Gather* const> blows);

}  // namespace stratawave
