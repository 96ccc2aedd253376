#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <stdexcept>

#include "soil/units.hpp"
#include "stratawave/design/design.hpp"
#include "stratawave/numerics/random.hpp"
#include "stratawave/soil/fits/cam_clay_fit.hpp"
#include "stratawave/soil/fits/hyperbolic_fit.hpp"
#include "stratawave/soil/fits/oedometer.hpp"

namespace stratawave {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/// Adds noise of 1% of the peak to the deviator and of 0.02% to the volume.
TriaxialRecord measured(const ElementTest& test, Drainage drainage, Random& random) {
  TriaxialRecord record{.name = "generated", .drainage = drainage, .void_ratio = test.states[0].void_ratio};
  for (const ElementState& state : test.states) {
    const double noise = 0.01 * test.failure->deviator * random.normal();
    record.axial_strain.push_back(state.axial_strain);
    record.deviator.push_back(state.deviator + noise);
    record.mean_stress.push_back(state.mean_stress + noise / 3.0);
    if (state.volumetric_strain) record.volumetric_strain.push_back(*state.volumetric_strain + 2e-4 * random.normal());
  }
  return record;
}

std::vector<TriaxialRecord> series_of(const DuncanChang& soil, std::uint64_t seed,
                                      const std::vector<double>& unload_at = {}) {
  Random random(seed);
  std::vector<TriaxialRecord> records;
  for (const double stress : {50 * kpa, 150 * kpa, 400 * kpa}) {
    records.push_back(
        measured(simulate_duncan_chang(soil, {stress, 0.0, unload_at}, {0.15}), Drainage::drained, random));
  }
  return records;
}

void expect_found(const std::vector<NamedEstimate>& estimates, const char* name, double truth, double fraction) {
  const Estimate* estimate = find_estimate(estimates, name);
  ASSERT_NE(estimate, nullptr) << name;
  EXPECT_NEAR(estimate->value, truth, fraction * truth) << name;
}

const DuncanChang dense_sand{400.0, 0.6, 0.8, {38.0, 4.0}, 1000.0};

TEST(HyperbolicFit, RecoversNoisyTestsWithHonestIntervals) {
  const std::vector<std::pair<const char*, double>> truths{
      {"modulus_number", 400}, {"modulus_exponent", 0.6}, {"failure_ratio", 0.8}, {"friction_angle_deg", 38}};
  int covered = 0;
  for (std::uint64_t seed = 1; seed <= 25; ++seed) {
    const HyperbolicFit fit = fit_hyperbolic(series_of(dense_sand, seed));
    EXPECT_NEAR(fit.rms_fraction, 0.01, 0.002);
    for (const auto& [name, truth] : truths) {
      expect_found(fit.estimates, name, truth, 0.04);
      const Interval interval = find_estimate(fit.estimates, name)->interval.value();
      covered += interval.p05 <= truth && truth <= interval.p95;
    }
  }
  std::cout << "The 90% intervals hold " << covered << " of 100 true values\n";
  EXPECT_GE(covered, 82);
}

TEST(HyperbolicFit, RecoversUnloadingCohesionAndEachVolumeLaw) {
  DuncanChang soil = dense_sand;
  soil.strength = {28.0, 0.0, 30 * kpa};
  soil.volume = {.surface = {300.0, 0.4}};
  HyperbolicFit fit = fit_hyperbolic(series_of(soil, 1, {0.02}), {.cohesive = true});
  expect_found(fit.estimates, "cohesion_kpa", 30, 0.05);
  expect_found(fit.estimates, "friction_angle_deg", 28, 0.02);
  expect_found(fit.estimates, "unloading_modulus_number", 1000, 0.05);
  expect_found(fit.estimates, "bulk_modulus_number", 300, 0.05);
  expect_found(fit.estimates, "bulk_modulus_exponent", 0.4, 0.1);
  soil.volume = {.law = VolumeLaw::herrmann, .bulk_modulus = 40e6};
  fit = fit_hyperbolic(series_of(soil, 2), {.cohesive = true, .volume_law = VolumeLaw::herrmann});
  expect_found(fit.estimates, "bulk_modulus_mpa", 40, 0.05);
  soil.volume = {VolumeLaw::kulhawy_duncan, 0.3, 0.05, 3.0};
  fit = fit_hyperbolic(series_of(soil, 3), {.cohesive = true, .volume_law = VolumeLaw::kulhawy_duncan});
  expect_found(fit.estimates, "poisson_g", 0.3, 0.02);
  expect_found(fit.estimates, "poisson_f", 0.05, 0.05);
  expect_found(fit.estimates, "poisson_d", 3.0, 0.05);
}

TEST(HyperbolicFit, OneConfiningStressCannotFixTheExponent) {
  const std::vector<TriaxialRecord> twice{series_of(dense_sand, 1)[1], series_of(dense_sand, 2)[1]};
  EXPECT_THAT([&] { return fit_hyperbolic(twice); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("one confining stress (about 150 kPa) cannot fix")));
  const HyperbolicFit fit = fit_hyperbolic(twice, {.modulus_exponent = 0.6});
  expect_found(fit.estimates, "modulus_number", 400, 0.04);
  EXPECT_FALSE(find_estimate(fit.estimates, "modulus_exponent")->standard_error);
}

CamClayFit fit_generated_clay(Drainage drainage, double preconsolidation, ShearDirection last_direction) {
  Random random(4);
  std::vector<TriaxialRecord> records;
  for (const double stress : {80 * kpa, 200 * kpa, 400 * kpa}) {
    const StressPath path{drainage, records.size() == 2 ? last_direction : ShearDirection::compression};
    const ClaySpecimen specimen{stress, std::max(stress, preconsolidation), 1.1};
    records.push_back(
        measured(simulate_cam_clay({0.2, 0.04, 26.0, 0.28}, specimen, path, {0.2, 0.002}), drainage, random));
  }
  return fit_cam_clay(records);
}

TEST(CamClayFit, RecoversNoisyDrainedAndUndrainedTests) {
  for (const Drainage drainage : {Drainage::drained, Drainage::undrained}) {
    const CamClayFit fit = fit_generated_clay(drainage, 300 * kpa, ShearDirection::extension);
    expect_found(fit.estimates, "friction_angle_deg", 26, 0.01);
    expect_found(fit.estimates, "lambda", 0.2, 0.1);
    expect_found(fit.estimates, "kappa", 0.04, 0.1);
    expect_found(fit.estimates, "poisson", 0.28, 0.1);
    expect_found(fit.estimates, "preconsolidation_kpa", 300, 0.02);
    EXPECT_LT(fit.rms_fraction, 0.013);
  }
  const CamClayFit fit = fit_generated_clay(Drainage::drained, 0.0, ShearDirection::compression);
  EXPECT_TRUE(fit.diagnostics.has("normally_consolidated"));
  expect_found(fit.estimates, "lambda", 0.2, 0.02);
}

/// Cc 0.3 and Cr 0.05, preconsolidated to 150 kPa.
OedometerRecord oedometer_test(const std::vector<double>& turns, double ratio, double noise) {
  Random random(7);
  OedometerRecord record{"generated"};
  double stress = 12.5 * kpa;
  double greatest = 150 * kpa;
  for (const double turn : turns) {
    const auto steps = static_cast<int>(std::round(std::log(turn / stress) / std::log(ratio)));
    for (int i = record.stress.empty() ? 0 : 1; i <= std::abs(steps); ++i) {
      const double now = stress * std::pow(ratio, steps > 0 ? i : -i);
      greatest = std::max(greatest, now);
      record.stress.push_back(now);
      record.void_ratio.push_back(1.0 - 0.25 * std::log10(greatest / (150 * kpa)) - 0.05 * std::log10(now / kpa) +
                                  noise * random.normal());
    }
    stress = record.stress.back();
  }
  return record;
}

TEST(OedometerFit, RecoversSteppedAndContinuousTests) {
  for (const double ratio : {2.0, 1.02}) {
    const OedometerFit fit =
        fit_oedometer(std::vector{oedometer_test({800 * kpa, 50 * kpa, 3200 * kpa, 100 * kpa}, ratio, 0.001)});
    expect_found(fit.estimates, "compression_index", 0.3, 0.02);
    expect_found(fit.estimates, "recompression_index", 0.05, 0.03);
    expect_found(fit.estimates, "lambda", 0.3 / std::log(10.0), 0.02);
    expect_found(fit.estimates, "vertical_preconsolidation_kpa", 150, 0.05);
    EXPECT_EQ(fit.tests[0].swelling.size(), 2U);
  }
}

TEST(OedometerFit, SaysWhatTheLoadsCannotFix) {
  EXPECT_TRUE(fit_oedometer(std::vector{oedometer_test({1600 * kpa}, 2.0, 0.0)}).diagnostics.has("no_unloading"));
  EXPECT_TRUE(fit_oedometer(std::vector{oedometer_test({400 * kpa}, 2.0, 0.0)}).diagnostics.has("still_steepening"));
  EXPECT_THAT([] { return fit_oedometer(std::vector{oedometer_test({25 * kpa}, 2.0, 0.0)}); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("cannot fix Cc")));
}

/// 10 m of ground of density 2000, whose moduli grow by `growth` from the top row to the last.
std::vector<ProfileRow> ground(int count, double growth = 0.0) {
  std::vector<ProfileRow> rows;
  for (int i = 0; i < count; ++i) {
    const double g = 80.0 * (1.0 + growth * i / count);
    rows.push_back({10.0 * i / count,
                    10.0 * (i + 1) / count,
                    {{"density_kg_m3", {2000.0}},
                     {"vsv_m_s", {std::sqrt(500.0 * g)}},
                     {"gvh_mpa", {g}},
                     {"ghh_mpa", {g}},
                     {"drained_ev_mpa", {2.5 * g, Interval{2.0 * g, 3.0 * g}}},
                     {"drained_eh_mpa", {2.5 * g}},
                     {"undrained_ev_mpa", {3.0 * g}},
                     {"poisson_vh", {0.25}},
                     {"poisson_hh", {0.25}}}});
  }
  return rows;
}

double value_of(const ProfileRow& row, const char* name) { return row.values.at(name).value; }

/// 4 m of the check values' ground, with all its moduli.
std::vector<ProfileRow> measured_ground(double vph, bool saturated) {
  const Inversion inversion{.best = {{0, vph, 200, 220, 2000, saturated}},
                            .waves = {{Wave::rayleigh, {0, 4}}, {Wave::love, {0, 4}}}};
  const StationData data{.refraction = {.velocity = {{0, vph}}, .resolved_depth = 10},
                         .water_table = saturated ? 0 : 100};
  return build_profile(data, inversion, {}).rows;
}

TEST(Design, TakesTheCalibratedSetAndGivesItsOedometricModulus) {
  const std::vector<ProfileRow> rows = measured_ground(1600, true);
  ASSERT_EQ(rows.at(0).drained_method, DrainedMethod::bound);
  const ProfileRow layer = design_profile(rows, {0.0}, {}).layers.at(0);
  EXPECT_EQ(layer.drained_method, DrainedMethod::calibrated);
  EXPECT_NEAR(value_of(layer, "poisson_hh"), 0.18, 1e-9);
  // E'h = 2 Ghh (1 + nu), n = 1.21^1.8, and as nu'vh nu'hv = nu^2, M = E'v (1 - nu) / (1 - nu - 2 nu^2).
  const double ev = 2 * 96.8 * 1.18 / std::pow(1.21, 1.8);
  EXPECT_NEAR(value_of(layer, "drained_ev_mpa"), ev, 1e-6);
  EXPECT_NEAR(value_of(layer, "oedometric_modulus_mpa"), ev * 0.82 / (0.82 - 2 * 0.18 * 0.18), 1e-6);

  const DesignProfile bound = design_profile(rows, {0.0}, {}, {.method = DrainedMethod::bound});
  EXPECT_GT(value_of(bound.layers.at(0), "oedometric_modulus_mpa"), 3 * value_of(bound.layers.at(0), "drained_ev_mpa"));
  EXPECT_TRUE(bound.diagnostics.has("bound_in_design"));
}

TEST(Design, DryGroundIsNoStifferThanItsPWaves) {
  const double vph = 220 * std::sqrt(2 * 0.9 / 0.8);  // A Poisson ratio of 0.1.
  EXPECT_NEAR(value_of(design_profile(measured_ground(vph, false), {}, {}).layers.at(0), "poisson_hh"), 0.1, 1e-9);
  const std::vector<ProfileRow> loose = measured_ground(440, false);  // Of 1/3.
  EXPECT_NEAR(value_of(design_profile(loose, {}, {}).layers.at(0), "poisson_hh"), 0.18, 1e-9);
  EXPECT_NEAR(value_of(design_profile(loose, {}, {}, {.method = DrainedMethod::direct}).layers.at(0), "poisson_hh"),
              1 / 3.0, 1e-9);
}

TEST(Design, ALayersBoundaryMovesToALoggedOneWithinItsInterval) {
  std::vector<ProfileRow> layers(2, measured_ground(440, false).at(0));
  layers[0].bottom = layers[1].top = 2.1;
  layers[1].top_interval = {1.8, 2.4};
  const std::vector<SoilDescription> soils{{.top = 0}, {.top = 2}};
  const std::vector<ProfileRow> found = design_layered_profile(layers, layers, {}, soils).layers;
  ASSERT_EQ(found.size(), 2U);
  EXPECT_EQ(found[1].top, 2);
}

TEST(Design, GivesStressesEmpiricalAndSecantModuli) {
  const std::vector<SoilDescription> soils{{.kind = SoilKind::sand,
                                            .void_ratio = 0.6,
                                            .strength = FrictionalStrength{30.0},
                                            .undrained_strength = 50 * kpa}};
  const ProfileRow row = design_profile(ground(1), {2.0}, soils).rows.at(0);
  const double vertical = 9.81 * (2.0 * 5 - 3);
  EXPECT_NEAR(value_of(row, "vertical_effective_stress_kpa"), vertical, 1e-9);
  EXPECT_NEAR(value_of(row, "mean_effective_stress_kpa"), vertical * 2 / 3, 1e-9);
  EXPECT_NEAR(value_of(row, "empirical_g0_mpa"), 353 * std::sqrt(vertical * 2 / 3e3), 0.2);
  EXPECT_NEAR(value_of(row, "failure_deviator_kpa"), vertical, 1e-9);
  const double secant = 1 / (1 / 200.0 + 0.9 / vertical);
  EXPECT_NEAR(value_of(row, "secant_ev_mpa"), secant, 1e-9);
  EXPECT_NEAR(row.values.at("secant_ev_mpa").interval->p05, 1 / (1 / 160.0 + 0.9 / vertical), 1e-9);
  EXPECT_NEAR(value_of(row, "secant_gvh_mpa"), secant / 2.5, 1e-9);
  EXPECT_NEAR(value_of(row, "secant_undrained_ev_mpa"), 1 / (1 / 240.0 + 0.9 / 100), 1e-9);
  EXPECT_THAT(row.flags, Contains("failure_ratio_assumed"));

  EXPECT_NEAR(value_of(design_profile(ground(1), {2.0}, soils, {.stress_level = 0.5}).rows[0], "secant_ev_mpa"), 110,
              1e-9);
  EXPECT_NEAR(value_of(design_profile(ground(1), {2.0}, soils, {1e-9}).rows[0], "secant_ev_mpa"), 200, 1e-3);
  EXPECT_TRUE(design_profile(ground(1), {2.0}, soils, {0.05}).diagnostics.has("at_failure"));
}

TEST(Design, TakesClayFromItsStressHistory) {
  const double vertical = 9.81 * 5;
  const std::vector<SoilDescription> soils{{.kind = SoilKind::clay,
                                            .void_ratio = 1.0,
                                            .plasticity_index = 40.0,
                                            .vertical_preconsolidation = 4 * vertical * kpa,
                                            .strength = FrictionalStrength{30.0},
                                            .swelling_share = 0.2}};
  // K0 = 0.5 sqrt(4) = 1, so p' is the vertical stress and p'c / p' = 8 / 3.
  const ProfileRow row = design_profile(ground(1), {0.0}, soils).rows.at(0);
  EXPECT_NEAR(value_of(row, "k0"), 1.0, 1e-12);
  EXPECT_NEAR(value_of(row, "empirical_g0_mpa"), 198 * std::pow(8.0 / 3, 0.3) * std::sqrt(vertical / 1e3), 1e-6);
  EXPECT_NEAR(value_of(row, "undrained_strength_kpa"), 0.6 * vertical * std::pow(4.0 / 3, 0.8), 1e-9);
}

TEST(Design, InventsNeitherStrengthNorWater) {
  const std::vector<SoilDescription> weak{{.kind = SoilKind::sand, .relative_density_percent = 60.0}};
  for (const DesignProfile& design : {design_profile(ground(4), {2.0}, weak), design_profile(ground(4), {2.0}, {})}) {
    ASSERT_EQ(design.layers.size(), 1U);
    for (const char* name : {"friction_angle_deg", "failure_deviator_kpa", "undrained_strength_kpa", "secant_ev_mpa"}) {
      EXPECT_FALSE(design.rows[2].values.contains(name) || design.layers[0].values.contains(name)) << name;
    }
  }
  const DesignProfile blind = design_profile(ground(4), {.dry_depth = 3.0}, weak);
  EXPECT_TRUE(blind.rows[0].values.contains("empirical_g0_mpa"));
  EXPECT_FALSE(blind.rows[1].values.contains("vertical_effective_stress_kpa"));
  EXPECT_TRUE(blind.diagnostics.has("stress_unknown"));
}

TEST(Design, LayersAreFewAndEndWhereTheSoilChanges) {
  const std::vector<SoilDescription> soils{{.top = 1.0, .bottom = 3.25}, {.top = 6.05}};
  for (const int count : {3, 100}) {
    const std::vector<ProfileRow> layers = design_profile(ground(count, 5.0), {2.0}, soils).layers;
    EXPECT_LE(layers.size(), 11U);
    std::vector<double> tops;
    double depth = 0.0;
    for (const ProfileRow& layer : layers) {
      EXPECT_DOUBLE_EQ(layer.top, depth);
      tops.push_back(layer.top);
      depth = layer.bottom;
    }
    EXPECT_DOUBLE_EQ(depth, 10.0);
    EXPECT_THAT(tops, ::testing::IsSupersetOf({1.0, 3.25, 6.05}));
  }
}

}  // namespace
}  // namespace stratawave
