#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/inversion/detail/cross_checks.hpp"
#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/passive/joined_curves.hpp"

namespace stratawave::detail {
namespace {

/// The model misses a curve if it is off by both this share and so many of its errors.
constexpr double most_noise_gap = 0.08;
constexpr double most_noise_errors = 2.0;

void check_overlap(Wave wave, Inversion& inversion) {
  std::array<std::vector<DispersionPick>, 2> curves;
  for (const FittedPick& fit : inversion.fits) {
    if (!fit.used || fit.pick.wave != wave || fit.pick.mode != 0) continue;
    curves[static_cast<std::size_t>(fit.pick.source)].emplace_back(fit.pick).error = error_of(fit.pick);
  }
  const auto& [shots, noise] = curves;
  if (shots.empty() || noise.empty()) return;
  const std::optional<CurveGap> found = gap_between(noise, shots, CurveAxis::frequency);
  if (!found) {
    return inversion.diagnostics.assume(
        "noise_unchecked",
        fmt::format("The {} curves of shots and noise do not overlap, so neither checks the other.", title_of(wave)));
  }
  const double gap = found->share;
  const std::string words =
      fmt::format("Where the two {} curves overlap, that from noise is {:.0f}% {} than that from shots.",
                  title_of(wave), 100.0 * std::abs(gap), gap > 0.0 ? "faster" : "slower");
  if (!found->is_disagreement()) return inversion.diagnostics.assume("noise_agrees", words);
  inversion.diagnostics.warn(
      "noise_disagrees",
      words + " Check the sensors' coordinates and both images, and reject the picks on the wrong ridge.");
}

/// Where the records are the judge of a wave's fit, nothing else would notice these picks being missed.
void check_misfit(Wave wave, Inversion& inversion) {
  std::vector<double> misses;
  std::vector<double> weighted;
  for (const FittedPick& fit : inversion.fits) {
    if (!fit.used || fit.pick.wave != wave || fit.pick.source != PickSource::passive) continue;
    const double miss = fit.ridge_velocity.value_or(fit.velocity.value_or(0.0)) - fit.pick.velocity;
    misses.push_back(miss / fit.pick.velocity);
    weighted.push_back(miss / error_of(fit.pick));
  }
  if (misses.empty() || root_mean_square(misses) <= most_noise_gap || root_mean_square(weighted) <= most_noise_errors)
    return;
  inversion.diagnostics.warn("noise_misfit",
                             fmt::format("The best model misses the {} curve from noise by {:.0f}%. The ground under "
                                         "the array may differ from that under the spread.",
                                         title_of(wave), 100.0 * root_mean_square(misses)));
}

}  // namespace

void check_noise(Inversion& inversion) {
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    check_overlap(wave, inversion);
    check_misfit(wave, inversion);
  }
}

}  // namespace stratawave::detail
