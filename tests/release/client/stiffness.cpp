#include <algorithm>
#include <stratawave/stiffness/anisotropy_laws.hpp>
#include <stratawave/stiffness/drained.hpp>
#include <stratawave/stiffness/elasticity.hpp>
#include <stratawave/stiffness/moduli.hpp>
#include <stratawave/stiffness/site_class.hpp>
#include <stratawave/stiffness/small_strain.hpp>
#include <stratawave/stiffness/undrained.hpp>

#include "client.hpp"

using namespace stratawave;

namespace {

CLIENT_TEST(anisotropy_laws_declarations) {
  CONSTANT(sand_anisotropy::shear_ratio_from_stress_ratio, PowerLaw);
  CONSTANT(sand_anisotropy::modulus_ratio_from_stress_ratio, PowerLaw);
  CONSTANT(sand_anisotropy::shear_ratio_from_modulus_ratio, PowerLaw);
  CONSTANT(sand_anisotropy::modulus_ratio_from_shear_ratio, PowerLaw);
  CONSTANT(sand_anisotropy::shear_ratio_through_isotropy, PowerLaw);
  CONSTANT(sand_anisotropy::stress_ratio_from_shear_ratio, PowerLaw);
  FIELDS(PowerLaw, FIELD(factor, double), FIELD(exponent, double), FIELD(scatter, double));
  METHOD(PowerLaw, operator(), double(double) const);
  FIELDS(AnisotropyLaw, FIELD(name, std::string), FIELD(modulus_ratio, PowerLaw),
         FIELD(seismic_ratio, std::optional<PowerLaw>));
  FUNCTION(find_anisotropy_law, std::optional<AnisotropyLaw>(std::string_view));
  FUNCTION(anisotropy_law_names, std::vector<std::string>());
  FUNCTION(custom_anisotropy_law, AnisotropyLaw(double, double));
}

CLIENT_TEST(drained_declarations) {
  FUNCTION(bound_moduli, ElasticConstants(double, double, double, const AnisotropyLaw&));
  FUNCTION(is_admissible_bound, bool(const ElasticConstants&));
  FUNCTION(known_poisson_moduli, std::optional<ElasticConstants>(double, double, double, double, const AnisotropyLaw&));
  FUNCTION(calibrated_moduli, ElasticConstants(double, double, double, const AnisotropyLaw&));
  FUNCTION(direct_moduli, ElasticConstants(double, double, double, const AnisotropyLaw&));
}

CLIENT_TEST(elasticity_declarations) {
  FIELDS(ElasticConstants, FIELD(ev, double), FIELD(eh, double), FIELD(poisson_vh, double), FIELD(gvh, double),
         FIELD(ghh, double));
  METHOD(ElasticConstants, poisson_hh, double() const);
  METHOD(ElasticConstants, poisson_hv, double() const);
  METHOD(ElasticConstants, is_positive_definite, bool() const);
  ALIAS(VoigtMatrix, std::array<std::array<double, 6>, 6>);
  FUNCTION(compliance_matrix, VoigtMatrix(const ElasticConstants&));
  FUNCTION(stiffness_matrix, VoigtMatrix(const VtiStiffness&));
  FUNCTION(stiffness_of, VtiStiffness(const ElasticConstants&));
  FUNCTION(constants_of, ElasticConstants(const VtiStiffness&));
  FIELDS(AxialVelocities, FIELD(vph, double), FIELD(vpv, double), FIELD(vsv, double), FIELD(vsh, double));
  FUNCTION(velocities_of, AxialVelocities(const VtiStiffness&, double));
  FUNCTION(stiffness_of, VtiStiffness(const AxialVelocities&, double, double));
  FUNCTION(with_pore_water, VtiStiffness(const VtiStiffness&, double));
}

CLIENT_TEST(moduli_declarations) {
  CONSTANT(saturated_vph, double);
  CONSTANT(default_density_scatter, double);
  CONSTANT(poisson_hh_scatter, double);
  FUNCTION(default_density, double(bool));
  ENUMERATORS(DrainedMethod::bound, DrainedMethod::calibrated, DrainedMethod::known_poisson, DrainedMethod::direct);
  FUNCTION(name_of, std::string_view(DrainedMethod));
  FUNCTION(find_drained_method, std::optional<DrainedMethod>(std::string_view));
  FIELDS(StiffnessOptions, FIELD(method, DrainedMethod), FIELD(law, AnisotropyLaw), FIELD(poisson_hh, double),
         FIELD(poisson_vh, std::optional<double>));
  METHOD(StiffnessOptions, validate, void() const);
  FIELDS(WaveVelocities, FIELD(vph, std::optional<double>), FIELD(vsv, double), FIELD(vsh, std::optional<double>),
         FIELD(density, std::optional<double>), FIELD(saturated, std::optional<bool>));
  FIELDS(Moduli, FIELD(density, std::optional<double>), FIELD(undrained_ev, std::optional<double>),
         FIELD(undrained_eh, std::optional<double>), FIELD(bound, std::optional<ElasticConstants>),
         FIELD(calibrated, ElasticConstants), FIELD(known_poisson, std::optional<ElasticConstants>),
         FIELD(direct, std::optional<ElasticConstants>), FIELD(method, DrainedMethod),
         FIELD(flags, std::vector<std::string>));
  METHOD(Moduli, by, std::optional<ElasticConstants>(DrainedMethod) const);
  METHOD(Moduli, drained, ElasticConstants() const);
  FUNCTION(is_calibrated_shear_ratio, bool(double));
  FUNCTION(is_rock, bool(std::optional<double>, double));
  FUNCTION(moduli_from_velocities, Moduli(const WaveVelocities&, const StiffnessOptions&));
  FUNCTION(moduli_from_undrained, Moduli(double, double, double, const StiffnessOptions&));
  FUNCTION(explain_stiffness_flag, void(std::string_view, Diagnostics&));
  FUNCTION(explain_drained_method, void(DrainedMethod, const StiffnessOptions&, Diagnostics&));
}

CLIENT_TEST(site_class_declarations) {
  FIELDS(SiteClasses, FIELD(eurocode8, std::string), FIELD(nehrp, std::string), FIELD(asce7_22, std::string),
         FIELD(iran2800, std::string));
  FIELDS(SiteVelocity, FIELD(vs30, double), FIELD(resolved_average, double), FIELD(extrapolated, bool),
         FIELD(classes, SiteClasses));
  FUNCTION(site_velocity, SiteVelocity(const DepthColumn&, double));
}

CLIENT_TEST(small_strain_declarations) {
  CONSTANT(hardin_reference_stress, double);
  CONSTANT(rounded_grain_constant, double);
  CONSTANT(angular_grain_constant, double);
  FIELDS(SmallStrainEstimate, FIELD(modulus, double), FIELD(low, std::optional<double>),
         FIELD(high, std::optional<double>), FIELD(diagnostics, Diagnostics));
  FUNCTION(hardin_void_function, double(double, double));
  FIELDS(HardinLaw, FIELD(coefficient, double), FIELD(exponent, double), FIELD(fines_decay, double),
         FIELD(grain_constant, double));
  FUNCTION(hardin_modulus, SmallStrainEstimate(const HardinLaw&, double, double, double));
  FUNCTION(silty_gravel_modulus, SmallStrainEstimate(double, double, double, std::optional<double>));
  FIELDS(SeedIdrissSoil, FIELD(void_ratio, std::optional<double>),
         FIELD(relative_density_percent, std::optional<double>), FIELD(k2, std::optional<double>), FIELD(gravel, bool));
  FUNCTION(seed_idriss_modulus, SmallStrainEstimate(const SeedIdrissSoil&, double));
  FUNCTION(jamiolkowski_modulus, SmallStrainEstimate(double, double, double, double));
}

CLIENT_TEST(undrained_declarations) {
  FIELDS(UndrainedModuli, FIELD(ev, double), FIELD(eh, double));
  FUNCTION(UndrainedModuli::poisson_vh, double());
  METHOD(UndrainedModuli, poisson_hv, double() const);
  METHOD(UndrainedModuli, poisson_hh, double() const);
  FUNCTION(undrained_moduli, UndrainedModuli(double, double));
  FUNCTION(undrained_vertical_modulus, double(const ElasticConstants&));
}

/// Isotropic, with a Poisson ratio of 0.25.
constexpr ElasticConstants solid{.ev = 250e6, .eh = 250e6, .poisson_vh = 0.25, .gvh = 100e6, .ghh = 100e6};

CLIENT_TEST(laws_keep_their_names_and_exponents) {
  const std::vector<std::string> names = anisotropy_law_names();
  for (const char* name : {"pegah2025", "pegah2023", "graham-houlsby", "static"})
    CHECK(std::ranges::count(names, name) == 1 && find_anisotropy_law(name));
  CHECK(!find_anisotropy_law("none") && AnisotropyLaw().name == "pegah2025");
  CHECK_NEAR(AnisotropyLaw().modulus_ratio(2), std::pow(2, 1.8));
  CHECK_NEAR(find_anisotropy_law("graham-houlsby")->modulus_ratio(3), 9);
  CHECK_NEAR(custom_anisotropy_law(2, 3).modulus_ratio(2), 16);
  static_assert(sand_anisotropy::shear_ratio_from_stress_ratio.exponent == 0.268);
  static_assert(sand_anisotropy::modulus_ratio_from_stress_ratio.exponent == 0.620);
  static_assert(sand_anisotropy::shear_ratio_from_modulus_ratio.exponent == 0.398);
  static_assert(sand_anisotropy::modulus_ratio_from_shear_ratio.exponent == 1.952);
  static_assert(sand_anisotropy::shear_ratio_through_isotropy.exponent == 0.422);
  static_assert(sand_anisotropy::stress_ratio_from_shear_ratio.exponent == 2.533);
}

CLIENT_TEST(drained_estimates_match_isotropic_closed_forms) {
  const ElasticConstants bound = bound_moduli(400e6, 100e6, 100e6, {});
  CHECK(is_admissible_bound(bound));
  CHECK_NEAR(bound.ev, 320e6);
  CHECK_NEAR(known_poisson_moduli(300e6, 100e6, 100e6, 0.25, {}).value().ev, 250e6);
  CHECK_NEAR(calibrated_moduli(100e6, 100e6, 0.25, {}).ev, 250e6);
  CHECK_NEAR(direct_moduli(300e6, 100e6, 100e6, {}).ev, 250e6);
}

CLIENT_TEST(elastic_constants_convert_both_ways) {
  CHECK(solid.is_positive_definite() && solid.poisson_hh() == 0.25 && solid.poisson_hv() == 0.25);
  const VtiStiffness stiffness = stiffness_of(solid);
  CHECK_NEAR(stiffness_matrix(stiffness)[0][0], 300e6);
  CHECK_NEAR(compliance_matrix(solid)[2][2], 1 / 250e6);
  CHECK_NEAR(constants_of(stiffness).ev, 250e6);
  CHECK_NEAR(velocities_of(stiffness, 2500).vsv, 200);
  CHECK_NEAR(stiffness_of(AxialVelocities{400, 380, 200, 220}, 1e8, 2000).c66, 96.8e6);
  CHECK_NEAR(with_pore_water(stiffness, 5e9).c13, 5.1e9);
}

CLIENT_TEST(moduli_follow_from_velocities) {
  static_assert(saturated_vph == 1400 && default_density_scatter == 0.08 && poisson_hh_scatter == 0.08);
  static_assert(default_density(true) == 2000 && default_density(false) == 1800);
  static_assert(is_calibrated_shear_ratio(1) && !is_calibrated_shear_ratio(2));
  const WaveVelocities ground{.vph = 1600, .vsv = 200, .vsh = 220, .density = 2000};
  const Moduli moduli = moduli_from_velocities(ground);
  CHECK(moduli.method == DrainedMethod::bound && !moduli.by(DrainedMethod::direct));
  CHECK_WITHIN(moduli.drained().ev, 204.73e6, 1e-4);
  CHECK_NEAR(moduli_from_velocities(ground, {.method = DrainedMethod::calibrated}).drained().eh, 2 * 96.8e6 * 1.18);
  CHECK_NEAR(moduli_from_undrained(400e6, 100e6, 100e6).drained().ev, 320e6);
  CHECK(is_rock(std::nullopt, 800) && !is_rock(1600, 200));
  CHECK_THROWS(std::invalid_argument, StiffnessOptions{DrainedMethod::known_poisson}.validate());
}

CLIENT_TEST(methods_and_flags_are_named_and_explained) {
  for (const char* name : {"bound", "calibrated", "known_poisson", "direct"})
    CHECK(name_of(find_drained_method(name).value()) == name);
  Diagnostics of_flag;
  explain_stiffness_flag("density_assumed", of_flag);
  CHECK(of_flag.has("density_assumed"));
  Diagnostics of_method;
  explain_drained_method(DrainedMethod::bound, {}, of_method);
  CHECK(!of_method.assumptions.empty() || !of_method.warnings.empty());
}

CLIENT_TEST(uniform_ground_has_its_site_classes) {
  const SiteVelocity site = site_velocity({{0, 250}}, 20);
  CHECK_NEAR(site.vs30, 250);
  CHECK(site.extrapolated && site.classes.eurocode8 == "C" && site.classes.nehrp == "D");
  CHECK(site.classes.asce7_22 == "D" && site.classes.iran2800 == "III");
}

CLIENT_TEST(small_strain_relations_match_their_equations) {
  static_assert(hardin_reference_stress == 100e3 && rounded_grain_constant == 2.17 && angular_grain_constant == 2.97);
  CHECK_NEAR(hardin_void_function(1), 1.17 * 1.17 / 2);
  CHECK_NEAR(hardin_void_function(1, 3), 2);
  CHECK_NEAR(hardin_modulus({.coefficient = 1e8}, 1, 400e3).modulus, 1e8 * 1.17 * 1.17);
  CHECK_NEAR(hardin_modulus({1e8, 0.5, 0.1, 3}, 1, 100e3, 10).modulus, 2e8 * std::exp(-1));
  CHECK(hardin_modulus({1e8}, 1, 5e6).diagnostics.has("outside_range"));
  const SmallStrainEstimate gravel = silty_gravel_modulus(0.45, 100e3, 20);
  CHECK(gravel.low < gravel.modulus && gravel.modulus < gravel.high);
  CHECK(silty_gravel_modulus(0.45, 100e3, 20, 0.43).modulus != gravel.modulus);
  CHECK_WITHIN(seed_idriss_modulus({.k2 = 50}, 1e6).modulus, 346e6, 1e-3);
  CHECK_NEAR(jamiolkowski_modulus(1, 1e6, 1, 20).modulus, 198e6);
}

CLIENT_TEST(undrained_moduli_match_their_equations) {
  static_assert(UndrainedModuli::poisson_vh() == 0.5);
  const UndrainedModuli moduli = undrained_moduli(4e9, 1e8);
  CHECK_NEAR(moduli.ev, 290e6);
  CHECK_NEAR(moduli.poisson_hv(), moduli.eh / 580e6);
  CHECK_NEAR(moduli.poisson_hh(), 1 - moduli.poisson_hv());
  CHECK_NEAR(undrained_vertical_modulus(solid), 300e6);
}

}  // namespace
