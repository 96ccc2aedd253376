#include "stratawave/modes/detail/sweep.hpp"

#include <algorithm>
#include <cmath>

namespace stratawave::detail {
namespace {

// Rungs are evenly spaced in u, where c = limit / cosh(u). Far from the limit that is a constant ratio of velocities;
// near it, u follows the half-space's vertical wavenumber, in which the secular function is smooth.
constexpr double widest_spacing = 0.08;
constexpr double finest_step = 1e-5;  // As a fraction of the velocity.
constexpr int refinement = 4;

/// A double root between rungs makes g[i-1] g[i+1] / g[i]^2 at least 9 at one of them; a smooth g gives about 1.
constexpr double dip_threshold = 2.5;

/// Trials at u = start, start - spacing and so on, and so of rising velocity.
struct Ladder {
  std::size_t frequency = 0;  ///< Index in the list.
  double start = 0.0;
  double spacing = 0.0;
  std::vector<Trial> rungs;
};

struct Climber {
  Ladder* ladder = nullptr;
  double crossings = 0.0;  ///< Steps of the count so far.
  int spare_rungs = 0;     ///< Rungs past the last wanted root.
};

using Roots = std::vector<std::vector<double>>;

/// Mode n has about n half-waves in depth, so the secular function varies that much faster around it.
double first_spacing(std::size_t wanted) {
  return widest_spacing / std::clamp(static_cast<double>(wanted) / 3.0, 1.0, 12.0);
}

/// One ladder for each frequency, from below the floor up to the limit, or to three rungs past the wanted roots: an
/// unknown root just beyond the end would mask a dip nearer than that.
std::vector<Ladder> climb(const Medium& medium, const Kernels& kernels, std::span<const double> frequencies,
                          std::size_t wanted) {
  const double spacing = first_spacing(wanted);
  const int top = static_cast<int>(std::ceil(std::acosh(medium.limit / medium.floor) / spacing)) + 1;
  std::vector<Ladder> ladders(frequencies.size());
  std::vector<Climber> climbing;
  for (std::size_t index = 0; index < ladders.size(); ++index) {
    ladders[index] = {index, top * spacing, spacing};
    ladders[index].rungs.reserve(top + 1);
    climbing.push_back({&ladders[index]});
  }
  std::vector<Trial> trials;
  for (int rung = top; rung >= 0 && !climbing.empty(); --rung) {
    const double velocity = medium.limit / std::cosh(rung * spacing);
    trials.clear();
    for (const Climber& climber : climbing) trials.push_back({frequencies[climber.ladder->frequency], velocity});
    kernels.evaluate(medium, trials);
    std::size_t kept = 0;
    for (std::size_t index = 0; index < trials.size(); ++index) {
      Climber climber = climbing[index];
      std::vector<Trial>& rungs = climber.ladder->rungs;
      if (!rungs.empty()) climber.crossings += std::abs(trials[index].count - rungs.back().count);
      rungs.push_back(trials[index]);
      if (climber.crossings >= static_cast<double>(wanted)) ++climber.spare_rungs;
      if (climber.spare_rungs < 3) climbing[kept++] = climber;
    }
    climbing.resize(kept);
  }
  return ladders;
}

/// Adds a search for each step of the count between two rungs, up to `most`.
void add_searches(const Trial& low, const Trial& high, std::size_t most, std::vector<RootSearch>& searches) {
  const auto steps = static_cast<std::size_t>(std::abs(high.count - low.count));
  const double direction = high.count > low.count ? 1.0 : -1.0;
  for (std::size_t step = 0; step < std::min(steps, most); ++step) {
    const double passed = static_cast<double>(step) + 0.5;
    RootSearch search{low.frequency, low.count + direction * passed - 0.5, direction, low.velocity, high.velocity};
    double fraction = passed / static_cast<double>(steps);
    if (steps == 1) {
      search.low_magnitude = std::abs(low.secular);
      search.high_magnitude = std::abs(high.secular);
      const double crossing = search.low_magnitude / (search.low_magnitude + search.high_magnitude);
      if (crossing >= 0.0) fraction = std::clamp(crossing, 0.01, 0.99);
    }
    search.guess = std::lerp(low.velocity, high.velocity, fraction);
    searches.push_back(search);
  }
}

/// Solves each cell in which the count shows more roots than are known.
void find_shown_roots(const Medium& medium, const Kernels& kernels, std::span<const Ladder> ladders, std::size_t wanted,
                      double tolerance, Roots& roots) {
  std::vector<RootSearch> searches;
  std::vector<std::size_t> owners;
  searches.reserve(4 * ladders.size());
  for (const Ladder& ladder : ladders) {
    std::vector<double>& known = roots[ladder.frequency];
    for (std::size_t rung = 1; rung < ladder.rungs.size(); ++rung) {
      const Trial& low = ladder.rungs[rung - 1];
      const Trial& high = ladder.rungs[rung];
      if (low.count == high.count) continue;
      // A known root may have been placed just outside its cell, and must not be found twice.
      const auto first = std::ranges::lower_bound(known, low.velocity * (1.0 - tolerance));
      const auto last = std::ranges::upper_bound(known, high.velocity * (1.0 + tolerance));
      if (static_cast<double>(last - first) >= std::abs(high.count - low.count)) continue;
      known.erase(first, last);
      add_searches(low, high, wanted + 2, searches);
      owners.resize(searches.size(), ladder.frequency);
    }
  }
  kernels.find_roots(medium, searches, tolerance);
  for (std::size_t index = 0; index < searches.size(); ++index) {
    if (std::isnan(searches[index].root)) continue;
    std::vector<double>& known = roots[owners[index]];
    known.reserve(4);
    known.insert(std::ranges::upper_bound(known, searches[index].root), searches[index].root);
  }
}

/// The first and last of a run of rungs.
struct Dip {
  std::size_t first = 0;
  std::size_t last = 0;
};

/// No rung lies beyond the limit to show a dip next to it. A pair that near makes g fall to under half in the last
/// cell.
bool falls_to_limit(const Ladder& ladder, std::span<const double> roots) {
  const std::size_t last = ladder.rungs.size() - 1;
  if (ladder.start > (static_cast<double>(last) + 0.5) * ladder.spacing) return false;
  const Trial& before = ladder.rungs[last - 1];
  const Trial& limit = ladder.rungs[last];
  double ratio = limit.secular / before.secular;
  for (const double root : roots) ratio *= (before.velocity - root) / (limit.velocity - root);
  return std::abs(ratio) < 0.5;
}

/// The dips that could hide a wanted root.
std::vector<Dip> find_dips(const Ladder& ladder, std::span<const double> roots, std::size_t wanted) {
  const std::vector<Trial>& rungs = ladder.rungs;
  std::vector<Dip> dips;
  for (std::size_t rung = 1; rung + 1 < rungs.size(); ++rung) {
    const Trial& before = rungs[rung - 1];
    const Trial& here = rungs[rung];
    const Trial& after = rungs[rung + 1];
    if (roots.size() >= wanted && before.velocity > roots[wanted - 1]) break;
    double sides = before.secular * after.secular;
    double centre = here.secular * here.secular;
    for (const double root : roots) {
      sides *= (here.velocity - root) * (here.velocity - root);
      centre *= (before.velocity - root) * (after.velocity - root);
      if (std::abs(centre) < 1e100 && std::abs(centre) > 1e-100) continue;
      sides /= centre;
      centre = 1.0;
    }
    const bool is_dip = std::abs(sides) > dip_threshold * std::abs(centre) ||
                        (rung + 2 == rungs.size() && falls_to_limit(ladder, roots));
    if (!is_dip) continue;
    if (dips.empty() || dips.back().last + 1 < rung) dips.push_back({rung});
    dips.back().last = rung;
  }
  return dips;
}

/// A finer ladder, not yet evaluated, over the cells that touch a dip and a little beyond.
Ladder ladder_around(const Medium& medium, const Ladder& coarse, Dip dip) {
  const double spacing = coarse.spacing / refinement;
  Ladder fine{coarse.frequency, coarse.start - static_cast<double>(dip.first - 1) * coarse.spacing + spacing, spacing};
  for (std::size_t rung = 0; rung <= (dip.last - dip.first + 2) * refinement + 2; ++rung) {
    const double position = fine.start - static_cast<double>(rung) * spacing;
    if (position < -0.5 * spacing) break;
    fine.rungs.push_back({coarse.rungs.front().frequency, medium.limit / std::cosh(position)});
  }
  return fine;
}

}  // namespace

Roots sweep_roots(const Medium& medium, const Kernels& kernels, std::span<const double> frequencies, std::size_t wanted,
                  double tolerance) {
  // A root that is divided out must be known much better than the rungs are spaced.
  tolerance = std::min(tolerance, 0.1 * finest_step);
  Roots roots(frequencies.size());
  std::vector<Ladder> pending = climb(medium, kernels, frequencies, wanted);
  find_shown_roots(medium, kernels, pending, wanted, tolerance, roots);
  while (!pending.empty()) {
    const Ladder ladder = std::move(pending.back());
    pending.pop_back();
    if (ladder.rungs[1].velocity < ladder.rungs[0].velocity * (1.0 + finest_step)) continue;
    for (const Dip dip : find_dips(ladder, roots[ladder.frequency], wanted)) {
      Ladder fine = ladder_around(medium, ladder, dip);
      kernels.evaluate(medium, fine.rungs);
      find_shown_roots(medium, kernels, {&fine, 1}, wanted, tolerance, roots);
      pending.push_back(std::move(fine));
    }
  }
  return roots;
}

}  // namespace stratawave::detail
