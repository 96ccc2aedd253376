#include "stratawave/soil/fits/hyperbolic_fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/least_squares.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/soil/cam_clay.hpp"
#include "stratawave/soil/detail/curve_fitting.hpp"

namespace stratawave {
namespace {

using detail::CurveParameter;
using detail::CurveSolution;
using detail::values_at;
using Values = std::vector<double>;

/// Confining stresses closer than this ratio count as one.
constexpr double distinct_stresses = 1.2;

struct DrainedTest {
  const TriaxialRecord* record;
  double confining_stress;
  double peak;
  std::vector<std::size_t> readings;  ///< Of first loading, up to the peak.
  std::vector<std::vector<std::size_t>> loops;
  /// A sample of the readings, of a size that lets no test outweigh the others by being logged faster.
  Values strains;
  Values deviators;
};

double confining_stress_of(const TriaxialRecord& record, std::span<const std::size_t> readings,
                           Diagnostics& diagnostics) {
  Values stresses = values_at(record.mean_stress, readings);
  for (std::size_t i = 0; i < stresses.size(); ++i) stresses[i] -= record.deviator[readings[i]] / 3.0;
  if (record.drainage == Drainage::undrained) {
    diagnostics.warn("undrained_test",
                     "Undrained tests were fitted against their consolidation stress. The parameters then describe "
                     "undrained loading, and the friction angle is not the effective one.");
    return stresses.front();
  }
  const double typical = median(stresses);
  if (quantile(stresses, 0.9) - quantile(stresses, 0.1) > 0.25 * typical) {
    diagnostics.warn("varying_confinement", fmt::format("The confining stress of {} is not constant, as the model "
                                                        "needs. Its median was used.",
                                                        record.name));
  }
  return typical;
}

DrainedTest prepare(const TriaxialRecord& record, Diagnostics& diagnostics) {
  record.validate();
  const std::size_t peak = record.peak();
  detail::require_of_test(record.name, record.deviator[peak] > 0.0,
                          "is in extension, and the hyperbolic model is for compression");
  auto [readings, loops] = detail::loading_stages(record);
  std::erase_if(readings, [&](std::size_t i) { return i > peak; });
  detail::require_of_test(record.name, readings.size() >= 4, "has fewer than four readings up to its peak");
  const double confining_stress = confining_stress_of(record, readings, diagnostics);
  detail::require_of_test(record.name, confining_stress > 0.0, "has an effective confining stress that is not above 0");
  detail::check_isotropic_start(record, diagnostics);
  if (record.axial_strain[peak] > 0.98 * std::ranges::max(record.axial_strain)) {
    diagnostics.warn("no_peak", fmt::format("The test {} ends at its greatest deviator, so the soil may be stronger "
                                            "than the fit says.",
                                            record.name));
  }
  const std::vector<std::size_t> sample = detail::thinned_readings(readings, 500);
  return {&record,
          confining_stress,
          record.deviator[peak],
          std::move(readings),
          std::move(loops),
          values_at(record.axial_strain, sample),
          values_at(record.deviator, sample)};
}

bool has_several_stresses(const std::vector<DrainedTest>& tests) {
  const auto [low, high] = std::ranges::minmax_element(tests, {}, &DrainedTest::confining_stress);
  return high->confining_stress >= distinct_stresses * low->confining_stress;
}

/// Kondner's line, strain / q against strain, has the intercept 1 / Ei. Readings near the origin only add noise to it.
double kondner_modulus(const DrainedTest& test) {
  Values strains;
  Values compliances;
  for (std::size_t i = 0; i < test.strains.size(); ++i) {
    if (test.deviators[i] < 0.3 * test.peak) continue;
    strains.push_back(test.strains[i]);
    compliances.push_back(test.strains[i] / test.deviators[i]);
  }
  return 1.0 / std::max(fit_line(strains, compliances).at(0.0), 0.01 * test.strains.back() / test.peak);
}

DuncanChang soil_of(const Values& v) { return {v[0], v[1], v[2], {v[3], v[4], v[5] * 1e3}}; }

std::vector<Values> starts_for(const std::vector<DrainedTest>& tests, const HyperbolicFitOptions& options) {
  Values levels;
  Values moduli;
  Values angles;
  for (const DrainedTest& test : tests) {
    levels.push_back(std::log10(test.confining_stress / atmospheric_pressure));
    moduli.push_back(std::log10(kondner_modulus(test) / atmospheric_pressure));
    angles.push_back(friction_angle_of_ratio(test.peak / (test.confining_stress + test.peak / 3.0)));
  }
  const StraightLine modulus = fit_line(levels, moduli);
  const StraightLine angle = fit_line(levels, angles);
  const double exponent = options.modulus_exponent.value_or(modulus.slope);
  const double number = std::pow(10.0, modulus.mean_y - exponent * modulus.mean_x);
  const bool falls = !options.cohesive && has_several_stresses(tests);
  const double first = falls ? angle.at(0.0) : angle.mean_y;
  // The cut at qf leaves the misfit flat or kinked in places, so the search starts on both sides of it.
  return {{number, exponent, 0.9, first, -angle.slope, 0.0},
          {number, exponent, 0.7, 0.95 * first, -angle.slope, 0.0},
          {0.5 * number, exponent, 0.5, 0.9 * first, 0.0, 10.0}};
}

CurveSolution fit_deviators(const std::vector<DrainedTest>& tests, const HyperbolicFitOptions& options) {
  const auto zero_if = [](bool held) { return held ? std::optional(0.0) : std::nullopt; };
  const std::vector<CurveParameter> parameters{
      {"modulus_number", 1.0, 1e6, true},
      {"modulus_exponent", -0.5, 2.0, false, options.modulus_exponent},
      {"failure_ratio", 0.05, 1.0},
      {"friction_angle_deg", options.cohesive ? 0.0 : 1.0, 80.0},
      {"friction_drop_deg", -20.0, 50.0, false, zero_if(options.cohesive || !has_several_stresses(tests))},
      {"cohesion_kpa", 0.0, std::ranges::max(tests, {}, &DrainedTest::peak).peak / 2e3, false,
       zero_if(!options.cohesive)}};
  return detail::fit_curves(parameters, starts_for(tests, options), [&](const Values& values) {
    std::vector<Values> curves;
    for (const DrainedTest& test : tests) {
      Hyperbola curve = soil_of(values).hyperbola(test.confining_stress);
      curve.strength = std::max(curve.strength, 1e-6 * test.peak);
      Values& residuals = curves.emplace_back();
      for (std::size_t i = 0; i < test.strains.size(); ++i) {
        residuals.push_back((curve.deviator(test.strains[i]) - test.deviators[i]) / test.peak);
      }
      // A curve that stays below qf shows only qf / Rf. The peak, as one more reading, parts the two.
      residuals.push_back(curve.strength / test.peak - 1.0);
    }
    return curves;
  });
}

void fit_unloading(const std::vector<DrainedTest>& tests, HyperbolicFit& fit) {
  Values logarithms;
  for (const DrainedTest& test : tests) {
    for (const std::vector<std::size_t>& loop : test.loops) {
      const double modulus =
          fit_line(values_at(test.record->axial_strain, loop), values_at(test.record->deviator, loop)).slope;
      if (modulus > 0.0)
        logarithms.push_back(std::log(modulus / fit.soil.hyperbola(test.confining_stress).initial_modulus));
    }
  }
  if (logarithms.empty()) return;
  const double middle = mean(logarithms);
  if (middle < 0.0) {
    fit.diagnostics.warn("soft_unloading",
                         "The loops of unloading are softer than first loading, so Kur was set to K.");
  }
  Estimate number{fit.soil.modulus_number * std::exp(std::max(middle, 0.0))};
  if (logarithms.size() > 1) {
    const double error = std::sqrt(variance(logarithms) / static_cast<double>(logarithms.size() - 1));
    number = detail::lognormal_estimate(number.value, error);
  }
  fit.soil.unloading_modulus_number = number.value;
  fit.estimates.push_back({"unloading_modulus_number", number});
}

VolumeChange volume_of(VolumeLaw law, const Values& v) {
  if (law == VolumeLaw::kulhawy_duncan) return {.law = law, .poisson_g = v[0], .poisson_f = v[1], .poisson_d = v[2]};
  if (law == VolumeLaw::herrmann) return {.law = law, .bulk_modulus = v[0] * 1e6};
  return {.law = law, .surface = {v[0], v[1]}};
}

/// The drained tests that contract, cut at their greatest contraction.
std::vector<DrainedTest> contracting_parts(std::vector<DrainedTest> tests, Diagnostics& diagnostics) {
  std::erase_if(tests, [](const DrainedTest& test) {
    return test.record->drainage == Drainage::undrained || test.record->volumetric_strain.empty();
  });
  for (DrainedTest& test : tests) {
    const Values volumes = values_at(test.record->volumetric_strain, test.readings);
    const auto greatest = std::ranges::max_element(volumes);
    if (*greatest - volumes.back() > 0.25 * *greatest) {
      diagnostics.warn("dilation",
                       "The soil dilates before its peak, which the model cannot do. The volume law was "
                       "fitted up to the greatest contraction, and is wrong after it.");
    }
    test.readings.resize(*greatest > 0.0 ? greatest - volumes.begin() + 1 : 0);
    test.readings = detail::thinned_readings(test.readings, 60);
    test.strains = values_at(test.record->axial_strain, test.readings);
  }
  std::erase_if(tests, [](const DrainedTest& test) { return test.readings.size() < 4; });
  return tests;
}

void fit_volume(const std::vector<DrainedTest>& all, VolumeLaw law, HyperbolicFit& fit) {
  const std::vector<DrainedTest> tests = contracting_parts(all, fit.diagnostics);
  if (tests.empty()) {
    const bool measured =
        std::ranges::any_of(all, [](const auto& test) { return !test.record->volumetric_strain.empty(); });
    fit.diagnostics.assume("no_volume_law", fmt::format("No drained test {}, so no volume law was fitted.",
                                                        measured ? "shows a contraction" : "has readings of volume"));
    return;
  }
  const auto held = [&](double value) { return has_several_stresses(tests) ? std::nullopt : std::optional(value); };
  const double number = fit.soil.modulus_number;
  const double exponent = fit.soil.modulus_exponent;
  std::vector<CurveParameter> parameters{{"bulk_modulus_number", 1.0, 1e6, true},
                                         {"bulk_modulus_exponent", -1.0, 2.0, false, held(exponent)}};
  std::vector<Values> starts{{number, exponent}, {0.4 * number, exponent}};
  if (law == VolumeLaw::herrmann) {
    parameters = {{"bulk_modulus_mpa", 0.1, 1e5, true}};
    starts = {{0.1 * number}, {0.3 * number}};
  } else if (law == VolumeLaw::kulhawy_duncan) {
    parameters = {{"poisson_g", 0.0, 0.6}, {"poisson_f", -0.5, 0.5, false, held(0.0)}, {"poisson_d", 0.0, 200.0}};
    starts = {{0.3, 0.0, 2.0}, {0.2, 0.0, 20.0}};
  }
  const CurveSolution solution = detail::fit_curves(parameters, starts, [&](const Values& values) {
    DuncanChang soil = fit.soil;
    soil.volume = volume_of(law, values);
    std::vector<Values> curves;
    for (const DrainedTest& test : tests) {
      const std::vector<ElementState> states = duncan_chang_states(soil, test.confining_stress, test.strains);
      Values& residuals = curves.emplace_back(values_at(test.record->volumetric_strain, test.readings));
      const double greatest = residuals.back();
      for (std::size_t i = 0; i < residuals.size(); ++i)
        residuals[i] = (*states[i].volumetric_strain - residuals[i]) / greatest;
    }
    return curves;
  });
  fit.soil.volume = volume_of(law, solution.values);
  fit.estimates.insert(fit.estimates.end(), solution.estimates.begin(), solution.estimates.end());
  fit.diagnostics.append(solution.diagnostics);
}

}  // namespace

HyperbolicFit fit_hyperbolic(std::span<const TriaxialRecord> records, const HyperbolicFitOptions& options) {
  require(!records.empty(), "there is no test to fit");
  HyperbolicFit fit;
  std::vector<DrainedTest> tests;
  for (const TriaxialRecord& record : records) tests.push_back(prepare(record, fit.diagnostics));
  if (!has_several_stresses(tests) && (!options.modulus_exponent || options.cohesive)) {
    throw std::invalid_argument(
        fmt::format("one confining stress (about {:.0f} kPa) cannot fix {}", tests.front().confining_stress / 1e3,
                    options.modulus_exponent ? "both a cohesion and a friction angle" : "the modulus exponent n"));
  }
  const CurveSolution solution = fit_deviators(tests, options);
  fit.soil = soil_of(solution.values);
  fit.estimates = solution.estimates;
  fit.diagnostics.append(solution.diagnostics);
  fit.diagnostics.assume("up_to_peak", "Each test was fitted up to its peak: the model neither softens nor dilates.");
  fit.diagnostics.assume("triaxial_modulus",
                         "Ei is the start of a curve fitted at large strain. It is several times smaller than a "
                         "seismic or bender-element modulus, and neither can stand for the other.");
  if (!options.cohesive) fit.diagnostics.assume("no_cohesion", "The cohesion was taken as 0.");
  fit_unloading(tests, fit);
  fit_volume(tests, options.volume_law, fit);
  Values volume_residuals;
  for (const DrainedTest& test : tests) {
    fit.tests.push_back(
        {test.confining_stress, test.readings,
         duncan_chang_states(fit.soil, test.confining_stress, values_at(test.record->axial_strain, test.readings))});
    const Values& volumes = test.record->volumetric_strain;
    for (std::size_t i = 0; fit.soil.volume && !volumes.empty() && i < test.readings.size(); ++i) {
      volume_residuals.push_back(*fit.tests.back().model[i].volumetric_strain - volumes[test.readings[i]]);
    }
  }
  if (!volume_residuals.empty()) fit.volumetric_rms = root_mean_square(volume_residuals);
  detail::measure_deviator_misfit(records, fit);
  return fit;
}

}  // namespace stratawave
