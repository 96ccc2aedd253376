#include "stratawave/refraction/detail/shot_screening.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "stratawave/core/wording.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/detail/observations.hpp"

namespace stratawave::detail {
namespace {

// Set so that no shot of the simulated sites or of the field records fails.
/// A pick is far off if it misses by so many of its errors and by this share of its time, taken together.
constexpr double far_errors = 3.0;
constexpr double far_time_share = 0.15;
/// A shot is judged from so many picks, and fails if this share of them do.
constexpr std::size_t fewest_judged_picks = 5;
constexpr double failing_share = 1.0 / 3.0;
/// A shot that is far off stands out if its misfit is so many times the median shot's.
constexpr double outstanding_misfit = 3.0;
/// A faulty shot drags the model away from sound ones, so only those go at once that have this share of the worst
/// misfit.
constexpr double worst_share = 0.75;

double tolerance_of(const FirstBreak& pick) {
  return std::hypot(far_errors * (pick.error > 0.0 ? pick.error : usual_first_break_error), far_time_share * pick.time);
}

/// By source and file; each shot's picks by rising offset.
std::vector<PickIndices> by_shot(std::span<const FirstBreak> picks) {
  std::map<std::pair<double, std::string>, PickIndices> shots;
  for (std::size_t i = 0; i < picks.size(); ++i) {
    if (is_finite(picks[i])) shots[{picks[i].source, picks[i].file}].push_back(i);
  }
  std::vector<PickIndices> judged;
  for (auto& [shot, own] : shots) {
    std::ranges::sort(own, {}, [&](std::size_t i) { return std::abs(picks[i].receiver - picks[i].source); });
    if (own.size() >= fewest_judged_picks) judged.push_back(std::move(own));
  }
  return judged;
}

bool are_many(std::size_t failed, const PickIndices& shot) {
  return static_cast<double>(failed) > failing_share * static_cast<double>(shot.size());
}

void add_unless_manual(std::span<const FirstBreak> picks, const PickIndices& more, PickIndices& failed) {
  std::ranges::copy_if(more, std::back_inserter(failed),
                       [&](std::size_t i) { return picks[i].origin != Origin::manual; });
}

/// In tolerances, for the pick that a share of the shot's picks are worse than.
std::vector<double> shot_misfits(std::span<const FirstBreak> picks, std::span<const double> predicted,
                                 const std::vector<PickIndices>& shots) {
  return numbers_of(shots, [&](const PickIndices& shot) {
    return quantile(
        numbers_of(shot,
                   [&](std::size_t i) { return std::abs(picks[i].time - predicted[i]) / tolerance_of(picks[i]); }),
        1.0 - failing_share);
  });
}

}  // namespace

PickIndices picks_running_backwards(std::span<const FirstBreak> picks) {
  PickIndices failed;
  for (const PickIndices& shot : by_shot(picks)) {
    // A pick is set against the third latest of those nearer on its side, so that two wild ones prove nothing.
    constexpr std::ptrdiff_t rank = 3;
    std::map<bool, std::multiset<double>> nearer;
    std::size_t early = 0;
    for (const std::size_t i : shot) {
      std::multiset<double>& times = nearer[picks[i].receiver > picks[i].source];
      if (std::ssize(times) >= rank && *std::prev(times.end(), rank) > picks[i].time + tolerance_of(picks[i])) ++early;
      times.insert(picks[i].time);
    }
    if (are_many(early, shot)) add_unless_manual(picks, shot, failed);
  }
  return failed;
}

PickIndices picks_of_misfit_shots(std::span<const FirstBreak> picks, std::span<const double> predicted) {
  const std::vector<PickIndices> shots = by_shot(picks);
  const std::vector<double> misfits = shot_misfits(picks, predicted, shots);
  // A person's shot stays however it fits, so it does not count as the worst.
  double worst = 0.0;
  for (std::size_t i = 0; i < shots.size(); ++i) {
    if (std::ranges::any_of(shots[i], [&](std::size_t k) { return picks[k].origin != Origin::manual; }))
      worst = std::max(worst, misfits[i]);
  }
  PickIndices failed;
  for (std::size_t i = 0; i < shots.size(); ++i) {
    if (misfits[i] > std::max({1.0, outstanding_misfit * median(misfits), worst_share * worst}))
      add_unless_manual(picks, shots[i], failed);
  }
  return failed;
}

bool misses_most_picks(std::span<const FirstBreak> picks, std::span<const double> predicted) {
  const std::vector<double> misfits = shot_misfits(picks, predicted, by_shot(picks));
  return !misfits.empty() && median(misfits) > 1.0;
}

PickIndices picks_on_p_waves(std::span<const FirstBreak> picks, std::span<const double> p_times) {
  PickIndices failed;
  for (const PickIndices& shot : by_shot(picks)) {
    PickIndices early = shot;
    std::erase_if(early,
                  [&](std::size_t i) { return picks[i].time + picks[i].error >= std::numbers::sqrt2 * p_times[i]; });
    if (are_many(early.size(), shot)) add_unless_manual(picks, early, failed);
  }
  return failed;
}

std::string shots_in_words(std::span<const FirstBreak> picks, const PickIndices& chosen) {
  constexpr std::size_t most_named = 12;
  std::set<std::pair<double, std::string>> shots;
  for (const std::size_t i : chosen) shots.emplace(picks[i].source, picks[i].file);
  std::vector<std::string> names;
  names.reserve(shots.size());
  for (const auto& [source, file] : shots)
    names.push_back(fmt::format("{:g} m{}", source, file.empty() ? "" : " (" + file + ")"));
  return fmt::format("the shot{} at {}", shots.size() > 1 ? "s" : "", list_in_words(names, most_named));
}

}  // namespace stratawave::detail
