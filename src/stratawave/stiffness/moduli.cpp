#include "stratawave/stiffness/moduli.hpp"

#include "stratawave/core/error.hpp"

#include <array>
#include <cmath>

namespace stratawave {
namespace {

/// The range of the laboratory tests behind the laws.
bool is_within_calibration(double gvh, double ghh) {
  return gvh >= 35e6 && gvh <= 255e6 && is_calibrated_shear_ratio(ghh / gvh);
}

Moduli from_shear_moduli(double gvh, double ghh, const StiffnessOptions& options) {
  options.validate();
  Moduli moduli{.calibrated = calibrated_moduli(gvh, ghh, options.poisson_hh, options.law)};
  if (!is_within_calibration(gvh, ghh)) moduli.flags.emplace_back(name_of(RowFlag::outside_calibration));
  return moduli;
}

void add_saturated_estimates(Moduli& moduli, double undrained_ev, const StiffnessOptions& options) {
  const double gvh = moduli.calibrated.gvh;
  const double ghh = moduli.calibrated.ghh;
  moduli.undrained_ev = undrained_ev;
  moduli.bound = bound_moduli(undrained_ev, gvh, ghh, options.law);
  if (options.poisson_vh) {
    moduli.known_poisson = known_poisson_moduli(undrained_ev, gvh, ghh, *options.poisson_vh, options.law);
  }
  moduli.method = options.method;
  if (!is_admissible_bound(*moduli.bound)) {
    moduli.flags.emplace_back(name_of(RowFlag::bound_inadmissible));
    if (moduli.method == DrainedMethod::bound) moduli.method = DrainedMethod::calibrated;
  }
  if (moduli.method == DrainedMethod::known_poisson && !moduli.known_poisson) {
    moduli.flags.emplace_back(name_of(RowFlag::known_poisson_inadmissible));
    moduli.method = DrainedMethod::calibrated;
  }
}

void add_direct_estimate(Moduli& moduli, double constrained_modulus, bool rock, const StiffnessOptions& options) {
  // A dry skeleton seldom passes 0.35. Above this, pore water is carrying the P wave and the result is nearly
  // undrained.
  constexpr double highest_dry_poisson = 0.45;
  moduli.direct = direct_moduli(constrained_modulus, moduli.calibrated.gvh, moduli.calibrated.ghh, options.law);
  moduli.method = DrainedMethod::direct;
  if (moduli.direct->poisson_hh() < 0.0) moduli.flags.emplace_back(name_of(RowFlag::negative_poisson));
  if (moduli.direct->poisson_hh() <= highest_dry_poisson) return;
  moduli.flags.emplace_back(name_of(RowFlag::partly_saturated));
  // Rock by its V_PH alone is weathered and full of water, or lies deeper than the shear velocity beside it.
  if (rock) moduli.method = DrainedMethod::calibrated;
}

}  // namespace

std::string_view name_of(DrainedMethod method) {
  constexpr std::array names{"bound", "calibrated", "known_poisson", "direct"};
  return names.at(static_cast<std::size_t>(method));
}

std::optional<DrainedMethod> find_drained_method(std::string_view name) {
  using enum DrainedMethod;
  for (const DrainedMethod method : {bound, calibrated, known_poisson, direct}) {
    if (name_of(method) == name) return method;
  }
  return std::nullopt;
}

void StiffnessOptions::validate() const {
  require(method != DrainedMethod::direct, "the direct method is not for saturated soil");
  require(poisson_hh > -1.0 && poisson_hh < 0.5, "poisson_hh must lie between -1 and 0.5");
  require(!poisson_vh || (*poisson_vh > -1.0 && *poisson_vh < 0.5), "poisson_vh must lie between -1 and 0.5");
  require(method != DrainedMethod::known_poisson || poisson_vh, "the known_poisson method needs poisson_vh");
}

std::optional<ElasticConstants> Moduli::by(DrainedMethod wanted) const {
  if (wanted == DrainedMethod::calibrated) return calibrated;
  if (wanted == DrainedMethod::bound) return bound;
  return wanted == DrainedMethod::direct ? direct : known_poisson;
}

bool is_rock(std::optional<double> vph, double vsv) {
  constexpr double rock_vs = 760.0;  // m/s, the limit of NEHRP class B
  // Water adds 4 GPa or more to a soil's constrained modulus, which keeps V_PH/V_SV above this in saturated soil.
  constexpr double least_saturated_ratio = 2.6;
  if (vsv >= rock_vs) return true;
  return vph && (*vph > fastest_soil_velocity || (*vph >= saturated_vph && *vph < least_saturated_ratio * vsv));
}

Moduli moduli_from_velocities(const WaveVelocities& ground, const StiffnessOptions& options) {
  const double vsh = ground.vsh.value_or(ground.vsv);
  require(ground.vsv > 0.0 && vsh > 0.0, "shear velocities must be positive");
  require(ground.density.value_or(1.0) > 0.0, "the density must be positive");
  require(std::isfinite(ground.vsv + vsh + ground.density.value_or(0.0)),
          "the shear velocities and the density must be finite");
  require(!ground.vph || *ground.vph > ground.vsv, "V_PH must be more than V_SV");
  const bool rock = is_rock(ground.vph, ground.vsv);
  const bool saturated = ground.saturated.value_or(ground.vph.value_or(0.0) >= saturated_vph);
  const double density = ground.density.value_or(default_density(saturated || rock));

  Moduli moduli = from_shear_moduli(density * ground.vsv * ground.vsv, density * vsh * vsh, options);
  moduli.density = density;
  if (!ground.vsh) moduli.flags.emplace_back(name_of(RowFlag::vsh_assumed));
  if (!ground.density) moduli.flags.emplace_back(name_of(RowFlag::density_assumed));
  if (rock) moduli.flags.emplace_back(name_of(RowFlag::rock));
  if (!ground.vph) {
    moduli.flags.emplace_back(name_of(RowFlag::vph_unknown));
    return moduli;
  }
  const double constrained_modulus = density * *ground.vph * *ground.vph;
  if (rock || !saturated) {
    add_direct_estimate(moduli, constrained_modulus, rock, options);
    return moduli;
  }
  const UndrainedModuli undrained = undrained_moduli(constrained_modulus, moduli.calibrated.ghh);
  moduli.undrained_eh = undrained.eh;
  add_saturated_estimates(moduli, undrained.ev, options);
  if (*ground.vph < 0.9 * saturated_vph) moduli.flags.emplace_back(name_of(RowFlag::slow_for_saturated));
  return moduli;
}

Moduli moduli_from_undrained(double undrained_ev, double gvh, double ghh, const StiffnessOptions& options) {
  Moduli moduli = from_shear_moduli(gvh, ghh, options);
  add_saturated_estimates(moduli, undrained_ev, options);
  return moduli;
}

}  // namespace stratawave
