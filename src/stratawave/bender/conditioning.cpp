#include "stratawave/bender/conditioning.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/bender/detail/pulse.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/signal/resample.hpp"

namespace stratawave {
namespace {

using Samples = std::vector<double>;

// Cleaning a record. Chosen by eye on generated and laboratory records, unless a reason is given.
constexpr double thinned_samples_per_period = 200.0;
constexpr double pulse_margin_periods = 0.3;  // Of the transmitter, kept on either side of the pulse.
constexpr double clipped_range_share = 0.25;  // A clipped level lies farther than this from the median.
constexpr int clipped_run = 3;                // Samples in a row.
/// Samples on that level over those on the next, plus a margin; rounding alone gives up to 2.4.
constexpr int clipped_count_ratio = 3;
constexpr int clipped_count_margin = 2;

// Crosstalk: a copy of the pulse, and its tail through an RC circuit.
constexpr double copy_scatter_ratio = 0.98;  // Each term must lower the scatter to this share.
constexpr double tail_scatter_ratio = 0.7;
constexpr int tail_trials = 24;  // Time constants, in equal ratios.
constexpr double shortest_tail_periods = 0.01;
constexpr double tail_trial_ratio = 1.3;
constexpr double fit_overrun_periods = 0.1;
constexpr double step_fit_periods = 1.5;  // After the edge of a square pulse.
constexpr double step_blind_periods = 0.5;
constexpr double leftover_rms_ratio = 2.0;  // What remains is scaled down if it is so many times the motion after it,
constexpr double leftover_lead_periods = 0.05;  // from this long before the pulse.

// A wave overlaps the pulse if its range just after it exceeds shares of its whole range, the noise and the crosstalk.
constexpr double overlap_periods = 0.3;
constexpr double overlap_range_share = 0.15;
constexpr double whole_wave_periods = 20.0;
constexpr double overlap_noise_ratio = 8.0;
constexpr double overlap_crosstalk_share = 0.1;
constexpr double overlap_blind_periods = 0.15;
constexpr double shortest_fit_periods = 0.2;   // The fit then grows by tenths of a period
constexpr double most_scatter_growth = 1.2;    // until its scatter has grown by this ratio.
constexpr double least_scatter_share = 0.002;  // Of the record's peak.
constexpr double fit_setback_tenths = 1.5;     // From the end of that fit to the earliest arrival.

// Drift, by locally weighted regression.
constexpr int knots_per_period = 6;
constexpr double drift_width_periods = 2.0;   // The standard deviation of the Gaussian weights.
constexpr double drift_reach = 4.0;           // In those standard deviations.
constexpr double drift_slope_damping = 1e-3;  // Added to the variance of the places.
constexpr int drift_passes = 3;
constexpr double quiet_power_share = 0.005;  // A knot has the weight 1 / ((rms / peak)^2 + this).

// The period of the received wave.
constexpr double period_window_periods = 4.0;  // Each way from the strongest motion.
constexpr double least_period_ratio = 0.7;     // To the period that was sent.
constexpr double most_period_ratio = 4.0;
constexpr double step_skip_share = 0.03;       // Of the record, left out after the edge of a square pulse.
constexpr double step_trial_periods = 20.0;    // In that record, for the removal of drift.
constexpr double fewest_period_samples = 8.0;  // What the onset finder needs.

bool is_clipped(const Samples& samples) {
  const double middle = median(samples);
  const auto [least, most] = std::ranges::minmax(samples);
  return std::ranges::any_of(std::initializer_list<double>{least, most}, [&, range = most - least](double limit) {
    if (std::abs(limit - middle) <= clipped_range_share * range ||
        std::ranges::search_n(samples, clipped_run, limit).empty())
      return false;
    double next = middle;
    for (const double sample : samples) {
      if (sample != limit && std::abs(sample - limit) < std::abs(next - limit)) next = sample;
    }
    return std::ranges::count(samples, limit) >
           clipped_count_ratio * std::ranges::count(samples, next) + clipped_count_margin;
  });
}

Samples part_of(const Samples& samples, const BenderRecord& axis, double from, double to) {
  return {samples.begin() + static_cast<std::ptrdiff_t>(axis.index_at(from)),
          samples.begin() + static_cast<std::ptrdiff_t>(axis.index_at(to)) + 1};
}

Samples less(Samples samples, const Samples& other) { return add_scaled(std::move(samples), -1.0, other); }

Samples through_capacitor(Samples samples, double time_constant_in_samples) {
  const double kept = std::exp(-1.0 / time_constant_in_samples);
  for (std::size_t i = 1; i < samples.size(); ++i) samples[i] = std::lerp(samples[i], samples[i - 1], kept);
  return samples;
}

struct Crosstalk {
  Samples samples;
  double scatter = 0.0;
};

/// Fitted from before the pulse up to `end`. Each term is kept only if it explains much more than noise would.
Crosstalk fit_crosstalk(const CleanBenderRecord& record, double end, bool with_tail) {
  const auto window = [&](const Samples& samples) { return part_of(samples, record, -record.period, end); };
  const Samples values = window(record.recorded);
  std::vector<Samples> drift(2, Samples(values.size(), 1.0));
  std::iota(drift[1].begin(), drift[1].end(), 0.0);
  const std::optional<LinearRegression> line = regress(drift, values);
  Crosstalk best{Samples(record.recorded.size(), 0.0), line ? line->scatter : 0.0};
  const auto offer = [&](const std::vector<Samples>& terms, double to_beat) {
    std::vector<Samples> columns = drift;
    for (const Samples& term : terms) columns.push_back(window(term));
    const std::optional<LinearRegression> fit = regress(columns, values);
    if (!fit || !(fit->scatter < to_beat)) return;
    best = {Samples(best.samples.size(), 0.0), fit->scatter};
    for (std::size_t k = 0; k < terms.size(); ++k) {
      best.samples = add_scaled(std::move(best.samples), fit->coefficients[k + drift.size()], terms[k]);
    }
  };
  offer({record.transmitter}, copy_scatter_ratio * best.scatter);
  const double plain = best.scatter;
  for (int k = 0; k < tail_trials && with_tail; ++k) {
    const double time_constant =
        shortest_tail_periods * std::pow(tail_trial_ratio, k) * record.period / record.sample_interval;
    offer({record.transmitter, through_capacitor(record.transmitter, time_constant)},
          std::min(tail_scatter_ratio * plain, best.scatter));
  }
  return best;
}

/// Whether the receiver is in full motion as the pulse ends, by more than a poor fit of the crosstalk would leave.
bool wave_overlaps_pulse(const CleanBenderRecord& record, const Crosstalk& crosstalk) {
  Samples rest = detail::without_spikes(less(record.recorded, crosstalk.samples));
  const double end = record.pulse.duration;
  const auto swing = [&](double from, double to) {
    const auto [least, most] = std::ranges::minmax(part_of(rest, record, from, to));
    return most - least;
  };
  const double motion = swing(end, end + overlap_periods * record.pulse.period);
  return motion > overlap_range_share * swing(end, end + whole_wave_periods * record.pulse.period) &&
         motion > overlap_noise_ratio * detail::sample_noise(record.recorded) &&
         motion > overlap_crosstalk_share * largest_size(crosstalk.samples);
}

void remove_crosstalk(CleanBenderRecord& record) {
  const BenderPulse& pulse = record.pulse;
  // A step lasts until long after the wave has come, so only its start can be fitted.
  Crosstalk crosstalk = fit_crosstalk(
      record, pulse.square ? step_fit_periods * record.period : pulse.duration + fit_overrun_periods * record.period,
      true);
  record.earliest = pulse.square ? step_blind_periods * record.period : pulse.duration;
  record.overlaps_pulse = !pulse.square && wave_overlaps_pulse(record, crosstalk);
  if (record.overlaps_pulse) {
    // The fit reaches as far into the pulse as it can before the wave spoils it.
    record.earliest = overlap_blind_periods * pulse.period;
    crosstalk = fit_crosstalk(record, shortest_fit_periods * pulse.period, false);
    const double allowed =
        most_scatter_growth * std::max(crosstalk.scatter, least_scatter_share * largest_size(record.recorded));
    for (int tenths = 3; 0.1 * tenths * pulse.period <= pulse.duration; ++tenths) {
      Crosstalk longer = fit_crosstalk(record, 0.1 * tenths * pulse.period, false);
      if (longer.scatter > allowed) break;
      crosstalk = std::move(longer);
      record.earliest = 0.1 * (tenths - fit_setback_tenths) * pulse.period;
    }
  }
  record.crosstalk = largest_size(crosstalk.samples);
  record.receiver = less(record.recorded, crosstalk.samples);
}

/// At each knot, the straight line through the knots around it, weighted by nearness and by quietness.
Samples smooth_through(const Samples& values, const Samples& weights, double width) {
  const int reach = static_cast<int>(drift_reach * width);
  const int count = static_cast<int>(values.size());
  Samples curve(values.size());
  for (int centre = 0; centre < count; ++centre) {
    const int from = std::max(centre - reach, 0);
    Samples places;
    Samples nearness;
    for (int i = from; i < std::min(centre + reach + 1, count); ++i) {
      places.push_back((i - centre) / width);
      nearness.push_back(weights[i] * std::exp(-0.5 * places.back() * places.back()));
    }
    StraightLine line = fit_line(places, std::span(values).subspan(from, places.size()), nearness);
    line.slope *= line.x_squares /
                  (line.x_squares + drift_slope_damping * std::accumulate(nearness.begin(), nearness.end(), 0.0));
    curve[centre] = line.at(0.0);
  }
  return curve;
}

/// A high-pass filter would put a false precursor ahead of the wave, or shift it.
Samples drift_of(const Samples& samples, double period_in_samples) {
  const auto block = static_cast<std::size_t>(std::max(period_in_samples / knots_per_period, 1.0));
  Samples places;
  Samples values;
  for (std::size_t first = 0; first < samples.size(); first += block) {
    const std::size_t size = std::min(block, samples.size() - first);
    places.push_back(static_cast<double>(first) + 0.5 * static_cast<double>(size - 1));
    values.push_back(mean(std::span(samples).subspan(first, size)));
  }
  Samples weights(values.size(), 1.0);
  Samples curve = smooth_through(values, weights, drift_width_periods * knots_per_period);
  for (int pass = 0; pass < drift_passes; ++pass) {
    const Samples motion = less(values, curve);
    const double peak = std::max(largest_size(motion), 1e-300);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::size_t from = i - std::min<std::size_t>(i, knots_per_period / 2);
      const auto around =
          std::span(motion).subspan(from, std::min<std::size_t>(knots_per_period + 1, motion.size() - from));
      weights[i] = 1.0 / (std::pow(root_mean_square(around) / peak, 2) + quiet_power_share);
    }
    curve = smooth_through(values, weights, drift_width_periods * knots_per_period);
  }
  Samples drift(samples.size());
  for (std::size_t i = 0; i < drift.size(); ++i) drift[i] = interpolate(places, curve, static_cast<double>(i));
  return drift;
}

/// The period of the strongest part of the record, so that long stretches of noise have no say.
double received_period(const CleanBenderRecord& record, const Samples& samples) {
  const std::size_t first = record.index_at(record.earliest);
  const auto strongest = std::max_element(samples.begin() + static_cast<std::ptrdiff_t>(first), samples.end(),
                                          [](double a, double b) { return std::abs(a) < std::abs(b); });
  const double time = record.time_of(static_cast<double>(strongest - samples.begin()));
  const Samples part = part_of(samples, record, std::max(time - period_window_periods * record.period, record.earliest),
                               time + period_window_periods * record.period);
  const double period = dominant_period({part, record.sample_interval}).value_or(record.period);
  // The elements and the soil pass lower frequencies more readily than higher ones.
  return std::clamp(period, least_period_ratio * record.period, most_period_ratio * record.period);
}

/// Without a frequency in the pulse, the wave's own must serve. Differences hide the step of the crosstalk.
double ringing_period(const CleanBenderRecord& record) {
  const double span = record.time_of(static_cast<double>(record.recorded.size()));
  const Samples late = part_of(record.recorded, record, step_skip_share * span, span);
  const Samples wave = less(late, drift_of(late, static_cast<double>(late.size()) / step_trial_periods));
  return std::max(dominant_period({wave, record.sample_interval}).value_or(0.0),
                  fewest_period_samples * record.sample_interval);
}

/// What is left of the crosstalk must not pass for an early wave, or for noise.
void quieten_before_earliest(CleanBenderRecord& record) {
  const double within = root_mean_square(part_of(record.receiver, record, 0.0, record.earliest));
  const double after =
      root_mean_square(part_of(record.receiver, record, record.earliest, record.earliest + record.period));
  if (record.crosstalk == 0.0 || within <= leftover_rms_ratio * after) return;
  for (std::size_t i = record.index_at(-leftover_lead_periods * record.period); i < record.index_at(record.earliest);
       ++i)
    record.receiver[i] *= after / within;
}

void thin(CleanBenderRecord& record) {
  const double step = std::floor(record.period / record.sample_interval / thinned_samples_per_period);
  if (step < 2.0) return;
  const auto count = static_cast<std::size_t>(static_cast<double>(record.recorded.size() - 1) / step) + 1;
  for (Samples* channel : {&record.transmitter, &record.recorded}) *channel = resample(*channel, 0.0, step, count);
  record.receiver = record.recorded;
  record.sample_interval *= step;
}

}  // namespace

CleanBenderRecord clean_bender_record(const BenderRecord& record) {
  CleanBenderRecord clean{detail::without_padding(record)};
  const detail::FoundPulse found = detail::transmitted_pulse(clean);
  const BenderPulse& pulse = clean.pulse = found.pulse;
  clean.clipped = is_clipped(clean.receiver) || (!pulse.square && is_clipped(clean.transmitter));
  clean.first_sample -= found.start;
  const double level = median(clean.receiver);
  for (std::size_t i = 0; i < clean.receiver.size(); ++i) {
    const double time = clean.time_of(static_cast<double>(i));
    // Outside the pulse the transmitter holds only noise, which would be copied to the receiver.
    const double margin = pulse_margin_periods * pulse.period;
    const bool sending = time > -margin && time < pulse.duration + margin;
    clean.transmitter[i] = sending ? pulse.polarity * (clean.transmitter[i] - found.level) : 0.0;
    clean.receiver[i] = pulse.polarity * (clean.receiver[i] - level);
  }
  clean.recorded = clean.receiver;
  clean.period = pulse.square ? ringing_period(clean) : pulse.period;
  thin(clean);
  remove_crosstalk(clean);
  const auto without_drift = [&] {
    return less(clean.receiver, drift_of(clean.receiver, clean.period / clean.sample_interval));
  };
  clean.period = received_period(clean, without_drift());
  clean.receiver = without_drift();
  quieten_before_earliest(clean);
  return clean;
}

}  // namespace stratawave
