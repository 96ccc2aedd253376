// Sets each reading against the course of its series.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/laboratory/bender/detail/bender_steps.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

/// Velocity goes with the stress to about this power; on unloading it may not change at all.
constexpr double usual_exponent = 0.25;
/// A step may be this many times the series' usual one: where the stresses are known, and where they are not.
constexpr double largest_loading_step = 1.5;
constexpr double largest_blind_step = 2.5;
/// In the logarithm of velocity, beyond those. Twice the largest such step in the sand series of docs/validation.md.
constexpr double least_jump = 0.2;
constexpr std::size_t fewest_steps = 3;  ///< That show what is usual.
/// With fewer and no stresses, a step may be that of a fourfold stress: two of the usual doublings.
constexpr double largest_unknown_step = usual_exponent * 2.0 * std::numbers::ln2;

/// By how much each reading, in the logarithm, lies off the course that the first one starts.
std::vector<double> offsets_of(const std::vector<double>& levels, const std::vector<double>& loads) {
  std::vector<double> rates;
  for (std::size_t k = 1; k < levels.size(); ++k) {
    const double loading = loads.empty() ? 1.0 : loads[k] - loads[k - 1];
    if (std::abs(loading) > 0.05) rates.push_back((levels[k] - levels[k - 1]) / loading);
  }
  std::vector<double> offsets(levels.size());
  double rate = rates.size() < fewest_steps ? usual_exponent : median(rates);
  double blind = 0.0;
  if (loads.empty() && rates.size() < fewest_steps) {
    blind = largest_unknown_step;
    std::erase_if(rates, [&](double r) { return std::abs(r) > blind + least_jump; });
    rate = rates.empty() ? 0.0 : median(rates);
  } else if (loads.empty()) {
    blind = largest_blind_step * median(numbers_of(rates, [](double r) { return std::abs(r); }));
  }
  for (std::size_t k = 1; k < levels.size(); ++k) {
    const double step = levels[k] - levels[k - 1];
    const double loading = loads.empty() ? 1.0 : loads[k] - loads[k - 1];
    const double most = loads.empty() ? 0.0 : largest_loading_step * std::max(rate, usual_exponent) * loading;
    const bool jumps = step > std::max(most, blind) + least_jump || step < std::min(most, -blind) - least_jump;
    offsets[k] = offsets[k - 1] + (jumps ? step - rate * loading : 0.0);
  }
  return offsets;
}

}  // namespace

void doubt_reading(BenderResult& result, double likelier_velocity, const std::string& code,
                   const std::string& message) {
  constexpr double margin = 1.1;  // The neighbours' own suggestion is not exact.
  result.diagnostics.warn(code, message);
  BenderValue& best = result.values[static_cast<std::size_t>(BenderMethod::best)];
  if (best.origin != Origin::automatic) return;
  best.relative_error = std::hypot(*best.relative_error, margin * (likelier_velocity / *best.velocity - 1.0));
}

void check_series_jumps(std::vector<BenderResult>& results, const BenderSeries& series) {
  std::vector<std::size_t> members = series.members;
  std::erase_if(members, [&](std::size_t i) { return !results[i].by(BenderMethod::best).velocity; });
  const std::vector<double> levels =
      numbers_of(members, [&](std::size_t i) { return std::log(*results[i].by(BenderMethod::best).velocity); });
  std::vector<double> loads;
  if (std::ranges::all_of(members, [&](std::size_t i) { return results[i].conditions.stress > 0.0; }))
    loads = numbers_of(members, [&](std::size_t i) { return std::log(*results[i].conditions.stress); });
  const std::vector<double> offsets = offsets_of(levels, loads);
  const auto company = [&](double offset) {
    return std::ranges::count_if(offsets, [&](double other) { return std::abs(other - offset) < least_jump; });
  };
  for (std::size_t k = 0; k < members.size(); ++k) {
    for (const double other : offsets) {
      if (std::abs(other - offsets[k]) < least_jump || company(other) < company(std::ranges::max(offsets, {}, company)))
        continue;
      const double likelier = std::exp(levels[k] - offsets[k] + other);
      doubt_reading(results[members[k]], likelier, "series_jump",
                    fmt::format("The velocity jumps against the series, which suggests {:.0f} m/s. Another wave may "
                                "have been read, unless the specimen changed here. Check the figure of the series.",
                                likelier));
      break;
    }
  }
}

}  // namespace stratawave::detail
