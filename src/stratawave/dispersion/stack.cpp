#include "stratawave/dispersion/detail/stack.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/core/parallel.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/dispersion/detail/beam.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

// Choosing and stacking shots. Chosen by eye on the example and the field records, unless a reason is given.
constexpr std::size_t fewest_traces = 6;
/// m/s: surface waves in sound rock. With the spacing it bounds the frequencies that can be free of aliasing.
constexpr double fastest_ground = 3500;
/// Hz: below the reach of a hammer and of exploration geophones.
constexpr double lowest_frequency = 1.5;
constexpr double highest_frequency = 1000;
/// Wavenumber steps from the top of a peak to its first zero.
constexpr double steps_in_peak = 8;
constexpr std::size_t cut_short_parts = 3;    // To lose more than one in so many traces is worth a warning.
constexpr double usable_nyquist_share = 0.8;  // Where anti-alias filters set in.
constexpr double least_aperture_share = 0.6;  // Of the longest side.
constexpr double most_gap_share = 0.75;  // Of the longest side: how much farther off than the nearest a source may be.

double spacing_of(const Side& side) {
  std::vector<double> gaps;
  for (std::size_t j = 1; j < side.offsets.size(); ++j) {
    if (side.offsets[j] > side.offsets[j - 1]) gaps.push_back(side.offsets[j] - side.offsets[j - 1]);
  }
  // Receivers planted in close pairs do not sample the line as finely as their gaps suggest.
  return std::max(median(gaps), side.aperture() / static_cast<double>(gaps.size()) / 2);
}

double duration_of(const Gather& gather, const GatherMute& mute) {
  const double record_end = gather.time_of(static_cast<double>(gather.sample_count()));
  return std::max(gather.sample_interval,
                  std::min(record_end, mute.end_time.value_or(record_end)) -
                      std::max(gather.first_sample, mute.start_time.value_or(gather.first_sample)));
}

/// The offset from which the surface waves are not recorded whole. The search starts at the source, outside the window
/// if need be: a window that lies wholly beyond that offset shows no sign of what it lacks.
double recorded_reach(const Side& side) {
  const double source = side.gather->source;
  const bool is_ahead = side.traces.front()->receiver > source;
  const Side all = sides_of(*side.gather, {}, is_ahead ? source : -HUGE_VAL, is_ahead ? HUGE_VAL : source).front();
  const std::size_t whole = traces_recorded_whole(all);
  if (whole < all.offsets.size()) return all.offsets[whole];
  return HUGE_VAL;
}

double trace_count(const BeamStack& stack) {
  double count = 0;
  for (const Side& side : stack.sides) count += static_cast<double>(side.offsets.size());
  return count;
}

void describe_geometry(BeamStack& stack) {
  const double all_traces = trace_count(stack);
  for (std::size_t s = 0; s < stack.sides.size(); ++s) {
    const Side& side = stack.sides[s];
    const double weight = static_cast<double>(side.offsets.size()) / all_traces;
    stack.spacing = std::max(stack.spacing, spacing_of(side));
    stack.aperture += weight * (side.aperture() + spacing_of(side));
    stack.mean_offset += weight * mean(side.offsets);
    stack.duration += weight * duration_of(*side.gather, stack.mutes[s]);
  }
  stack.traces = all_traces / static_cast<double>(stack.sides.size());
}

std::vector<double> frequencies_for(const BeamStack& stack, const DispersionOptions& options) {
  double nyquist = 0;
  for (const Side& side : stack.sides) nyquist = std::max(nyquist, 0.5 / side.gather->sample_interval);
  const double low = options.min_frequency.value_or(std::max(lowest_frequency, 1 / stack.duration));
  const double high =
      std::min(usable_nyquist_share * nyquist,
               options.max_frequency.value_or(std::min(highest_frequency, fastest_ground / stack.spacing / 2)));
  if (high <= low) return {};
  return log_spaced(low, high, static_cast<std::size_t>(std::log(high / low) / row_step) + 2);
}

}  // namespace

double BeamStack::noise_level(double deviations) const {
  // The mean of n exponential powers is a gamma variable; this is its quantile by Wilson and Hilferty (1931).
  const double variance = 1 / (9 * static_cast<double>(sides.size()));
  const double quantile = std::pow(1 - variance + deviations * std::sqrt(variance), 3);
  // A normalised power cannot pass 1: one side's exceeds p with probability (1 - p)^(traces - 1).
  return 1 - std::exp(-quantile / (traces - 1));
}

std::vector<Side> choose_sides(std::span<const Gather> gathers, const SpreadWindow& window, const GatherMute& mute,
                               Diagnostics& diagnostics) {
  std::vector<Side> sides;
  std::vector<std::string> cut_short;
  for (const Gather& gather : gathers) {
    for (Side& side : sides_of(gather, mute, window.first_receiver, window.last_receiver)) {
      const double reach = recorded_reach(side);
      const auto whole = static_cast<std::size_t>(std::ranges::lower_bound(side.offsets, reach) - side.offsets.begin());
      // To lose a few of the farthest traces, or a shot far outside the window, is no news.
      const bool is_near = side.offsets.front() < window.last_receiver - window.first_receiver;
      const bool is_listed = !cut_short.empty() && cut_short.back() == gather.name;
      if (cut_short_parts * (side.traces.size() - whole) > side.traces.size() && is_near && !is_listed)
        cut_short.push_back(gather.name);
      side.traces.resize(whole);
      side.offsets.resize(whole);
      if (whole >= fewest_traces && side.aperture() > 0) sides.push_back(std::move(side));
    }
  }
  if (!cut_short.empty()) {
    diagnostics.warn("record_too_short",
                     fmt::format("The surface waves run past the end of the record in {}, so the far traces were left "
                                 "out and the curve sees less deep. Record for longer: 1 s, or 2 s on soft soil.",
                                 list_in_words(cut_short)));
  }
  if (sides.empty()) return sides;
  constexpr double slack = 1e-6;
  // A short side has broad peaks, lies in the near field, and sees only one end of the window.
  const double longest = std::ranges::max(sides, {}, &Side::aperture).aperture();
  std::erase_if(sides, [&](const Side& side) { return side.aperture() < least_aperture_share * longest - slack; });
  // Far from the source the short waves have died out and higher modes lead. An offset limit from the user stands.
  if (!mute.max_offset) {
    const auto gap = [](const Side& side) { return side.offsets.front(); };
    const double farthest = gap(std::ranges::min(sides, {}, gap)) + most_gap_share * longest;
    std::erase_if(sides, [&](const Side& side) { return gap(side) > farthest + slack; });
  }
  return sides;
}

BeamStack stack_beams(std::vector<Side> sides, const DispersionOptions& options) {
  BeamStack stack{.sides = std::move(sides)};
  for (const Side& side : stack.sides) {
    GatherMute& mute = stack.mutes.emplace_back(time_limits_for(*side.gather, options.mute));
    if (!mute.end_time && mute.start_time.value_or(0) <= 0) mute.end_time = end_of_signal(side);
  }
  describe_geometry(stack);
  stack.frequencies = frequencies_for(stack, options);
  const auto steps = static_cast<std::size_t>(std::round(steps_in_peak * stack.aperture / stack.spacing));
  for (std::size_t i = 0; i <= steps; ++i) {
    stack.wavenumbers.push_back(static_cast<double>(i) / static_cast<double>(steps) / stack.spacing);
  }

  stack.spectra.resize(stack.sides.size());
  parallel_for(stack.sides.size(), [&](std::size_t s) {
    stack.spectra[s] = spectra_of(stack.sides[s], stack.frequencies, stack.mutes[s], Balance::band);
  });
  const double all_traces = trace_count(stack);
  stack.power.assign(stack.frequencies.size(), std::vector<double>(stack.wavenumbers.size()));
  parallel_for(stack.frequencies.size(), [&](std::size_t row) {
    for (const SideSpectra& side : stack.spectra) {
      add_beam_power(side.row(row), side.offsets, stack.wavenumbers, Steering::cylindrical,
                     static_cast<double>(side.offsets.size()) / all_traces, stack.power[row]);
    }
  });
  stack.response.resize(stack.wavenumbers.size());
  for (const Side& side : stack.sides) {
    const std::vector<std::complex<float>> ones(side.offsets.size(), 1.0F);
    add_beam_power(ones, side.offsets, stack.wavenumbers, Steering::plane,
                   1 / (static_cast<double>(ones.size()) * all_traces), stack.response);
  }
  return stack;
}

}  // namespace stratawave::detail
