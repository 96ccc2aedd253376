#include "stratawave/passive/hv.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/passive/detail/noise_windows.hpp"
#include "stratawave/passive/detail/window_kernels.hpp"

namespace stratawave {
namespace {

using Values = std::vector<double>;
using Floats = std::vector<float>;

// As in the guidelines of SESAME (2004), unless a reason is given.
constexpr double taper_share = 0.1;
constexpr double fewest_periods = 10.0;  // In a window.
constexpr double fewest_windows = 10.0;
constexpr double shortest_window = 10.0;  // s
constexpr double lowest_hv_frequency = 0.2;
constexpr double highest_hv_frequency = 40.0;
constexpr double highest_share_of_rate = 0.4;  // Anti-alias filters start there.
constexpr double highest_usual_peak = 20.0;    // Hz. Above it, a sensor rocks on its feet.
/// A peak rises by this share above the curve on both sides. Less is a ripple on a flank.
constexpr double least_prominence = 0.05;
constexpr double steps_per_decade = 100.0;  // Seven across the smoothing window.
constexpr double own_peak_reach = 2.0;      // A window's own peak is looked for within this factor of the mean's.
/// With more transients than this share of the windows they are the noise itself, as beside a road.
constexpr double most_transient_share = 0.7;
/// One horizontal is dead if the other has so many times its amplitude over half of the curve. By judgement: ground
/// that resonates in one direction gives two or three, and over a narrow band.
constexpr double most_horizontal_ratio = 8.0;
constexpr std::size_t compared_frequencies = 15;  // Of the curve, each as a single bin.

/// The main lobe of Konno and Ohmachi's window at each frequency; the side lobes hold under 0.3% of its weight.
class Smoother {
 public:
  Smoother(const Values& frequencies, double window_length, double bandwidth, std::size_t bins) {
    const double reach = std::pow(10.0, std::numbers::pi / bandwidth);
    // The window is (sin x / x)^4 with x = b log10(f / centre): a difference of two angles, so each bin needs one sine.
    const auto angle_at = [&](double bin) { return bandwidth * std::numbers::log10e * std::log(bin); };
    Values angles(bins);
    Spectrum turns(bins);
    for (std::size_t k = 1; k < bins; ++k) turns[k] = std::polar(1.0, angles[k] = angle_at(static_cast<double>(k)));
    for (const double frequency : frequencies) {
      const double centre = frequency * window_length;
      const double angle = angle_at(centre);
      const std::complex<double> turn = std::polar(1.0, angle);
      const std::size_t first = firsts_.emplace_back(static_cast<std::size_t>(std::clamp(centre / reach, 1.0, centre)));
      const std::size_t end = std::min(bins, static_cast<std::size_t>(std::ceil(centre * reach)) + 1);
      Floats& weights = weights_.emplace_back(end - first);
      for (std::size_t k = first; k < end; ++k) {
        const double x = angles[k] - angle;
        const double sinc =
            std::abs(x) < 1e-6 ? 1.0 : (turns[k].imag() * turn.real() - turns[k].real() * turn.imag()) / x;
        weights[k - first] = static_cast<float>(sinc * sinc * sinc * sinc);
      }
    }
  }

  /// Not divided by the weights' sum, which cancels in a ratio.
  [[nodiscard]] float at(std::size_t frequency, const Floats& amplitudes) const {
    return 1e-30F + detail::weighted_sum(weights_[frequency], &amplitudes[firsts_[frequency]]);
  }

 private:
  std::vector<std::size_t> firsts_;
  std::vector<Floats> weights_;
};

/// The logarithm of the ratio in each window. Floats keep a day's windows within a megabyte or two.
struct WindowRatios {
  std::vector<Floats> steady;
  std::vector<Floats> transient;
  Values east_over_north = Values(compared_frequencies);  ///< The sum over all windows of that ratio's logarithm.

  [[nodiscard]] bool lacks_a_horizontal() const {
    const auto count = static_cast<double>(steady.size() + transient.size());
    return std::abs(median(east_over_north)) > count * std::log(most_horizontal_ratio);
  }
};

WindowRatios ratios_by_window(const NoiseSensor& sensor, const Values& starts, const HvCurve& curve, double smoothing,
                              std::size_t bins) {
  std::vector<detail::NoiseWindows> channels;
  channels.reserve(sensor.channels.size());
  for (const NoiseChannel& channel : sensor.channels) channels.emplace_back(channel, curve.window_length, taper_share);
  const Smoother smoother(curve.frequencies, curve.window_length, smoothing, bins);
  Floats vertical(bins);
  Floats horizontal(bins);
  WindowRatios ratios;
  for (const double start : starts) {
    const std::array windows{channels[0].at(start), channels[1].at(start), channels[2].at(start)};
    if (std::ranges::any_of(windows, [&](const auto& window) { return window.spectrum.size() < bins; })) continue;
    const std::array spectra{windows[0].spectrum, windows[1].spectrum, windows[2].spectrum};
    // Keeps samples of any unit within the range of a float.
    const double scale = 1.0 / (std::norm(spectra[0][bins / 2]) + std::norm(spectra[0][bins / 4]) + 1e-300);
    detail::root_powers(std::span(spectra).first(1), scale, vertical);
    detail::root_powers(std::span(spectra).last(2), 0.5 * scale, horizontal);
    const bool transient = std::ranges::count(windows, detail::WindowState::transient, &detail::NoiseWindow::state) > 0;
    Floats& own = (transient ? ratios.transient : ratios.steady).emplace_back(curve.frequencies.size());
    for (std::size_t f = 0; f < own.size(); ++f)
      own[f] = std::log(smoother.at(f, horizontal) / smoother.at(f, vertical));
    for (std::size_t i = 0; i < compared_frequencies && !own.empty(); ++i) {
      const double frequency = curve.frequencies[i * own.size() / compared_frequencies];
      const std::size_t bin = std::min(static_cast<std::size_t>(frequency * curve.window_length), bins - 1);
      ratios.east_over_north[i] +=
          0.5 * std::log((std::norm(spectra[1][bin]) + 1e-300) / (std::norm(spectra[2][bin]) + 1e-300));
    }
  }
  return ratios;
}

/// The index of the highest local maximum between two frequencies.
std::optional<std::size_t> highest_peak(const Values& frequencies, const Values& values, double from, double to,
                                        double prominence = 0.0) {
  const auto falls = [&](std::size_t top, int direction) {
    for (std::size_t i = top; i < values.size() && values[i] <= values[top]; i += direction) {
      if (values[i] <= values[top] - prominence * std::abs(values[top])) return true;
    }
    return false;
  };
  std::optional<std::size_t> best;
  for (std::size_t i = 1; i + 1 < values.size(); ++i) {
    const bool is_peak = values[i] > values[i - 1] && values[i] >= values[i + 1] && falls(i, -1) && falls(i, 1);
    if (is_peak && frequencies[i] >= from && frequencies[i] <= to && (!best || values[i] > values[*best])) best = i;
  }
  return best;
}

double frequency_of_peak(const Values& frequencies, const Values& values, std::size_t index) {
  return frequencies[index] * std::pow(frequencies[1] / frequencies[0], vertex_offset(values, index));
}

std::vector<HvCriterion> criteria_for(const HvCurve& curve, const HvPeak& peak, double from, double to) {
  const double f0 = peak.frequency;
  const auto any_between = [&](double low, double high, auto test) {
    for (std::size_t i = 0; i < curve.frequencies.size(); ++i) {
      if (curve.frequencies[i] >= low && curve.frequencies[i] <= high && test(i)) return true;
    }
    return false;
  };
  const auto is_half = [&](std::size_t i) { return curve.ratios[i] < 0.5 * peak.ratio; };
  const auto is_loose = [&](std::size_t i) { return curve.factors[i] >= (f0 > 0.5 ? 2.0 : 3.0); };
  const auto keeps_peak = [&](double power) {
    Values moved = curve.ratios;
    for (std::size_t i = 0; i < moved.size(); ++i) moved[i] *= std::pow(curve.factors[i], power);
    const auto top = highest_peak(curve.frequencies, moved, from, to, least_prominence);
    return top && std::abs(frequency_of_peak(curve.frequencies, moved, *top) / f0 - 1.0) < 0.05;
  };
  // The limits on the scatter of the frequency and of the ratio, for a peak below each of these frequencies.
  constexpr std::array<std::array<double, 3>, 5> limits{
      {{0.2, 0.25, 3.0}, {0.5, 0.2, 2.5}, {1.0, 0.15, 2.0}, {2.0, 0.1, 1.78}, {HUGE_VAL, 0.05, 1.58}}};
  const auto& limit = *std::ranges::find_if(limits, [&](const auto& row) { return f0 < row[0]; });
  return {{"reliable_1", f0 * curve.window_length > fewest_periods},
          {"reliable_2", f0 * curve.window_length * static_cast<double>(curve.windows) > 200.0},
          {"reliable_3", !any_between(0.5 * f0, 2.0 * f0, is_loose)},
          {"clear_1", any_between(0.25 * f0, f0, is_half)},
          {"clear_2", any_between(f0, 4.0 * f0, is_half)},
          {"clear_3", peak.ratio > 2.0},
          {"clear_4", keeps_peak(1.0) && keeps_peak(-1.0)},
          {"clear_5", peak.frequency_deviation < limit[1] * f0},
          {"clear_6", peak.ratio_factor < limit[2]}};
}

void find_peak(const std::vector<Floats>& windows, const HvOptions& options, HvCurve& curve) {
  const double from = options.min_frequency.value_or(0.0);
  const double to = options.max_frequency.value_or(std::max(highest_usual_peak, 2.0 * from));
  const std::optional<std::size_t> top = highest_peak(curve.frequencies, curve.ratios, from, to, least_prominence);
  if (!top) return curve.diagnostics.warn("hv_no_peak", "The H/V curve has no peak.");
  HvPeak peak{.frequency = frequency_of_peak(curve.frequencies, curve.ratios, *top),
              .ratio = curve.ratios[*top],
              .ratio_factor = curve.factors[*top]};
  Values own_peaks;
  for (const Floats& window : windows) {
    const Values values(window.begin(), window.end());
    const auto own =
        highest_peak(curve.frequencies, values, peak.frequency / own_peak_reach, peak.frequency * own_peak_reach);
    if (own) own_peaks.push_back(frequency_of_peak(curve.frequencies, values, *own));
  }
  peak.frequency_deviation = own_peaks.size() > 1 ? std::sqrt(variance(own_peaks)) : peak.frequency;
  peak.frequency_error = peak.frequency_deviation / std::sqrt(static_cast<double>(windows.size()));
  peak.criteria = criteria_for(curve, peak, from, to);
  if (!peak.is_reliable()) {
    curve.diagnostics.warn("hv_unreliable",
                           "The H/V curve is not reliable by the SESAME criteria. Record for longer, and "
                           "shelter the sensor from wind.");
  } else if (!peak.is_clear()) {
    curve.diagnostics.assume("hv_unclear",
                             "The H/V peak is not clear by the SESAME criteria, and may be no resonance.");
  }
  curve.peak = std::move(peak);
}

std::size_t count_met(const HvPeak& peak, std::string_view kind) {
  return std::ranges::count_if(peak.criteria,
                               [&](const HvCriterion& one) { return one.met && one.name.starts_with(kind); });
}

}  // namespace

bool HvPeak::is_reliable() const { return count_met(*this, "reliable") == 3; }
bool HvPeak::is_clear() const { return count_met(*this, "clear") >= 5; }

HvCurve measure_hv(const NoiseSensor& sensor, const HvOptions& options) {
  require(sensor.has_three_components(), "H/V needs a vertical and two horizontal components");
  require(options.window_length >= 1.0 && options.window_length <= 3600.0, "the window must be from 1 to 3600 s long");
  require(options.smoothing >= 5.0 && options.smoothing <= 200.0, "the smoothing must be from 5 to 200");
  require(options.min_frequency.value_or(0.0) < options.max_frequency.value_or(HUGE_VAL), "the frequencies must rise");
  const std::array channels{sensor.channels.data(), &sensor.channels[1], &sensor.channels[2]};
  const std::vector<TimeSpan> spans = shared_spans(channels, 3);
  HvCurve curve{.sensor = sensor.name, .window_length = options.window_length};
  Values starts = detail::window_starts(spans, curve.window_length, curve.window_length);
  while (static_cast<double>(starts.size()) < fewest_windows && curve.window_length >= 2.0 * shortest_window) {
    curve.window_length /= 2.0;
    starts = detail::window_starts(spans, curve.window_length, curve.window_length);
  }
  const double step = std::ranges::max(sensor.channels, {}, &NoiseChannel::sample_interval).sample_interval;
  const double lowest = std::max(lowest_hv_frequency * std::min(1.0, HvOptions().window_length / curve.window_length),
                                 fewest_periods / curve.window_length);
  const double highest = std::min(highest_hv_frequency, highest_share_of_rate / step);
  const int steps = static_cast<int>(std::ceil(steps_per_decade * std::log10(highest / lowest)));
  for (int i = 0; i <= steps && steps > 2; ++i)
    curve.frequencies.push_back(lowest * std::pow(highest / lowest, 1.0 * i / steps));

  const auto bins = static_cast<std::size_t>(0.5 * curve.window_length / step);
  WindowRatios by_window = ratios_by_window(sensor, starts, curve, options.smoothing, bins);
  const bool lacks_a_horizontal = by_window.lacks_a_horizontal();
  std::vector<Floats>& windows = by_window.steady;
  std::vector<Floats>& transients = by_window.transient;
  if (options.keep_transients || static_cast<double>(transients.size()) >
                                     most_transient_share * static_cast<double>(windows.size() + transients.size())) {
    std::ranges::move(std::exchange(transients, {}), std::back_inserter(windows));
  }
  if (windows.size() < 2 || curve.frequencies.empty()) {
    curve.frequencies.clear();
    curve.diagnostics.warn("hv_no_windows",
                           starts.size() < 2 ? "The three components share too little time for an H/V curve."
                                             : "A component is dead, or sampled too slowly, so there is no H/V curve.");
    return curve;
  }
  std::tie(curve.windows, curve.transients) = std::pair(windows.size(), transients.size());
  const auto count = static_cast<double>(windows.size());
  for (std::size_t f = 0; f < curve.frequencies.size(); ++f) {
    const Values logarithms = numbers_of(windows, [&](const Floats& window) { return double{window[f]}; });
    curve.ratios.push_back(std::exp(mean(logarithms)));
    curve.factors.push_back(std::exp(std::sqrt(variance(logarithms) * count / (count - 1.0))));
  }
  find_peak(windows, options, curve);
  // A component that records only its digitiser's noise is not flat, but gives ratios that no ground has.
  constexpr double highest_usual_ratio = 20.0;
  constexpr double highest_peak_ratio = 60.0;
  if (lacks_a_horizontal || std::abs(std::log(median(curve.ratios))) > std::log(highest_usual_ratio) ||
      (curve.peak && curve.peak->ratio > highest_peak_ratio)) {
    curve = {.sensor = sensor.name, .window_length = curve.window_length};
    curve.diagnostics.warn("hv_no_windows", "A component is dead or has another gain, so there is no H/V curve.");
  } else if (sittings_of(spans).size() > 1) {
    curve.diagnostics.warn("noise_breaks",
                           "The recording has long breaks, and was taken as of one place. If the sensor was moved, "
                           "give the files of each place apart.");
  }
  return curve;
}

std::optional<double> resonance_of(const LayeredModel& model) {
  constexpr double least_amplification = 1.5;
  constexpr std::complex<double> damped(1.0, 0.02);
  require(!model.empty(), "the model has no layer");
  const auto velocity_of = [](const ElasticLayer& layer) { return std::sqrt(layer.stiffness.c44 / layer.density); };
  Values frequencies;
  Values gains;
  for (int i = 0; i <= 3 * static_cast<int>(steps_per_decade); ++i) {
    const double omega = 2.0 * std::numbers::pi * frequencies.emplace_back(0.1 * std::pow(10.0, i / steps_per_decade));
    // Thomson and Haskell's matrices carry the motion, and the stress over omega, down from a free surface.
    std::complex<double> motion = 1.0;
    std::complex<double> stress = 0.0;
    for (const ElasticLayer& layer : std::span(model).first(model.size() - 1)) {
      const std::complex<double> phase = omega * layer.thickness / (damped * velocity_of(layer));
      const std::complex<double> impedance = layer.density * damped * velocity_of(layer);
      std::tie(motion, stress) = std::pair(motion * std::cos(phase) + stress * std::sin(phase) / impedance,
                                           stress * std::cos(phase) - motion * impedance * std::sin(phase));
    }
    const std::complex<double> impedance(0.0, model.back().density * velocity_of(model.back()));
    gains.push_back(1.0 / std::abs(motion + stress / impedance));
  }
  for (std::size_t i = 1; i + 1 < gains.size(); ++i) {
    if (gains[i] > std::max({gains[i - 1], gains[i + 1], least_amplification}))
      return frequency_of_peak(frequencies, gains, i);
  }
  return std::nullopt;
}

}  // namespace stratawave
