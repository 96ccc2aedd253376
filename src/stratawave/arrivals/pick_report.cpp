#include <fmt/format.h>

#include <algorithm>
#include <string>

#include "stratawave/arrivals/detail/shot_picks.hpp"
#include "stratawave/core/wording.hpp"

namespace stratawave::detail {
namespace {

// Chosen by eye on the field records.
constexpr double source_reach_spacings = 3.0;

std::vector<FirstBreak> picks_of(const ShotPicks& shot) {
  const Gather& gather = *shot.gather;
  std::vector<FirstBreak> picks;
  for_each_trace(std::span(&shot, 1), [&](const ShotPicks&, const TracePick& trace) {
    if (!trace.onset) return;
    // An onset next to the source can fall a little earlier than any wave could come.
    const double earliest = std::min(shot.shift, 0.0) + trace.distance() / fastest_rock;
    picks.push_back({.file = gather.name,
                     .channel = trace.channel,
                     .source = gather.source,
                     .receiver = trace.receiver,
                     .component = gather.component,
                     .time = std::max(trace.onset->time, earliest),
                     .error = trace.onset->error});
  });
  std::ranges::sort(picks, {}, &FirstBreak::channel);
  return picks;
}

/// Whether a geophone stands close to the source, so that the ground there is known.
bool is_within_spread(const ShotPicks& shot) {
  return std::ranges::any_of(shot.branches, [](const Branch& branch) {
    const double spread = branch.back().distance() - branch.front().distance();
    return branch.front().distance() * static_cast<double>(branch.size() - 1) <= source_reach_spacings * spread;
  });
}

void warn_of_shift(const ShotPicks& shot, Diagnostics& diagnostics) {
  const std::string finding = fmt::format(
      "{}: the first breaks are all about {:.1f} ms {} than the other shots predict, and are given as recorded.",
      shot.gather->name, 1e3 * std::abs(shot.shift), shot.shift > 0.0 ? "later" : "earlier");
  const std::string cure = fmt::format("If the trigger was at fault, set first_sample_s = {:.4f} for this shot.",
                                       shot.gather->first_sample - shot.shift);
  if (is_within_spread(shot)) {
    diagnostics.warn("trigger_error", fmt::format("{} Check the trigger and the source position. {}", finding, cure));
  } else {
    diagnostics.warn("shot_delay",
                     fmt::format("{} The source is off the spread, so different ground under it would do the same. {}",
                                 finding, cure));
  }
}

}  // namespace

FirstBreakResult report_picks(std::span<const ShotPicks> shots) {
  FirstBreakResult result;
  std::vector<std::string> empty;
  std::vector<std::string> sparse;
  std::vector<std::string> air;
  std::vector<std::string> surface;
  for (const ShotPicks& shot : shots) {
    const std::string& name = shot.gather->name;
    const std::vector<FirstBreak> picks = picks_of(shot);
    result.picks.insert(result.picks.end(), picks.begin(), picks.end());
    if (shot.is_mostly_unpicked() || picks.empty()) (picks.empty() ? empty : sparse).push_back(name);
    if (shot.on_air_wave > 0) air.push_back(name);
    if (shot.on_surface_wave > 0) surface.push_back(name);
    if (shot.shift != 0.0) warn_of_shift(shot, result.diagnostics);
  }
  const auto warn = [&](const char* code, const std::vector<std::string>& names, const char* text) {
    if (!names.empty()) result.diagnostics.warn(code, fmt::format("{}: {}", list_in_words(names), text));
  };
  warn("no_first_breaks", empty,
       "no credible first arrival was found. Check the time zero and any picking limits, stack more blows, or set a "
       "pass band that holds the signal.");
  warn("few_first_breaks", sparse,
       "fewer than half of the traces show a credible first arrival; the rest are left unpicked. More blows would "
       "reach farther.");
  warn("air_wave", air,
       "onsets that travel at the speed of sound were taken for the air wave and left out. If the ground is that slow, "
       "set the slowest velocity to keep them.");
  warn("surface_wave", surface,
       "onsets that travel with the strongest wave were taken for the surface wave and left out; P seems lost in noise "
       "there. If they are P, set the slowest velocity to keep them.");
  return result;
}

}  // namespace stratawave::detail
