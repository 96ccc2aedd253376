#include "stratawave/pipeline/detail/shared_shots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "stratawave/core/wording.hpp"

namespace stratawave::detail {

StationShots shots_of(double station, const StationData& data, const Inversion& inversion) {
  StationShots shots{.station = station,
                     .strays = inversion.stray_shots,
                     .strays_count = inversion.diagnostics.has("shots_unexplained")};
  for (const Gather& record : data.records) {
    if (std::ranges::count(shots.strays, record.name) == 0) shots.fitted[record.component].push_back(record.name);
  }
  return shots;
}

void check_shared_shots(const StationShots& own, std::span<const StationShots> line, Diagnostics& diagnostics) {
  for (const StationShots& other : line) {
    for (const auto& [component, names] : own.fitted) {
      std::multiset<std::string> suspects;
      for (const std::string& name : names) {
        if (std::ranges::count(other.strays, name) > 0) suspects.insert(name);
      }
      if (suspects.empty() || (!other.strays_count && 2 * suspects.size() <= names.size())) continue;
      std::vector<std::string> each;
      std::ranges::unique_copy(suspects, std::back_inserter(each));
      diagnostics.warn("shots_unexplained",
                       fmt::format("This profile is fitted to {}, which the other records contradict at {:g} m. Check "
                                   "the places, the spacing and the component in the survey file.",
                                   list_in_words(each), other.station));
      return;
    }
  }
}

}  // namespace stratawave::detail
