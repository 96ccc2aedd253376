#include "stratawave/passive/array.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/wording.hpp"
#include "stratawave/passive/detail/noise_ridge.hpp"
#include "stratawave/passive/detail/sensor_checks.hpp"
#include "stratawave/passive/joined_curves.hpp"

namespace stratawave {
namespace {

using Indices = std::vector<std::size_t>;

constexpr double lowest_noise_frequency = 0.3;  // Hz
constexpr double highest_noise_frequency = 60.0;
/// The sittings that are set against each other: the first ones, as each takes a fit of its own.
constexpr std::size_t most_compared_sittings = 6;

/// The slowest sample rate, of any component that is used, ends the bands of all.
void warn_of_slow_sensors(const NoiseArray& array, bool with_love, std::span<const DispersionPick> rayleigh,
                          Diagnostics& diagnostics) {
  constexpr double near_last_band = 0.75;
  std::map<double, std::vector<std::string>> by_interval;
  for (const NoiseSensor& sensor : array.sensors) {
    const double vertical = sensor.channels[0].sample_interval;
    const double horizontal = std::max(sensor.channels[1].sample_interval, sensor.channels[2].sample_interval);
    by_interval[vertical].push_back(sensor.name);
    if (with_love && horizontal > vertical) by_interval[horizontal].push_back("the horizontals of " + sensor.name);
  }
  if (by_interval.size() < 2) return;
  const auto& [longest, slow] = *by_interval.rbegin();
  const double limit = detail::highest_band_share / longest;
  if (limit >= highest_noise_frequency || (!rayleigh.empty() && rayleigh.back().frequency < near_last_band * limit))
    return;
  diagnostics.warn("slow_sensor", fmt::format("The curves cannot pass {:.2g} Hz, as {} recorded only {:g} samples a "
                                              "second. Leave those files out to go higher.",
                                              limit, list_in_words(slow, 12), 1.0 / longest));
}

NoiseCurves measure_during(const NoiseArray& array, const std::vector<TimeSpan>& spans, bool with_love) {
  NoiseCurves curves{.name = array.name, .limits = limits_of(array.sensors)};
  for (const NoiseSensor& sensor : array.sensors) curves.sensors.push_back({sensor.name, sensor.east, sensor.north});
  for (const TimeSpan& span : spans) curves.duration += span.length();
  const detail::ArraySpectra spectra = detail::spectra_of(
      array, spans, std::max(lowest_noise_frequency, detail::slowest_noise_wave / curves.limits.longest),
      std::min(highest_noise_frequency, detail::fastest_noise_wave / curves.limits.shortest), with_love);
  const Indices vertical =
      spectra.windows == 0 ? Indices() : detail::sound_sensors(array, spectra, Wave::rayleigh, curves.diagnostics);
  if (vertical.size() < 3 || spectra.frequencies.size() < 2) {
    curves.diagnostics.warn("no_noise_rayleigh",
                            "The noise gives no curve: fewer than three sound sensors share enough time.");
    if (spectra.windows > 0 && spectra.frequencies.size() < 2)
      warn_of_slow_sensors(array, with_love, {}, curves.diagnostics);
    return curves;
  }
  for (const std::size_t i : vertical)
    curves.sensors[i].share = static_cast<double>(spectra.used[0][i]) / static_cast<double>(spectra.windows);
  curves.limits = limits_of(detail::places_of(array, vertical));
  const DispersionResult& rayleigh = curves.waves[Wave::rayleigh] =
      detail::follow_noise_ridge(Wave::rayleigh, array, spectra, vertical, {});
  curves.diagnostics.append(rayleigh.diagnostics);
  warn_of_slow_sensors(array, with_love, rayleigh.picks, curves.diagnostics);
  if (curves.limits.straight && !rayleigh.picks.empty()) {
    curves.diagnostics.warn(
        "straight_array",
        "A straight array cannot tell where noise comes from. The curve holds if some comes along the "
        "line or from all round. Noise from one side is too fast by 1/cos of its angle to the line: "
        "15% at 30 degrees, and twice at 60. An L or a triangle has no such bias.");
  }
  // Without the Rayleigh wave's velocity, its motion along the path would pass for Love waves.
  if (!with_love || rayleigh.picks.empty()) return curves;
  const Indices horizontal = detail::sound_sensors(array, spectra, Wave::love, curves.diagnostics);
  if (horizontal.size() < 3 || limits_of(detail::places_of(array, horizontal)).straight) return curves;
  const DispersionResult& love = curves.waves[Wave::love] =
      detail::follow_noise_ridge(Wave::love, array, spectra, horizontal, rayleigh);
  curves.diagnostics.append(love.diagnostics);
  if (!love.picks.empty())
    curves.diagnostics.assume("sensors_face_north",
                              "The horizontal components were taken to point along the grid's east and north.");
  return curves;
}

/// Sensors that were moved between two sittings give curves that differ at one wavelength.
bool have_sittings_one_layout(const NoiseArray& array, std::span<const std::vector<TimeSpan>> sittings) {
  std::vector<NoiseCurves> each;
  for (const std::vector<TimeSpan>& spans : sittings.first(std::min(sittings.size(), most_compared_sittings)))
    each.push_back(measure_during(array, spans, false));
  const auto picks_of = [](const NoiseCurves& curves) {
    return curves.waves.empty() ? std::vector<DispersionPick>() : curves.waves.at(Wave::rayleigh).picks;
  };
  for (const NoiseCurves& one : each) {
    for (const NoiseCurves& other : each) {
      const auto gap = gap_between(picks_of(one), picks_of(other), CurveAxis::wavelength);
      if (gap && gap->is_disagreement()) return false;
    }
  }
  return true;
}

}  // namespace

bool can_give_love_waves(std::span<const NoiseSensor> sensors) {
  return std::ranges::count_if(sensors, &NoiseSensor::has_three_components) >= 3 && !limits_of(sensors).straight;
}

NoiseCurves measure_noise_curves(const NoiseArray& array) {
  const std::vector<TimeSpan> spans = shared_spans(array);
  NoiseCurves curves = measure_during(array, spans, can_give_love_waves(array.sensors));
  const std::vector<std::vector<TimeSpan>> sittings = sittings_of(spans);
  if (sittings.size() < 2) return curves;
  if (have_sittings_one_layout(array, sittings)) {
    curves.diagnostics.warn("noise_breaks",
                            "The recording has long breaks, through which the sensors were taken to stay in their "
                            "places. If they were moved, give each layout a [[line.passive]] block of its own.");
    return curves;
  }
  curves.waves.clear();
  curves.diagnostics = {};
  curves.diagnostics.warn("no_noise_rayleigh",
                          "The noise gives no curve: it gives different ones before and after a break, as when the "
                          "sensors were moved. Give each layout a [[line.passive]] block of its own.");
  return curves;
}

}  // namespace stratawave
