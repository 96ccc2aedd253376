#include "stratawave/laboratory/bender/bender_test.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "stratawave/core/error.hpp"
#include "stratawave/core/wording.hpp"
#include "stratawave/laboratory/bender/detail/bender_steps.hpp"
#include "stratawave/laboratory/bender/detail/manual_readings.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

/// Beyond these a unit is wrong: the softest clay and the hardest rock lie well within them.
constexpr double least_velocity = 5.0;
constexpr double most_velocity = 10000.0;
/// Readings by different methods usually agree within this share; chosen by eye on the laboratory records.
constexpr double usual_spread = 0.15;

BenderValue& value_of(BenderResult& result, BenderMethod method) {
  return result.values[static_cast<std::size_t>(method)];
}

void take_manual_readings(BenderResult& result, const detail::ManualReadings& manual) {
  for (const BenderMethod method : bender_methods) {
    if (const auto* reading = manual.find(result.name, method))
      value_of(result, method) = {.time = reading->time, .origin = Origin::manual};
  }
  BenderValue& best = value_of(result, BenderMethod::best);
  if (best.origin == Origin::manual) return;
  // These are not marked manual, since the person's own copy stands elsewhere and may yet be changed there.
  if (result.conditions.manual_time) {
    best = {.time = result.conditions.manual_time, .origin = Origin::imported};
  } else if (const BenderValue& first = result.by(BenderMethod::first_arrival); first.origin == Origin::manual) {
    best = {.time = first.time, .origin = Origin::imported};
  }
}

std::vector<BenderSeries> series_of(const std::vector<BenderResult>& results, const std::vector<bool>& wanted) {
  std::vector<BenderSeries> all;
  for (std::size_t i = 0; i < results.size(); ++i) {
    if (!results[i].record) continue;
    const BenderConditions& own = results[i].conditions;
    auto series = std::ranges::find_if(all, [&](const BenderSeries& one) {
      const BenderConditions& other = results[one.members[0]].conditions;
      return own.specimen == other.specimen && own.wave == other.wave && own.direction == other.direction &&
             own.polarity == other.polarity && wanted[i] == wanted[one.members[0]];
    });
    if (series == all.end()) series = all.insert(series, {own.specimen, detail::velocity_name(own)});
    series->members.push_back(i);
  }
  return all;
}

void read_together(std::vector<BenderResult>& results, const BenderSeries& series, bool in_series,
                   const std::vector<std::vector<std::size_t>>& sweeps) {
  std::vector<std::vector<BenderStage>> runs;
  for (const std::size_t i : series.members) {
    if (runs.empty() || !in_series) runs.emplace_back();
    BenderStage& stage = runs.back().emplace_back(BenderStage{&*results[i].record, results[i].conditions.stress});
    if (const std::optional<double> known = results[i].by(BenderMethod::best).time)
      stage.known_time = *known + results[i].conditions.delay.value_or(0.0);
    for (std::size_t k = 0; k < sweeps.size(); ++k) {
      if (std::ranges::count(sweeps[k], i) > 0) stage.sweep = static_cast<int>(k);
    }
  }
  const BenderConditions& conditions = results[series.members[0]].conditions;
  std::vector<BenderReading> readings = read_bender_rig(runs, {conditions.wave, conditions.polarity});
  for (std::size_t k = 0; k < readings.size(); ++k) results[series.members[k]].reading = std::move(readings[k]);
}

/// The errors of a sweep's records are mostly shared, so their number does not lessen that of the whole.
void describe_sweep(const std::vector<BenderResult>& results, const std::vector<std::size_t>& sweep,
                    Diagnostics& diagnostics) {
  std::vector<double> velocities;
  std::vector<double> errors;
  std::vector<std::string> names;
  for (const std::size_t i : sweep) {
    const BenderValue& best = results[i].by(BenderMethod::best);
    if (!best.velocity) continue;
    names.push_back(results[i].name);
    velocities.push_back(*best.velocity);
    errors.push_back(*best.velocity * best.relative_error.value_or(0.0));
  }
  if (names.size() < 2) return;
  diagnostics.assume(
      "frequency_sweep",
      fmt::format("{} differ in frequency, and were read as one test: {:.0f} ± {:.0f} m/s.", list_in_words(names, 3),
                  median(velocities), std::max(median(errors), std::sqrt(variance(velocities)))));
}

void work_out_values(BenderResult& result) {
  const BenderConditions& conditions = result.conditions;
  if (!conditions.length) return;
  const auto is_possible = [&](double time) {
    return time * least_velocity < *conditions.length && time * most_velocity > *conditions.length;
  };
  const double delay = conditions.delay.value_or(0.0);
  if (const auto best = result.reading.by(BenderMethod::best); best && !is_possible(best->time - delay)) {
    result.error =
        InputError(result.name, "",
                   fmt::format("no soil takes {:.3g} s over {:g} mm", best->time - delay, 1e3 * *conditions.length),
                   "Check the length, the delay and the file's unit of time (--sample-interval-us)")
            .what();
    result.reading = {};
  }
  std::vector<double> velocities;
  for (const BenderMethod method : bender_methods) {
    BenderValue& value = value_of(result, method);
    const std::optional<BenderTime>& read = result.reading.by(method);
    if (value.origin == Origin::automatic && read && is_possible(read->time - delay))
      value = {.time = read->time - delay, .relative_error = read->error / (read->time - delay)};
    if (!value.time) continue;
    value.velocity = *conditions.length / *value.time;
    if (conditions.density) value.modulus = *conditions.density * *value.velocity * *value.velocity;
    if (method != BenderMethod::best) velocities.push_back(*value.velocity);
  }
  if (const auto best = result.by(BenderMethod::best).velocity; best && velocities.size() > 1)
    result.spread = (std::ranges::max(velocities) - std::ranges::min(velocities)) / *best;
}

void appraise(BenderResult& result) {
  const BenderConditions& conditions = result.conditions;
  result.diagnostics.append(result.reading.diagnostics);
  if (result.by(BenderMethod::best).origin != Origin::automatic) {
    std::erase_if(result.diagnostics.warnings, [](const Diagnostic& entry) { return entry.code == "no_arrival"; });
    result.diagnostics.assume("manual_reading", "The best reading is the one made by hand.");
    return;
  }
  if (result.spread > usual_spread) {
    result.diagnostics.warn(
        "methods_disagree",
        fmt::format("The methods differ by {:.0f}% in velocity. Check the figure.", 100.0 * *result.spread));
  }
  // By way of the side a P wave travels sqrt(L^2 + D^2) while S travels L.
  if (result.reading.points && conditions.wave == BodyWave::s && conditions.diameter &&
      std::hypot(*conditions.length, *conditions.diameter) < detail::least_dry_velocity_ratio * *conditions.length) {
    result.diagnostics.warn("side_reflection",
                            "In a specimen this slender, P energy reflected from the side comes before the S wave. "
                            "Check in the figure that it was not read.");
  }
}

void fit_trend(BenderSeries& series, const std::vector<BenderResult>& results) {
  std::vector<double> stresses;
  std::vector<double> velocities;
  for (const std::size_t i : series.members) {
    const std::optional<double> velocity = results[i].by(BenderMethod::best).velocity;
    if (!velocity || !(results[i].conditions.stress > 0.0) || results[i].diagnostics.has("series_jump")) continue;
    stresses.push_back(*results[i].conditions.stress / hardin_reference_stress);
    velocities.push_back(*velocity);
  }
  if (stresses.size() >= 3) series.trend = fit_power_law(stresses, velocities);
}

}  // namespace

std::string detail::velocity_name(const BenderConditions& conditions) {
  std::string wave = conditions.wave == BodyWave::s ? "S" : "P";
  if (conditions.direction == BenderDirection::unknown) return wave;
  const bool level = conditions.wave == BodyWave::s ? conditions.direction == BenderDirection::horizontal
                                                    : conditions.direction != BenderDirection::vertical;
  return wave + (level ? "H" : "V");
}

bool BenderResult::is_settled() const {
  return by(BenderMethod::best).velocity || by(BenderMethod::best).origin != Origin::automatic;
}

BenderTest process_bender_test(const BenderRequest& request) {
  if (request.sample_interval.value_or(1.0) <= 0.0 || request.frequency.value_or(1.0) <= 0.0)
    throw InputError("", "", "the sample interval and the frequency must be above zero", "Correct the option");
  BenderTest test;
  const detail::ManualReadings manual = detail::read_manual_readings(request.folder);
  test.diagnostics.append(manual.diagnostics);
  detail::LoadedRecords loaded = detail::load_bender_records(request, test.diagnostics);
  test.results = std::move(loaded.results);
  for (BenderResult& result : test.results) take_manual_readings(result, manual);

  test.series = series_of(test.results, loaded.in_series);
  std::vector<std::vector<std::size_t>> sweeps;
  for (const BenderSeries& series : test.series) {
    const bool in_series = loaded.in_series[series.members[0]];
    const std::vector<std::vector<std::size_t>> own = detail::sweeps_of(test.results, series, in_series);
    read_together(test.results, series, in_series, own);
    sweeps.insert(sweeps.end(), own.begin(), own.end());
  }
  for (BenderResult& result : test.results) {
    work_out_values(result);
    appraise(result);
    if (!result.by(BenderMethod::best).velocity) continue;
    if (!result.conditions.delay)
      test.diagnostics.assume("no_delay", "The system delay is taken as zero. Give --delay-us or --tip-to-tip.");
    if (!result.conditions.density) test.diagnostics.assume("no_density", "There is no modulus without --density.");
  }
  for (const detail::ManualReading& reading : manual.readings) {
    if (std::ranges::count(test.results, reading.file, &BenderResult::name) > 0) continue;
    test.diagnostics.warn(
        "unused_manual_reading",
        fmt::format("The manual reading of {} is kept in {}, but no record of this run has that name.", reading.file,
                    detail::readings_file));
  }
  for (BenderSeries& series : test.series) {
    if (loaded.in_series[series.members[0]] || test.results[series.members[0]].conditions.stress)
      detail::check_series_jumps(test.results, series);
    fit_trend(series, test.results);
  }
  detail::check_p_against_s(test.results);
  detail::check_slow_p_waves(test.results);
  for (const std::vector<std::size_t>& sweep : sweeps) describe_sweep(test.results, sweep, test.diagnostics);
  test.stages = detail::stage_moduli(test.results, request.stiffness, test.diagnostics);
  return test;
}

}  // namespace stratawave
