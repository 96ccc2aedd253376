#include "stratawave/soil/fits/oedometer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/soil/detail/curve_fitting.hpp"

namespace stratawave {
namespace {

using detail::values_at;
using Readings = std::vector<std::size_t>;

/// The least ratio of stresses in a fitted stretch: two doublings of the load, less an allowance for rounding.
constexpr double least_span = 3.5;
/// The scatter of a void ratio is never taken as less than this, however few readings there are to show it.
constexpr double least_scatter = 0.002;
/// Readings within this share of a load are of that load, as a controller holds it no better.
constexpr double load_ripple = 0.01;
/// Specimens whose Cc differ by more than this factor are not of one soil.
constexpr double unlike_specimens = 1.5;

struct Branches {
  Readings first_loading;
  std::vector<Readings> unloadings;
};

/// Of the readings in time at one load, the last.
Readings ends_of_steps(const OedometerRecord& record) {
  Readings ends;
  double load = 0.0;
  for (std::size_t i = 0; i < record.stress.size(); ++i) {
    if (record.stress[i] < least_oedometer_load) continue;
    if (std::abs(record.stress[i] - load) <= load_ripple * load) {
      ends.pop_back();
    } else {
      load = record.stress[i];
    }
    ends.push_back(i);
  }
  return ends;
}

// The stress must change by a factor of 1.5 to count as turning, so that the ripple of a continuous test does not.
Branches branches_of(const OedometerRecord& record) {
  constexpr double turning = 1.5;
  const Readings ends = ends_of_steps(record);
  const auto stress = [&](std::size_t k) { return record.stress[ends[k]]; };
  Branches branches;
  std::size_t top = 0;
  std::size_t foot = 0;
  const auto close_branch = [&] {
    if (stress(top) < turning * stress(foot)) return false;
    branches.unloadings.emplace_back(ends.begin() + static_cast<long>(top), ends.begin() + static_cast<long>(foot) + 1);
    return true;
  };
  for (std::size_t k = 0; k < ends.size(); ++k) {
    if (k == 0 || stress(k) > record.stress[branches.first_loading.back()]) branches.first_loading.push_back(ends[k]);
    if (stress(k) < stress(foot)) {
      foot = k;
    } else if (stress(k) >= std::min(stress(top), turning * stress(foot))) {
      close_branch();
      top = foot = k;
    }
  }
  if (!ends.empty()) close_branch();
  return branches;
}

StraightLine line_of(const OedometerRecord& record, std::span<const std::size_t> readings) {
  const std::vector<double> levels = numbers_of(readings, [&](std::size_t i) { return std::log10(record.stress[i]); });
  return fit_line(levels, values_at(record.void_ratio, readings));
}

/// The shortest run from `first` that spans enough stress; empty if there is none.
Readings stretch_from(const OedometerRecord& record, const Readings& loading, std::size_t first) {
  const auto start = loading.begin() + static_cast<long>(first);
  const auto last = std::find_if(start, loading.end(),
                                 [&](std::size_t i) { return record.stress[i] >= least_span * record.stress[*start]; });
  return last == loading.end() ? Readings() : Readings(start, last + 1);
}

Readings virgin_readings(const OedometerRecord& record, const Readings& loading) {
  Readings best;
  double steepest = 0.0;
  for (std::size_t first = 0; first < loading.size(); ++first) {
    const Readings stretch = stretch_from(record, loading, first);
    if (stretch.empty()) break;
    if (const double slope = line_of(record, stretch).slope; slope < steepest) {
      steepest = slope;
      best = stretch;
    }
  }
  if (best.empty()) return best;
  for (auto next = std::ranges::upper_bound(loading, best.back()); next != loading.end(); ++next) {
    best.push_back(*next);
    if (line_of(record, best).slope <= 0.9 * steepest) continue;
    best.pop_back();
    break;
  }
  return best;
}

Estimate index_estimate(double value, double error) {
  return {value, Interval{std::max(value - deviations_to_p95 * error, 0.0), value + deviations_to_p95 * error}, error};
}

/// Parallel lines through the branches. Readings closer than a doubling of the load do not count as independent.
Estimate fit_lines(const OedometerRecord& record, const std::vector<Readings>& branches,
                   std::vector<CompressionLine>& lines) {
  std::vector<StraightLine> own;
  double spread = 0.0;
  double products = 0.0;
  double readings = 0.0;
  double independent = 0.0;
  for (const Readings& branch : branches) {
    const StraightLine& line = own.emplace_back(line_of(record, branch));
    spread += line.x_squares;
    products += line.x_squares * line.slope;
    const auto size = static_cast<double>(branch.size());
    readings += size;
    independent +=
        std::min(size, 1.0 + std::abs(std::log2(record.stress[branch.front()] / record.stress[branch.back()])));
  }
  const double slope = products / spread;
  double squares = 0.0;
  for (std::size_t i = 0; i < own.size(); ++i) {
    squares += own[i].residual_squares + own[i].x_squares * std::pow(own[i].slope - slope, 2);
    lines.push_back({-slope, std::pow(10.0, own[i].mean_x), own[i].mean_y, branches[i]});
  }
  const double freedom = std::max(independent - static_cast<double>(own.size()) - 1.0, 1.0);
  const double variance = std::max(squares / freedom, least_scatter * least_scatter * readings / independent);
  return index_estimate(-slope, std::sqrt(variance / spread));
}

void find_preconsolidation(const OedometerRecord& record, std::size_t first, FittedOedometerTest& test,
                           Diagnostics& diagnostics) {
  const Estimate& compression = test.estimates[0].estimate;
  const Estimate& swelling = test.estimates[1].estimate;
  const double difference = compression.value - swelling.value;
  const double rise = (test.virgin.void_ratio_at(record.stress[first]) - record.void_ratio[first]) / difference;
  const double stress = record.stress[first] * std::pow(10.0, rise);
  if (rise < 0.1) {
    diagnostics.assume("no_preconsolidation", "The soil is on its virgin line from the first load.");
    return;
  }
  const double error = std::hypot(*compression.standard_error * std::log10(stress / test.virgin.stress),
                                  *swelling.standard_error * rise, least_scatter) /
                       difference;
  if (stress > record.stress[test.virgin.readings.back()]) {
    diagnostics.warn("unresolved_preconsolidation",
                     "The lines of Cc and Cr do not meet within the test's loads, so "
                     "the preconsolidation stress is unresolved.");
    return;
  }
  test.preconsolidation = stress;
  test.estimates.push_back(
      {"vertical_preconsolidation_kpa", detail::lognormal_estimate(stress / 1e3, error * std::numbers::ln10)});
  diagnostics.assume("two_line_construction",
                     "The preconsolidation stress is where a line of slope Cr from the first reading meets the virgin "
                     "line. Its interval leaves out the choice of construction: on a rounded curve Casagrande's can "
                     "give twice as much.");
}

FittedOedometerTest fit_test(const OedometerRecord& record, Diagnostics& diagnostics) {
  detail::require_of_test(record.name, record.stress.size() == record.void_ratio.size(),
                          "has columns of different lengths");
  detail::require_of_test(record.name, std::ranges::all_of(record.void_ratio, [](double e) { return e > 0.0; }),
                          "has a void ratio that is not above 0");
  auto [loading, unloadings] = branches_of(record);
  detail::require_of_test(record.name, loading.size() >= 3, "has fewer than three rising loads, which cannot fix Cc");
  loading = detail::thinned_readings(loading, 500);
  const Readings virgin = virgin_readings(record, loading);
  detail::require_of_test(record.name, !virgin.empty(),
                          "does not compress over a factor of 3.5 in stress, which is needed to fix Cc");

  FittedOedometerTest test;
  std::vector<CompressionLine> lines;
  test.estimates.push_back({"compression_index", fit_lines(record, {virgin}, lines)});
  test.virgin = lines.front();
  const Readings later(std::ranges::lower_bound(virgin, virgin[virgin.size() / 2]), virgin.end());
  if (virgin.back() == loading.back() && -line_of(record, later).slope > 1.1 * test.virgin.index) {
    diagnostics.warn("still_steepening", "The curve is still steepening at the last load, so Cc is a lower bound.");
  }
  if (unloadings.empty()) {
    const Readings early = stretch_from(record, loading, 0);
    const double index = -line_of(record, early).slope;
    if (index <= 0.0 || index > 0.5 * test.virgin.index) {
      diagnostics.warn("no_recompression",
                       "The test has neither an unloading nor a flat start, so it cannot fix Cr "
                       "or the preconsolidation stress.");
      return test;
    }
    diagnostics.warn("no_unloading",
                     "The test has no unloading, so Cr is the slope of its first readings, which "
                     "bedding and disturbance can change greatly.");
    unloadings = {early};
  }
  const Estimate swelling = fit_lines(record, unloadings, test.swelling);
  if (swelling.value < 1e-9 || swelling.value >= test.virgin.index) {
    test.swelling.clear();
    diagnostics.warn("unresolved_recompression",
                     swelling.value < test.virgin.index
                         ? "The specimen does not swell on unloading, within the rounding of its void ratios, so Cr "
                           "and the preconsolidation stress are unresolved."
                         : "The unloading is steeper than the virgin line, as in a swelling soil, so Cr and the "
                           "preconsolidation stress are unresolved.");
    return test;
  }
  test.estimates.push_back({"recompression_index", swelling});
  find_preconsolidation(record, loading.front(), test, diagnostics);
  return test;
}

/// A test that cannot be fitted is left out, unless all are.
void fit_each(std::span<const OedometerRecord> records, OedometerFit& fit) {
  for (std::size_t i = 0; i < records.size(); ++i) {
    Diagnostics diagnostics;
    try {
      fit.tests.push_back(fit_test(records[i], diagnostics));
      fit.tests.back().record = i;
      fit.diagnostics.append(diagnostics, records.size() > 1 ? records[i].name : "");
    } catch (const std::invalid_argument& fault) {
      if (fit.tests.empty() && i + 1 == records.size()) throw;
      fit.diagnostics.warn("specimen_left_out", fmt::format("Left out: {}.", fault.what()));
    }
  }
  const auto [least, most] =
      std::ranges::minmax(numbers_of(fit.tests, [](const auto& test) { return test.virgin.index; }));
  if (most <= unlike_specimens * least) return;
  fit.diagnostics.warn("unlike_specimens",
                       fmt::format("Cc runs from {:.2g} to {:.2g}, so the means describe no one soil. Take the values "
                                   "of each specimen, or choose some with --specimen.",
                                   least, most));
}

/// The mean over the tests, whose error is the larger of what their scatter and their own errors give.
std::optional<Estimate> pooled(const std::vector<FittedOedometerTest>& tests, const std::string& name) {
  std::vector<double> values;
  std::vector<double> errors;
  for (const FittedOedometerTest& test : tests) {
    if (const Estimate* estimate = find_estimate(test.estimates, name)) {
      values.push_back(estimate->value);
      errors.push_back(*estimate->standard_error);
    }
  }
  if (values.empty()) return std::nullopt;
  const auto count = static_cast<double>(values.size());
  return index_estimate(mean(values), std::max(root_mean_square(errors) / std::sqrt(count),
                                               std::sqrt(variance(values) / std::max(count - 1.0, 1.0))));
}

}  // namespace

double CompressionLine::void_ratio_at(double other_stress) const {
  return void_ratio - index * std::log10(other_stress / stress);
}

OedometerFit fit_oedometer(std::span<const OedometerRecord> records) {
  require(!records.empty(), "there is no test to fit");
  OedometerFit fit;
  std::vector<double> residuals;
  fit_each(records, fit);
  for (const FittedOedometerTest& test : fit.tests) {
    const OedometerRecord& record = records[test.record];
    std::vector<CompressionLine> lines = test.swelling;
    lines.push_back(test.virgin);
    for (const CompressionLine& line : lines) {
      for (const std::size_t i : line.readings)
        residuals.push_back(line.void_ratio_at(record.stress[i]) - record.void_ratio[i]);
    }
  }
  fit.rms_void_ratio = root_mean_square(residuals);
  for (const auto& [name, natural] : {std::pair("compression_index", "lambda"), {"recompression_index", "kappa"}}) {
    const std::optional<Estimate> index = pooled(fit.tests, name);
    if (!index) continue;
    fit.estimates.push_back({name, *index});
    fit.estimates.push_back(
        {natural, index_estimate(index->value / std::numbers::ln10, *index->standard_error / std::numbers::ln10)});
  }
  if (fit.tests.size() == 1 && fit.tests.front().preconsolidation)
    fit.estimates.push_back(fit.tests.front().estimates.back());
  const auto first_void_ratios =
      numbers_of(fit.tests, [&](const auto& test) { return records[test.record].void_ratio.front(); });
  fit.estimates.push_back({"void_ratio", {mean(first_void_ratios)}});
  return fit;
}

}  // namespace stratawave
