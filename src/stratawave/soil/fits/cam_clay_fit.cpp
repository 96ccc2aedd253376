#include "stratawave/soil/fits/cam_clay_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/soil/detail/curve_fitting.hpp"

namespace stratawave {
namespace {

using detail::values_at;
using Values = std::vector<double>;
enum Place : std::size_t { of_angle, of_lambda, of_kappa, of_poisson, of_preconsolidation };

/// The search keeps kappa / lambda below this.
constexpr double greatest_swelling_share = 0.95;
/// A drained test's path is a straight line. One that misses the first p' by this share of it is no such test.
constexpr double greatest_path_miss = 0.5;

struct Test {
  const TriaxialRecord* record;
  ClaySpecimen specimen;  ///< Its preconsolidation stress is 0 unless it was given.
  StressPath path;
  std::vector<std::size_t> readings;
  std::vector<std::size_t> sample;
};

Test prepare(const TriaxialRecord& record, const CamClayFitOptions& options, Diagnostics& diagnostics) {
  record.validate();
  detail::check_isotropic_start(record, diagnostics);
  Test test{
      &record,
      {record.mean_stress.front(), 0.0, record.void_ratio.value_or(1.0)},
      {record.drainage, record.deviator[record.peak()] > 0.0 ? ShearDirection::compression : ShearDirection::extension},
      detail::loading_stages(record).first_loading};
  std::erase_if(test.readings,
                [&](std::size_t i) { return std::abs(record.axial_strain[i]) > options.last_strain.value_or(1.0); });
  require(test.readings.size() >= 5, "a test has fewer than five readings up to the last strain");
  test.sample = detail::thinned_readings(test.readings, 80);
  if (record.drainage == Drainage::drained) {
    const StraightLine line =
        fit_line(values_at(record.deviator, test.readings), values_at(record.mean_stress, test.readings));
    test.path.slope = line.slope == 0.0 ? HUGE_VAL : 1.0 / line.slope;
    test.specimen.mean_stress = line.at(0.0);
    const double first = record.mean_stress.front();
    if (line.at(0.0) <= 0.0 || std::abs(line.at(record.deviator.front()) - first) > greatest_path_miss * first) {
      throw std::invalid_argument(
          fmt::format("the test {} does not look drained: its effective stresses do not follow "
                      "a straight path from their start",
                      record.name));
    }
  }
  if (!record.void_ratio) {
    diagnostics.warn("void_ratio_assumed",
                     "No void ratio is known, so it was taken as 1. The tests fix only lambda and kappa over (1 + e0): "
                     "give the void ratio to get the true values.");
  }
  return test;
}

CamClay clay_of(const Values& v) {
  return {v[of_lambda], std::min(v[of_kappa], greatest_swelling_share * v[of_lambda]), v[of_angle], v[of_poisson]};
}

std::vector<ElementState> model_of(const Test& test, const Values& values, std::span<const std::size_t> readings) {
  ClaySpecimen specimen = test.specimen;
  if (specimen.preconsolidation == 0.0) specimen.preconsolidation = values[of_preconsolidation] * 1e3;
  specimen.preconsolidation = std::max(specimen.preconsolidation, specimen.mean_stress);
  return cam_clay_states(clay_of(values), specimen, test.path, values_at(test.record->axial_strain, readings));
}

/// Of p' over p'0 in an undrained test, and of the volumetric strain in a drained one that has it.
Values second_residuals(const Test& test, std::span<const std::size_t> readings,
                        const std::vector<ElementState>& model) {
  const TriaxialRecord& record = *test.record;
  Values residuals;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    if (record.drainage == Drainage::undrained) {
      residuals.push_back((model[i].mean_stress - record.mean_stress[readings[i]]) / test.specimen.mean_stress);
    } else if (!record.volumetric_strain.empty()) {
      residuals.push_back(*model[i].volumetric_strain - record.volumetric_strain[readings[i]]);
    }
  }
  return residuals;
}

std::vector<Values> residuals_of(const std::vector<Test>& tests, const Values& values) {
  std::vector<Values> curves;
  for (const Test& test : tests) {
    const TriaxialRecord& record = *test.record;
    const std::vector<ElementState> model = model_of(test, values, test.sample);
    const double peak = record.deviator[record.peak()];
    Values& first = curves.emplace_back(values_at(record.deviator, test.sample));
    for (std::size_t i = 0; i < first.size(); ++i) first[i] = (model[i].deviator - first[i]) / peak;
    Values& second = curves.emplace_back(second_residuals(test, test.sample, model));
    if (record.drainage == Drainage::undrained || second.empty()) continue;
    // A test that hardly changes volume must not outweigh the rest.
    const auto [least, most] = std::ranges::minmax(record.volumetric_strain);
    for (double& residual : second) residual /= std::max(most - least, 0.01);
  }
  return curves;
}

std::pair<double, double> stress_range_kpa(const std::vector<Test>& tests) {
  const auto [low, high] = std::ranges::minmax(tests, {}, [](const Test& test) { return test.specimen.mean_stress; });
  return {low.specimen.mean_stress / 1e3, high.specimen.mean_stress / 1e3};
}

/// The misfit has a hollow for each choice of which specimens are overconsolidated.
std::vector<Values> starts_for(const std::vector<Test>& tests, const CamClayFitOptions& options) {
  Values ratios;
  for (const Test& test : tests) {
    const std::size_t last = test.readings.back();
    ratios.push_back(std::abs(test.record->deviator[last] / test.record->mean_stress[last]));
  }
  const double angle = friction_angle_of_ratio(std::clamp(median(ratios), 0.3, 2.0));
  const double lambda = options.lambda.value_or(5.0 * options.kappa.value_or(0.02));
  const auto [low, high] = stress_range_kpa(tests);
  std::vector<Values> starts;
  for (double stress = 1.1 * low; stress < 8.0 * high; stress *= 2.0) {
    starts.push_back({angle, lambda, 0.2 * lambda, 0.25, stress});
    if (!options.preconsolidations.empty()) break;
  }
  return starts;
}

void set_preconsolidations(const Values& given, std::vector<Test>& tests) {
  require(given.size() <= 1 || given.size() == tests.size(),
          "there must be one preconsolidation stress for all tests, or one for each");
  for (std::size_t i = 0; i < given.size(); ++i) {
    require(given[i] > 0.0, "a preconsolidation stress must be above 0");
    if (given.size() == 1) return;
    ClaySpecimen& specimen = tests[i].specimen;
    // The measured p'0 of a normally consolidated specimen is never exactly its nominal value.
    specimen.preconsolidation =
        given[i] > 0.95 * specimen.mean_stress ? std::max(given[i], specimen.mean_stress) : given[i];
    specimen.validate();
  }
}

detail::CurveSolution solve(const std::vector<Test>& tests, const CamClayFitOptions& options) {
  const double lambda = options.lambda.value_or(std::max(1.0, 2.0 * options.kappa.value_or(0.0)));
  CamClay{lambda, options.kappa.value_or(0.5 * lambda), 30.0, options.poisson.value_or(0.3)}.validate();
  const auto [low, high] = stress_range_kpa(tests);
  const Values& given = options.preconsolidations;
  const std::vector<detail::CurveParameter> parameters{
      {"friction_angle_deg", 5.0, 60.0},
      {"lambda", options.kappa.value_or(0.002) / greatest_swelling_share, 5.0, true, options.lambda},
      {"kappa", 1e-4, options.lambda.value_or(1.0) * greatest_swelling_share, true, options.kappa},
      {"poisson", 0.0, 0.49, false, options.poisson},
      {"preconsolidation_kpa", low, 50.0 * high, true, given.empty() ? std::nullopt : std::optional(given[0] / 1e3)}};
  return detail::fit_curves(
      parameters, starts_for(tests, options), [&](const Values& values) { return residuals_of(tests, values); }, 2);
}

/// Adds M and the void ratio, and takes out a preconsolidation stress that says nothing of the soil.
void complete_estimates(const std::vector<Test>& tests, const CamClayFitOptions& options, CamClayFit& fit) {
  const double stress = fit.estimates[of_preconsolidation].estimate.value;
  const bool normally_consolidated = options.preconsolidations.empty() && stress < 1.02 * stress_range_kpa(tests).first;
  if (normally_consolidated) {
    fit.diagnostics.assume("normally_consolidated", "Every specimen behaves as normally consolidated.");
    std::erase_if(fit.diagnostics.warnings, [](const Diagnostic& entry) {
      return entry.message.find("preconsolidation_kpa") != std::string::npos;
    });
  } else if (options.preconsolidations.size() <= 1) {
    fit.diagnostics.assume("shared_preconsolidation",
                           "The specimens share one preconsolidation stress; any that was "
                           "consolidated beyond it is normally consolidated.");
  }
  if (normally_consolidated || options.preconsolidations.size() > 1) fit.estimates.pop_back();
  if (fit.clay.kappa < fit.estimates[of_kappa].estimate.value) {
    fit.estimates[of_kappa].estimate.value = fit.clay.kappa;
    fit.diagnostics.warn("at_limit",
                         "The fit took kappa almost to lambda: these tests are not those of a Cam-Clay soil.");
  }
  const Estimate angle = fit.estimates[of_angle].estimate;
  const double ratio = critical_state_ratio(angle.value);
  const Interval interval{critical_state_ratio(angle.interval->p05), critical_state_ratio(angle.interval->p95)};
  const double error = (critical_state_ratio(angle.value + 0.01) - ratio) * *angle.standard_error / 0.01;
  fit.estimates.push_back({"critical_state_ratio", {ratio, interval, error}});
  const Values void_ratios = numbers_of(tests, [](const Test& test) { return test.specimen.void_ratio; });
  fit.estimates.push_back({"void_ratio", {mean(void_ratios)}});
}

}  // namespace

CamClayFit fit_cam_clay(std::span<const TriaxialRecord> records, const CamClayFitOptions& options) {
  require(!records.empty(), "there is no test to fit");
  CamClayFit fit;
  std::vector<Test> tests;
  for (const TriaxialRecord& record : records) tests.push_back(prepare(record, options, fit.diagnostics));
  set_preconsolidations(options.preconsolidations, tests);
  const detail::CurveSolution solution = solve(tests, options);
  fit.clay = clay_of(solution.values);
  fit.estimates = solution.estimates;
  fit.diagnostics.append(solution.diagnostics);
  complete_estimates(tests, options, fit);

  Values of_stress;
  Values of_volume;
  for (const Test& test : tests) {
    fit.tests.push_back({test.specimen.mean_stress, test.readings, model_of(test, solution.values, test.readings)});
    const Values residuals = second_residuals(test, test.readings, fit.tests.back().model);
    Values& all = test.path.drainage == Drainage::undrained ? of_stress : of_volume;
    all.insert(all.end(), residuals.begin(), residuals.end());
  }
  if (!of_stress.empty()) fit.mean_stress_rms_fraction = root_mean_square(of_stress);
  if (!of_volume.empty()) fit.volumetric_rms = root_mean_square(of_volume);
  if (of_volume.empty() && !(options.lambda && options.kappa)) {
    fit.diagnostics.warn("indirect_compressibility",
                         "No test measures a change of volume, so lambda and kappa follow only from the shape of the "
                         "curves. Values from an oedometer are safer for settlement.");
  }
  detail::measure_deviator_misfit(records, fit);
  return fit;
}

}  // namespace stratawave
