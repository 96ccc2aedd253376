#include "stratawave/dispersion/surface_wave_records.hpp"

#include <algorithm>

#include "stratawave/dispersion/detail/stack.hpp"
#include "stratawave/numerics/spread.hpp"

namespace stratawave {
namespace {

/// Further shots cross the same ground, and add more time than knowledge.
constexpr std::size_t most_fitted_spreads = 6;
/// With fewer traces, a free source and changes along the line would explain anything.
constexpr std::size_t fewest_fitted_traces = 8;
/// Nearer to a hammer than this (m), or than this share of a short window, the ground is not linear and the plate is
/// not a point.
constexpr double nearest_fitted_offset = 2.0;
constexpr double nearest_fitted_share = 0.08;

}  // namespace

std::vector<Gather> surface_wave_records(std::span<const Gather> gathers, const SpreadWindow& window, GatherMute mute) {
  const double length = window.last_receiver - window.first_receiver;
  mute.min_offset =
      std::max(mute.min_offset.value_or(0.0), std::min(nearest_fitted_offset, nearest_fitted_share * length));
  Diagnostics said_with_the_images;
  std::vector<detail::Side> sides = detail::choose_sides(gathers, window, mute, said_with_the_images);
  std::erase_if(sides, [](const detail::Side& side) { return side.traces.size() < fewest_fitted_traces; });
  std::vector<Gather> records;
  for (const detail::Side& side : spread_among(sides, most_fitted_spreads)) {
    Gather gather = detail::windowed_gather(side, detail::time_limits_for(*side.gather, mute));
    if (gather.sample_count() > 0) records.push_back(std::move(gather));
  }
  return records;
}

}  // namespace stratawave
