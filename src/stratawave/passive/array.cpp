#include "stratawave/passive/array.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/wording.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/passive/detail/noise_ridge.hpp"

namespace stratawave {
namespace {

using Indices = std::vector<std::size_t>;

constexpr double least_window_share = 0.1;  // Of the windows: a sensor with fewer is left out.
constexpr double notable_loss = 0.2;        // Of the windows.
/// A sensor is faulty if its coherency with its nearest neighbours is under this share of the others' with theirs,
/// over the bands where that is above the second.
constexpr double least_agreement = 0.3;
constexpr double telling_coherency = 0.5;
constexpr double lowest_noise_frequency = 0.3;  // Hz
constexpr double highest_noise_frequency = 60.0;

/// Those that move with their neighbours, where the waves are so long that all should. A sensor that records only its
/// own noise does not, nor one that is upside down, turned round or on a wrong clock.
Indices agreeing_sensors(const NoiseArray& array, const std::vector<detail::CrossSpectra>& bands,
                         const Indices& sensors) {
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
  for (const detail::CrossSpectra& band : bands) {
    const detail::Coherency coherency = band.coherency(sensors);
    std::vector<double> own;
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

/// The sensors that can serve for one wave. Says what became of the others.
Indices sound_sensors(const NoiseArray& array, const detail::ArraySpectra& spectra, Wave wave,
                      Diagnostics& diagnostics) {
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
    losses[fmt::format("{} for {}", share < least_window_share ? "Left out" : "Used for only part of the time", cause)]
        .push_back(array.sensors[i].name);
  }
  const Indices kept = agreeing_sensors(array, horizontal ? spectra.horizontal : spectra.vertical, sensors);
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

std::vector<NoiseSensor> places_of(const NoiseArray& array, const Indices& sensors) {
  std::vector<NoiseSensor> places;
  for (const std::size_t i : sensors)
    places.push_back({.east = array.sensors[i].east, .north = array.sensors[i].north});
  return places;
}

}  // namespace

bool can_give_love_waves(std::span<const NoiseSensor> sensors) {
  return std::ranges::count_if(sensors, &NoiseSensor::has_three_components) >= 3 && !limits_of(sensors).straight;
}

NoiseCurves measure_noise_curves(const NoiseArray& array) {
  NoiseCurves curves{.name = array.name, .limits = limits_of(array.sensors)};
  for (const NoiseSensor& sensor : array.sensors) curves.sensors.push_back({sensor.name, sensor.east, sensor.north});
  for (const TimeSpan& span : shared_spans(array)) curves.duration += span.length();
  const bool with_love = can_give_love_waves(array.sensors);
  const detail::ArraySpectra spectra = detail::spectra_of(
      array, std::max(lowest_noise_frequency, detail::slowest_noise_wave / curves.limits.longest),
      std::min(highest_noise_frequency, detail::fastest_noise_wave / curves.limits.shortest), with_love);
  const Indices vertical =
      spectra.windows == 0 ? Indices() : sound_sensors(array, spectra, Wave::rayleigh, curves.diagnostics);
  if (vertical.size() < 3 || spectra.frequencies.size() < 2) {
    curves.diagnostics.warn("no_noise_rayleigh",
                            "The noise gives no curve: fewer than three sound sensors share enough time.");
    return curves;
  }
  for (const std::size_t i : vertical)
    curves.sensors[i].share = static_cast<double>(spectra.used[0][i]) / static_cast<double>(spectra.windows);
  curves.limits = limits_of(places_of(array, vertical));
  const DispersionResult& rayleigh = curves.waves[Wave::rayleigh] =
      detail::follow_noise_ridge(Wave::rayleigh, array, spectra, vertical, {});
  curves.diagnostics.append(rayleigh.diagnostics);
  if (curves.limits.straight && !rayleigh.picks.empty()) {
    curves.diagnostics.warn(
        "straight_array",
        "A straight array cannot tell where noise comes from. The curve holds if some comes along the "
        "line or from all round. Noise from one side is too fast by 1/cos of its angle to the line: "
        "15% at 30 degrees, and twice at 60. An L or a triangle has no such bias.");
  }
  // Without the Rayleigh wave's velocity, its motion along the path would pass for Love waves.
  if (!with_love || rayleigh.picks.empty()) return curves;
  const Indices horizontal = sound_sensors(array, spectra, Wave::love, curves.diagnostics);
  if (horizontal.size() < 3 || limits_of(places_of(array, horizontal)).straight) return curves;
  const DispersionResult& love = curves.waves[Wave::love] =
      detail::follow_noise_ridge(Wave::love, array, spectra, horizontal, rayleigh);
  curves.diagnostics.append(love.diagnostics);
  if (!love.picks.empty())
    curves.diagnostics.assume("sensors_face_north",
                              "The horizontal components were taken to point along the grid's east and north.");
  return curves;
}

}  // namespace stratawave
