#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/inversion/detail/cross_checks.hpp"
#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

/// Two curves disagree if they differ by both this share, as the ground under an array and a spread well may, and
/// by so many of their errors.
constexpr double most_noise_gap = 0.08;
constexpr double most_noise_errors = 2.0;
constexpr std::size_t fewest_shared_picks = 2;

void check_overlap(Wave wave, Inversion& inversion) {
  std::array<std::vector<DispersionPick>, 2> curves;
  for (const FittedPick& fit : inversion.fits) {
    if (fit.used && fit.pick.wave == wave && fit.pick.mode == 0)
      curves[static_cast<std::size_t>(fit.pick.source)].push_back(fit.pick);
  }
  auto& [shots, noise] = curves;
  if (shots.empty() || noise.empty()) return;
  std::ranges::sort(shots, {}, &DispersionPick::frequency);
  const std::vector<double> frequencies = numbers_of(shots, &DispersionPick::frequency);
  std::vector<double> gaps;
  std::vector<double> errors;
  for (const DispersionPick& pick : noise) {
    if (pick.frequency < frequencies.front() || pick.frequency > frequencies.back()) continue;
    const double velocity = interpolate(frequencies, numbers_of(shots, &DispersionPick::velocity), pick.frequency);
    gaps.push_back(pick.velocity / velocity - 1.0);
    errors.push_back(std::hypot(error_of(pick), interpolate(frequencies, numbers_of(shots, error_of), pick.frequency)) /
                     velocity);
  }
  if (gaps.size() < fewest_shared_picks) {
    return inversion.diagnostics.assume(
        "noise_unchecked",
        fmt::format("The {} curves of shots and noise do not overlap, so neither checks the other.", title_of(wave)));
  }
  const double gap = median(gaps);
  const std::string words =
      fmt::format("Where the two {} curves overlap, that from noise is {:.0f}% {} than that from shots.",
                  title_of(wave), 100.0 * std::abs(gap), gap > 0.0 ? "faster" : "slower");
  if (std::abs(gap) <= std::max(most_noise_gap, most_noise_errors * median(errors)))
    return inversion.diagnostics.assume("noise_agrees", words);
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
