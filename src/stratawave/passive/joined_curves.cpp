#include "stratawave/passive/joined_curves.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

// By judgement.
constexpr double most_curve_gap = 0.08;
constexpr double most_gap_errors = 2.0;
constexpr std::size_t fewest_shared_picks = 2;
/// Picks nearer than this in frequency are of one band: half the step between bands.
constexpr double same_band_ratio = 1.04;

std::vector<DispersionPick> with_gaps_in_errors(std::span<const NoiseCurves> arrays, Wave wave,
                                                Diagnostics& diagnostics) {
  std::vector<DispersionPick> picks;
  for (const NoiseCurves& array : arrays) {
    if (!array.waves.contains(wave)) continue;
    double widest = 0.0;
    for (const NoiseCurves& other : arrays) {
      if (&other == &array || !other.waves.contains(wave)) continue;
      const auto gap = gap_between(array.waves.at(wave).picks, other.waves.at(wave).picks, CurveAxis::frequency);
      if (!gap) continue;
      widest = std::max(widest, std::abs(gap->share));
      if (!gap->is_disagreement() || gap->share < 0.0) continue;
      diagnostics.warn("arrays_disagree",
                       fmt::format("Where they overlap, the {} curve of {} is {:.0f}% faster than that of {}. Check "
                                   "their coordinates and images, and leave out the one at fault.",
                                   title_of(wave), array.name, 100.0 * gap->share, other.name));
    }
    for (DispersionPick pick : array.waves.at(wave).picks) {
      pick.error = std::hypot(pick.error, 0.5 * widest * pick.velocity);
      picks.push_back(pick);
    }
  }
  return picks;
}

/// Arrays on one ground share their biases, so the mean is no surer than the best of them.
DispersionPick mean_pick_of(std::span<const DispersionPick> band) {
  DispersionPick joined = std::ranges::min(band, {}, &DispersionPick::error);
  if (band.size() == 1) return joined;
  double weights = 0.0;
  joined.frequency = joined.velocity = 0.0;
  for (const DispersionPick& pick : band) {
    const double weight = std::pow(pick.velocity / pick.error, 2);
    joined.frequency += weight * pick.frequency;
    joined.velocity += weight * pick.velocity;
    weights += weight;
  }
  joined.frequency /= weights;
  joined.velocity /= weights;
  return joined;
}

}  // namespace

bool CurveGap::is_disagreement() const { return std::abs(share) > std::max(most_curve_gap, most_gap_errors * error); }

std::optional<CurveGap> gap_between(std::span<const DispersionPick> curve, std::vector<DispersionPick> other,
                                    CurveAxis axis) {
  const auto place_of = [&](const DispersionPick& pick) {
    return axis == CurveAxis::frequency ? pick.frequency : pick.wavelength();
  };
  std::ranges::sort(other, {}, place_of);
  const std::vector<double> places = numbers_of(other, place_of);
  std::vector<double> gaps;
  std::vector<double> errors;
  for (const DispersionPick& pick : curve) {
    const double place = place_of(pick);
    if (places.empty() || place < places.front() || place > places.back()) continue;
    const double velocity = interpolate(places, numbers_of(other, &DispersionPick::velocity), place);
    gaps.push_back(pick.velocity / velocity - 1.0);
    errors.push_back(std::hypot(pick.error, interpolate(places, numbers_of(other, &DispersionPick::error), place)) /
                     velocity);
  }
  if (gaps.size() < fewest_shared_picks) return std::nullopt;
  return CurveGap{median(gaps), median(errors)};
}

std::vector<DispersionPick> join_noise_curves(std::span<const NoiseCurves> arrays, Diagnostics& diagnostics) {
  std::vector<DispersionPick> joined;
  for (const Wave wave : {Wave::rayleigh, Wave::love}) {
    std::vector<DispersionPick> picks = with_gaps_in_errors(arrays, wave, diagnostics);
    std::ranges::stable_sort(picks, {}, &DispersionPick::frequency);
    for (auto first = picks.begin(); first != picks.end();) {
      const auto end = std::find_if(first, picks.end(), [&](const DispersionPick& pick) {
        return pick.frequency > same_band_ratio * first->frequency;
      });
      joined.push_back(mean_pick_of({first, end}));
      first = end;
    }
  }
  return joined;
}

}  // namespace stratawave
