#include <gmock/gmock.h>

#include <cmath>

#include "stratawave/formats/tables/table.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/stiffness/moduli.hpp"
#include "stratawave/stiffness/site_class.hpp"
#include "support/files.hpp"

namespace stratawave {
namespace {

using ::testing::Contains;
using ::testing::Not;

constexpr double mpa = 1e6;
constexpr double last_digit = 0.006 * mpa;

TEST(Moduli, SaturatedAnisotropicSoil) {
  const Moduli moduli = moduli_from_velocities({1600, 200, 220, 2000});
  EXPECT_NEAR(moduli.drained().gvh, 80 * mpa, 1);
  EXPECT_NEAR(moduli.drained().ghh, 96.8 * mpa, 1);
  EXPECT_NEAR(*moduli.undrained_ev, 283.08 * mpa, last_digit);
  EXPECT_NEAR(*moduli.undrained_eh, 288.53 * mpa, last_digit);
  EXPECT_EQ(moduli.method, DrainedMethod::bound);
  EXPECT_NEAR(moduli.drained().ev, 204.73 * mpa, last_digit);
  EXPECT_NEAR(moduli.drained().eh, *moduli.undrained_eh, 1);
  EXPECT_NEAR(moduli.drained().poisson_vh, 0.3616, 6e-5);
  EXPECT_NEAR(moduli.calibrated.ev, 162.10 * mpa, last_digit);
  EXPECT_NEAR(moduli.calibrated.eh, 228.45 * mpa, last_digit);
  EXPECT_TRUE(moduli.flags.empty());
}

TEST(Moduli, TheBoundIsInadmissibleForIsotropicSoil) {
  const Moduli moduli = moduli_from_velocities({1600, 200, 200, 2000});
  EXPECT_NEAR(*moduli.undrained_ev, 235.00 * mpa, last_digit);
  EXPECT_NEAR(*moduli.undrained_eh, 238.73 * mpa, last_digit);
  EXPECT_NEAR(moduli.bound->poisson_vh, 0.5079, 6e-5);
  EXPECT_FALSE(moduli.bound->is_positive_definite());
  EXPECT_EQ(moduli.method, DrainedMethod::calibrated);
  EXPECT_NEAR(moduli.drained().ev, 188.80 * mpa, last_digit);
  EXPECT_NEAR(moduli.drained().eh, 188.80 * mpa, last_digit);
  EXPECT_THAT(moduli.flags, Contains("bound_inadmissible"));
}

TEST(Moduli, DrySoilIsAlreadyDrained) {
  const Moduli moduli = moduli_from_velocities({400, 200, 220, 1800});
  EXPECT_EQ(moduli.method, DrainedMethod::direct);
  EXPECT_NEAR(moduli.drained().ev, 158.64 * mpa, last_digit);
  EXPECT_NEAR(moduli.drained().eh, 223.58 * mpa, last_digit);
  EXPECT_NEAR(moduli.drained().poisson_hh(), 0.2832, 6e-5);
  EXPECT_FALSE(moduli.bound || moduli.undrained_ev);
}

TEST(Moduli, RockIsNeverTreatedAsSaturatedSand) {
  for (const WaveVelocities& rock :
       {WaveVelocities{3000, 1500, 1600, 2400, true}, WaveVelocities{1500, 700, 750, 2200}}) {
    const Moduli moduli = moduli_from_velocities(rock);
    EXPECT_EQ(moduli.method, DrainedMethod::direct);
    EXPECT_THAT(moduli.flags, Contains("rock"));
  }
  EXPECT_EQ(moduli_from_velocities({3000, 330, 330, 2000}).method, DrainedMethod::calibrated);
  EXPECT_THAT(moduli_from_velocities({2000, 500, 550, 2200}).flags, Not(Contains("rock")));
}

TEST(Moduli, WhatIsMissingIsAssumedAndFlagged) {
  const Moduli moduli = moduli_from_velocities({.vph = 1600, .vsv = 200});
  EXPECT_EQ(moduli.density, 2000);
  EXPECT_THAT(moduli.flags, ::testing::IsSupersetOf({"vsh_assumed", "density_assumed"}));
  EXPECT_EQ(moduli_from_velocities({.vsv = 200}).method, DrainedMethod::calibrated);
  EXPECT_EQ(moduli_from_velocities({1600, 200, 220, 2000, false}).method, DrainedMethod::direct);
  EXPECT_THROW((void)moduli_from_velocities({220, 200, 200, 2000}), std::invalid_argument);
}

TEST(Moduli, BothPublishedFormsInvertLingsRelation) {
  const AnisotropyLaw law;
  EXPECT_NEAR(undrained_vertical_modulus(bound_moduli(283 * mpa, 80 * mpa, 96.8 * mpa, law)), 283 * mpa, 1);
  const ElasticConstants truth = calibrated_moduli(80 * mpa, 96.8 * mpa, 0.2, law);
  const auto found =
      known_poisson_moduli(undrained_vertical_modulus(truth), truth.gvh, truth.ghh, truth.poisson_vh, law);
  EXPECT_NEAR(found->ev, truth.ev, 1);
}

TEST(Elasticity, ReproducesTheIsotropicSolid) {
  const ElasticConstants constants = constants_of(isotropic_layer(1, std::sqrt(3.0) * 100, 100, 2000).stiffness);
  EXPECT_NEAR(constants.ev, 50 * mpa, 1e-3);
  EXPECT_NEAR(constants.eh, 50 * mpa, 1e-3);
  EXPECT_NEAR(constants.poisson_vh, 0.25, 1e-12);
  EXPECT_NEAR(constants.poisson_hh(), 0.25, 1e-12);
}

TEST(Elasticity, MatricesAreInversesAndVelocitiesComeBack) {
  const ElasticConstants constants{150 * mpa, 220 * mpa, 0.15, 70 * mpa, 90 * mpa};
  const VtiStiffness stiffness = stiffness_of(constants);
  const VoigtMatrix c = stiffness_matrix(stiffness);
  const VoigtMatrix s = compliance_matrix(constants);
  for (int i = 0; i < 6; ++i) {
    for (int j = 0; j < 6; ++j) {
      double product = 0;
      for (int k = 0; k < 6; ++k) product += c[i][k] * s[k][j];
      EXPECT_NEAR(product, i == j ? 1 : 0, 1e-12);
    }
  }
  EXPECT_NEAR(constants_of(stiffness_of(velocities_of(stiffness, 1900), stiffness.c13, 1900)).ev, constants.ev, 1e-3);
  // Stiffer and stiffer water approaches the incompressible limit that Lings solved.
  EXPECT_NEAR(constants_of(with_pore_water(stiffness, 1e13)).ev / undrained_vertical_modulus(constants), 1, 1e-4);
  EXPECT_THROW((void)stiffness_of(ElasticConstants{100, 100, 0.51, 33, 33}), std::invalid_argument);
}

TEST(Undrained, TheApproximationIsAFifthHighOnTheExampleGround) {
  const Table truth = read_table(testing::source_path("survey_examples/terrace/true_model.csv"),
                                 {{"density_kg_m3", "vph_m_s", "vpv_m_s", "vsv_m_s", "vsh_m_s", "c13_mpa"}});
  // By Ev = c33 - c13^2 / (c11 - c66), the third layer has 373.4 MPa, against 462.1 from the approximation.
  for (const auto& [row, excess] : {std::pair(1, 1.21), std::pair(2, 1.237)}) {
    const auto cell = [&, at = row](const char* name) { return truth.number(at, name); };
    const VtiStiffness tensor = stiffness_of({cell("vph_m_s"), cell("vpv_m_s"), cell("vsv_m_s"), cell("vsh_m_s")},
                                             cell("c13_mpa") * mpa, cell("density_kg_m3"));
    EXPECT_NEAR(undrained_moduli(tensor.c11, tensor.c66).ev / constants_of(tensor).ev, excess, 0.006);
  }
}

TEST(PublishedTests, GiveThePapersCounts) {
  const Table table = read_table(testing::source_path("survey_examples/published/undrained_drained_sands.csv"),
                                 {{"undrained_ev_mpa", "drained_ev_mpa", "drained_eh_mpa", "gvh_mpa", "ghh_mpa"}});
  int ev_outside = 0;
  int eh_outside = 0;
  int static_outside = 0;
  int inadmissible = 0;
  std::vector<double> calibrated_ratios;
  ASSERT_EQ(table.row_count(), 46U);
  for (std::size_t row = 0; row < table.row_count(); ++row) {
    const auto cell = [&](const char* name) { return table.number(row, name) * mpa; };
    const auto bound = [&](const char* law) {
      return bound_moduli(cell("undrained_ev_mpa"), cell("gvh_mpa"), cell("ghh_mpa"), *find_anisotropy_law(law));
    };
    const auto outside = [&](double value, const char* name) {
      return table.optional_number(row, name) && std::abs(value / cell(name) - 1) > 0.25 ? 1 : 0;
    };
    if (row == 0) {
      EXPECT_NEAR(bound("pegah2025").ev, 225.51 * mpa, last_digit);
      EXPECT_NEAR(bound("pegah2025").eh, 247.04 * mpa, last_digit);
    }
    EXPECT_EQ(bound("static").ev, bound("pegah2025").ev);
    ev_outside += outside(bound("pegah2025").ev, "drained_ev_mpa");
    eh_outside += outside(bound("pegah2025").eh, "drained_eh_mpa");
    static_outside += outside(bound("static").eh, "drained_eh_mpa");
    inadmissible += is_admissible_bound(bound("pegah2025")) ? 0 : 1;
    calibrated_ratios.push_back(calibrated_moduli(cell("gvh_mpa"), cell("ghh_mpa"), 0.18, {}).ev /
                                cell("drained_ev_mpa"));
  }
  EXPECT_EQ(ev_outside, 1);
  EXPECT_EQ(eh_outside, 29);
  EXPECT_EQ(static_outside, 2);
  EXPECT_EQ(inadmissible, 6);
  EXPECT_NEAR(mean(calibrated_ratios), 0.74, 0.01);
}

struct SandTests {
  std::vector<double> stress_ratio, shear_ratio, modulus_ratio, poisson_hh, bound_ev_ratio, bound_eh_ratio;

  SandTests() {
    const Table table =
        read_table(testing::source_path("survey_examples/published/anisotropy_sands.csv"),
                   {{"source", "stress_ratio", "ghh_mpa", "gvh_mpa", "drained_eh_mpa", "drained_ev_mpa"}});
    for (std::size_t row = 0; row < table.row_count(); ++row) {
      const auto cell = [&](const char* name) { return table.number(row, name); };
      stress_ratio.push_back(cell("stress_ratio"));
      shear_ratio.push_back(cell("ghh_mpa") / cell("gvh_mpa"));
      modulus_ratio.push_back(cell("drained_eh_mpa") / cell("drained_ev_mpa"));
      poisson_hh.push_back(cell("drained_eh_mpa") / (2 * cell("ghh_mpa")) - 1);
      if (table.text(row, "source").starts_with("Kuwano")) continue;
      const ElasticConstants bound =
          bound_moduli(undrained_moduli(5120, cell("ghh_mpa")).ev, cell("gvh_mpa"), cell("ghh_mpa"), {});
      bound_ev_ratio.push_back(bound.ev / cell("drained_ev_mpa"));
      bound_eh_ratio.push_back(bound.eh / cell("drained_eh_mpa"));
    }
  }
};

/// A least-squares law leaves residuals in the logarithm that have no mean and no trend.
void expect_least_squares(const PowerLaw& law, const std::vector<double>& xs, const std::vector<double>& ys) {
  std::vector<double> residuals;
  double trend = 0;
  double spread = 0;
  for (std::size_t i = 0; i < xs.size(); ++i) {
    residuals.push_back(std::log(ys[i] / law(xs[i])));
    trend += residuals.back() * std::log(xs[i]);
    spread += std::log(xs[i]) * std::log(xs[i]);
  }
  EXPECT_NEAR(trend / spread, 0, 0.0012) << law.exponent;
  if (law.factor != 1) {
    EXPECT_NEAR(mean(residuals), 0, 0.001) << law.exponent;
    EXPECT_NEAR(root_mean_square(residuals), law.scatter, 0.002) << law.exponent;
  }
}

TEST(PublishedTests, EveryLawIsTheirLeastSquaresFit) {
  using namespace sand_anisotropy;
  const SandTests tests;
  expect_least_squares(shear_ratio_from_stress_ratio, tests.stress_ratio, tests.shear_ratio);
  expect_least_squares(modulus_ratio_from_stress_ratio, tests.stress_ratio, tests.modulus_ratio);
  expect_least_squares(shear_ratio_from_modulus_ratio, tests.modulus_ratio, tests.shear_ratio);
  expect_least_squares(modulus_ratio_from_shear_ratio, tests.shear_ratio, tests.modulus_ratio);
  expect_least_squares(shear_ratio_through_isotropy, tests.modulus_ratio, tests.shear_ratio);
  expect_least_squares(stress_ratio_from_shear_ratio, tests.shear_ratio, tests.stress_ratio);
  expect_least_squares(find_anisotropy_law("pegah2023")->modulus_ratio, tests.shear_ratio, tests.modulus_ratio);
}

TEST(PublishedTests, ShowTheBoundAQuarterHighAndGiveTheDefaultPoissonRatio) {
  const SandTests tests;
  ASSERT_EQ(tests.bound_ev_ratio.size(), 212U);
  EXPECT_NEAR(mean(tests.bound_ev_ratio), 1.24, 0.006);
  EXPECT_NEAR(mean(tests.bound_eh_ratio), 1.26, 0.006);
  EXPECT_NEAR(mean(tests.poisson_hh), StiffnessOptions().poisson_hh, 0.006);
}

TEST(SiteClass, AveragesByTravelTimeAndMarksExtrapolation) {
  const SiteVelocity site = site_velocity({{0, 150}, {6, 300}, {15, 900}}, 12);
  EXPECT_NEAR(site.vs30, 30 / (6 / 150.0 + 24 / 300.0), 1e-9);
  EXPECT_NEAR(site.resolved_average, 200, 1e-9);
  EXPECT_TRUE(site.extrapolated);
  EXPECT_NEAR(site_velocity({{0, 200}, {11.99, 900}}, 12).vs30, 200, 1);
  EXPECT_EQ(site.classes.eurocode8 + site.classes.nehrp + site.classes.asce7_22 + site.classes.iran2800, "CDDIII");
}

TEST(SiteClass, RockAllowsOnlyAThinCover) {
  const auto classes_under = [](double cover) {
    const SiteClasses classes = site_velocity({{0, 500}, {cover, 2000}}, 35).classes;
    return classes.eurocode8 + " " + classes.nehrp + " " + classes.asce7_22 + " " + classes.iran2800;
  };
  EXPECT_EQ(classes_under(2), "A A A I");
  EXPECT_EQ(classes_under(4), "A C BC I");
  EXPECT_EQ(classes_under(6), "B C BC II");
  EXPECT_EQ(site_velocity({{0, 850}, {2, 550}, {9, 2000}}, 35).classes.eurocode8, "B");
}

TEST(SiteClass, SoftCoverOnRockIsEurocodeE) {
  EXPECT_EQ(site_velocity({{0, 200}, {10, 900}}, 35).classes.eurocode8, "E");
  EXPECT_EQ(site_velocity({{0, 200}, {10, 900}, {35, 780}}, 45).classes.eurocode8, "E");
  EXPECT_EQ(site_velocity({{0, 200}, {4, 900}}, 35).classes.eurocode8, "B");
  EXPECT_EQ(site_velocity({{0, 400}, {10, 900}}, 35).classes.eurocode8, "B");
  EXPECT_EQ(site_velocity({{0, 1600}}, 35).classes.asce7_22, "A");
}

}  // namespace
}  // namespace stratawave
