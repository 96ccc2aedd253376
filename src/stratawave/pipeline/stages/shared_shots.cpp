#include "stratawave/pipeline/detail/shared_shots.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stratawave/core/wording.hpp"

namespace stratawave::detail {
namespace {

/// A station that left the shot out, by preference one at which that counts against the verdict.
const StationShots* contradicting(const ShotLabel& shot, std::span<const StationShots> line) {
  const StationShots* found = nullptr;
  for (const StationShots& other : line) {
    if (std::ranges::count(other.strays, shot) > 0 && (found == nullptr || other.strays_count)) found = &other;
  }
  return found;
}

}  // namespace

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
    const StationShots* witness = nullptr;
    for (const ShotLabel& shot : own.fitted) {
      const StationShots* other = shot.component == component ? contradicting(shot, line) : nullptr;
      if (other == nullptr) continue;
      if (witness == nullptr || !witness->strays_count) witness = other;
      ++suspects;
      if (std::ranges::count(names, shot.name) == 0) names.push_back(shot.name);
    }
    const bool are_few = 2 * suspects <= std::ranges::count(own.fitted, component, &ShotLabel::component);
    if (witness == nullptr || (are_few && !witness->strays_count)) continue;
    diagnostics.warn("shots_unexplained",
                     fmt::format("This profile is fitted to {}, which the other records contradict elsewhere, as at "
                                 "{:g} m. Check the places, the spacing and the component in the survey file.",
                                 list_in_words(names), witness->station));
  }
}

}  // namespace stratawave::detail
