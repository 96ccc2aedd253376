#pragma once

#include <vector>

#include "stratawave/core/gather.hpp"
#include "stratawave/formats/archive.hpp"

namespace stratawave {

/// A few of a line's gathers, cut, thinned and scaled for drawing, so that a report needs no records.
struct ShotViews {
  std::vector<Gather> first_breaks;  ///< Up to a little after the last pick; a trace's first swing is about 1.
  std::vector<Gather> whole;         ///< Until the surface waves have passed; a trace's peak is 1.
};

[[nodiscard]] ArchiveGroup archive_of(std::string name, const std::vector<Gather>& views);
[[nodiscard]] std::vector<Gather> gathers_from(const ArchiveGroup& all);

[[nodiscard]] ArchiveGroup archive_of(const ShotViews& views);
[[nodiscard]] ShotViews shot_views_from(const ArchiveGroup& archive);

}  // namespace stratawave
