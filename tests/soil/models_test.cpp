#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <stdexcept>

#include "soil/units.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/soil/cam_clay.hpp"
#include "stratawave/soil/hyperbolic.hpp"

namespace stratawave {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr double pa = atmospheric_pressure;
constexpr StressPath drained;
constexpr StressPath undrained{Drainage::undrained};

// The worked example of Ghanizadeh's lecture notes, with converged strains.
const CamClay example{.lambda = 0.25, .kappa = 0.05, .friction_angle_deg = 24.0};
constexpr ClaySpecimen specimen{200 * kpa, 250 * kpa, 1.15};

/// Within 0.5%, or the last printed digit.
void expect_check(double value, double printed, double last_digit = 0.0) {
  EXPECT_NEAR(value, printed, std::max(0.005 * std::abs(printed), 0.5 * last_digit));
}

using Reading = std::function<double(const ElementState&)>;
const Reading deviator = [](const ElementState& s) { return s.deviator / kpa; };
const Reading falling_mean = [](const ElementState& s) { return -s.mean_stress / kpa; };
const Reading shear = [](const ElementState& s) { return *s.shear_strain(); };
const Reading volume = [](const ElementState& s) { return *s.volumetric_strain; };

double read_off(const ElementTest& test, const Reading& along, double at, const Reading& wanted) {
  std::vector<double> xs;
  std::vector<double> ys;
  for (const ElementState& state : test.states) {
    if (!xs.empty() && along(state) <= xs.back() + 1e-9) continue;
    xs.push_back(along(state));
    ys.push_back(wanted(state));
  }
  return interpolate(xs, ys, at);
}

TEST(CamClay, GivesTheRatiosOfAFailedTest) {
  const double angle = friction_angle_of_ratio(140.0 / (120.0 + 140.0 / 3.0));
  expect_check(angle, 21.6);
  expect_check(critical_state_ratio(angle), 0.84);
  expect_check(critical_state_ratio(angle, ShearDirection::extension), 0.66, 0.01);
  expect_check(critical_state_ratio(24.0), 0.9411);
  expect_check(critical_void_ratio(example, specimen), 2.381);
  expect_check(strength_ratio_of_water_contents(0.15, 2.7, 0.01), 1.20);
}

TEST(CamClay, YieldsOnTheEllipse) {
  const CamClay clay{0.25, 0.05, friction_angle_of_ratio(0.94)};
  const ElementState with_drainage = *simulate_cam_clay(clay, {100 * kpa, 250 * kpa, 1.0}, drained).yield;
  expect_check(with_drainage.mean_stress / kpa, 139);
  expect_check(with_drainage.deviator / kpa, 117);
  const ElementState without = *simulate_cam_clay(clay, {100 * kpa, 250 * kpa, 1.0}, undrained).yield;
  expect_check(without.deviator / kpa, 115);
  expect_check(without.excess_pore_pressure / kpa, 38.4);
}

TEST(CamClay, MeetsTheDrainedCheckValuesAtAnyStep) {
  CamClay clay = example;
  clay.shear_modulus = 4207 * kpa;
  for (const double step : {0.001, 0.0005}) {
    const ElementTest test = simulate_cam_clay(clay, specimen, drained, {.step = step});
    expect_check(test.yield->mean_stress / kpa, 223.96);
    expect_check(test.yield->deviator / kpa, 71.87);
    expect_check(test.failure->mean_stress / kpa, 291.41);
    expect_check(test.failure->deviator / kpa, 274.24);
    expect_check(read_off(test, deviator, 179.9, [](auto& s) { return *s.preconsolidation / kpa; }), 400.5);
    expect_check(read_off(test, deviator, 179.9, volume), 0.0499);
    expect_check(read_off(test, deviator, 179.9, shear), 0.0944);
    expect_check(read_off(test, deviator, 263.9, volume), 0.0837);
    expect_check(read_off(test, deviator, 263.9, shear), 0.409);
  }
}

TEST(CamClay, MeetsTheUndrainedCheckValuesAtAnyStep) {
  expect_check(initial_shear_modulus(example, specimen) / kpa, 3969);
  expect_check(undrained_strength(example, 200 * kpa, 250 * kpa) / kpa, 129.23 / 2);
  for (const double step : {0.001, 0.0005}) {
    const ElementTest test = simulate_cam_clay(example, specimen, undrained, {.step = step});
    expect_check(test.yield->deviator / kpa, 94.11);
    expect_check(test.failure->mean_stress / kpa, 137.32);
    expect_check(test.failure->deviator / kpa, 129.23);
    expect_check(test.failure->excess_pore_pressure / kpa, 105.76);
    expect_check(read_off(test, falling_mean, -170, deviator), 116.6);
    expect_check(read_off(test, falling_mean, -170, shear), 0.0181);
    expect_check(read_off(test, falling_mean, -170, [](auto& s) { return s.excess_pore_pressure / kpa; }), 68.9);
    expect_check(read_off(test, falling_mean, -140, deviator), 128.6);
    expect_check(read_off(test, falling_mean, -140, shear), 0.0639);
  }
}

TEST(CamClay, StatesDoNotDependOnTheStep) {
  for (const StressPath& path : {drained, undrained}) {
    const ElementState fine = simulate_cam_clay(example, specimen, path, {0.06, 0.0005}).states.back();
    const ElementState coarse = simulate_cam_clay(example, specimen, path, {0.06, 0.06}).states.back();
    EXPECT_NEAR(fine.axial_strain, 0.06, 1e-12);
    EXPECT_DOUBLE_EQ(fine.deviator, coarse.deviator);
  }
}

/// An independent route: many small steps of strain through the elastoplastic stiffness matrix.
ElementState stepped(const CamClay& clay, const ClaySpecimen& start, const StressPath& path, double axial_strain) {
  const double m2 = std::pow(critical_state_ratio(clay.friction_angle_deg, path.direction), 2);
  const double specific_volume = 1.0 + start.void_ratio;
  double p = start.mean_stress;
  double q = 0.0;
  double pc = start.preconsolidation;
  double volumetric = 0.0;
  constexpr int steps = 20000;
  for (int i = 0; i < steps; ++i) {
    const double k = p * specific_volume / clay.kappa;
    const double g3 = 4.5 * k * (1.0 - 2.0 * clay.poisson) / (1.0 + clay.poisson);
    const double fp = m2 * (2.0 * p - pc);
    const double fq = 2.0 * q;
    const double growth = pc * specific_volume / (clay.lambda - clay.kappa) * fp;
    const double flow = q * q >= m2 * p * (pc - p) ? 1.0 / (k * fp * fp + g3 * fq * fq + m2 * p * growth) : 0.0;
    const double pp = k - flow * k * k * fp * fp;
    const double pq = -flow * k * g3 * fp * fq;
    const double qq = g3 - flow * g3 * g3 * fq * fq;
    const double share = path.drainage == Drainage::drained ? (qq / path.slope - pq) / (pp - pq / path.slope) : 0.0;
    const double of_shear = axial_strain / steps / (1.0 + share / 3.0);
    p += (pp * share + pq) * of_shear;
    q += (pq * share + qq) * of_shear;
    pc += growth * flow * (k * fp * share + g3 * fq) * of_shear;
    volumetric += share * of_shear;
  }
  return {axial_strain, p, q, volumetric};
}

TEST(CamClay, AgreesWithSmallStepsThroughTheStiffnessMatrix) {
  const CamClay clay{0.2, 0.03, 26.0, 0.25, std::nullopt, ShearModulusRule::current};
  for (const double ratio : {1.3, 6.0}) {
    for (const StressPath& path : {drained, undrained, StressPath{.direction = ShearDirection::extension},
                                   StressPath{.slope = -1.5}, StressPath{.slope = 0.8}}) {
      const ClaySpecimen start{100 * kpa, ratio * 100 * kpa, 0.9};
      const double strain = path.direction == ShearDirection::extension ? -0.1 : 0.1;
      const ElementState found = cam_clay_states(clay, start, path, std::vector{strain}).front();
      const ElementState expected = stepped(clay, start, path, strain);
      EXPECT_NEAR(found.deviator, expected.deviator, 0.002 * std::abs(expected.deviator)) << ratio << " " << path.slope;
      EXPECT_NEAR(*found.volumetric_strain, *expected.volumetric_strain, 1e-4);
    }
  }
}

void expect_end_on_the_line(const ClaySpecimen& start, const StressPath& path) {
  const ElementTest test = simulate_cam_clay(example, start, path, {.step = 0.02});
  const double sign = path.direction == ShearDirection::compression ? 1.0 : -1.0;
  const double ratio = critical_state_ratio(24.0, path.direction);
  const bool fails = path.drainage == Drainage::undrained || sign * ratio / path.slope < 1.0;
  ASSERT_EQ(test.failure.has_value(), fails);
  EXPECT_EQ(test.diagnostics.has("cannot_fail"), !fails);
  if (!fails) return;
  const ElementState& last = test.states.back();
  EXPECT_EQ(last.phase, ElementPhase::failure);
  EXPECT_NEAR(last.deviator / last.mean_stress, sign * ratio, 1e-3 * ratio);
  EXPECT_NEAR(*last.void_ratio, critical_void_ratio(example, start) - 0.25 * std::log(last.mean_stress / kpa), 3e-4);
  if (path.drainage == Drainage::drained) return;
  for (const ElementState& state : test.states) {
    const double closure = 0.05 * std::log(state.mean_stress / start.mean_stress) +
                           0.2 * std::log(*state.preconsolidation / start.preconsolidation);
    ASSERT_NEAR(closure, 0.0, 1e-12);
    ASSERT_EQ(state.volumetric_strain, 0.0);
  }
}

TEST(CamClay, EveryPathEndsOnTheCriticalStateLineOrSaysThatItCannot) {
  for (const double ratio : {1.0, 1.5, 2.0, 4.0, 30.0}) {
    for (const Drainage drainage : {Drainage::drained, Drainage::undrained}) {
      for (const ShearDirection direction : {ShearDirection::compression, ShearDirection::extension}) {
        for (const double slope : {3.0, 1.2, 0.5, -0.2, -1.5, HUGE_VAL}) {
          SCOPED_TRACE(::testing::Message()
                       << ratio << " " << name_of(drainage) << " " << int(direction) << " " << slope);
          expect_end_on_the_line({100 * kpa, ratio * 100 * kpa, 1.4}, {drainage, direction, slope});
        }
      }
    }
  }
  EXPECT_FALSE(simulate_cam_clay(example, specimen, {.slope = critical_state_ratio(24.0)}).failure);
}

TEST(CamClay, HeavilyOverconsolidatedSoilSoftensAndDilates) {
  const ElementTest test = simulate_cam_clay(example, {50 * kpa, 400 * kpa, 1.0}, drained);
  EXPECT_GT(test.yield->deviator, 2.0 * test.states.back().deviator);
  EXPECT_LT(test.states.back().volumetric_strain, 0.0);
  EXPECT_TRUE(test.diagnostics.has("dry_side"));
  EXPECT_TRUE(simulate_cam_clay({0.1, 0.08, 24.0}, {50 * kpa, 800 * kpa, 1.0}, drained).diagnostics.has("snap_back"));
}

TEST(CamClay, ReachesFailureAfterASnapBackFromALargeStrain) {
  const ElementTest test = simulate_cam_clay({0.16, 0.15, 45.0}, {10 * kpa, 1000 * kpa, 1.0}, drained, {.step = 0.05});
  EXPECT_EQ(test.states.back().phase, ElementPhase::failure);
}

TEST(CamClay, RandolphTakesTheModulusAtThePreconsolidation) {
  CamClay clay = example;
  clay.shear_rule = ShearModulusRule::randolph;
  EXPECT_NEAR(initial_shear_modulus(clay, specimen) / kpa,
              1.5 * 250 * (2.15 - 0.05 * std::log(1.25)) * 0.4 / (0.05 * 1.3), 1e-6);
}

TEST(SoilModels, RefuseImpossibleParameters) {
  EXPECT_THAT([] { return simulate_cam_clay({0.05, 0.05, 24.0}, specimen, drained); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("must be less than lambda")));
  EXPECT_THAT([] { return simulate_cam_clay(example, {300 * kpa, 250 * kpa, 1.0}, drained); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("above the preconsolidation")));
  EXPECT_THAT([] { return simulate_duncan_chang({300, 0.5, 1.1, {35.0}}, {pa}); },
              ThrowsMessage<std::invalid_argument>(HasSubstr("failure ratio Rf (1.1)")));
}

// At 4 atmospheres Ei = 600 pa and qf = 8 pa.
const DuncanChang sand{300.0, 0.5, 0.8, {30.0}, 900.0};

TEST(DuncanChang, FollowsTheHyperbolaToFailure) {
  const ElementTest test = simulate_duncan_chang(sand, {4 * pa});
  EXPECT_NEAR(test.states[10].deviator / pa, 0.01 / (1.0 / 600 + 0.8 * 0.01 / 8), 1e-9);
  EXPECT_NEAR(test.failure->axial_strain, 8.0 / (600 * 0.2), 1e-12);
  EXPECT_NEAR(test.states.back().deviator, 8 * pa, 1e-6);
  EXPECT_FALSE(test.states.back().volumetric_strain);
  const Hyperbola curve = sand.hyperbola(4 * pa);
  EXPECT_NEAR(curve.tangent_modulus(curve.strain_at_level(0.5)) / pa, 600 * 0.36, 1e-9);
  EXPECT_NEAR((FrictionalStrength{35.0, 5.0, 10 * kpa}.failure_deviator(10 * pa)),
              20 * pa + 20 * kpa * std::numbers::sqrt3, 1e-6);
  EXPECT_TRUE(simulate_duncan_chang({300, 0.5, 1.0, {30.0}}, {pa}).diagnostics.has("cannot_fail"));
}

TEST(DuncanChang, UnloadsAndReloadsAlongEur) {
  DuncanChang soil = sand;
  soil.volume = {.law = VolumeLaw::herrmann, .bulk_modulus = 1000 * pa};
  const ElementTest test =
      simulate_duncan_chang(soil, {.confining_stress = 4 * pa, .unload_at = {0.01}, .unload_to = pa});
  const ElementState& turn = test.states[10];
  const ElementState foot = *std::min_element(test.states.begin() + 10, test.states.end(),
                                              [](auto& a, auto& b) { return a.deviator < b.deviator; });
  EXPECT_NEAR(foot.deviator, pa, 1e-6);
  EXPECT_NEAR(turn.axial_strain - foot.axial_strain, (3.75 - 1.0) / 1800, 1e-12);
  EXPECT_NEAR(*turn.volumetric_strain - *foot.volumetric_strain, 2.75 / 3000, 1e-12);
  EXPECT_NEAR(volume(test.states.back()), volume(simulate_duncan_chang(soil, {4 * pa}).states.back()), 1e-12);
}

TEST(DuncanChang, EachVolumeLawMeetsItsClosedFormAtAnyStep) {
  const auto volume_at = [](const VolumeChange& law, double strain, double step) {
    DuncanChang soil = sand;
    soil.volume = law;
    return volume(simulate_duncan_chang(soil, {4 * pa}, {strain, step}).states.back());
  };
  for (const double step : {0.01, 0.0005}) {
    // The volume changes by q / (3 B), and q is 3.75 pa at 1%.
    EXPECT_NEAR(volume_at({.law = VolumeLaw::herrmann, .bulk_modulus = 400 * pa}, 0.01, step), 3.75 / 1200, 1e-10);
    EXPECT_NEAR(volume_at({.surface = {250.0, 0.5}}, 0.01, step), 3.75 / 1500, 1e-10);
    const double first = 0.35 - 0.1 * std::log10(4.0);
    EXPECT_NEAR(volume_at({VolumeLaw::kulhawy_duncan, 0.35, 0.1, 5.0}, 0.01, step), 0.01 - 2 * first * 0.01 / 0.95,
                1e-10);
    // At the limits of the Poisson ratio.
    EXPECT_NEAR(volume_at({.law = VolumeLaw::herrmann, .bulk_modulus = pa}, 0.01, step), 0.01, 1e-10);
    EXPECT_NEAR(volume_at({VolumeLaw::kulhawy_duncan, 0.55, 0.0, 20.0}, 0.1, step), 0.002, 1e-10);
  }
}

const std::vector<SuctionStrength> criteria{{SuctionCriterion::toll, 1.5, 0.4},
                                            {.criterion = SuctionCriterion::jommi, .saturation = 0.6},
                                            {.criterion = SuctionCriterion::wheeler_sivakumar,
                                             .suctions = {100 * kpa, 300 * kpa},
                                             .intercepts = {50 * kpa, 90 * kpa}}};

DuncanChang unsaturated(const SuctionStrength& criterion) {
  DuncanChang soil = sand;
  soil.volume = {.surface = {250.0, 0.5, 1.0, 0.3, 800 * kpa}};
  soil.suction_stiffening = 40.0;
  soil.suction_strength = criterion;
  return soil;
}

TEST(Unsaturated, ZeroSuctionGivesTheSaturatedResult) {
  DuncanChang saturated = sand;
  saturated.volume = {.surface = {250.0, 0.5}};
  const ElementTest expected = simulate_duncan_chang(saturated, {4 * pa});
  for (const SuctionStrength& criterion : criteria) {
    const ElementTest test = simulate_duncan_chang(unsaturated(criterion), {4 * pa, 0.0});
    ASSERT_EQ(test.states.size(), expected.states.size());
    for (std::size_t i = 0; i < test.states.size(); ++i) {
      ASSERT_EQ(test.states[i].deviator, expected.states[i].deviator);
      ASSERT_EQ(test.states[i].volumetric_strain, expected.states[i].volumetric_strain);
    }
  }
  DuncanChang cohesive = unsaturated(criteria[1]);
  cohesive.strength.cohesion = 20 * kpa;
  EXPECT_NEAR(cohesive.hyperbola(pa, 1e-6).strength, cohesive.hyperbola(pa).strength, 1e-4);
}

TEST(Unsaturated, FailsOnEachCriterionAndStiffens) {
  constexpr double suction = 200 * kpa;
  const std::vector<std::pair<double, double>> lines{{1.5, 0.4 * suction}, {1.2, 1.2 * 0.6 * suction}, {1.2, 70 * kpa}};
  for (std::size_t i = 0; i < criteria.size(); ++i) {
    const ElementState last = simulate_duncan_chang(unsaturated(criteria[i]), {4 * pa, suction}).states.back();
    EXPECT_NEAR(last.deviator, lines[i].first * last.mean_stress + lines[i].second, 1e-6);
  }
  EXPECT_NEAR(unsaturated(criteria[0]).hyperbola(4 * pa, suction).initial_modulus, 600 * pa + 40 * suction, 1e-6);
}

TEST(Unsaturated, TheModuliAreTheSlopesOfTheStateSurface) {
  const StateSurface surface{250.0, 0.5, 1.1, 0.3, 800 * kpa};
  const double bulk = 250 * pa * std::sqrt((1.1 * 200 + 0.3 * 0.75 * 100) * kpa / pa) / (1.1 - 0.3 / 8);
  EXPECT_NEAR(surface.bulk_modulus(200 * kpa, 100 * kpa), bulk, 1e-3);
  EXPECT_NEAR(surface.volumetric_strain(200 * kpa, 100 * kpa, 200 * kpa + 1, 100 * kpa) * bulk, 1.0, 1e-5);
  EXPECT_NEAR(surface.volumetric_strain(200 * kpa, 100 * kpa, 200 * kpa, 100 * kpa + 1) *
                  surface.suction_modulus(200 * kpa, 100 * kpa),
              1.0, 1e-5);
  EXPECT_LT(surface.volumetric_strain(200 * kpa, 100 * kpa, 200 * kpa, 0.0), 0.0);
  EXPECT_GT(surface.volumetric_strain(900 * kpa, 100 * kpa, 900 * kpa, 0.0), 0.0);
}

}  // namespace
}  // namespace stratawave
