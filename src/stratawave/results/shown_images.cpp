// Joins the images of shots and noise, so that all picks of a station lie on one.
#include <algorithm>
#include <cmath>

#include "stratawave/numerics/statistics.hpp"
#include "stratawave/results/file_names.hpp"
#include "stratawave/results/line_folder.hpp"

namespace stratawave {
namespace {

/// Each image gives the frequencies from its own lowest pick up to the lowest pick of the next.
DispersionImage joined_image(std::vector<const DispersionResult*> results) {
  constexpr std::size_t velocities = 300;
  const auto start_of = [](const DispersionResult* result) {
    return result->picks.empty() ? HUGE_VAL : std::ranges::min(numbers_of(result->picks, &DispersionPick::frequency));
  };
  std::ranges::stable_sort(results, {}, start_of);
  double slowest = HUGE_VAL;
  double fastest = 0.0;
  for (const DispersionResult* result : results) {
    for (const DispersionPick& pick : result->picks)
      std::tie(slowest, fastest) =
          std::pair(std::min(slowest, 0.5 * pick.velocity), std::max(fastest, 2.0 * pick.velocity));
  }
  DispersionImage joined{.velocities = log_spaced(slowest, fastest, velocities)};
  for (std::size_t k = 0; k < results.size(); ++k) {
    const DispersionImage& image = results[k]->image;
    const double from = k == 0 ? 0.7 * start_of(results[0]) : joined.frequencies.back();
    const double to = k + 1 < results.size() ? start_of(results[k + 1]) : HUGE_VAL;
    for (std::size_t f = 0; f < image.frequencies.size(); ++f) {
      if (image.frequencies[f] <= from || (image.frequencies[f] >= to && !joined.frequencies.empty())) continue;
      joined.frequencies.push_back(image.frequencies[f]);
      const auto row = std::span(image.power).subspan(f * image.velocities.size(), image.velocities.size());
      for (const double velocity : joined.velocities) {
        const bool inside = velocity >= image.velocities.front() && velocity <= image.velocities.back();
        joined.power.push_back(inside ? interpolate(image.velocities, row, velocity) : 0.0);
      }
    }
    if (joined.frequencies.empty()) break;
  }
  return joined;
}

bool is_whole(const DispersionImage& image) {
  return !image.power.empty() && image.power.size() == image.frequencies.size() * image.velocities.size();
}

}  // namespace

LineNoise LineFolder::noise() const { return noise_from(archive(result_files::dispersion_archive)); }

std::vector<StationImages> LineFolder::shown_images() const {
  const ArchiveGroup stored = archive(result_files::dispersion_archive);
  const LineNoise found = noise_from(stored);
  std::vector<StationImages> stations = images_from(stored);
  for (auto& [window, waves] : stations) {
    for (const Wave wave : {Wave::rayleigh, Wave::love}) {
      std::vector<const DispersionResult*> results;
      for (const NoiseCurves& array : found.arrays) {
        if (array.waves.contains(wave) && !array.waves.at(wave).picks.empty() && is_whole(array.waves.at(wave).image))
          results.push_back(&array.waves.at(wave));
      }
      if (results.empty()) continue;
      if (is_whole(waves[wave].image)) results.push_back(&waves[wave]);
      waves[wave].image = joined_image(results);
    }
    for (const DispersionPick& pick : found.picks_at(window.station)) waves[pick.wave].picks.push_back(pick);
  }
  return stations;
}

}  // namespace stratawave
