#include "stratawave/passive/detail/sensor_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "stratawave/core/wording.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

using Indices = std::vector<std::size_t>;

constexpr double least_window_share = 0.1;  // Of the windows: a sensor with fewer is left out.
constexpr double notable_loss = 0.2;        // Of the windows.
/// A sensor is faulty if its coherency with its nearest neighbours is under this share of the others' with theirs,
/// over the bands where that is above the second.
constexpr double least_agreement = 0.3;
constexpr double telling_coherency = 0.5;
constexpr double chance_coherence = 2.0;  // Over the number of estimates: twice its mean.
constexpr std::size_t linking_bands = 5;  // Enough that chance coherency averages out.

/// The largest group of sensors that are linked by coherent motion, whatever its phase. Several on another clock, as
/// GPS time is 18 s from UTC, agree with each other but not with the rest.
Indices linked_sensors(const std::vector<CrossSpectra>& bands, const Indices& sensors) {
  const std::size_t count = sensors.size();
  if (bands.size() < linking_bands || count == 0) return sensors;
  std::vector<Coherency> all;
  all.reserve(bands.size());
  for (const CrossSpectra& band : bands) all.push_back(band.coherency(sensors));
  const auto link_of = [&](std::size_t i, std::size_t k) {
    // Less what unrelated channels have by chance.
    const std::vector<double> sizes = numbers_of(all, [&](const Coherency& band) {
      return std::norm(band.at(i, k)) - chance_coherence / std::max(band.estimates, 1.0);
    });
    double best = 0.0;
    for (std::size_t first = 0; i != k && first + linking_bands <= sizes.size(); ++first)
      best = std::max(best, mean(std::span(sizes).subspan(first, linking_bands)));
    return std::sqrt(best);
  };
  Matrix links(count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < count; ++k) links[i].push_back(link_of(i, k));
  }
  const double usual = median(numbers_of(links, [](const std::vector<double>& row) { return std::ranges::max(row); }));
  if (usual < telling_coherency) return sensors;
  Indices largest;
  for (std::size_t seed = 0; seed < count && 2 * largest.size() <= count; ++seed) {
    Indices group{seed};
    for (std::size_t next = 0; next < group.size(); ++next) {
      for (std::size_t k = 0; k < count; ++k) {
        if (links[group[next]][k] > least_agreement * usual && std::ranges::count(group, k) == 0) group.push_back(k);
      }
    }
    if (group.size() > largest.size()) largest = std::move(group);
  }
  std::ranges::sort(largest);
  for (std::size_t& index : largest) index = sensors[index];
  return largest;
}

/// Those that move with their neighbours, where the waves are so long that all should. A sensor that records only its
/// own noise does not, nor one that is upside down, turned round or on a wrong clock.
Indices agreeing_sensors(const NoiseArray& array, const std::vector<CrossSpectra>& bands, const Indices& sensors) {
  constexpr std::size_t neighbours = 3;
  if (sensors.size() <= neighbours) return sensors;
  std::vector<Indices> nearest(sensors.size());
  for (std::size_t i = 0; i < sensors.size(); ++i) {
    for (std::size_t k = 0; k < sensors.size(); ++k) {
      if (k != i) nearest[i].push_back(k);
    }
    std::ranges::sort(nearest[i], {}, [&, &own = array.sensors[sensors[i]]](std::size_t k) {
      return std::pair(
          std::hypot(array.sensors[sensors[k]].east - own.east, array.sensors[sensors[k]].north - own.north), k);
    });
    nearest[i].resize(neighbours);
  }
  std::vector<double> scores(sensors.size());
  for (const CrossSpectra& band : bands) {
    const Coherency coherency = band.coherency(sensors);
    std::vector<double> own;
    own.reserve(sensors.size());
    for (std::size_t i = 0; i < sensors.size(); ++i) {
      own.push_back(median(numbers_of(nearest[i], [&](std::size_t k) {
        double sum = 0.0;
        for (std::size_t c = 0; c < coherency.components; ++c)
          sum += coherency.at(i * coherency.components + c, k * coherency.components + c).real();
        return sum;
      })));
    }
    if (median(own) > telling_coherency) std::ranges::transform(scores, own, scores.begin(), std::plus());
  }
  Indices kept;
  for (std::size_t i = 0; i < sensors.size(); ++i) {
    if (scores[i] >= least_agreement * median(scores)) kept.push_back(sensors[i]);
  }
  return kept;
}

}  // namespace

Indices sound_sensors(const NoiseArray& array, const ArraySpectra& spectra, Wave wave, Diagnostics& diagnostics) {
  const bool horizontal = wave == Wave::love;
  const auto share_of = [&](std::size_t count) {
    return static_cast<double>(count) / static_cast<double>(spectra.windows);
  };
  Indices sensors;
  std::map<std::string, std::vector<std::string>> losses;
  for (std::size_t i = 0; i < array.sensors.size(); ++i) {
    if (horizontal && !array.sensors[i].has_three_components()) continue;
    const double share = share_of(spectra.used[horizontal ? 1 : 0][i]);
    if (share >= least_window_share) sensors.push_back(i);
    if (share > 1.0 - notable_loss || (horizontal && share >= least_window_share)) continue;
    const double gaps = 1.0 - share - share_of(spectra.flat[i] + spectra.transients[i]);
    const char* cause = horizontal ? "unusable horizontal components"
                        : gaps > share_of(std::max(spectra.flat[i], spectra.transients[i]))
                            ? "gaps, or a clock that the others do not share"
                        : spectra.flat[i] > spectra.transients[i] ? "a dead channel"
                                                                  : "transients";
    losses[fmt::format("{} because of {}", share < least_window_share ? "Left out" : "Partly left out", cause)]
        .push_back(array.sensors[i].name);
  }
  const Indices kept = horizontal
                           ? agreeing_sensors(array, spectra.horizontal, sensors)
                           : agreeing_sensors(array, spectra.vertical, linked_sensors(spectra.vertical, sensors));
  for (const std::size_t i : sensors) {
    if (std::ranges::count(kept, i) > 0) continue;
    losses[fmt::format(
               "Left out for {} motion that its neighbours do not share, as from a fault, a wrong clock or a wrong "
               "orientation",
               horizontal ? "horizontal" : "vertical")]
        .push_back(array.sensors[i].name);
  }
  for (const auto& [what, names] : losses)
    diagnostics.warn("noise_sensor", fmt::format("{}: {}.", what, list_in_words(names, 12)));
  return kept;
}

std::vector<NoiseSensor> places_of(const NoiseArray& array, std::span<const std::size_t> sensors) {
  std::vector<NoiseSensor> places;
  for (const std::size_t i : sensors)
    places.push_back({.east = array.sensors[i].east, .north = array.sensors[i].north});
  return places;
}

}  // namespace stratawave::detail
