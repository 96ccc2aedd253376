#pragma once

#include <map>
#include <vector>

#include "stratawave/dispersion/curve.hpp"
#include "stratawave/formats/archive.hpp"

namespace stratawave {

/// The images of one station, with the curves as they were picked, before any edit.
struct StationImages {
  SpreadWindow window;
  std::map<Wave, DispersionResult> waves;  ///< Read back without the assumptions.
};

/// A group for each wave, and the way back from their parent.
[[nodiscard]] std::vector<ArchiveGroup> groups_of(const std::map<Wave, DispersionResult>& waves);
[[nodiscard]] std::map<Wave, DispersionResult> waves_from(const ArchiveGroup& parent, double station);

[[nodiscard]] ArchiveGroup archive_of(const std::vector<StationImages>& stations);
[[nodiscard]] std::vector<StationImages> images_from(const ArchiveGroup& archive);

[[nodiscard]] std::vector<SpreadWindow> windows_of(const std::vector<StationImages>& stations);

}  // namespace stratawave
