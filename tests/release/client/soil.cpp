#include <stratawave/soil/cam_clay.hpp>
#include <stratawave/soil/description.hpp>
#include <stratawave/soil/element_test.hpp>
#include <stratawave/soil/hyperbolic.hpp>
#include <stratawave/soil/unsaturated.hpp>

#include "client.hpp"

using namespace stratawave;

namespace {

CLIENT_TEST(cam_clay_declarations) {
  ENUMERATORS(ShearModulusRule::initial, ShearModulusRule::current, ShearModulusRule::randolph);
  FIELDS(CamClay, FIELD(lambda, double), FIELD(kappa, double), FIELD(friction_angle_deg, double),
         FIELD(poisson, double), FIELD(shear_modulus, std::optional<double>), FIELD(shear_rule, ShearModulusRule));
  METHOD(CamClay, validate, void() const);
  FIELDS(ClaySpecimen, FIELD(mean_stress, double), FIELD(preconsolidation, double), FIELD(void_ratio, double));
  METHOD(ClaySpecimen, validate, void() const);
  ENUMERATORS(ShearDirection::compression, ShearDirection::extension);
  FIELDS(StressPath, FIELD(drainage, Drainage), FIELD(direction, ShearDirection), FIELD(slope, double));
  FUNCTION(critical_state_ratio, double(double, ShearDirection));
  FUNCTION(friction_angle_of_ratio, double(double));
  FUNCTION(critical_void_ratio, double(const CamClay&, const ClaySpecimen&));
  FUNCTION(initial_shear_modulus, double(const CamClay&, const ClaySpecimen&));
  FUNCTION(undrained_strength, double(const CamClay&, double, double, ShearDirection));
  FUNCTION(strength_ratio_of_water_contents, double(double, double, double));
  FUNCTION(simulate_cam_clay, ElementTest(const CamClay&, const ClaySpecimen&, const StressPath&, const StrainSteps&));
  FUNCTION(cam_clay_states,
           std::vector<ElementState>(const CamClay&, const ClaySpecimen&, const StressPath&, std::span<const double>));
}

CLIENT_TEST(description_declarations) {
  ENUMERATORS(SoilKind::other, SoilKind::sand, SoilKind::gravel, SoilKind::silty_gravel, SoilKind::clay);
  FIELDS(SoilDescription, FIELD(top, double), FIELD(bottom, std::optional<double>), FIELD(kind, SoilKind),
         FIELD(void_ratio, std::optional<double>), FIELD(relative_density_percent, std::optional<double>),
         FIELD(plasticity_index, std::optional<double>), FIELD(fines_percent, std::optional<double>),
         FIELD(sand_to_gravel, std::optional<double>), FIELD(hardin, std::optional<HardinLaw>),
         FIELD(overconsolidation_ratio, std::optional<double>), FIELD(vertical_preconsolidation, std::optional<double>),
         FIELD(mean_preconsolidation, std::optional<double>), FIELD(earth_pressure_ratio, std::optional<double>),
         FIELD(strength, std::optional<FrictionalStrength>), FIELD(undrained_strength, std::optional<double>),
         FIELD(swelling_share, std::optional<double>), FIELD(failure_ratio, std::optional<double>),
         FIELD(laboratory_curve, std::optional<DuncanChang>), FIELD(least_tested_stress, std::optional<double>),
         FIELD(greatest_tested_stress, std::optional<double>));
  FIELDS(DesignOptions, FIELD(strain, double), FIELD(stress_level, std::optional<double>));
  METHOD(DesignOptions, validate, void() const);
  FUNCTION(earth_pressure_at_rest, double(double, double));
  FUNCTION(mean_stress_at_rest, double(double, double));
}

CLIENT_TEST(element_test_declarations) {
  ENUMERATORS(Drainage::drained, Drainage::undrained);
  ENUMERATORS(ElementPhase::elastic, ElementPhase::yield, ElementPhase::hardening, ElementPhase::softening,
              ElementPhase::unloading, ElementPhase::reloading, ElementPhase::failure);
  FUNCTION(name_of, std::string_view(Drainage));
  FUNCTION(name_of, std::string_view(ElementPhase));
  FIELDS(ElementState, FIELD(axial_strain, double), FIELD(mean_stress, double), FIELD(deviator, double),
         FIELD(volumetric_strain, std::optional<double>), FIELD(excess_pore_pressure, double),
         FIELD(preconsolidation, std::optional<double>), FIELD(void_ratio, std::optional<double>),
         FIELD(phase, ElementPhase));
  METHOD(ElementState, shear_strain, std::optional<double>() const);
  FIELDS(StrainSteps, FIELD(last, std::optional<double>), FIELD(step, double));
  METHOD(StrainSteps, validate, void() const);
  METHOD(StrainSteps, up_to, std::vector<double>(double) const);
  FIELDS(ElementTest, FIELD(states, std::vector<ElementState>), FIELD(yield, std::optional<ElementState>),
         FIELD(failure, std::optional<ElementState>), FIELD(diagnostics, Diagnostics));
}

CLIENT_TEST(hyperbolic_declarations) {
  FIELDS(Hyperbola, FIELD(initial_modulus, double), FIELD(strength, double), FIELD(failure_ratio, double));
  METHOD(Hyperbola, deviator, double(double) const);
  METHOD(Hyperbola, strain_at_level, double(double) const);
  METHOD(Hyperbola, secant_modulus, double(double) const);
  METHOD(Hyperbola, tangent_modulus, double(double) const);
  FIELDS(FrictionalStrength, FIELD(friction_angle_deg, double), FIELD(friction_drop_deg, double),
         FIELD(cohesion, double));
  METHOD(FrictionalStrength, validate, void() const);
  METHOD(FrictionalStrength, angle_at, double(double) const);
  METHOD(FrictionalStrength, failure_deviator, double(double) const);
  ENUMERATORS(VolumeLaw::kulhawy_duncan, VolumeLaw::herrmann, VolumeLaw::duncan1980);
  FIELDS(VolumeChange, FIELD(law, VolumeLaw), FIELD(poisson_g, double), FIELD(poisson_f, double),
         FIELD(poisson_d, double), FIELD(bulk_modulus, double), FIELD(surface, StateSurface));
  FIELDS(DuncanChang, FIELD(modulus_number, double), FIELD(modulus_exponent, double), FIELD(failure_ratio, double),
         FIELD(strength, FrictionalStrength), FIELD(unloading_modulus_number, std::optional<double>),
         FIELD(volume, std::optional<VolumeChange>), FIELD(suction_stiffening, double),
         FIELD(suction_strength, std::optional<SuctionStrength>));
  METHOD(DuncanChang, validate, void() const);
  METHOD(DuncanChang, hyperbola, Hyperbola(double, double) const);
  METHOD(DuncanChang, unloading_modulus, double(double, double) const);
  FIELDS(HyperbolicLoading, FIELD(confining_stress, double), FIELD(suction, double),
         FIELD(unload_at, std::vector<double>), FIELD(unload_to, double));
  FUNCTION(simulate_duncan_chang, ElementTest(const DuncanChang&, const HyperbolicLoading&, const StrainSteps&));
  FUNCTION(duncan_chang_states, std::vector<ElementState>(const DuncanChang&, double, const std::vector<double>&));
}

CLIENT_TEST(unsaturated_declarations) {
  CONSTANT(atmospheric_pressure, double);
  FIELDS(StateSurface, FIELD(modulus_number, double), FIELD(modulus_exponent, double), FIELD(stress_weight, double),
         FIELD(suction_weight, double), FIELD(swelling_pressure, std::optional<double>));
  METHOD(StateSurface, bulk_modulus, double(double, double) const);
  METHOD(StateSurface, suction_modulus, double(double, double) const);
  METHOD(StateSurface, volumetric_strain, double(double, double, double, double) const);
  ENUMERATORS(SuctionCriterion::toll, SuctionCriterion::jommi, SuctionCriterion::wheeler_sivakumar);
  FIELDS(SuctionStrength, FIELD(criterion, SuctionCriterion), FIELD(stress_ratio, std::optional<double>),
         FIELD(suction_ratio, double), FIELD(saturation, double), FIELD(suctions, std::vector<double>),
         FIELD(intercepts, std::vector<double>));
  METHOD(SuctionStrength, validate, void() const);
  METHOD(SuctionStrength, slope, double(double, double) const);
  METHOD(SuctionStrength, intercept, double(double, double) const);
}

CLIENT_TEST(cam_clay_matches_its_closed_forms) {
  const CamClay clay{.lambda = 0.25, .kappa = 0.05, .friction_angle_deg = 30};
  const ClaySpecimen specimen{.mean_stress = 100e3, .preconsolidation = 200e3, .void_ratio = 1};
  CHECK_NEAR(critical_state_ratio(30), 1.2);
  CHECK_NEAR(critical_state_ratio(30, ShearDirection::extension), 3 / 3.5);
  CHECK_NEAR(friction_angle_of_ratio(1.2), 30);
  CHECK_NEAR(critical_void_ratio(clay, specimen), 1 + 0.25 * std::log(100));
  CHECK_NEAR(initial_shear_modulus(clay, specimen), 1.5 * 100e3 * 2 * 0.4 / (0.05 * 1.3));
  CHECK_NEAR(undrained_strength(clay, 100e3, 200e3), 60e3);
  CHECK_NEAR(undrained_strength(clay, 100e3, 200e3, ShearDirection::extension), 150e3 / 3.5);
  CHECK_NEAR(strength_ratio_of_water_contents(0.25, 2.5, 0.1), std::exp(1));
  const StressPath undrained{.drainage = Drainage::undrained};
  CHECK_WITHIN(simulate_cam_clay(clay, specimen, undrained).failure.value().deviator, 120e3, 2e-3);
  CHECK_NEAR(simulate_cam_clay(clay, specimen, {}, {.last = 0.01}).states.back().axial_strain, 0.01);
  CHECK_WITHIN(cam_clay_states(clay, specimen, undrained, std::vector{1e-3}).at(0).deviator,
               3e-3 * initial_shear_modulus(clay, specimen), 1e-4);
}

CLIENT_TEST(stress_at_rest_follows_jaky) {
  CHECK_NEAR(earth_pressure_at_rest(30), 0.5);
  CHECK_NEAR(earth_pressure_at_rest(30, 4), 1);
  static_assert(mean_stress_at_rest(300, 0.5) == 200);
  CHECK(DesignOptions().strain == 0.001 && SoilDescription().kind == SoilKind::other);
}

CLIENT_TEST(element_tests_keep_their_spellings_and_steps) {
  CHECK(name_of(Drainage::drained) == "drained" && name_of(Drainage::undrained) == "undrained");
  using enum ElementPhase;
  std::string names;
  for (const ElementPhase phase : {elastic, yield, hardening, softening, unloading, reloading, failure})
    names.append(name_of(phase)).append(" ");
  CHECK(names == "elastic yield hardening softening unloading reloading failure ");
  CHECK_NEAR(ElementState({.axial_strain = 0.02, .volumetric_strain = 0.03}).shear_strain().value(), 0.01);
  CHECK(StrainSteps{.step = 0.25}.up_to(0.6) == std::vector{0.0, 0.25, 0.5, 0.6});
}

CLIENT_TEST(the_hyperbola_matches_its_equation) {
  const Hyperbola curve{.initial_modulus = 1e7, .strength = 9e4};
  CHECK_NEAR(curve.deviator(0.01), 5e4);
  CHECK_NEAR(curve.secant_modulus(0.01), 5e6);
  CHECK_NEAR(curve.tangent_modulus(0.01), 2.5e6);
  CHECK_NEAR(curve.strain_at_level(1), 0.09);
}

CLIENT_TEST(duncan_chang_matches_its_equations) {
  constexpr double pa = atmospheric_pressure;
  static_assert(pa == 101.3e3);
  CHECK_NEAR(FrictionalStrength({35, 3}).angle_at(10 * pa), 32);
  const DuncanChang sand{400, 0.5, 0.9, {30}, 1000, std::nullopt, 100};
  CHECK_NEAR(sand.strength.failure_deviator(pa), 2 * pa);
  CHECK_NEAR(sand.hyperbola(4 * pa).initial_modulus, 800 * pa);
  CHECK_NEAR(sand.unloading_modulus(pa), 1000 * pa);
  CHECK_NEAR(sand.unloading_modulus(pa, pa), 1100 * pa);
  CHECK_NEAR(simulate_duncan_chang(sand, {.confining_stress = pa}).failure.value().deviator, 2 * pa);
  CHECK_NEAR(simulate_duncan_chang(sand, {pa}, {.last = 0.01}).states.back().axial_strain, 0.01);
  CHECK_NEAR(duncan_chang_states(sand, pa, {0.01}).at(0).deviator, sand.hyperbola(pa, 0).deviator(0.01));
}

CLIENT_TEST(suction_enters_volume_and_strength) {
  constexpr double pa = atmospheric_pressure;
  const StateSurface surface{.modulus_number = 100, .suction_weight = 0.5};
  CHECK_NEAR(surface.bulk_modulus(pa, pa), 100 * pa);
  CHECK_NEAR(surface.suction_modulus(pa, pa), 200 * pa);
  CHECK_NEAR(surface.volumetric_strain(pa, 0, 2 * pa, 2 * pa), 0.02);
  const SuctionStrength jommi{.saturation = 0.5};
  CHECK_NEAR(jommi.slope(1.2, 1e5), 1.2);
  CHECK_NEAR(jommi.intercept(1.2, 1e5), 6e4);
}

CLIENT_TEST(impossible_soils_are_refused) {
  CHECK_THROWS(std::invalid_argument, CamClay().validate());
  CHECK_THROWS(std::invalid_argument, ClaySpecimen().validate());
  CHECK_THROWS(std::invalid_argument, DesignOptions{.strain = -1}.validate());
  CHECK_THROWS(std::invalid_argument, StrainSteps{.step = 0}.validate());
  CHECK_THROWS(std::invalid_argument, FrictionalStrength{-1}.validate());
  CHECK_THROWS(std::invalid_argument, DuncanChang().validate());
  CHECK_THROWS(std::invalid_argument, SuctionStrength{.saturation = 2}.validate());
}

}  // namespace
