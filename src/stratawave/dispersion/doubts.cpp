#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/dispersion/detail/branches.hpp"

namespace stratawave::detail {
namespace {

// When a curve is doubted. Chosen by eye on the example and the field records, unless a reason is given.
constexpr double early_end_spacings = 1.5;  // The fundamental stops early if its last wavelength is longer,
/// and is taken over if higher modes go on to this many times its last frequency.
constexpr double takeover_ratio = 1.25;
constexpr double long_wave_parts = 4;  // It must reach a wavelength of the aperture over this, or of so many spacings.
constexpr double long_wave_spacings = 8;
constexpr double damping_rise_rate = 0.02;  // 1 / (pi Q), with a Q of about 15.
constexpr double narrow_wavelength_ratio = 2.5;
constexpr double most_shot_scatter = 0.05;  // A share of the velocity.

/// Why the numbering is doubtful, or nothing.
std::string numbering_doubt(std::span<const DispersionPick> fundamental, std::span<const DispersionPick> higher,
                            std::span<const Branch> branches, const BeamStack& stack) {
  const double end = fundamental.back().frequency;
  const bool stops_early = fundamental.back().wavelength() > early_end_spacings * stack.spacing;
  if (stops_early &&
      std::ranges::any_of(higher, [&](const DispersionPick& pick) { return pick.frequency > takeover_ratio * end; })) {
    return fmt::format("the slowest ridge ends at {:.0f} Hz and faster ones take over", end);
  }
  if (branches.size() > 1 && branches[1].mode == 0) {
    return fmt::format("the slowest ridge breaks at {:.0f} Hz, and may go on as another mode",
                       branches.front().ridge.back().frequency);
  }
  // Modes are told apart by following them to long wavelengths, where only the fundamental is left.
  const double longest = std::ranges::max(fundamental, {}, &DispersionPick::wavelength).wavelength();
  if (longest < std::min(stack.aperture / long_wave_parts, long_wave_spacings * stack.spacing)) {
    return fmt::format("the slowest ridge reaches no wavelength above {:.1f} m, and may be a higher mode", longest);
  }
  return {};
}

/// Damping alone raises the velocity by ln(f / f0) / (pi Q), which is allowed for. So is the error of each pick: the
/// near field makes the longest waves slow by about theirs, even on a half-space.
void report_rise(std::span<const DispersionPick> fundamental, Diagnostics& diagnostics) {
  for (auto low = fundamental.begin(); low != fundamental.end(); ++low) {
    const auto rises = [&](const DispersionPick& high) {
      return high.velocity - low->velocity >
             damping_rise_rate * low->velocity * std::log(high.frequency / low->frequency) + low->error + high.error;
    };
    if (std::none_of(low, fundamental.end(), rises)) continue;
    const auto high = std::find_if(low, fundamental.end(), rises);
    const auto slowest = std::ranges::min_element(low, high, {}, &DispersionPick::velocity);
    diagnostics.warn("velocity_rises_with_frequency",
                     fmt::format("The {} curve rises with frequency above {:.0f} Hz, the sign of a stiff layer over a "
                                 "softer one. Its picks from there on may belong to higher modes: look at the image. "
                                 "Only the `separate` method takes their labels on trust.",
                                 title_of(low->wave), slowest->frequency));
    return;
  }
}

}  // namespace

void report_doubts(std::span<const DispersionPick> picks, std::span<const Branch> branches, const BeamStack& stack,
                   Diagnostics& diagnostics) {
  const auto fundamental = picks.first(std::ranges::count(picks, 0, &DispersionPick::mode));
  const auto higher = picks.subspan(fundamental.size());
  const std::string_view wave = title_of(picks.front().wave);

  if (const std::string doubt = numbering_doubt(fundamental, higher, branches, stack); !doubt.empty()) {
    diagnostics.warn("mode_numbers_doubtful",
                     fmt::format("The {} mode numbers are doubtful: {}. Look at the image, and correct the modes by "
                                 "hand if need be.",
                                 wave, doubt));
  } else if (!higher.empty()) {
    diagnostics.assume("higher_modes_counted",
                       fmt::format("The higher {} modes are numbered by counting ridges from the slowest. A mode too "
                                   "faint to show would make their numbers too low.",
                                   wave));
  }
  report_rise(fundamental, diagnostics);

  const auto [shortest, longest] = std::ranges::minmax(fundamental, {}, &DispersionPick::wavelength);
  if (longest.wavelength() < narrow_wavelength_ratio * shortest.wavelength()) {
    diagnostics.warn("narrow_dispersion_curve",
                     fmt::format("The {} curve spans only wavelengths of {:.1f} to {:.1f} m, too few to resolve "
                                 "layers. More blows, a heavier source or a longer spread would widen it.",
                                 wave, shortest.wavelength(), longest.wavelength()));
  }
  if (stack.sides.size() == 1) {
    diagnostics.assume("single_shot_curve",
                       fmt::format("The {} curve rests on one shot, so its errors do not include the scatter between "
                                   "shots. Shots from both ends of the spread would show changes along it.",
                                   wave));
  } else if (const double scatter = typical_shot_scatter(branches.front().ridge, stack); scatter > most_shot_scatter) {
    diagnostics.warn("shots_disagree",
                     fmt::format("{} velocities differ by {:.0f}% from shot to shot, so the ground probably changes "
                                 "along the spread and the curve is an average. Try shorter windows.",
                                 wave, 100 * scatter));
  }
}

}  // namespace stratawave::detail
