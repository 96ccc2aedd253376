#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "stratawave/bender/detail/methods.hpp"
#include "stratawave/bender/detail/pulse.hpp"
#include "stratawave/numerics/statistics.hpp"

// All waves in a specimen speed up together, so one record is much like the next with its time axis stretched (the
// stretching method of Sens-Schoenfelder and Wegler 2006). The match takes in many cycles, which one swing cannot.

namespace stratawave::detail {
namespace {

/// A record with its weak and strong swings brought to about one height.
std::vector<double> levelled(const CleanBenderRecord& record) {
  const std::vector<double> samples = smooth_receiver(record);
  const double floor = 0.03 * peak_of(samples);
  const auto reach = static_cast<std::size_t>(0.75 * record.period / record.sample_interval);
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
  return one.pulse.square || std::abs(std::log(one.pulse.period / other.pulse.period)) < 0.2;
}

/// The factor by which the times around `time` in one record are later in another, if one factor clearly fits best.
/// `trend` is the factor of the step before, or 1.
std::optional<double> stretch_between(const CleanBenderRecord& from, const CleanBenderRecord& to, double time,
                                      double guess, double trend = 1.0) {
  if (!same_pulse(from, to)) return {};
  const std::vector<double> one = levelled(from);
  const std::vector<double> other = levelled(to);
  const double half_width = std::max(0.4 * time, from.period);
  const int points = static_cast<int>(std::clamp(24.0 * half_width / from.period, 100.0, 1000.0));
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
  const auto likeness = [&](double factor) {
    double shared = 0.0;
    double own = 1e-9;
    for (int k = 0; k < points; ++k) {
      const double value = weights[k] * value_at(other, to, times[k] * factor);
      shared += pattern[k] * value;
      own += value * value;
    }
    return shared / std::sqrt(energy * own);
  };
  // A wider search could lay the S wave of one record on the P wave of the other, which is 1.5 times as fast or more.
  const double least = std::log(guess) - 0.3;
  const double step = 0.002;
  std::vector<double> curve(301);
  for (std::size_t k = 0; k < curve.size(); ++k) curve[k] = likeness(std::exp(least + step * static_cast<double>(k)));
  std::vector<double> peaks{0.0, 0.0};
  for (std::size_t k = 1; k + 1 < curve.size(); ++k) {
    if (curve[k] > curve[k - 1] && curve[k] >= curve[k + 1]) peaks.push_back(curve[k]);
  }
  std::ranges::sort(peaks, std::greater{});
  const auto best = std::ranges::max_element(curve);
  // The poorer the match, the further it must lead the next best.
  if (peaks[0] < *best || peaks[0] - peaks[1] < std::max(0.9 - peaks[0], 0.05)) return {};
  const auto top = best - curve.begin();
  const double change = least + step * (static_cast<double>(top) + vertex_offset(curve, top));
  // Only a close match may turn the series round by a good part of a cycle.
  const bool turns = change * std::log(trend) < 0.0 && std::abs(change) * time > 0.5 * from.period;
  return turns && peaks[0] < 0.85 ? std::nullopt : std::optional(std::exp(change));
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
/// with stress foretells gives way to that.
void correct_by_stress(std::span<const BenderStage> stages, const MainSwings& swings, std::vector<Link>& links) {
  if (!std::ranges::all_of(stages, [](const BenderStage& stage) { return stage.stress > 0.0; })) return;
  const auto loading = [&](std::size_t k) {
    return std::log(*stages[links[k].index].stress / *stages[links[k - 1].index].stress);
  };
  std::vector<double> exponents;
  for (std::size_t k = 1; k < links.size(); ++k) {
    if (links[k].stretch && std::abs(loading(k)) > 0.05) exponents.push_back(std::log(*links[k].stretch) / loading(k));
  }
  for (std::size_t k = 1; k < links.size() && exponents.size() >= 3; ++k) {
    if (links[k].stretch || !links[k].tracked) continue;
    const double foretold = std::exp(median(exponents) * loading(k));
    const double miss = (*links[k].tracked - foretold) * swings[links[k - 1].index]->points.d;
    if (std::abs(miss) > 0.75 * stages[links[k].index].record->period) links[k].tracked = foretold;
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
      const double miss =
          (own->points.d * scales[j] / scales[k] - other->points.d) / stages[links[j].index].record->period;
      votes += (j == k ? 2.0 : 1.0) * std::exp(-8.0 * miss * miss) / std::pow(0.1 + other->earlier, 2);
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
  if (swing && std::abs(swing->points.d - peak) < 0.25 * record.period) return;
  if (const auto found = swing_peaking_near(record, peak, guide.polarity, wave)) {
    swing = found;
  } else if (!measured) {
    // A poorly known step leaves the nearest swing as the likeliest.
    for (const double shift : {0.3, -0.3}) {
      const auto other = swing_peaking_near(record, peak + shift * record.period, guide.polarity, wave);
      if (other && (!swing || std::abs(other->points.d - peak) < std::abs(swing->points.d - peak))) swing = other;
    }
  } else if (peak > record.earliest) {
    const double start = guide.points.c * factor;
    swing = MainSwing{.points = {start, start, start, peak},
                      .polarity = guide.polarity,
                      .error = std::hypot(guide.error, 0.1 * record.period),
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
    if (!stage.known_time || (swing && std::abs(swing->points.c - *stage.known_time) < 0.25 * stage.record->period))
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
    if (!swings[index]) return;
    swings[index]->unchecked = !stretch && same_pulse(*stages[links[from].index].record, record);
    swings[index]->past_unchecked = swings[index]->unchecked || guide->past_unchecked;
  };
  for (std::size_t k = *anchor; k + 1 < links.size(); ++k) step(k, k + 1);
  for (std::size_t k = *anchor; k > 0; --k) step(k, k - 1);
}

}  // namespace stratawave::detail
