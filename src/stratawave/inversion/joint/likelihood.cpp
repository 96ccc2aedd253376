#include "stratawave/inversion/detail/joint_likelihood.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>

#include "stratawave/inversion/detail/curves.hpp"
#include "stratawave/inversion/detail/logs.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/level_layers.hpp"

namespace stratawave::detail {
namespace {

/// Errors lose their correlation over this much of ln(frequency) or ln(offset): the beat between neighbouring waves
/// across a spread turns about once in that.
constexpr double correlation_length = 0.5;
/// Values this close in the same measure say nothing new.
constexpr double least_spacing = 0.08;
/// For the slowest ridge, and for all others together. The solver works on this many frequencies at once.
constexpr double most_picks = 16;
constexpr double most_higher_picks = 13;
constexpr std::size_t time_bins = 12;
constexpr std::size_t time_level = site::first_level + 4;

// The errors of picks, as shares of the velocity. They were set on the picker's curves from simulated records.
/// What the picker states for a clean pick: always, and for each spread of wavelength.
constexpr double clean_pick_error = 0.0105;
constexpr double clean_spread_error = 0.07;
/// How much of an error beyond that is systematic: for the curve's median, for a pick whose interference is simulated,
/// and for any other.
constexpr double usual_excess_share = 0.5;
constexpr double simulated_excess_share = 0.1;
constexpr double own_excess_share = 0.9;
constexpr double higher_mode_error = 0.007;
/// The same for the whole error of an imported pick.
constexpr double imported_error_share = 0.6;
/// The bias at a wavelength of one spread. It falls as the square of the wavelength for Love waves, faster for
/// Rayleigh.
constexpr double love_spread_bias = 0.08;
constexpr double rayleigh_spread_bias = 0.2;
constexpr double rayleigh_spread_power = 2.5;
/// Waves longer than this share of the spread have that bias simulated.
constexpr double long_wave_in_spreads = 0.1;

double correlation_between(double first, double second) {
  return std::exp(-std::max(std::abs(std::log(second / first)), least_spacing) / correlation_length);
}

void correlate(CurveSeries& series) {
  const std::vector<DispersionPick>& picks = series.curve.picks;
  for (std::size_t i = 0; i < picks.size(); ++i) {
    // Shots and noise err apart.
    const bool continues = i > 0 && picks[i - 1].mode == picks[i].mode && picks[i - 1].source == picks[i].source;
    series.data[i].correlation = continues ? correlation_between(picks[i - 1].frequency, picks[i].frequency) : 0.0;
  }
}

/// Keeps the picks nearest to even steps in ln(frequency) along each ridge, and every pick that a person made.
CurveSeries thinned(const CurveSeries& whole) {
  const std::vector<DispersionPick>& picks = whole.curve.picks;
  std::map<int, std::vector<std::size_t>> ridges;
  for (std::size_t i = 0; i < picks.size(); ++i) ridges[picks[i].mode].push_back(i);
  const auto extent = [&](const std::vector<std::size_t>& ridge) {
    return std::log(picks[ridge.back()].frequency / picks[ridge.front()].frequency);
  };
  double higher_extent = least_spacing;
  for (const auto& [label, ridge] : ridges) higher_extent += label > 0 ? extent(ridge) : 0.0;

  CurveSeries series{{whole.curve.wave, {}, whole.curve.spread_length}, {}, whole.spreads};
  for (const auto& [label, ridge] : ridges) {
    const double allowed = label == 0 ? most_picks : most_higher_picks * extent(ridge) / higher_extent;
    const int count = static_cast<int>(std::max(2.0, std::min(allowed, 1.0 + extent(ridge) / least_spacing)));
    std::set<std::size_t> kept;
    for (int step = 0; step < count; ++step) {
      const double wanted = picks[ridge.front()].frequency * std::exp(extent(ridge) * step / (count - 1));
      kept.insert(std::ranges::min(ridge, {}, [&](std::size_t i) { return std::abs(picks[i].frequency - wanted); }));
    }
    for (const std::size_t i : ridge) {
      if (!kept.contains(i) && picks[i].origin != Origin::manual) continue;
      series.curve.picks.push_back(picks[i]);
      series.data.push_back(whole.data[i]);
    }
  }
  correlate(series);
  return series;
}

/// What a pick's relative error has beyond the picker's floor and its allowance for a finite spread. It shows that
/// shots disagree or that another wave interferes.
double excess_error(const DispersionPick& pick, double spread_length) {
  const double expected = std::hypot(clean_pick_error, clean_spread_error * pick.wavelength() / spread_length);
  return std::sqrt(std::max(0.0, std::pow(error_of(pick) / pick.velocity, 2) - expected * expected));
}

/// The error, m/s, that a pick keeps however well it is fitted. An excess all along the curve means ground that changes
/// under the spread. Interference is simulated for long waves of the slowest ridge; a higher mode is never free of it.
/// Where a ridge is steep, with a `slope` in ln c over ln f, its energy travels slowly and the record may cut it off.
double systematic_error(const DispersionPick& pick, double slope, double usual_excess, double spread_length) {
  const double late_share = std::clamp(-slope - 1.0, 0.0, 1.0) * own_excess_share;
  const double share = is_long_wave(pick, spread_length) ? simulated_excess_share : own_excess_share;
  const double own = std::max(share * excess_error(pick, spread_length), late_share * error_of(pick) / pick.velocity);
  return pick.velocity * std::hypot(usual_excess_share * usual_excess, own, pick.mode > 0 ? higher_mode_error : 0.0);
}

/// The first breaks; or, for a V_PH column that came without any, its own times as far as it would have needed them.
std::vector<ReducedTime> times_of(const StationData& data) {
  std::vector<ReducedTime> times = data.first_breaks;
  const StationColumn& column = data.refraction;
  if (times.empty() && !column.velocity.empty() && column.resolved_depth > 0.0) {
    for (int step = 1; step <= 48; ++step) {
      const double offset = column.resolved_depth * step / 12.0;
      times.push_back({offset, level_layer_time(column.velocity, offset)});
    }
  }
  std::ranges::sort(times, {}, &ReducedTime::offset);
  return times;
}

/// Picks of one bin share much of their error, so their number earns little.
Datum binned_time(std::span<const ReducedTime> bin, const DepthColumn& column, double offset) {
  // Rays are an approximation, the ground is not level, and first breaks have a higher frequency than surface waves.
  constexpr double model_error = 0.025;
  std::vector<double> times;
  std::vector<double> errors;
  for (const ReducedTime& pick : bin) {
    const double moveout = column.empty() ? pick.time * (offset / pick.offset - 1.0)
                                          : level_layer_time(column, offset) - level_layer_time(column, pick.offset);
    times.push_back(pick.time + moveout);
    errors.push_back(pick.error > 0.0 ? pick.error : usual_first_break_error);
  }
  const double time = median(times);
  const double share = std::sqrt(0.25 + 0.75 / static_cast<double>(bin.size()));
  return {.value = time,
          .scatter = share * std::max(median(errors), robust_deviation(times)),
          .bias = std::hypot(model_error * time, 0.5 * median(errors)),
          .level = time_level};
}

/// Bins are even in the root of the offset, which keeps the few direct arrivals apart.
void bin_first_breaks(const StationData& data, JointData& joint) {
  const std::vector<ReducedTime> times = times_of(data);
  const auto bin_of = [&](const ReducedTime& pick) {
    return std::ceil(time_bins * std::sqrt(pick.offset / times.back().offset));
  };
  for (auto first = times.begin(); first != times.end();) {
    const auto end = std::find_if(first, times.end(), [&](auto& pick) { return bin_of(pick) != bin_of(*first); });
    const double offset = first[(end - first) / 2].offset;
    joint.times.push_back(binned_time({first, end}, data.refraction.velocity, offset));
    if (!joint.offsets.empty()) joint.times.back().correlation = correlation_between(joint.offsets.back(), offset);
    joint.offsets.push_back(offset);
    first = end;
  }
}

/// Passes on each innovation, and returns the product of the errors over those stated.
template <class Prediction, class Receiver>
double whiten(std::span<const Datum> data, const TrialGround& ground, Prediction predicted, Receiver receive) {
  double widths = 1.0;
  double before = 0.0;
  double level = 0.0;
  for (std::size_t i = 0; i < data.size(); ++i) {
    const Datum& datum = data[i];
    if (i == 0 || datum.level != data[i - 1].level) level = error_level(ground.site[datum.level]);
    const double scatter = level * datum.scatter;
    const double error =
        std::sqrt(scatter * scatter + datum.bias * datum.bias + datum.spread_error * datum.spread_error);
    const double shared = datum.level == time_level ? 0.0 : ground.site[site::shared_error];
    const double factor = 1.0 + datum.damping * ground.site[site::inverse_quality] + shared;
    const double residual = (factor * (datum.intercept + datum.gain * predicted(i)) - datum.value) / error;
    receive((residual - datum.correlation * before) / std::sqrt(1.0 - datum.correlation * datum.correlation));
    widths *= error / datum.scatter;
    before = residual;
  }
  return widths;
}

template <class Prediction>
double series_log_likelihood(std::span<const Datum> data, const TrialGround& ground, Prediction predicted) {
  // Products stand in for sums of logarithms; a series is too short for them to overflow.
  double tails = 1.0;
  const double widths = whiten(data, ground, predicted, [&](double innovation) {
    tails *= 1.0 + innovation * innovation / (error_freedom - 1.0);
  });
  return -0.5 * (error_freedom + 1.0) * std::log(std::min(tails, 1e300)) - std::log(widths);
}

}  // namespace

bool is_long_wave(const DispersionPick& pick, double spread_length) {
  return pick.mode == 0 && pick.is_on_shots() && pick.wavelength() >= long_wave_in_spreads * spread_length;
}

double usual_spread_error(const DispersionPick& pick, double spread_length) {
  const double length = std::min(1.0, pick.wavelength() / spread_length);
  return pick.wave == Wave::love ? love_spread_bias * length * length
                                 : rayleigh_spread_bias * std::pow(length, rayleigh_spread_power);
}

double mean_spread_length(const std::vector<std::vector<double>>& spreads) {
  return mean(
      numbers_of(spreads, [](const auto& offsets) { return std::ranges::max(offsets) - std::ranges::min(offsets); }));
}

double slope_at(std::span<const DispersionPick> picks, const DispersionPick& pick) {
  double products = 0.0;
  double squares = 1e-3;
  for (const DispersionPick& other : picks) {
    const double distance = std::log(other.frequency / pick.frequency);
    if (other.mode != pick.mode || std::abs(distance) > 0.25) continue;
    products += distance * std::log(other.velocity / pick.velocity);
    squares += distance * distance;
  }
  return products / squares;
}

double damping_sensitivity(double frequency, double reference_frequency, double slope) {
  return std::clamp(1.0 - slope, 1.0, 3.0) * std::log(frequency / reference_frequency) / std::numbers::pi;
}

double error_level(double value) { return 0.05 + 0.5 * std::exp(1.3 * value); }

CurveSeries whole_curve(const StationData& data, Wave wave, double reference_frequency) {
  CurveSeries series{{wave}};
  std::vector<DispersionPick>& picks = series.curve.picks;
  std::ranges::copy_if(data.picks, std::back_inserter(picks), [&](auto& pick) { return pick.wave == wave; });
  if (picks.empty()) return series;
  std::ranges::stable_sort(picks, {}, [](auto& pick) { return std::pair(pick.mode, pick.frequency); });
  if (data.spreads.contains(wave)) {
    std::ranges::copy_if(data.spreads.at(wave), std::back_inserter(series.spreads),
                         [](auto& offsets) { return offsets.size() > 1; });
  }
  // Curves are seldom picked beyond a wavelength of one spread.
  const double length =
      series.spreads.empty() ? 2.0 * resolution_of(picks).deepest : mean_spread_length(series.spreads);
  series.curve.spread_length = length;
  std::vector<double> excesses;
  for (const DispersionPick& pick : picks) {
    if (pick.source == PickSource::shots) excesses.push_back(excess_error(pick, length));
  }
  const double usual_excess = excesses.empty() ? 0.0 : median(excesses);
  for (const DispersionPick& pick : picks) {
    const double error = error_of(pick);
    const double slope = slope_at(picks, pick);
    // Of a curve made elsewhere or from noise nothing is known but its error, and it may have been smoothed.
    const bool is_imaged = !series.spreads.empty() && pick.is_on_shots();
    series.data.push_back(
        {.value = pick.velocity,
         .scatter = error,
         .bias = is_imaged ? systematic_error(pick, slope, usual_excess, length) : imported_error_share * error,
         .spread_error = is_imaged ? pick.velocity * usual_spread_error(pick, length) : 0.0,
         .damping = damping_sensitivity(pick.frequency, reference_frequency, slope),
         .level = site::first_level + (wave == Wave::love ? 2 : 0) + (pick.mode > 0 ? 1 : 0)});
  }
  correlate(series);
  return series;
}

JointData prepare_joint_data(const StationData& data, double reference_frequency) {
  JointData joint{.reference_frequency = reference_frequency, .logs = blocked_logs(data)};
  joint.rayleigh = thinned(whole_curve(data, Wave::rayleigh, joint.reference_frequency));
  joint.love = thinned(whole_curve(data, Wave::love, joint.reference_frequency));
  bin_first_breaks(data, joint);
  return joint;
}

std::vector<double> first_arrival_times(const GroundModel& model, std::span<const double> offsets) {
  std::vector<LevelLayer> layers(model.size());
  for (std::size_t i = 0; i < model.size(); ++i) layers[i] = {model[i].top, model[i].vph, model[i].vpv};
  return level_layer_times(layers, offsets);
}

double log_likelihood(std::span<const Datum> data, std::span<const double> predicted, const TrialGround& ground) {
  return series_log_likelihood(data, ground, [&](std::size_t i) { return predicted[i]; });
}

double log_likelihood(std::span<const Datum> data, const ExplainedCurve& predicted, const TrialGround& ground) {
  return series_log_likelihood(data, ground, [&](std::size_t i) { return predicted.picks[i].velocity; }) -
         predicted.penalty;
}

void add_innovations(std::span<const Datum> data, std::span<const double> predicted, const TrialGround& ground,
                     std::vector<double>& terms) {
  whiten(data, ground, [&](std::size_t i) { return predicted[i]; }, [&](double term) { terms.push_back(term); });
}

void add_innovations(std::span<const Datum> data, const ExplainedCurve& predicted, const TrialGround& ground,
                     std::vector<double>& terms) {
  whiten(
      data, ground, [&](std::size_t i) { return predicted.picks[i].velocity; },
      [&](double term) { terms.push_back(term); });
}

}  // namespace stratawave::detail
