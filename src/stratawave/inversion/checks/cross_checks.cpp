#include "stratawave/inversion/detail/cross_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/level_layers.hpp"

namespace stratawave::detail {
namespace {

/// A ridge is a P wave if this share of its picks are too fast for a surface wave and within this ratio of a V_PH.
constexpr double p_ridge_share = 2.0 / 3.0;
constexpr double p_ridge_ratio = 1.2;
/// P waves are so slow only in a skin of topsoil, so first breaks that never get faster are the surface wave's.
constexpr double slowest_p_refractor = 250.0;  // m/s
/// S waves take at least 1.41 times as long as P waves. Below this ratio, no error of either explains it.
constexpr double impossible_time_ratio = 1.15;
/// V_SH/V_SV over the whole upper profile. Few soils but stiff clays lie outside, and a wrong spacing does the same.
constexpr double least_usual_anisotropy = 0.88;
constexpr double most_usual_anisotropy = 1.18;
/// Crews mostly lay both kinds of spread alike. Spacings that differ by more than this share are suspect if one
/// spacing for both would bring V_SH/V_SV nearer to the middle of that range.
constexpr double same_spacing_share = 0.05;
/// A crust starts above this depth, and is this many times as fast as some layer below it.
constexpr double deepest_crust_top = 0.5;  // m
constexpr double crust_ratio = 2.0;

/// That of the Love waves' geophones over that of the Rayleigh waves'; 1 if either is not known.
double spacing_ratio(const StationData& data) {
  std::map<Wave, std::vector<double>> steps;
  for (const auto& [wave, spreads] : data.spreads) {
    for (const std::vector<double>& offsets : spreads) {
      for (std::size_t i = 1; i < offsets.size(); ++i) {
        if (offsets[i] != offsets[i - 1]) steps[wave].push_back(std::abs(offsets[i] - offsets[i - 1]));
      }
    }
  }
  return steps.size() < 2 ? 1.0 : median(steps[Wave::love]) / median(steps[Wave::rayleigh]);
}

/// How far V_SH/V_SV lies from the middle of its usual range, in the logarithm.
double oddness_of(double anisotropy) {
  return std::abs(std::log(anisotropy / std::sqrt(least_usual_anisotropy * most_usual_anisotropy)));
}

/// A fundamental mode is slower than the fastest shear wave that it reaches, and that is at most V_PH / sqrt(2).
bool is_too_fast(const DispersionPick& pick, const DepthColumn& vph) {
  double fastest = 0.0;
  for (const DepthStep& step : vph) fastest = std::max(fastest, step.top < 0.5 * pick.wavelength() ? step.value : 0.0);
  return !vph.empty() && pick.velocity - 2.0 * error_of(pick) > fastest / std::numbers::sqrt2;
}

void check_curves(const StationColumn& refraction, Inversion& inversion) {
  std::vector<double> frequencies;
  for (const FittedPick& fit : inversion.fits) {
    if (fit.used && fit.mode == 0 && !inversion.records.contains(fit.pick.wave) &&
        0.5 * fit.pick.wavelength() <= refraction.resolved_depth && is_too_fast(fit.pick, refraction.velocity))
      frequencies.push_back(fit.pick.frequency);
  }
  if (frequencies.size() < fewest_picks) return;
  inversion.diagnostics.warn(
      "curve_exceeds_vph",
      fmt::format("From {:.0f} to {:.0f} Hz the curve is too fast for the V_PH of the first breaks: no soil has V_S "
                  "above 0.71 V_P. The curve may be a higher mode or a guided P wave, or the first breaks may be late "
                  "or the air wave. Look at both before you use this profile.",
                  std::ranges::min(frequencies), std::ranges::max(frequencies)));
}

/// `separate` does not fit the first breaks, so its layers are held against their velocities depth by depth.
void check_layers(const StationColumn& refraction, Inversion& inversion) {
  constexpr int depths = 50;
  constexpr double allowance = 1.1;
  constexpr double most_share = 0.2;  // Boundaries that are placed a little apart account for less.
  if (inversion.posterior || inversion.waves.empty() || refraction.velocity.empty()) return;
  const double bottom = std::min(refraction.resolved_depth, inversion.waves.begin()->second.deepest);
  int too_fast = 0;
  for (int i = 0; i < depths; ++i) {
    const double depth = bottom * (i + 0.5) / depths;
    const GroundLayer& layer = layer_at(inversion.best, depth);
    if (std::numbers::sqrt2 * std::max(layer.vsv, layer.vsh) > allowance * value_at(refraction.velocity, depth))
      ++too_fast;
  }
  if (too_fast <= most_share * depths) return;
  inversion.diagnostics.warn(
      "first_breaks_conflict",
      fmt::format("In {}% of the top {:.0f} m the shear velocity is above 0.71 of the first breaks' "
                  "V_PH, which no ground allows. Use the `joint` method, which fits both.",
                  100 * too_fast / depths, bottom));
}

/// A wrong time zero moves the times but not their growth with offset, so both must contradict.
void check_shear_times(std::vector<ReducedTime> breaks, Inversion& inversion) {
  const std::size_t third = breaks.size() / 3;
  if (third < 2 || inversion.waves.empty()) return;
  std::ranges::sort(breaks, {}, &ReducedTime::offset);
  const auto& [wave, fit] = *inversion.waves.begin();
  DepthColumn shear;
  for (const GroundLayer& layer : inversion.best) {
    if (layer.top < fit.deepest) shear.push_back({layer.top, wave == Wave::rayleigh ? layer.vsv : layer.vsh});
  }
  const std::vector<double> p_times = numbers_of(breaks, &ReducedTime::time);
  const std::vector<double> s_times =
      numbers_of(breaks, [&](const ReducedTime& pick) { return level_layer_time(shear, pick.offset); });
  const auto growth = [&](const std::vector<double>& times) {
    return median({times.end() - third, times.end()}) - median({times.begin(), times.begin() + third});
  };
  const double ratio = median(s_times) / median(p_times);
  if (ratio > impossible_time_ratio || growth(s_times) > impossible_time_ratio * growth(p_times)) return;
  inversion.diagnostics.warn(
      "shear_outruns_p",
      fmt::format("S waves in the fitted ground would take only {:.2f} times as long as the P first breaks, and no "
                  "ground has under 1.41. If the curve follows a P wave, record for longer or lower "
                  "`max_velocity_m_s` under [dispersion]. If the first breaks follow a later wave, pick them again or "
                  "set `first_breaks = false`.",
                  ratio));
}

}  // namespace

Intruder find_intruder(const StationData& data, Diagnostics& diagnostics) {
  const DepthColumn& vph = data.refraction.velocity;
  const bool are_slow =
      std::ranges::all_of(vph, [](const DepthStep& step) { return step.value < slowest_p_refractor; });
  std::vector<double> velocities;
  double count = 0.0;
  for (const DispersionPick& pick : data.picks) {
    if (pick.wave != Wave::rayleigh || pick.mode != 0 || pick.origin != Origin::automatic || !pick.is_on_shots())
      continue;
    count += 1.0;
    const auto travels_with = [&](const DepthStep& step) {
      return std::abs(std::log(pick.velocity / step.value)) < std::log(p_ridge_ratio);
    };
    if (is_too_fast(pick, vph) && (are_slow || std::ranges::any_of(vph, travels_with)))
      velocities.push_back(pick.velocity);
  }
  if (static_cast<double>(velocities.size()) <= p_ridge_share * count) return Intruder::none;
  if (are_slow) {
    diagnostics.warn(
        "first_breaks_not_p",
        fmt::format("The first breaks are no faster than the surface waves, at about {:.0f} m/s, so they were "
                    "left out and V_PH is not measured. P is probably lost in noise: stack more blows.",
                    vph.back().value));
    return Intruder::first_breaks;
  }
  diagnostics.warn(
      "ridge_is_p_wave",
      fmt::format("The ridge near {:.0f} m/s travels with the first breaks, so it is a P wave and was left "
                  "out. Surface waves come much later: record for 1 s or more. If the first breaks are "
                  "themselves on a surface wave, set `first_breaks = false`.",
                  median(velocities)));
  return Intruder::ridge;
}

void forget_first_breaks(StationData& data) {
  data.refraction = {};
  data.first_breaks.clear();
}

void check_against_first_breaks(const StationData& data, Inversion& inversion) {
  check_curves(data.refraction, inversion);
  check_layers(data.refraction, inversion);
  check_shear_times(data.first_breaks, inversion);
}

void check_anisotropy(const StationData& data, Inversion& inversion) {
  if (inversion.waves.size() < 2) return;
  const double depth =
      0.5 * std::min(inversion.waves.at(Wave::rayleigh).deepest, inversion.waves.at(Wave::love).deepest);
  const auto mean_of = [&](double GroundLayer::* velocity, double bottom) {
    DepthColumn column;
    for (const GroundLayer& layer : inversion.best) column.push_back({layer.top, layer.*velocity});
    return harmonic_mean(column, 0.0, bottom);
  };
  const double vsv = mean_of(&GroundLayer::vsv, depth);
  const double ratio = mean_of(&GroundLayer::vsh, depth) / vsv;
  // A spacing stretches depths as well as velocities.
  const double spacings = spacing_ratio(data);
  const double mended = mean_of(&GroundLayer::vsh, spacings * depth) / spacings / vsv;
  if (std::abs(std::log(spacings)) > same_spacing_share && oddness_of(mended) < oddness_of(ratio)) {
    inversion.diagnostics.warn(
        "waves_disagree",
        fmt::format("V_SH is {:.2f} times V_SV over the top {:.0f} m, and the transverse geophones are said to be "
                    "{:.2f} times as far apart as the vertical ones. With one spacing it would be about {:.2f}. Check "
                    "that both kinds of shot have their true geometry.",
                    ratio, depth, spacings, mended));
    return;
  }
  if (ratio > least_usual_anisotropy && ratio < most_usual_anisotropy) return;
  inversion.diagnostics.warn(
      "waves_disagree",
      fmt::format(
          "V_SH is {:.2f} times V_SV over the top {:.0f} m. That is rare except in stiff clay, and a wrong spacing "
          "or component on one kind of shot does the same. Check that both kinds have their true geometry.",
          ratio, depth));
}

void check_crust(const StationData& data, Inversion& inversion) {
  const bool has_first_breaks = !data.first_breaks.empty() && !inversion.without_first_breaks;
  if (has_first_breaks || inversion.samples.empty() || !inversion.records.contains(Wave::rayleigh)) return;
  const double ratio = median(numbers_of(inversion.samples, [](const GroundModel& ground) {
    double crust = 0.0;
    double most = 1.0;
    for (const GroundLayer& layer : ground) {
      if (layer.top < deepest_crust_top) crust = std::max(crust, layer.vsv);
      most = std::max(most, crust / layer.vsv);
    }
    return most;
  }));
  if (ratio < crust_ratio) return;
  inversion.diagnostics.warn(
      "stiff_crust",
      fmt::format("The records are fitted with a crust {:.1f} times as fast as the soil under it, and no first breaks "
                  "confirm it. A pavement or frozen ground does that, but so do shear shots entered as vertical. If "
                  "the site has no such crust, check `component`.",
                  ratio));
}

}  // namespace stratawave::detail
