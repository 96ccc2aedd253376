#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/detail/shot_screening.hpp"
#include "stratawave/refraction/interpretation.hpp"
#include "stratawave/refraction/level_layers.hpp"

namespace stratawave {
namespace {

using detail::PickIndices;

/// Where the S picks come at under this share of the P times, it is the P picks that are the shear waves.
constexpr double swapped_time_ratio = 0.8;
constexpr int most_refits = 3;

/// The picks that still count, and where each stands among all.
struct KeptPicks {
  explicit KeptPicks(std::span<const FirstBreak> all) : picks(all.begin(), all.end()), places(all.size()) {
    std::iota(places.begin(), places.end(), std::size_t{0});
  }

  /// Returns where the picks stood among all.
  PickIndices leave_out(PickIndices failed) {
    std::ranges::sort(failed, std::greater());
    for (std::size_t& index : failed) {
      const auto offset = static_cast<std::ptrdiff_t>(index);
      index = places[index];
      picks.erase(picks.begin() + offset);
      places.erase(places.begin() + offset);
    }
    return failed;
  }

  /// Gives the times that were predicted for the kept picks their places among `count` picks.
  void spread_out(Refraction& refraction, std::size_t count) const {
    for (std::vector<double>* times :
         {&refraction.predicted, &refraction.layered.predicted, &refraction.section.predicted}) {
      if (times->empty()) continue;
      std::vector<double> all(count, std::nan(""));
      for (std::size_t i = 0; i < places.size(); ++i) all[places[i]] = (*times)[i];
      *times = std::move(all);
    }
  }

  std::vector<FirstBreak> picks;
  PickIndices places;
};

Refraction fit_all(std::span<const FirstBreak> picks, const GroundSurface& surface, const RefractionOptions& options) {
  Refraction result;
  result.layered = fit_layered_refraction(picks, surface, options.layered);
  result.diagnostics = result.layered.diagnostics;
  if (options.with_tomography && !result.layered.empty()) {
    result.section = invert_travel_times(picks, surface, result.layered, options.tomography);
    result.diagnostics.append(result.section.diagnostics);
  }
  result.predicted = result.section.empty() ? result.layered.predicted : result.section.predicted;
  result.rms = result.section.empty() ? result.layered.rms : result.section.rms;
  return result;
}

}  // namespace

Refraction interpret_refraction(std::span<const FirstBreak> picks, const GroundSurface& surface,
                                const RefractionOptions& options) {
  KeptPicks kept(picks);
  PickIndices faulty = kept.leave_out(detail::picks_running_backwards(kept.picks));
  Refraction result = fit_all(kept.picks, surface, options);
  for (int round = 0; round < most_refits && !result.empty(); ++round) {
    const PickIndices more = detail::picks_of_misfit_shots(kept.picks, result.predicted);
    if (more.empty()) break;
    std::ranges::copy(kept.leave_out(more), std::back_inserter(faulty));
    result = fit_all(kept.picks, surface, options);
  }
  if (!faulty.empty()) {
    result.diagnostics.warn(
        kept.picks.empty() ? "contradictory_picks" : "shots_misfit",
        fmt::format("No model fits the first breaks of {}: their times fall with offset, or miss those of the other "
                    "shots by many errors. They were left out. Check the places of those sources and their geophones.",
                    detail::shots_in_words(picks, faulty)));
  }
  if (!result.empty() && !result.diagnostics.has("poor_travel_time_fit") &&
      detail::misses_most_picks(kept.picks, result.predicted)) {
    result.diagnostics.warn("poor_travel_time_fit",
                            fmt::format("No model fits the first breaks within their errors (misfit {:.1f} ms), and no "
                                        "shot stands out. Check the geometry, the triggers and the picks.",
                                        1e3 * result.rms));
  }
  kept.spread_out(result, picks.size());
  return result;
}

Refraction interpret_shear_refraction(std::span<const FirstBreak> picks, const Refraction& compression,
                                      const GroundSurface& surface, const RefractionOptions& options) {
  const std::vector<double> p_times = numbers_of(picks, [&](const FirstBreak& pick) {
    if (compression.empty()) return 0.0;
    return level_layer_time(compression.layered.column_at(0.5 * (pick.source + pick.receiver)),
                            std::abs(pick.receiver - pick.source));
  });
  KeptPicks kept(picks);
  const PickIndices early = kept.leave_out(detail::picks_on_p_waves(picks, p_times));
  Refraction result = interpret_refraction(kept.picks, surface, options);
  kept.spread_out(result, picks.size());
  if (early.empty()) return result;
  const double ratio = median(numbers_of(early, [&](std::size_t i) { return picks[i].time / p_times[i]; }));
  if (ratio < swapped_time_ratio && early.size() > kept.picks.size()) {
    result.diagnostics.warn("components_swapped",
                            fmt::format("The first breaks of the transverse records come before those of the vertical "
                                        "ones, at {:.2f} of their times. Check the `component` of each set of shots, "
                                        "and the direction of `receivers_m`.",
                                        ratio));
  } else {
    result.diagnostics.warn(
        "shear_picks_are_p",
        fmt::format("{} first breaks of {} come at only {:.2f} times the P times, and S waves take at least 1.41. They "
                    "are P waves, and were left out. Subtract opposite strikes (`polarity`), or pick the later onset "
                    "in `review`.",
                    early.size(), detail::shots_in_words(picks, early), ratio));
  }
  return result;
}

}  // namespace stratawave
