#include "stratawave/design/detail/design_row.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/soil/cam_clay.hpp"

namespace stratawave::detail {
namespace {

/// K0 of a normally consolidated soil with this angle is 0.5. It stands in for K0 alone, never for a strength.
constexpr double usual_angle_deg = 30.0;

struct StressState {
  double horizontal;
  double mean;
  double preconsolidation;  ///< p'c
};

/// The OCR at which the soil has been unloaded from p'c; a soil is at least normally consolidated.
double overconsolidation_of(const SoilDescription& soil, double vertical, double normal_ratio) {
  if (soil.overconsolidation_ratio) return *soil.overconsolidation_ratio;
  if (soil.vertical_preconsolidation) return std::max(*soil.vertical_preconsolidation / vertical, 1.0);
  return std::max(soil.mean_preconsolidation.value_or(0.0) / mean_stress_at_rest(vertical, normal_ratio), 1.0);
}

StressState add_stresses(ProfileRow& row, const SoilDescription& soil, double vertical) {
  const bool has_angle = soil.strength && soil.strength->friction_angle_deg > 0.0;
  const double angle = has_angle ? soil.strength->friction_angle_deg : usual_angle_deg;
  const double normal_ratio = earth_pressure_at_rest(angle);
  const double overconsolidation = overconsolidation_of(soil, vertical, normal_ratio);
  const double ratio = soil.earth_pressure_ratio.value_or(earth_pressure_at_rest(angle, overconsolidation));
  if (!soil.earth_pressure_ratio) row.add(has_angle ? RowFlag::k0_from_friction : RowFlag::k0_assumed);
  const bool has_history = soil.overconsolidation_ratio || soil.vertical_preconsolidation || soil.mean_preconsolidation;
  if (!has_history) row.add(RowFlag::ocr_assumed);

  const double mean = mean_stress_at_rest(vertical, ratio);
  const double greatest =
      overconsolidation > 1.0 ? mean_stress_at_rest(overconsolidation * vertical, normal_ratio) : mean;
  row[Quantity::ocr] = {overconsolidation};
  row[Quantity::k0] = {ratio};
  row[Quantity::horizontal_effective_stress] = {ratio * vertical / 1e3};
  row[Quantity::mean_effective_stress] = {mean / 1e3};
  return {ratio * vertical, mean, std::max(greatest, mean)};
}

std::optional<SmallStrainEstimate> empirical_modulus(const SoilDescription& soil, const StressState& stress) {
  const std::optional<double> voids = soil.void_ratio;
  if (soil.hardin && voids) return hardin_modulus(*soil.hardin, *voids, stress.mean);
  if (soil.kind == SoilKind::clay && voids && (soil.plasticity_index || stress.preconsolidation == stress.mean)) {
    return jamiolkowski_modulus(*voids, stress.mean, stress.preconsolidation / stress.mean,
                                soil.plasticity_index.value_or(0.0));
  }
  if (soil.kind == SoilKind::silty_gravel && voids && soil.fines_percent) {
    return silty_gravel_modulus(*voids, stress.mean, *soil.fines_percent, soil.sand_to_gravel);
  }
  if ((soil.kind == SoilKind::sand || soil.kind == SoilKind::gravel) && (voids || soil.relative_density_percent)) {
    return seed_idriss_modulus({.void_ratio = voids,
                                .relative_density_percent = voids ? std::nullopt : soil.relative_density_percent,
                                .gravel = soil.kind == SoilKind::gravel},
                               stress.mean);
  }
  return std::nullopt;
}

void add_empirical_modulus(ProfileRow& row, const SoilDescription& soil, const StressState& stress) {
  const std::optional<SmallStrainEstimate> estimate = empirical_modulus(soil, stress);
  if (!estimate) {
    if (soil.kind != SoilKind::other) row.add(RowFlag::empirical_g0_unknown);
    return;
  }
  row[Quantity::empirical_g0] = {estimate->modulus / 1e6};
  if (estimate->diagnostics.has("outside_range")) row.add(RowFlag::empirical_g0_extrapolated);
  const std::optional<double> measured = row.value(Quantity::gvh);
  if (!measured) return;
  const double ratio = *measured * 1e6 / estimate->modulus;
  row[Quantity::measured_over_empirical] = {ratio};
  if (ratio > 2.0 || ratio < 0.5) row.add(RowFlag::g0_disagrees);
}

double design_strain(const Hyperbola& curve, const DesignOptions& options) {
  return options.stress_level ? curve.strain_at_level(*options.stress_level) : options.strain;
}

/// The secant of a curve that starts at this modulus; both in MPa.
double secant_from(double initial, Hyperbola curve, const DesignOptions& options) {
  curve.initial_modulus = initial * 1e6;
  return curve.secant_modulus(design_strain(curve, options)) / 1e6;
}

Estimate secant_estimate(const Estimate& initial, const Hyperbola& curve, const DesignOptions& options) {
  Estimate secant{secant_from(initial.value, curve, options)};
  if (initial.interval) {
    secant.interval = {secant_from(initial.interval->p05, curve, options),
                       secant_from(initial.interval->p95, curve, options)};
  }
  return secant;
}

void add_drained_secants(ProfileRow& row, Hyperbola curve, const DesignOptions& options) {
  const Estimate initial = row.at(Quantity::drained_ev);
  curve.initial_modulus = initial.value * 1e6;
  const double strain = design_strain(curve, options);
  const Estimate secant = row[Quantity::secant_ev] = secant_estimate(initial, curve, options);
  row[Quantity::axial_strain] = {strain};
  row[Quantity::stress_level] = {curve.deviator(strain) / curve.strength};
  if (strain >= curve.strain_at_level(1.0)) row.add(RowFlag::at_failure);
  for (const auto& [name, small] : {std::pair(Quantity::secant_eh, Quantity::drained_eh),
                                    {Quantity::secant_gvh, Quantity::gvh},
                                    {Quantity::secant_ghh, Quantity::ghh}}) {
    if (const auto modulus = row.value(small)) row[name] = {*modulus * secant.value / initial.value};
  }
}

void add_drained_values(ProfileRow& row, const SoilDescription& soil, const StressState& stress, double failure_ratio,
                        const DesignOptions& options) {
  const double strength = soil.strength->failure_deviator(stress.horizontal);
  row[Quantity::friction_angle] = {soil.strength->angle_at(stress.horizontal)};
  row[Quantity::failure_deviator] = {strength / 1e3};
  if (stress.horizontal < 0.5 * soil.least_tested_stress.value_or(0.0) ||
      stress.horizontal > 2.0 * soil.greatest_tested_stress.value_or(HUGE_VAL)) {
    row.add(RowFlag::outside_tested_stress);
  }
  if (strength <= 0.0) return;
  if (row.has(Quantity::drained_ev)) add_drained_secants(row, {0.0, strength, failure_ratio}, options);
  if (soil.laboratory_curve) {
    const Hyperbola curve = soil.laboratory_curve->hyperbola(stress.horizontal);
    row[Quantity::laboratory_secant_ev] = {curve.secant_modulus(design_strain(curve, options)) / 1e6};
  }
}

}  // namespace

void add_soil_values(ProfileRow& row, const SoilDescription& soil, std::optional<double> vertical_stress,
                     const DesignOptions& options) {
  const double failure_ratio = soil.failure_ratio.value_or(Hyperbola().failure_ratio);
  std::optional<double> undrained = soil.undrained_strength;
  if (soil.earth_pressure_ratio) row[Quantity::k0] = {*soil.earth_pressure_ratio};
  if (soil.strength) {
    row[Quantity::cohesion] = {soil.strength->cohesion / 1e3};
    if (soil.strength->friction_drop_deg == 0.0) row[Quantity::friction_angle] = {soil.strength->friction_angle_deg};
  }
  if (vertical_stress) {
    const StressState stress = add_stresses(row, soil, *vertical_stress);
    add_empirical_modulus(row, soil, stress);
    if (soil.strength) add_drained_values(row, soil, stress, failure_ratio, options);
    // The model holds for saturated clay only.
    if (!undrained && soil.strength && soil.swelling_share && row.value(Quantity::pore_pressure) > 0.0) {
      undrained = undrained_strength({1.0, *soil.swelling_share, soil.strength->friction_angle_deg}, stress.mean,
                                     stress.preconsolidation);
      row.add(RowFlag::su_from_cam_clay);
    }
  }
  if (undrained) row[Quantity::undrained_strength] = {*undrained / 1e3};
  if (undrained && row.has(Quantity::undrained_ev)) {
    row[Quantity::secant_undrained_ev] =
        secant_estimate(row.at(Quantity::undrained_ev), {0.0, 2.0 * *undrained, failure_ratio}, options);
  }
  if (!soil.strength && !undrained) {
    row.add(RowFlag::strength_unknown);
  } else if (!soil.failure_ratio) {
    row.add(RowFlag::failure_ratio_assumed);
  }
}

}  // namespace stratawave::detail
