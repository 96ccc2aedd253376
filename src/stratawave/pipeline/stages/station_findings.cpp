#include "stratawave/pipeline/detail/stage.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stratawave/core/wording.hpp"

namespace stratawave::detail {
namespace {

std::vector<Diagnostic> join(const StationFindings& by_station, std::vector<Diagnostic> Diagnostics::* list) {
  std::vector<std::pair<Diagnostic, std::vector<std::string>>> places;
  for (const auto& [station, diagnostics] : by_station) {
    for (const Diagnostic& entry : diagnostics.*list) {
      auto known = std::find_if(places.begin(), places.end(), [&](const auto& place) { return place.first == entry; });
      if (known == places.end()) known = places.insert(places.end(), {entry, {}});
      known->second.push_back(fmt::format("{:g}", station));
    }
  }
  std::vector<Diagnostic> joined;
  for (auto& [entry, stations] : places) {
    if (stations.size() < by_station.size()) {
      entry.message = fmt::format("At {} m: {}", list_in_words(stations, 100), entry.message);
    }
    joined.push_back(entry);
  }
  return joined;
}

}  // namespace

void add_wave_findings(Wave wave, const Diagnostics& found, Diagnostics& all) {
  const auto named = [&](const std::string& message) {
    return message.find(title_of(wave)) == std::string::npos ? fmt::format("{}: {}", title_of(wave), message) : message;
  };
  for (const auto& [code, message] : found.assumptions) all.assume(code, named(message));
  for (const auto& [code, message] : found.warnings) all.warn(code, named(message));
}

Diagnostics join_station_findings(const StationFindings& by_station) {
  return {join(by_station, &Diagnostics::assumptions), join(by_station, &Diagnostics::warnings)};
}

}  // namespace stratawave::detail
