#include <algorithm>
#include <array>
#include <cmath>

#include "stratawave/dispersion/detail/beam.hpp"
#include "stratawave/dispersion/detail/branches.hpp"
#include "stratawave/numerics/statistics.hpp"

// Errors in this file are fractions of the velocity.

namespace stratawave::detail {
namespace {

// Sampling a ridge. Chosen by eye on the example and the field records, unless a reason is given.
/// Receiver positions, geophone coupling and the rise of velocity with frequency that damping brings.
constexpr double error_floor = 0.01;
/// The ends of a ridge are dropped until they are known better than this.
constexpr double largest_error = 0.13;
/// The standard deviation, in log frequency, of the weights that smooth a ridge.
constexpr double smoothing = 0.04;
constexpr double most_pick_steps = 80;
constexpr double usual_pick_steps = 48;
constexpr double fundamental_pick_steps = 32;
constexpr int fewest_branch_picks = 3;
constexpr double nearest_peak_smoothings = 2;  // A pick needs a peak within so many of those standard deviations.
constexpr double own_peak_widths = 0.6;        // How far a shot's own peak is looked for, in units of 1 / aperture.
constexpr int own_peak_steps = 8;
constexpr double common_variance_share = 0.25;  // Half of the shots' deviation is taken not to average out.
/// Where interfering waves are looked for beside a peak, in units of 1 / aperture.
constexpr std::array probe_widths{-2.0, -1.5, -1.0, -0.6, 0.6, 1.0, 1.5, 2.0};

// Set to cover the bias in full-wavefield simulations of layered soils.
constexpr double interference_factor = 0.6;    // Twice the 3 / pi^2 of theory.
constexpr double finite_spread_factor = 0.04;  // Times wavelength / aperture.
constexpr double near_field_factor = 0.035;    // Times (wavelength / mean offset)^2.

/// Each side's own peak near the peak of their mean.
std::vector<Peak> own_peaks(const Peak& peak, const BeamStack& stack) {
  const double step = own_peak_widths / stack.aperture / own_peak_steps;
  std::vector<double> wavenumbers;
  for (int i = -own_peak_steps; i <= own_peak_steps; ++i) wavenumbers.push_back(peak.wavenumber + i * step);
  std::vector<Peak> peaks;
  for (const SideSpectra& side : stack.spectra) {
    std::vector<double> power(wavenumbers.size());
    add_beam_power(side.row(peak.row), side.offsets, wavenumbers, Steering::cylindrical, 1, power);
    const auto top = static_cast<std::size_t>(std::ranges::max_element(power) - power.begin());
    peaks.push_back({peak.row, peak.frequency, wavenumbers[top] + vertex_offset(power, top) * step, power[top]});
  }
  return peaks;
}

/// The standard deviation of the sides' own peaks, weighted by their power.
double shot_deviation(const Peak& peak, std::span<const Peak> own) {
  double squares = 0;
  for (const Peak& side : own) squares += side.power * std::pow(side.wavenumber / peak.wavenumber - 1, 2);
  return std::sqrt(squares / strength_of(own));
}

/// s sqrt(common_variance_share + 1 / (n - 1)) for a deviation s among n shots, which cross the same ground.
double scatter_error(const Peak& peak, std::span<const Peak> own) {
  double squares = 0;
  for (const Peak& side : own) squares += side.power * side.power;
  const double shots = std::pow(strength_of(own), 2) / squares;
  return shot_deviation(peak, own) * std::sqrt(common_variance_share + 1 / std::max(shots - 1, 1.0));
}

/// What is left of a side's spectra once the wave of a peak is taken out.
std::vector<std::complex<float>> residual_of(const SideSpectra& side, const Peak& peak) {
  const auto phasors = side.row(peak.row);
  std::vector<std::complex<float>> wave;
  std::complex<float> amplitude;
  for (std::size_t j = 0; j < phasors.size(); ++j) {
    wave.emplace_back(std::polar(1.0, -steering_phase(peak.wavenumber, side.offsets[j], Steering::cylindrical)));
    amplitude += phasors[j] * std::conj(wave[j]) / static_cast<float>(phasors.size());
  }
  for (std::size_t j = 0; j < phasors.size(); ++j) wave[j] = phasors[j] - amplitude * wave[j];
  return wave;
}

/// Whatever else lies beside a peak, be it noise, another mode or a leaking P wave, tilts its top. A wave of relative
/// amplitude a, n peak widths away, moves it by up to 3 a / (pi^2 n) widths. The factor is doubled because
/// the peak's own wave takes up much of a close neighbour.
double interference_error(const Peak& peak, std::span<const Peak> own, const BeamStack& stack) {
  std::array<double, probe_widths.size()> wavenumbers{};
  std::array<double, probe_widths.size()> power{};
  double noise = 0;
  for (std::size_t s = 0; s < own.size(); ++s) {
    if (own[s].power <= 0) continue;
    const SideSpectra& side = stack.spectra[s];
    for (std::size_t i = 0; i < probe_widths.size(); ++i) {
      wavenumbers[i] = std::max(0.0, own[s].wavenumber + probe_widths[i] / stack.aperture);
    }
    add_beam_power(residual_of(side, own[s]), side.offsets, wavenumbers, Steering::cylindrical, 1, power);
    noise += (1 - own[s].power) / static_cast<double>(side.offsets.size());
  }
  // The share that random noise would give averages out over the shots.
  const double averaged_out = noise * (1 - 1 / static_cast<double>(own.size()));
  double shift = 0;
  for (std::size_t i = 0; i < probe_widths.size(); ++i) {
    const double amplitude = std::sqrt(std::max(0.0, power[i] - averaged_out) / strength_of(own));
    shift = std::max(shift, amplitude / std::max(1.0, std::abs(probe_widths[i])));
  }
  return interference_factor * shift / (stack.aperture * peak.wavenumber);
}

/// Body waves too close to a peak to show beside it still pull it, the more so near the source.
double near_field_error(const Peak& peak, const BeamStack& stack) {
  const double wavelength = 1 / peak.wavenumber;
  return wavelength * std::hypot(finite_spread_factor / stack.aperture,
                                 near_field_factor * wavelength / std::pow(stack.mean_offset, 2));
}

/// The error at each peak of a ridge.
std::vector<double> errors_along(const Ridge& ridge, const BeamStack& stack) {
  std::vector<double> errors;
  for (const Peak& peak : ridge) {
    const std::vector<Peak> own = own_peaks(peak, stack);
    // Interference is a cause of scatter, so that to add the two would count it twice.
    const double measured = std::max(scatter_error(peak, own), interference_error(peak, own, stack));
    errors.push_back(std::hypot(error_floor, measured, near_field_error(peak, stack)));
  }
  return errors;
}

/// Velocity from a locally weighted line through the peaks, and their error there.
DispersionPick pick_at(double frequency, const Ridge& ridge, std::span<const double> errors) {
  Ridge weighted = ridge;
  for (Peak& peak : weighted) {
    const double distance = std::log(peak.frequency / frequency) / smoothing;
    peak.power *= std::exp(-0.5 * distance * distance);
  }
  const StraightLine line = line_through(weighted);
  double squares = 0;
  for (std::size_t i = 0; i < ridge.size(); ++i) {
    const double roughness = line.at(ridge[i].frequency) / ridge[i].wavenumber - 1;
    squares += weighted[i].power * (errors[i] * errors[i] + roughness * roughness);
  }
  const double velocity = frequency / line.at(frequency);
  return {.frequency = frequency, .velocity = velocity, .error = velocity * std::sqrt(squares / strength_of(weighted))};
}

double log_span(const Ridge& ridge) { return std::log(ridge.back().frequency / ridge.front().frequency); }

/// In log frequency: the usual count over all the branches, or closer if that leaves the fundamental too few.
double pick_step(std::span<const Branch> branches) {
  double all = 0;
  double fundamental = 0;
  for (const Branch& branch : branches) {
    all += log_span(branch.ridge);
    if (branch.mode == 0) fundamental += log_span(branch.ridge);
  }
  return std::max(
      {row_step, all / most_pick_steps, std::min(all / usual_pick_steps, fundamental / fundamental_pick_steps)});
}

}  // namespace

std::vector<DispersionPick> sample_branches(std::span<const Branch> branches, const BeamStack& stack) {
  std::vector<DispersionPick> picks;
  const double step = pick_step(branches);
  for (const auto& [ridge, mode] : branches) {
    const std::vector<double> errors = errors_along(ridge, stack);
    const auto count =
        std::max<std::size_t>(fewest_branch_picks, static_cast<std::size_t>(std::round(log_span(ridge) / step)) + 1);
    std::vector<DispersionPick> piece;
    for (const double frequency : log_spaced(ridge.front().frequency, ridge.back().frequency, count)) {
      const auto is_near = [&](const Peak& peak) {
        return std::abs(std::log(peak.frequency / frequency)) < nearest_peak_smoothings * smoothing;
      };
      if (std::ranges::none_of(ridge, is_near)) continue;  // Nothing was measured in a long gap.
      piece.push_back(pick_at(frequency, ridge, errors));
      piece.back().mode = mode;
    }
    const auto is_sure = [](const DispersionPick& pick) { return pick.error < largest_error * pick.velocity; };
    while (!piece.empty() && !is_sure(piece.back())) piece.pop_back();
    const auto first = std::ranges::find_if(piece, is_sure);
    if (piece.end() - first >= fewest_branch_picks) picks.insert(picks.end(), first, piece.end());
  }
  // Higher modes are numbered from the fundamental, and mean nothing without it.
  if (!picks.empty() && picks.front().mode != 0) picks.clear();
  return picks;
}

double typical_shot_scatter(const Ridge& ridge, const BeamStack& stack) {
  std::vector<double> scatters;
  for (const Peak& peak : ridge) scatters.push_back(shot_deviation(peak, own_peaks(peak, stack)));
  return median(scatters);
}

}  // namespace stratawave::detail
