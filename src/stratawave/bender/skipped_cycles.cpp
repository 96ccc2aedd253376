#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "stratawave/bender/detail/methods.hpp"
#include "stratawave/numerics/statistics.hpp"

// All waves in a specimen speed up together, so one record is much like the next with its time axis stretched (the
// stretching method of Sens-Schoenfelder and Wegler 2006). The match takes in many cycles, which one swing cannot.

namespace stratawave::detail {
namespace {

// Stretching one record onto the next. Chosen by eye on generated and laboratory records, unless a reason is given.
constexpr double gain_floor_share = 0.03;  // Of the peak.
constexpr double gain_reach_periods = 0.75;
constexpr double same_pulse_log_ratio = 0.2;
constexpr double stretch_window_share = 0.4;  // Of the arrival time, each way; at least a period.
constexpr double points_per_half_window_period = 24.0;
constexpr double fewest_stretch_points = 100.0;
constexpr double most_stretch_points = 1000.0;
/// Each way. More could lay S on a P wave, which is 1.5 times as fast or more.
constexpr double stretch_log_reach = 0.3;
constexpr double stretch_log_step = 0.002;
constexpr std::size_t stretch_trials = 301;
/// The best peak c must lead the next by this less c, and by the least lead.
constexpr double sure_stretch_correlation = 0.9;
constexpr double least_stretch_lead = 0.05;
constexpr double turning_periods = 0.5;  // A larger step against the trend needs the correlation below.
constexpr double turning_correlation = 0.85;

// The series' own law, time = a stress^b.
constexpr double least_log_loading = 0.05;  // Of a step that measures b.
constexpr std::size_t fewest_exponents = 3;
constexpr double skipped_cycle_periods = 0.75;  // A step further than this from the law gives way to it.

// A record whose peak is r periods off votes exp(-vote_sharpness r^2) / (vote_floor + its earlier motion)^2.
constexpr double own_vote_weight = 2.0;
constexpr double vote_sharpness = 8.0;
constexpr double vote_floor = 0.1;

// Following a neighbour.
constexpr double same_swing_periods = 0.25;
/// Either side of a poorly known step, where a swing is also looked for.
constexpr double neighbour_swing_periods = 0.3;
constexpr double carried_error_periods = 0.1;
constexpr double unvouched_noise_ratio = 3.5;

/// Automatic gain control: each sample over the rms around it plus a floor.
std::vector<double> with_gain_control(const CleanBenderRecord& record) {
  const std::vector<double> samples = smooth_receiver(record);
  const double floor = gain_floor_share * largest_size(samples);
  const auto reach = static_cast<std::size_t>(gain_reach_periods * record.period / record.sample_interval);
  std::vector<double> energy{0.0};
  for (const double sample : samples) energy.push_back(energy.back() + sample * sample);
  std::vector<double> result;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const std::size_t from = i - std::min(i, reach);
    const std::size_t to = std::min(i + reach + 1, samples.size());
    result.push_back(samples[i] / (floor + std::sqrt((energy[to] - energy[from]) / static_cast<double>(to - from))));
  }
  return result;
}

double value_at(const std::vector<double>& samples, const BenderRecord& axis, double time) {
  const double index = (time - axis.first_sample) / axis.sample_interval;
  if (!(index >= 0.0 && index < static_cast<double>(samples.size() - 1))) return 0.0;
  const auto below = static_cast<std::size_t>(index);
  return std::lerp(samples[below], samples[below + 1], index - static_cast<double>(below));
}

bool same_pulse(const CleanBenderRecord& one, const CleanBenderRecord& other) {
  return one.pulse.square || std::abs(std::log(one.pulse.period / other.pulse.period)) < same_pulse_log_ratio;
}

/// The factor by which the times around `time` in one record are later in another, if one factor clearly fits best.
/// `trend` is the factor of the step before, or 1.
std::optional<double> stretch_between(const CleanBenderRecord& from, const CleanBenderRecord& to, double time,
                                      double guess, double trend = 1.0) {
  if (!same_pulse(from, to)) return {};
  const std::vector<double> one = with_gain_control(from);
  const std::vector<double> other = with_gain_control(to);
  const double half_width = std::max(stretch_window_share * time, from.period);
  const int points = static_cast<int>(
      std::clamp(points_per_half_window_period * half_width / from.period, fewest_stretch_points, most_stretch_points));
  std::vector<double> times;
  std::vector<double> weights;
  std::vector<double> pattern;
  double energy = 1e-9;
  for (int k = 0; k < points; ++k) {
    const double share = (k + 0.5) / points;
    times.push_back(time + (2.0 * share - 1.0) * half_width);
    weights.push_back(std::sin(std::numbers::pi * share));
    pattern.push_back(weights.back() * value_at(one, from, times.back()));
    energy += pattern.back() * pattern.back();
  }
  const auto correlation_at = [&](double factor) {
    double shared = 0.0;
    double own = 1e-9;
    for (int k = 0; k < points; ++k) {
      const double value = weights[k] * value_at(other, to, times[k] * factor);
      shared += pattern[k] * value;
      own += value * value;
    }
    return shared / std::sqrt(energy * own);
  };
  const double least = std::log(guess) - stretch_log_reach;
  std::vector<double> curve(stretch_trials);
  for (std::size_t k = 0; k < curve.size(); ++k)
    curve[k] = correlation_at(std::exp(least + stretch_log_step * static_cast<double>(k)));
  std::vector<double> peaks{0.0, 0.0};
  for (std::size_t k = 1; k + 1 < curve.size(); ++k) {
    if (curve[k] > curve[k - 1] && curve[k] >= curve[k + 1]) peaks.push_back(curve[k]);
  }
  std::ranges::sort(peaks, std::greater{});
  const auto best = std::ranges::max_element(curve);
  // The poorer the match, the further it must lead the next best.
  if (peaks[0] < *best || peaks[0] - peaks[1] < std::max(sure_stretch_correlation - peaks[0], least_stretch_lead))
    return {};
  const auto top = best - curve.begin();
  const double change = least + stretch_log_step * (static_cast<double>(top) + vertex_offset(curve, top));
  // Only a close match may turn the series round by a good part of a cycle.
  const bool turns = change * std::log(trend) < 0.0 && std::abs(change) * time > turning_periods * from.period;
  return turns && peaks[0] < turning_correlation ? std::nullopt : std::optional(std::exp(change));
}

/// A record that holds a wave, and how its times relate to those of the one before it.
struct Link {
  std::size_t index = 0;
  std::optional<double> tracked;  ///< As the tracked swings have it.
  std::optional<double> stretch;
};

std::vector<Link> links_of(std::span<const BenderStage> stages, const MainSwings& swings) {
  std::vector<Link> links;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    if (!swings[i] && !holds_a_wave(*stages[i].record)) continue;
    Link link{i};
    if (!links.empty() && swings[i] && swings[links.back().index]) {
      const std::size_t before = links.back().index;
      link.tracked = swings[i]->points.d / swings[before]->points.d;
      link.stretch =
          stretch_between(*stages[before].record, *stages[i].record, swings[before]->points.d, *link.tracked);
    }
    links.push_back(link);
  }
  return links;
}

/// Where no stretch could be measured, a tracked step that is most of a cycle away from what the series' own change
/// with stress predicts gives way to that.
void correct_by_stress(std::span<const BenderStage> stages, const MainSwings& swings, std::vector<Link>& links) {
  if (!std::ranges::all_of(stages, [](const BenderStage& stage) { return stage.stress > 0.0; })) return;
  const auto loading = [&](std::size_t k) {
    return std::log(*stages[links[k].index].stress / *stages[links[k - 1].index].stress);
  };
  std::vector<double> exponents;
  for (std::size_t k = 1; k < links.size(); ++k) {
    if (links[k].stretch && std::abs(loading(k)) > least_log_loading)
      exponents.push_back(std::log(*links[k].stretch) / loading(k));
  }
  for (std::size_t k = 1; k < links.size() && exponents.size() >= fewest_exponents; ++k) {
    if (links[k].stretch || !links[k].tracked) continue;
    const double predicted = std::exp(median(exponents) * loading(k));
    const double residual = (*links[k].tracked - predicted) * swings[links[k - 1].index]->points.d;
    if (std::abs(residual) > skipped_cycle_periods * stages[links[k].index].record->period)
      links[k].tracked = predicted;
  }
}

/// The record whose swing most others share, those with little motion ahead of them counting most.
std::optional<std::size_t> anchor_of(std::span<const BenderStage> stages, const MainSwings& swings,
                                     const std::vector<Link>& links) {
  std::vector<double> scales;
  scales.reserve(links.size());
  for (const Link& link : links)
    scales.push_back((scales.empty() ? 1.0 : scales.back()) * link.stretch.value_or(link.tracked.value_or(1.0)));
  std::optional<std::size_t> anchor;
  double most = 0.0;
  for (std::size_t k = 0; k < links.size(); ++k) {
    const std::optional<MainSwing>& own = swings[links[k].index];
    if (stages[links[k].index].known_time && own) return k;
    double votes = 0.0;
    for (std::size_t j = 0; j < links.size() && own; ++j) {
      const std::optional<MainSwing>& other = swings[links[j].index];
      if (!other) continue;
      const double residual =
          (own->points.d * scales[j] / scales[k] - other->points.d) / stages[links[j].index].record->period;
      votes += (j == k ? own_vote_weight : 1.0) * std::exp(-vote_sharpness * residual * residual) /
               std::pow(vote_floor + other->earlier, 2);
    }
    if (votes <= most) continue;
    most = votes;
    anchor = k;
  }
  return anchor;
}

void follow(const MainSwing& guide, double factor, bool measured, const CleanBenderRecord& record, BodyWave wave,
            std::optional<MainSwing>& swing) {
  const double peak = guide.points.d * factor;
  if (swing && std::abs(swing->points.d - peak) < same_swing_periods * record.period) return;
  if (const auto found = swing_peaking_near(record, peak, guide.polarity, wave)) {
    swing = found;
  } else if (!measured) {
    // A poorly known step leaves the nearest swing as the likeliest.
    for (const double shift : {neighbour_swing_periods, -neighbour_swing_periods}) {
      const auto other = swing_peaking_near(record, peak + shift * record.period, guide.polarity, wave);
      if (other && (!swing || std::abs(other->points.d - peak) < std::abs(swing->points.d - peak))) swing = other;
    }
  } else if (peak > record.earliest) {
    const double start = guide.points.c * factor;
    swing = MainSwing{.points = {start, start, start, peak},
                      .polarity = guide.polarity,
                      .error = std::hypot(guide.error, carried_error_periods * record.period),
                      .carried = true};
  }
}

}  // namespace

void mend_skipped_cycles(std::span<const BenderStage> stages, BodyWave wave, MainSwings& swings) {
  std::vector<Link> links = links_of(stages, swings);
  correct_by_stress(stages, swings, links);
  for (const Link& link : links) {
    const BenderStage& stage = stages[link.index];
    std::optional<MainSwing>& swing = swings[link.index];
    if (!stage.known_time ||
        (swing && std::abs(swing->points.c - *stage.known_time) < same_swing_periods * stage.record->period))
      continue;
    const double peak = *stage.known_time + 0.25 * stage.record->period;
    if (const auto found = swing_peaking_near(*stage.record, peak, swing ? swing->polarity : 1, wave)) swing = found;
  }
  const std::optional<std::size_t> anchor = anchor_of(stages, swings, links);
  if (!anchor) return;
  double trend = 1.0;
  const auto step = [&](std::size_t from, std::size_t to) {
    if (from == *anchor) trend = 1.0;
    const Link& link = links[std::max(from, to)];
    const std::optional<MainSwing>& guide = swings[links[from].index];
    const std::size_t index = links[to].index;
    if (!guide || stages[index].known_time) return;
    const CleanBenderRecord& record = *stages[index].record;
    const double tracked = std::pow(link.tracked.value_or(1.0), to > from ? 1.0 : -1.0);
    // Measured again, since the guide may have been moved to another part of its record.
    const auto stretch = stretch_between(*stages[links[from].index].record, record, guide->points.d, tracked, trend);
    trend = stretch.value_or(trend);
    if (stretch || link.tracked)
      follow(*guide, stretch.value_or(tracked), stretch.has_value(), record, wave, swings[index]);
    // A faint swing that the neighbour cannot vouch for is likelier noise.
    if (!stretch && swings[index] && swings[index]->height < unvouched_noise_ratio * swings[index]->noise)
      swings[index].reset();
    if (!swings[index]) return;
    swings[index]->unchecked = !stretch && same_pulse(*stages[links[from].index].record, record);
    swings[index]->past_unchecked = swings[index]->unchecked || guide->past_unchecked;
  };
  for (std::size_t k = *anchor; k + 1 < links.size(); ++k) step(k, k + 1);
  for (std::size_t k = *anchor; k > 0; --k) step(k, k - 1);
}

}  // namespace stratawave::detail
