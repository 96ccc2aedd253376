#include "stratawave/pipeline/detail/shared_shots.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stratawave/core/wording.hpp"

namespace stratawave::detail {

StationShots shots_of(double station, const StationData& data, const Inversion& inversion) {
  StationShots shots{.station = station,
                     .strays = inversion.stray_shots,
                     .strays_count = inversion.diagnostics.has("shots_unexplained")};
  for (const Gather& record : data.records) {
    const ShotLabel shot = ShotLabel::of(record);
    if (std::ranges::count(shots.strays, shot) == 0) shots.fitted.push_back(shot);
  }
  return shots;
}

void check_shared_shots(const StationShots& own, std::span<const StationShots> line, Diagnostics& diagnostics) {
  for (const Component component : {Component::vertical, Component::transverse}) {
    std::vector<std::string> names;
    std::ptrdiff_t suspects = 0;
    bool one_counts = false;
    double where = 0.0;
    for (const ShotLabel& shot : own.fitted) {
      bool is_suspect = false;
      for (const StationShots& other : line) {
        if (shot.component != component || std::ranges::count(other.strays, shot) == 0) continue;
        is_suspect = true;
        one_counts |= other.strays_count;
        where = other.station;
      }
      if (!is_suspect) continue;
      ++suspects;
      if (std::ranges::count(names, shot.name) == 0) names.push_back(shot.name);
    }
    if (!one_counts && 2 * suspects <= std::ranges::count(own.fitted, component, &ShotLabel::component)) continue;
    diagnostics.warn("shots_unexplained",
                     fmt::format("This profile is fitted to {}, which the other records contradict elsewhere, as at "
                                 "{:g} m. Check the places, the spacing and the component in the survey file.",
                                 list_in_words(names), where));
  }
}

}  // namespace stratawave::detail
