#include "stratawave/inversion/detail/curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {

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

WaveFit resolution_of(std::span<const DispersionPick> picks) {
  const auto [shortest, longest] =
      std::minmax_element(picks.begin(), picks.end(), [](auto& a, auto& b) { return a.wavelength() < b.wavelength(); });
  return {.shallowest = shortest->wavelength() / 3.0, .deepest = longest->wavelength() / 2.0};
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
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    std::vector<DispersionPick> used;
    std::vector<double> relative;
    std::vector<double> weighted;
    for (const FittedPick& fit : inversion.fits) {
      if (fit.pick.wave != wave || !fit.used) continue;
      used.push_back(fit.pick);
      if (!fit.velocity) continue;
      relative.push_back(*fit.velocity / fit.pick.velocity - 1.0);
      weighted.push_back((*fit.velocity - fit.pick.velocity) / error_of(fit.pick));
    }
    if (relative.empty()) continue;
    WaveFit summary = resolution_of(used);
    summary.relative_rms = root_mean_square(relative);
    summary.weighted_misfit = root_mean_square(weighted);
    summary.explained_fraction = inversion.waves[wave].explained_fraction;
    inversion.waves[wave] = summary;
    // Where the records were fitted they are the judge: a pick may lie on a leaking wave, which is no mode.
    if (summary.explained_fraction) continue;
    if (summary.weighted_misfit < 1.5 && 10 * relative.size() >= 9 * used.size()) continue;
    inversion.diagnostics.warn(
        "poor_fit",
        fmt::format("No layered model fits the {} curve within its errors (misfit {:.1f}%, {:.1f} errors; {} "
                    "of {} picks have a mode). The curve may mix modes, or the ground may change along the "
                    "spread: look at the image before you use this profile.",
                    title_of(wave), 100.0 * summary.relative_rms, summary.weighted_misfit,
                    relative.size(), used.size()));
  }
}

}  // namespace stratawave::detail
