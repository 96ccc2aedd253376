#include "stratawave/records/stacking.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/records/blow.hpp"
#include "stratawave/records/trace_measures.hpp"
#include "stratawave/signal/fft.hpp"
#include "stratawave/signal/resample.hpp"

namespace stratawave {
namespace {

// Stacking blows. Chosen by eye on the example and the field records, unless a reason is given.
constexpr double position_tolerance = 0.01;  // m
constexpr double most_length_ratio = 2.5;
/// Repeats of a blow correlate above 0.7 even on noisy ground; unrelated records stay below about 0.2.
constexpr double least_blow_correlation = 0.3;
/// Blows differ by this much in their rise alone, as the plate beds in.
constexpr double harmless_shift = 3e-3;  // s
/// The burst_contrast from which a channel counts fully in a correlation.
constexpr double full_weight_contrast = 1000.0;
constexpr double unusual_lag_weight = 0.6;     // A correlation counts for this much beyond harmless_shift,
constexpr double mirrored_weight = 0.8;        // and for this much if it is negative.
constexpr std::size_t typical_candidates = 4;  // The first so many blows are tried as the typical one.

/// The blows on one time axis, with their traces in one order and their polarity applied.
std::vector<Blow> on_common_axis(std::span<const Blow> blows) {
  Gather axis = {.first_sample = -HUGE_VAL};
  double end = HUGE_VAL;
  for (const auto& [gather, polarity] : blows) {
    axis.sample_interval = std::max(axis.sample_interval, gather.sample_interval);
    axis.first_sample = std::max(axis.first_sample, gather.first_sample);
    end = std::min(end, gather.time_of(static_cast<double>(gather.sample_count()) - 1.0));
  }
  require(end > axis.first_sample, "blows to be stacked must overlap in time");
  const auto count = static_cast<std::size_t>(axis.index_of(end) + 1e-6) + 1;
  std::vector<Blow> result;
  for (const auto& [gather, polarity] : blows) {
    Gather moved{gather.name,          gather.component,  gather.source,
                 axis.sample_interval, axis.first_sample, gather.has_time_zero};
    for (const Trace* trace : traces_by_receiver(gather)) {
      auto samples = is_flat(trace->samples) ? std::vector<double>(count)
                                             : resample(trace->samples, gather.index_of(axis.first_sample),
                                                        axis.sample_interval / gather.sample_interval, count);
      for (double& sample : samples) sample *= polarity;
      moved.traces.push_back({trace->channel, trace->receiver, std::move(samples)});
    }
    result.push_back({std::move(moved), polarity});
  }
  return result;
}

struct Match {
  double coefficient = 1.0;  ///< The mean correlation of the channels at the best lag; negative if mirrored.
  long lag = 0;              ///< Samples by which the second blow is later than the first.
};

using BlowSpectra = std::vector<Spectrum>;

/// Of unit energy together. Channels count as far as the blow stands out on them, or passing traffic would decide.
BlowSpectra spectra_of(const Gather& gather, std::size_t length) {
  std::vector<double> weights = numbers_of(gather.traces, [](const Trace& trace) {
    return std::min(burst_contrast(trace.samples) / full_weight_contrast, 1.0);
  });
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  BlowSpectra spectra;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    spectra.push_back(real_fft(unit_energy(gather.traces[i].samples), length));
    for (auto& bin : spectra.back()) bin *= std::sqrt(weights[i] / total);
  }
  return spectra;
}

/// A narrow-band wave also matches itself half a cycle later and upside down. So a blow stays as it was recorded,
/// within `usual_lag` samples, unless another lag or sign is clearly better.
Match match(const BlowSpectra& first, const BlowSpectra& second, std::size_t length, long usual_lag) {
  Spectrum cross(length / 2 + 1);
  for (std::size_t channel = 0; channel < first.size(); ++channel) {
    for (std::size_t k = 0; k < cross.size(); ++k) cross[k] += std::conj(first[channel][k]) * second[channel][k];
  }
  const std::vector<double> correlation = inverse_real_fft(std::move(cross), length);
  const auto size = static_cast<long>(length);
  const auto merit = [&](const Match& trial) {
    return std::abs(trial.coefficient) * (std::abs(trial.lag) <= usual_lag ? 1.0 : unusual_lag_weight) *
           (trial.coefficient > 0.0 ? 1.0 : mirrored_weight);
  };
  Match best{0.0, 0};
  for (long i = 0; i < size; ++i) {
    const Match trial{correlation[i], 2 * i < size ? i : i - size};
    if (merit(trial) > merit(best)) best = trial;
  }
  // The edge of the usual lags may lie on the flank of a later peak.
  const auto at = [&](long lag) { return Match{correlation[(lag + size) % size], lag}; };
  for (const long step : {-1L, 1L}) {
    while (at(best.lag + step).coefficient / best.coefficient > 1.0 && 2 * std::abs(best.lag) < size)
      best = at(best.lag + step);
  }
  return best;
}

struct Comparison {
  std::size_t typical = 0;
  std::vector<Match> matches;  ///< Of each blow with the typical one.
};

Comparison compare(const std::vector<Blow>& blows) {
  const std::size_t length = fast_fft_length(2 * blows.front().gather.sample_count());
  const Gather& axis = blows.front().gather;
  const auto usual_lag =
      static_cast<long>(axis.has_time_zero ? harmless_shift / axis.sample_interval : static_cast<double>(length));
  std::vector<BlowSpectra> spectra;
  spectra.reserve(blows.size());
  for (const Blow& blow : blows) spectra.push_back(spectra_of(without_pick_up(blow.gather), length));
  // The first few blows hold a sound one, and trying only those keeps the work in proportion to the blows.
  Comparison best;
  double best_support = -1.0;
  for (std::size_t candidate = 0; candidate < std::min<std::size_t>(blows.size(), typical_candidates); ++candidate) {
    Comparison trial{candidate, std::vector<Match>(blows.size())};
    double support = 0.0;
    for (std::size_t i = 0; i < blows.size(); ++i) {
      if (i != candidate) trial.matches[i] = match(spectra[candidate], spectra[i], length, usual_lag);
      support += trial.matches[i].coefficient > least_blow_correlation ? 1.0 : 0.0;
    }
    // Of blows that resemble no other, the clearest is the typical one.
    const double contrast = median(
        numbers_of(blows[candidate].gather.traces, [](const Trace& trace) { return burst_contrast(trace.samples); }));
    const bool is_alone = std::ranges::count_if(trial.matches, [](const Match& found) {
                            return std::abs(found.coefficient) >= least_blow_correlation;
                          }) == 1;
    if (is_alone) support = 1.0 - 1.0 / contrast;
    if (support > best_support) std::tie(best, best_support) = std::pair(std::move(trial), support);
  }
  return best;
}

/// The factor, 1, -1 or 0, with which a blow enters the stack.
double screen(const Blow& blow, const Blow& typical, const Match& found, std::size_t count, Diagnostics& diagnostics) {
  const std::string& name = blow.gather.name;
  if (std::abs(found.coefficient) < least_blow_correlation) {
    // P waves are alike on opposite strikes, and can hide the likeness of the rest.
    const bool is_kept = count == 2 && blow.polarity != typical.polarity;
    diagnostics.warn("unlike_blows",
                     fmt::format("{} has the geometry of {} but does not resemble it (correlation {:.2f}){}. Check its "
                                 "source position and component.",
                                 name, typical.gather.name, std::abs(found.coefficient),
                                 is_kept ? "; as opposite strikes they are stacked all the same"
                                         : ", and is left out of the stack"));
    return is_kept ? 1.0 : 0.0;
  }
  if (found.coefficient > 0.0) return 1.0;
  if (blow.polarity != typical.polarity) {
    diagnostics.warn("strikes_not_opposite",
                     fmt::format("{} and {} are declared as opposite strikes but have the same polarity, so "
                                 "subtracting them would cancel the signal. {} is left out. Check `polarity`.",
                                 typical.gather.name, name, name));
    return 0.0;
  }
  diagnostics.warn("undeclared_opposite_strike",
                   fmt::format("{} is the mirror image of {} and was turned over before stacking. If it is the "
                               "opposite strike, give it `polarity = -1`.",
                               name, typical.gather.name));
  return -1.0;
}

void align(std::vector<Blow>& blows, const std::vector<Match>& matches, Diagnostics& diagnostics) {
  std::vector<double> lags;
  for (const Match& found : matches) {
    if (std::abs(found.coefficient) >= least_blow_correlation) lags.push_back(static_cast<double>(found.lag));
  }
  // The mean of two middle lags may be the time of no blow, so the one nearer to the typical blow's is taken.
  std::ranges::sort(lags);
  const double usual_lag = std::clamp(0.0, lags[(lags.size() - 1) / 2], lags[lags.size() / 2]);
  for (std::size_t i = 0; i < blows.size(); ++i) {
    Gather& gather = blows[i].gather;
    const double lag = static_cast<double>(matches[i].lag) - usual_lag;
    const double shift = lag * gather.sample_interval;
    if (std::abs(matches[i].coefficient) < least_blow_correlation) continue;
    if (gather.has_time_zero) {
      if (std::abs(shift) <= harmless_shift) continue;
      diagnostics.warn(
          "trigger_shift",
          fmt::format("The arrivals in {} are {:.1f} ms {} than in the other blows at {:g} m, and were "
                      "moved to match. One of the triggers is off; leave that file out if it matters.",
                      gather.name, 1e3 * std::abs(shift), shift > 0.0 ? "later" : "earlier", gather.source));
    }
    for (Trace& trace : gather.traces) trace.samples = resample(trace.samples, lag, 1.0, trace.samples.size());
  }
}

Gather average(const std::vector<Blow>& blows, const std::vector<double>& factors) {
  Gather stack = blows.front().gather;
  for (std::size_t channel = 0; channel < stack.traces.size(); ++channel) {
    std::vector<std::size_t> live;
    for (std::size_t i = 0; i < blows.size(); ++i) {
      if (factors[i] != 0.0 && !is_flat(blows[i].gather.traces[channel].samples)) live.push_back(i);
    }
    const auto side_of = [&](std::size_t i) { return blows[i].polarity * factors[i]; };
    std::vector<double>& sum = stack.traces[channel].samples;
    std::fill(sum.begin(), sum.end(), 0.0);
    for (const std::size_t i : live) {
      const auto alike = static_cast<std::size_t>(
          std::count_if(live.begin(), live.end(), [&](std::size_t j) { return side_of(j) == side_of(i); }));
      const double weight = factors[i] / static_cast<double>(alike == live.size() ? alike : 2 * alike);
      const std::vector<double>& samples = blows[i].gather.traces[channel].samples;
      for (std::size_t n = 0; n < sum.size(); ++n) sum[n] += weight * samples[n];
    }
  }
  return stack;
}

}  // namespace

bool have_same_geometry(const Gather& first, const Gather& second) {
  if (first.component != second.component || first.has_time_zero != second.has_time_zero ||
      std::abs(first.source - second.source) > position_tolerance) {
    return false;
  }
  // A short record for refraction would cut a long one for surface waves to its own length.
  const auto length = [](const Gather& gather) { return gather.time_of(static_cast<double>(gather.sample_count())); };
  if (std::max(length(first), length(second)) > most_length_ratio * std::min(length(first), length(second)))
    return false;
  const auto ours = traces_by_receiver(first);
  const auto theirs = traces_by_receiver(second);
  return std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end(),
                    [](auto* a, auto* b) { return std::abs(a->receiver - b->receiver) <= position_tolerance; });
}

Gather stack_blows(std::span<const Blow> blows, Diagnostics& diagnostics) {
  require(!blows.empty(), "a stack needs a blow");
  for (const Blow& blow : blows)
    require(blow.gather.traces.size() == blows.front().gather.traces.size(),
            "blows to be stacked must have one geometry");
  std::vector<Blow> common = on_common_axis(blows);
  std::vector<double> factors(blows.size(), 1.0);
  if (blows.size() > 1) {
    auto [typical, matches] = compare(common);
    for (std::size_t i = 0; i < blows.size(); ++i) {
      factors[i] = screen(common[i], common[typical], matches[i], blows.size(), diagnostics);
    }
    if (std::ranges::count(factors, 0.0) > 0) {
      // What is left out must not cost the rest their sampling or their length.
      std::vector<Blow> kept;
      for (std::size_t i = 0; i < blows.size(); ++i) {
        if (factors[i] != 0.0) kept.push_back(blows[i]);
      }
      Gather stack = stack_blows(kept, diagnostics);
      stack.name = blows.front().gather.name;
      return stack;
    }
    align(common, matches, diagnostics);
  }
  return average(common, factors);
}

}  // namespace stratawave
