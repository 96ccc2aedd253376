#include "stratawave/dispersion/detail/branches.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <optional>

#include "stratawave/core/air.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

// Numbering modes. A width is 1 / aperture in wavenumber. Chosen by eye on the example and the field records, unless a
// reason is given.
/// Peaks that stand for the end of a ridge.
constexpr std::size_t end_rows = 8;
/// Above this the modes crowd closer than a spread can part them.
constexpr int highest_mode = 3;
constexpr double alias_intercept = 0.75;     // Below zero, times 1 / spacing; by geometry a mode has 0 and an alias 1.
constexpr double echo_slowness_share = 0.5;  // Group slowness over phase slowness, below which a ridge is an echo.
constexpr double near_field_cycles = 2;      // Along the spread.

// The air wave.
constexpr double coldest_air = -20.0;  // Degrees Celsius.
constexpr double hottest_air = 40.0;
constexpr double air_speed_tolerance = 0.01;  // A share of the wavenumber, to which so many widths are added.
constexpr double most_air_dispersion = 1.15;  // The velocity at the low end of the ridge over that at the high end.
constexpr double lowest_air_frequency = 15;   // Hz; a ridge that starts lower must pass the strict test.
constexpr double air_widths = 0.25;
constexpr double air_peak_share = 0.75;
constexpr double strict_air_widths = 0.03;
constexpr double strict_air_peak_share = 0.85;

// One ridge against another. Across a gap, the drift is ln(frequency ratio) times the wavenumber in widths.
constexpr double overlap_rows = 4.5;
constexpr double distinct_mode_widths = 0.6;
constexpr double widest_gap_ratio = 1.6;     // In frequency; across more, nothing says which mode a ridge is.
constexpr double most_carried_slowness = 3;  // Group slowness over phase slowness.
constexpr double higher_mode_widths = 0.55;  // A step to a higher mode exceeds this plus a share of the drift,
constexpr double higher_mode_drift_share = 0.1;
constexpr double faster_mode_widths = 0.2;  // or this if the later ridge stays faster by the ratio below.
constexpr double stays_faster_ratio = 1.02;
constexpr double lower_mode_widths = 0.8;
constexpr double lower_mode_drift_share = 0.5;
constexpr double least_lower_mode_fall = 0.18;       // In velocity. One mode can fall nearly so far at a notch.
constexpr double least_fundamental_strength = 0.15;  // Of the strongest ridge's.
constexpr double least_overtone_power = 0.2;         // The mean over its peaks.

// A Love ridge is cut where it has risen by a share + rate ln(frequency ratio) + so many widths.
constexpr double love_rise_share = 0.02;
constexpr double love_rise_rate = 0.02;  // Damping gives 1 / (pi Q), here with a Q of about 15.
constexpr double love_rise_widths = 0.15;

// P waves, by their velocity over that of the slowest strong ridge.
constexpr double strong_ridge_share = 0.25;  // Of the strongest ridge's strength.
constexpr double p_ridge_ratio = 1.9;        // For a whole ridge: about V_P / V_R in a dry soil.
constexpr double p_peak_ratio = 2.2;         // For single peaks.

std::span<const Peak> low_end(const Ridge& ridge) { return std::span(ridge).first(std::min(end_rows, ridge.size())); }
std::span<const Peak> high_end(const Ridge& ridge) { return std::span(ridge).last(std::min(end_rows, ridge.size())); }

/// A mode's line meets zero frequency near zero wavenumber. An alias lies a whole 1 / spacing lower, and an echo's
/// wavenumber falls with frequency.
bool is_alias_or_echo(const Ridge& ridge, const BeamStack& stack) {
  const StraightLine line = line_through(ridge);
  return line.at(0) * stack.spacing < -alias_intercept || line.slope < echo_slowness_share * phase_slowness(line) ||
         ridge.front().wavenumber * stack.spacing > 0.5;
}

/// Sound travels at one speed at every frequency. A plate radiates little of it at low frequencies,
/// so that a ridge which goes on down there is the ground's, unless it shows no dispersion at all.
bool is_air_wave(const Ridge& ridge, const BeamStack& stack) {
  const double speed = std::clamp(median_velocity(ridge), speed_of_sound(coldest_air), speed_of_sound(hottest_air));
  const auto share_within = [&](double widths) {
    const auto keeps_speed = [&](const Peak& peak) {
      return std::abs(peak.wavenumber - peak.frequency / speed) <
             air_speed_tolerance * peak.wavenumber + widths / stack.aperture;
    };
    return static_cast<double>(std::ranges::count_if(ridge, keeps_speed)) / static_cast<double>(ridge.size());
  };
  if (median_velocity(low_end(ridge)) > most_air_dispersion * median_velocity(high_end(ridge))) return false;
  return ridge.front().frequency > lowest_air_frequency ? share_within(air_widths) > air_peak_share
                                                        : share_within(strict_air_widths) > strict_air_peak_share;
}

/// The ridges come strongest first.
void drop_air_wave(std::vector<Ridge>& ridges, const BeamStack& stack, Diagnostics& diagnostics) {
  const auto is_air = [&](const Ridge& ridge) { return is_air_wave(ridge, stack); };
  const auto air = std::ranges::find_if(ridges, is_air);
  if (air == ridges.end()) return;
  std::string message = fmt::format(
      "A ridge at a steady {:.0f} m/s from {:.0f} to {:.0f} Hz was taken for the air wave and left out. If it is the "
      "ground's, pick it by hand.",
      median_velocity(*air), air->front().frequency, air->back().frequency);
  // It matters most where it would have been the curve.
  if (air == ridges.begin()) {
    diagnostics.warn("air_wave", std::move(message));
  } else {
    diagnostics.assume("air_wave", std::move(message));
  }
  std::erase_if(ridges, is_air);
}

void sort_by_strength(std::vector<Ridge>& ridges) {
  std::ranges::sort(ridges, std::greater(), [](const Ridge& ridge) { return strength_of(ridge); });
}

/// The phase velocity of a ridge at any frequency: beyond its ends, that of the end.
double velocity_near(const Ridge& ridge, double frequency) {
  const auto next = std::ranges::lower_bound(ridge, frequency, {}, &Peak::frequency);
  return (next == ridge.end() ? ridge.back() : *next).velocity();
}

/// The logarithm of the frequency ratio between two ridges; negative where they overlap.
double gap_between(const Ridge& a, const Ridge& b) {
  return std::log(std::max(a.front().frequency, b.front().frequency) /
                  std::min(a.back().frequency, b.back().frequency));
}

/// Ridges that share no more than a few rows meet end to end.
bool run_side_by_side(const Ridge& a, const Ridge& b) { return gap_between(a, b) < -overlap_rows * row_step; }

/// The mean distance in peak widths, over the frequencies that they share, by which a ridge is faster than another.
double lead_over(const Ridge& ridge, const Ridge& other, const BeamStack& stack) {
  std::vector<double> leads;
  for (const Peak& peak : ridge) {
    if (peak.row < other.front().row || peak.row > other.back().row) continue;
    leads.push_back((peak.frequency / velocity_near(other, peak.frequency) - peak.wavenumber) * stack.aperture);
  }
  return leads.empty() ? 0 : mean(leads);
}

/// The change of mode, -1, 0 or 1, from a ridge to one that takes over at higher frequencies.
int change_across_gap(const Ridge& early, const Ridge& late, const BeamStack& stack, Wave wave) {
  // Carry both to the middle of the gap, with phase velocities that fall or stay.
  const double middle = std::sqrt(early.back().frequency * late.front().frequency);
  const auto carried = [&](std::span<const Peak> end) {
    StraightLine line = line_through(end);
    const double slowness = phase_slowness(line);
    line.slope = std::clamp(line.slope, slowness, most_carried_slowness * slowness);
    return line.at(middle) * stack.aperture;
  };
  const double before = carried(high_end(early));
  const double step = before - carried(low_end(late));
  const double drift = std::max(0.0, gap_between(early, late)) * before;
  // At a notch in the spectrum one mode can step by half a peak's width, but it then goes on falling.
  const bool stays_faster = median_velocity(late) > stays_faster_ratio * median_velocity(high_end(early));
  if (step > higher_mode_widths + higher_mode_drift_share * drift ||
      (stays_faster && (step > faster_mode_widths || wave == Wave::love)))
    return 1;
  // A fall in velocity is what one mode does anyway, so that it takes more to prove a lower mode.
  return -step > std::max(lower_mode_widths + lower_mode_drift_share * drift, least_lower_mode_fall * before) ? -1 : 0;
}

/// 1 if the ridge is a higher mode than its neighbour, -1 if a lower one, 0 if it continues it; nothing if they are one
/// mode seen twice, as where the ground changes along the spread.
std::optional<int> mode_difference(const Ridge& ridge, const Ridge& neighbour, const BeamStack& stack, Wave wave) {
  if (run_side_by_side(ridge, neighbour)) {
    const double lead = lead_over(ridge, neighbour, stack);
    if (std::abs(lead) < distinct_mode_widths) return std::nullopt;
    return lead > 0 ? 1 : -1;
  }
  return ridge.front().row > neighbour.front().row ? change_across_gap(neighbour, ridge, stack, wave)
                                                   : -change_across_gap(ridge, neighbour, stack, wave);
}

/// Gives a ridge its mode from the nearest branch, unless it cannot be placed. The branches are kept by rising mode.
void place(Ridge ridge, std::vector<Branch>& branches, double main_strength, const BeamStack& stack, Wave wave) {
  const Branch& nearest =
      *std::ranges::min_element(branches, {}, [&](const Branch& branch) { return gap_between(ridge, branch.ridge); });
  if (gap_between(ridge, nearest.ridge) > std::log(widest_gap_ratio)) return;
  const std::optional<int> difference = mode_difference(ridge, nearest.ridge, stack, wave);
  if (!difference) return;
  int mode = nearest.mode + *difference;
  for (const Branch& branch : branches) {
    if (branch.mode != mode || gap_between(ridge, branch.ridge) > end_rows * row_step) continue;
    const std::optional<int> other = mode_difference(ridge, branch.ridge, stack, wave);
    if (other == 1 && *difference >= 0) {
      ++mode;
    } else if (other == 0) {
      std::erase_if(ridge, [&](const Peak& peak) {
        return peak.row >= branch.ridge.front().row && peak.row <= branch.ridge.back().row;
      });
      if (ridge.size() < end_rows) return;
    } else {
      return;
    }
  }
  // Only a substantial ridge may take the name of fundamental from the strongest one.
  if (mode < branches.front().mode && strength_of(ridge) < least_fundamental_strength * main_strength) return;
  branches.insert(std::ranges::upper_bound(branches, mode, {}, &Branch::mode), {std::move(ridge), mode});
}

/// A Love mode's phase velocity cannot rise with frequency, beyond the little that damping adds. A ridge that does is
/// passing to higher modes, and is cut where it was slowest.
void cut_rising_love(std::vector<Ridge>& ridges, const BeamStack& stack) {
  for (std::size_t r = 0; r < ridges.size(); ++r) {
    const Ridge ridge = ridges[r];
    std::optional<StraightLine> slowest;
    std::size_t slowest_at = 0;
    for (std::size_t i = 0; i + end_rows <= ridge.size(); ++i) {
      const StraightLine here = line_through(std::span(ridge).subspan(i, end_rows));
      const double ratio = slowest ? phase_slowness(*slowest) / phase_slowness(here) : 0;
      if (ratio < 1) {
        slowest = here;
        slowest_at = i;
      } else if (ratio - 1 > love_rise_share + love_rise_rate * std::log(here.mean_x / slowest->mean_x) +
                                 love_rise_widths / (stack.aperture * slowest->mean_y)) {
        ridges[r].resize(slowest_at + end_rows / 2);
        ridges.emplace_back(ridge.begin() + static_cast<std::ptrdiff_t>(i + end_rows / 2), ridge.end());
        break;
      }
    }
  }
}

/// Refracted and guided P waves never come below the top soil's V_P, so they are much faster than its Rayleigh wave.
/// A ridge that does is a mode, and is kept as far as it is not much faster.
void drop_p_waves(std::vector<Ridge>& ridges) {
  // A P wave can be the strongest ridge, so the measure is the slowest of the strong ones.
  const double strongest = strength_of(ridges.front());
  const Ridge slowest = std::ranges::min(ridges, {}, [&](const Ridge& ridge) {
    return strength_of(ridge) > strong_ridge_share * strongest ? median_velocity(ridge)
                                                               : std::numeric_limits<double>::infinity();
  });
  const auto ratio = [&](const Peak& peak) { return peak.velocity() / velocity_near(slowest, peak.frequency); };
  for (Ridge& ridge : ridges) {
    if (ridge.back().row < slowest.front().row + end_rows) continue;
    if (ratio(std::ranges::min(ridge, {}, ratio)) > p_ridge_ratio) ridge.clear();
    std::erase_if(ridge,
                  [&](const Peak& peak) { return peak.row >= slowest.front().row && ratio(peak) > p_peak_ratio; });
  }
}

/// Towards long wavelengths the ground seen gets stiffer. Where a wave nearly as long as the spread gets slower
/// instead, that is the near field or noise.
void trim_near_field(Ridge& ridge, const BeamStack& stack) {
  const auto far_field = std::ranges::find_if(
      ridge, [&](const Peak& peak) { return peak.wavenumber * stack.aperture > near_field_cycles; });
  if (far_field == ridge.end()) {
    ridge.clear();  // Never clear of the near field, so that nothing ties it to a mode.
  } else {
    ridge.erase(ridge.begin(), std::ranges::max_element(ridge.begin(), far_field + 1, {}, &Peak::velocity));
  }
}

bool is_clean_overtone(const Branch& branch, const BeamStack& stack) {
  return branch.mode <= highest_mode && is_significant(branch.ridge, stack) &&
         strength_of(branch.ridge) > least_overtone_power * static_cast<double>(branch.ridge.size());
}

}  // namespace

std::vector<Branch> number_branches(std::vector<Ridge> ridges, const BeamStack& stack, Wave wave,
                                    Diagnostics& diagnostics) {
  std::erase_if(ridges, [&](const Ridge& ridge) { return is_alias_or_echo(ridge, stack); });
  sort_by_strength(ridges);
  if (wave == Wave::rayleigh) drop_air_wave(ridges, stack, diagnostics);
  for (Ridge& ridge : ridges) trim_near_field(ridge, stack);
  if (wave == Wave::love) cut_rising_love(ridges, stack);
  const auto is_weak = [&](const Ridge& ridge) { return !is_significant(ridge, stack); };
  std::erase_if(ridges, is_weak);
  if (ridges.empty()) return {};
  sort_by_strength(ridges);
  drop_p_waves(ridges);
  std::erase_if(ridges, is_weak);
  if (ridges.empty()) return {};
  sort_by_strength(ridges);

  std::vector<Branch> branches{{ridges.front(), 0}};
  ridges.erase(ridges.begin());
  const Ridge main = branches.front().ridge;
  // Once the main ridge's wavelength is under one spacing, any other ridge may be an alias.
  const double aliased = median_velocity(high_end(main)) / stack.spacing;
  std::erase_if(ridges, [&](const Ridge& ridge) { return ridge.front().frequency > aliased; });

  // Outwards from the main ridge, so that each ridge finds its neighbour numbered.
  std::ranges::sort(ridges, {}, [&](const Ridge& ridge) {
    return std::pair(std::max(0.0, gap_between(ridge, main)), -strength_of(ridge));
  });
  for (Ridge& ridge : ridges) place(std::move(ridge), branches, strength_of(main), stack, wave);

  const int lowest = branches.front().mode;
  for (Branch& branch : branches) branch.mode -= lowest;
  for (Branch& branch : branches) {
    // Waves that turn less than twice along the spread cannot be parted from the fundamental or from leaking P waves.
    if (branch.mode == 0) continue;
    std::erase_if(branch.ridge, [&](const Peak& peak) { return peak.wavenumber * stack.aperture < near_field_cycles; });
  }
  std::erase_if(branches, [&](const Branch& branch) { return branch.mode > 0 && !is_clean_overtone(branch, stack); });
  std::ranges::sort(branches, {},
                    [](const Branch& branch) { return std::pair(branch.mode, branch.ridge.front().row); });
  return branches;
}

}  // namespace stratawave::detail
