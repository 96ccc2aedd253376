#include "stratawave/dispersion/curve.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "stratawave/core/error.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/dispersion/detail/branches.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

using detail::BeamStack;

// The image for people to look at. These shape no pick.
constexpr double slowest_shown = 30;  // m/s
constexpr double fastest_shown = 3000;
constexpr double frequency_room = 1.6;  // A ratio, beyond the picks.
constexpr std::size_t image_frequencies = 200;
constexpr std::size_t image_velocities = 300;

/// The image for people to look at: the picks with room around them, or without picks all that soil and rock may do.
DispersionImage combined_image(const BeamStack& stack, std::span<const DispersionPick> picks,
                               const DispersionOptions& options) {
  double low = stack.frequencies.front();
  double high = stack.frequencies.back();
  double slow = slowest_shown;
  double fast = fastest_shown;
  if (!picks.empty()) {
    const auto [lowest, highest] = std::ranges::minmax(picks, {}, &DispersionPick::frequency);
    const auto [slowest, fastest] = std::ranges::minmax(picks, {}, &DispersionPick::velocity);
    low = options.min_frequency.value_or(std::max(low, lowest.frequency / frequency_room));
    high = options.max_frequency ? high : std::min(high, highest.frequency * frequency_room);
    slow = slowest.velocity / 2;
    fast = fastest.velocity * 2;
  }
  slow = options.min_velocity.value_or(std::min(slow, options.max_velocity.value_or(fast) / 2));
  fast = options.max_velocity.value_or(std::max(fast, 2 * slow));
  const std::vector<double> frequencies = log_spaced(low, high, image_frequencies);
  std::vector<detail::SideSpectra> spectra(stack.sides.size());
  parallel_for(spectra.size(), [&](std::size_t s) {
    spectra[s] = detail::spectra_of(stack.sides[s], frequencies, stack.mutes[s], detail::Balance::band);
  });
  return detail::image_of(spectra, frequencies, log_spaced(slow, fast, image_velocities), Steering::cylindrical);
}

void note_ignored_times(std::span<const detail::Side> sides, const GatherMute& mute, Diagnostics& diagnostics) {
  if (!mute.start_time && !mute.end_time && !mute.min_group_velocity && !mute.max_group_velocity) return;
  std::vector<std::string> names;
  for (const detail::Side& side : sides) {
    if (!side.gather->has_time_zero && (names.empty() || names.back() != side.gather->name)) {
      names.push_back(side.gather->name);
    }
  }
  if (names.empty()) return;
  diagnostics.warn("mute_ignored", fmt::format("The time window and group-velocity mute were not applied to {}: they "
                                               "count from the blow, whose time is unknown there.",
                                               list_in_words(names)));
}

}  // namespace

void DispersionOptions::validate() const {
  detail::require_positive_range(min_frequency, max_frequency,
                                 "frequency limits must be positive, and the smaller first");
  detail::require_positive_range(min_velocity, max_velocity, "velocity limits must be positive, and the smaller first");
  mute.validate();
}

DispersionResult measure_dispersion(std::span<const Gather> gathers, const SpreadWindow& window,
                                    const DispersionOptions& options) {
  options.validate();
  require(std::ranges::all_of(gathers, [&](const Gather& g) { return g.component == gathers.front().component; }),
          "a dispersion curve takes gathers of one component");
  DispersionResult result;
  std::vector<detail::Side> sides = detail::choose_sides(gathers, window, options.mute, result.diagnostics);
  if (sides.empty()) {
    result.diagnostics.warn(
        "no_dispersion_shots",
        fmt::format("No shot has six live receivers on one side of it between {:g} and {:g} m, so there is no "
                    "dispersion curve. Lengthen the window or widen the offset limits.",
                    window.first_receiver, window.last_receiver));
    return result;
  }
  for (const detail::Side& side : sides)
    result.spreads.push_back({side.gather->name, side.gather->source, side.offsets});
  note_ignored_times(sides, options.mute, result.diagnostics);
  const Wave wave = wave_on(gathers.front().component);
  const BeamStack stack = detail::stack_beams(std::move(sides), options);
  const std::vector<detail::Branch> branches =
      detail::number_branches(detail::follow_ridges(stack, options), stack, wave, result.diagnostics);
  result.picks = detail::sample_branches(branches, stack);
  for (DispersionPick& pick : result.picks) {
    pick.station = window.station;
    pick.wave = wave;
  }
  if (!stack.frequencies.empty()) result.image = combined_image(stack, result.picks, options);
  if (result.picks.empty()) {
    result.diagnostics.warn(
        "no_dispersion_curve",
        fmt::format("The {} image has no ridge that stands clear of the noise, so there is no curve. Check the "
                    "geometry and any frequency, velocity or time limits, or pick the image by hand.",
                    title_of(wave)));
    return result;
  }
  const auto [shortest, longest] = std::ranges::minmax(result.picks, {}, &DispersionPick::wavelength);
  result.shortest_wavelength = shortest.wavelength();
  result.longest_wavelength = longest.wavelength();
  detail::report_doubts(result.picks, branches, stack, result.diagnostics);
  return result;
}

}  // namespace stratawave
