#include "stratawave/inversion/detail/curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

/// A pick with a larger relative error would allow any site class.
constexpr double most_resolving_error = 0.25;
/// Of wavelengths. A curve given at every octave has steps of about 3.
constexpr double widest_bridged_gap = 4.0;

/// Stray picks at the long end are fitted, but a profile goes no deeper for them: those with a very large error, and
/// too few for a curve beyond a gap.
double supported_depth(std::vector<DispersionPick> picks) {
  std::ranges::sort(picks, {}, &DispersionPick::wavelength);
  while (picks.size() > fewest_picks && error_of(picks.back()) > most_resolving_error * picks.back().velocity)
    picks.pop_back();
  for (std::size_t i = std::max(fewest_picks, picks.size() + 1 - std::min(picks.size(), fewest_picks));
       i < picks.size(); ++i) {
    if (picks[i].wavelength() > widest_bridged_gap * picks[i - 1].wavelength()) picks.resize(i);
  }
  return resolution_of(picks).deepest;
}

WaveFit resolved_by(const std::vector<DispersionPick>& picks, Diagnostics& diagnostics) {
  WaveFit fit = resolution_of(picks);
  const double depth = supported_depth(picks);
  if (depth < fit.deepest) {
    diagnostics.warn("stray_long_waves",
                     fmt::format("The longest {} waves are a few picks far from the rest, or very uncertain ones, so "
                                 "they resolve {:.1f} m and not {:.1f} m. Fill the gap in the curve, or reject them.",
                                 title_of(picks.front().wave), depth, fit.deepest));
  }
  fit.deepest = depth;
  return fit;
}

}  // namespace

double error_of(const DispersionPick& pick) { return pick.error > 0.0 ? pick.error : 0.03 * pick.velocity; }

VelocityRange shear_velocity_range(std::span<const DispersionPick> picks, const InversionOptions& options) {
  const auto [slowest, fastest] =
      std::minmax_element(picks.begin(), picks.end(), [](auto& a, auto& b) { return a.velocity < b.velocity; });
  // A phase velocity is an average: a thin layer can be far slower, and the ground below far faster.
  const double least = options.min_vs.value_or(0.5 * std::min(slowest->velocity, options.max_vs.value_or(HUGE_VAL)));
  const double most = options.max_vs.value_or(3.0 * std::max(fastest->velocity, least));
  require(least > 0.0 && most > least, "the bounds on shear velocity must be positive and rise");
  return {least, most};
}

double reference_frequency_of(std::span<const DispersionPick> picks) {
  double sum = 0.0;
  double weights = 0.0;
  for (const DispersionPick& pick : picks) {
    const double weight = pick.velocity / error_of(pick);
    sum += weight * std::log(pick.frequency);
    weights += weight;
  }
  return std::exp(sum / weights);
}

void summarise_fits(Inversion& inversion) {
  constexpr double poor_misfit = 1.5;  // In errors.
  constexpr double hopeless_misfit = 5.0;
  constexpr double hopeless_rms = 0.1;         // Stated errors can be too small.
  constexpr double hopeless_explained = 0.15;  // Noise alone gives about one over the traces of a spread.
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    std::vector<DispersionPick> used;
    std::vector<double> relative;
    std::vector<double> weighted;
    for (const FittedPick& fit : inversion.fits) {
      if (fit.pick.wave != wave || !fit.used) continue;
      used.push_back(fit.pick);
      if (!fit.velocity) continue;
      const double fitted = fit.ridge_velocity.value_or(*fit.velocity);
      relative.push_back(fitted / fit.pick.velocity - 1.0);
      weighted.push_back((fitted - fit.pick.velocity) / error_of(fit.pick));
    }
    if (relative.empty()) continue;
    WaveFit summary = resolved_by(used, inversion.diagnostics);
    summary.relative_rms = root_mean_square(relative);
    summary.weighted_misfit = root_mean_square(weighted);
    summary.explained_fraction = inversion.waves[wave].explained_fraction;
    inversion.waves[wave] = summary;
    const bool is_hopeless =
        summary.explained_fraction
            ? *summary.explained_fraction < hopeless_explained && summary.weighted_misfit > poor_misfit
            : summary.weighted_misfit > hopeless_misfit && summary.relative_rms > hopeless_rms;
    if (is_hopeless) {
      inversion.diagnostics.warn(
          "nothing_fits",
          fmt::format("The best model misses the {} curve by {:.0f}%{}. Check the geometry and the components, and "
                      "reject the picks that lie on no surface wave.",
                      title_of(wave), 100.0 * summary.relative_rms,
                      summary.explained_fraction ? ", and explains next to nothing of the records" : ""));
    }
    // Where the records were fitted they are the judge: a pick may lie on a leaking wave, which is no mode.
    if (summary.explained_fraction) continue;
    if (summary.weighted_misfit < poor_misfit && 10 * relative.size() >= 9 * used.size()) continue;
    inversion.diagnostics.warn(
        "poor_fit",
        fmt::format("No layered model fits the {} curve within its errors (misfit {:.1f}%, {:.1f} errors; {} "
                    "of {} picks have a mode). The curve may mix modes, or the ground may change along the "
                    "spread: look at the image before you use this profile.",
                    title_of(wave), 100.0 * summary.relative_rms, summary.weighted_misfit, relative.size(),
                    used.size()));
  }
}

}  // namespace stratawave::detail

namespace stratawave {

WaveFit resolution_of(std::span<const DispersionPick> picks) {
  const auto [shortest, longest] =
      std::minmax_element(picks.begin(), picks.end(), [](auto& a, auto& b) { return a.wavelength() < b.wavelength(); });
  return {.shallowest = shortest->wavelength() / 3.0, .deepest = longest->wavelength() / 2.0};
}

}  // namespace stratawave
