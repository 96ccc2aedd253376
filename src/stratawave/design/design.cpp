#include "stratawave/design/design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/design/detail/drained_set.hpp"
#include "stratawave/inversion/layer_table.hpp"
#include "stratawave/soil/cam_clay.hpp"

namespace stratawave {
namespace {

using Rows = std::vector<ProfileRow>;

constexpr double gravity = 9.81;
constexpr double water_density = 1000.0;
/// Depths are written to the millimetre, so no row is cut this close to its ends.
constexpr double thinnest_row = 0.005;
constexpr std::size_t usual_layer_count = 8;
/// A layer's boundary moves to that of a described soil within its interval, or within this share of its depth.
constexpr double boundary_tolerance = 0.05;
/// K0 of a normally consolidated soil with this angle is 0.5. It stands in for K0 alone, never for a strength.
constexpr double usual_angle_deg = 30.0;

struct Explanation {
  RowFlag flag;
  bool warning;
  const char* sentence;
};

// clang-format off
constexpr auto explanations = std::to_array<Explanation>({
    {RowFlag::soil_unknown, false, "Where no [[line.soil]] block describes the ground, its K0, strength and secant moduli are left empty: they cannot be had from velocity. The small-strain moduli are far too stiff for working loads."},
    {RowFlag::strength_unknown, false, "Where the soil's description has no strength, the secant moduli are left empty."},
    {RowFlag::stress_unknown, true, "Effective stresses, and all that needs them, are left empty where the water table or the density is unknown. Give `water_table_m` and `density` for the line."},
    {RowFlag::k0_assumed, false, "Where neither K0 nor a friction angle is given, K0 was taken as 0.5 times the root of the OCR."},
    {RowFlag::k0_from_friction, false, "Where K0 is not given, it is (1 - sin phi) OCR^(sin phi)."},
    {RowFlag::ocr_assumed, false, "Where no stress history is given, the soil was taken as normally consolidated."},
    {RowFlag::failure_ratio_assumed, false, "Where the failure ratio Rf is not given, it was taken as 0.9."},
    {RowFlag::su_from_cam_clay, false, "Where no undrained strength is given for a saturated Cam-Clay soil, it is that of the model's critical state."},
    {RowFlag::empirical_g0_unknown, true, "An empirical G0 is missing: sand and gravel need a void ratio or a relative density, silty gravel a void ratio and fines, and clay a void ratio and a plasticity index."},
    {RowFlag::empirical_g0_extrapolated, false, "In places the soil or its stress is outside the data behind the empirical G0."},
    {RowFlag::g0_disagrees, true, "In places the measured and the empirical G0 differ by more than a factor of 2. Ageing, cementation and suction stiffen real ground; otherwise check the soil's description."},
    {RowFlag::outside_tested_stress, true, "In places the horizontal stress is under half, or over twice, the confining stresses of the laboratory tests."},
    {RowFlag::at_failure, true, "In places the design strain is beyond failure, and the secant modulus is the strength over the strain."},
    {RowFlag::constants_adjusted, true, "The constants of a layer were at or beyond the limit of a stable solid. Its Poisson ratios were brought just inside it."},
    {RowFlag::poisson_from_vph, false, "Where V_PH in dry ground shows a lower Poisson ratio than the `calibrated` one, the design takes that."}});
// clang-format on

const SoilDescription* soil_at(std::span<const SoilDescription> soils, double depth) {
  const auto below = std::ranges::upper_bound(soils, depth, {}, &SoilDescription::top);
  if (below == soils.begin()) return nullptr;
  const SoilDescription& soil = *(below - 1);
  return depth < soil.bottom.value_or(HUGE_VAL) ? &soil : nullptr;
}

Rows cut_at_soils(const Rows& profile, std::span<const SoilDescription> soils) {
  Rows rows;
  for (ProfileRow rest : profile) {
    for (const SoilDescription& soil : soils) {
      for (const double depth : {soil.top, soil.bottom.value_or(soil.top)}) {
        if (depth < rest.top + thinnest_row || depth > rest.bottom - thinnest_row) continue;
        rows.emplace_back(rest).bottom = depth;
        rest.top = depth;
      }
    }
    rows.push_back(std::move(rest));
  }
  return rows;
}

std::optional<double> total_stress_at(const Rows& profile, double depth) {
  double stress = 0.0;
  for (const ProfileRow& row : profile) {
    if (row.top >= depth) break;
    const std::optional<double> density = row.value(Quantity::density);
    if (!density) return std::nullopt;
    stress += *density * gravity * (std::min(row.bottom, depth) - row.top);
  }
  return stress;
}

std::optional<double> pore_pressure_at(const Groundwater& water, double depth) {
  if (water.water_table) return water_density * gravity * std::max(depth - *water.water_table, 0.0);
  return depth <= water.dry_depth ? std::optional(0.0) : std::nullopt;
}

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
  if (soil.hardin && voids) return hardin_modulus(*soil.hardin, *voids, stress.mean, soil.fines_percent.value_or(0.0));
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

/// Adds all that follows from the soil's description and the vertical effective stress (Pa), if that is known.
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

void add_design_values(ProfileRow& row, const Rows& profile, const Groundwater& water,
                       std::span<const SoilDescription> soils, const DesignOptions& options) {
  const double depth = row.middle();
  const std::optional<double> total = total_stress_at(profile, depth);
  const std::optional<double> pore = pore_pressure_at(water, depth);
  std::optional<double> effective;
  if (total) row[Quantity::vertical_stress] = {*total / 1e3};
  if (pore) row[Quantity::pore_pressure] = {*pore / 1e3};
  if (total && pore && *total > *pore) {
    effective = *total - *pore;
    row[Quantity::vertical_effective_stress] = {*effective / 1e3};
  }
  const SoilDescription* soil = soil_at(soils, depth);
  if (soil == nullptr) {
    row.add(RowFlag::soil_unknown);
    return;
  }
  if (!effective) row.add(RowFlag::stress_unknown);
  add_soil_values(row, *soil, effective, options);
}

/// Each soil is condensed on its own, into as many layers as the whole profile would give it.
Rows condensed_within_soils(const Rows& rows, std::span<const SoilDescription> soils) {
  const Rows whole = condense_profile(rows, usual_layer_count);
  Rows layers;
  for (auto first = rows.begin(); first != rows.end();) {
    const SoilDescription* soil = soil_at(soils, first->middle());
    const auto end =
        std::find_if(first, rows.end(), [&](const ProfileRow& row) { return soil_at(soils, row.middle()) != soil; });
    const auto count = std::ranges::count_if(whole, [&](const ProfileRow& layer) {
      return layer.middle() >= first->top && layer.middle() < (end - 1)->bottom;
    });
    const Rows own = condense_profile(Rows(first, end), std::max<std::size_t>(count, 1));
    layers.insert(layers.end(), own.begin(), own.end());
    first = end;
  }
  return layers;
}

/// Leaves no sliver between a boundary that was found and one that was logged.
Rows moved_to_soils(Rows layers, std::span<const SoilDescription> soils) {
  for (std::size_t i = 1; i < layers.size(); ++i) {
    ProfileRow& layer = layers[i];
    const auto [least, most] = layer.top_interval.value_or(Interval{layer.top, layer.top});
    const auto logged = std::ranges::find_if(soils, [&](const SoilDescription& soil) {
      return soil.top > std::max(layers[i - 1].top, least - boundary_tolerance * layer.top) &&
             soil.top < std::min(layer.bottom, most + boundary_tolerance * layer.top);
    });
    if (logged != soils.end()) layer.top = layers[i - 1].bottom = logged->top;
  }
  return layers;
}

Diagnostics explain(const DesignProfile& design, const DesignOptions& options) {
  Diagnostics diagnostics;
  for (const Rows* rows : {&design.rows, &design.layers}) {
    for (const auto& [flag, warning, sentence] : explanations) {
      const auto is_flagged = [wanted = flag](const ProfileRow& row) { return row.has(wanted); };
      if (std::ranges::none_of(*rows, is_flagged)) continue;
      (diagnostics.*(warning ? &Diagnostics::warn : &Diagnostics::assume))(std::string(name_of(flag)), sentence);
    }
  }
  if (std::ranges::count(design.layers, DrainedMethod::bound, &ProfileRow::drained_method) > 0) {
    diagnostics.warn("bound_in_design",
                     "The design values use the `bound`, as asked. Its Poisson ratios must not go into a model: they "
                     "make the oedometric modulus several times too high, and settlement too small.");
  } else if (!design.layers.empty()) {
    diagnostics.assume("design_constants",
                       "Secant moduli and layers for finite elements use a drained set whose constants belong "
                       "together, and never the `bound`. `oedometric_modulus_mpa` is what they imply.");
  }
  const auto has_secant = [](const ProfileRow& row) {
    return row.has(Quantity::secant_ev) || row.has(Quantity::secant_undrained_ev);
  };
  if (std::ranges::any_of(design.rows, has_secant)) {
    diagnostics.assume(
        "secant_hyperbola",
        fmt::format("Secant moduli are at {}, on one hyperbola from the measured modulus to the triaxial strength "
                    "under the horizontal stress. Real soil loses stiffness sooner, so take them as upper estimates.",
                    options.stress_level ? fmt::format("{:g}% of the strength", 100.0 * *options.stress_level)
                                         : fmt::format("an axial strain of {:g}%", 100.0 * options.strain)));
  }
  return diagnostics;
}

}  // namespace

DesignProfile design_profile(const Rows& profile, const Groundwater& groundwater,
                             std::span<const SoilDescription> soils, const DesignOptions& options) {
  return design_layered_profile(profile, {}, groundwater, soils, options);
}

DesignProfile design_layered_profile(const Rows& profile, const Rows& layers, const Groundwater& groundwater,
                                     std::span<const SoilDescription> soils, const DesignOptions& options) {
  options.validate();
  const auto overlap = [](const SoilDescription& upper, const SoilDescription& lower) {
    return lower.top <= upper.top || lower.top < upper.bottom.value_or(0.0);
  };
  require(std::ranges::adjacent_find(soils, overlap) == soils.end(), "the soils must run downwards without overlap");

  DesignProfile design{cut_at_soils(profile, soils)};
  for (ProfileRow& layer : layers.empty() ? condensed_within_soils(design.rows, soils)
                                          : cut_at_soils(moved_to_soils(layers, soils), soils)) {
    detail::take_drained_set(layer, options.method);
    if (detail::make_definite(layer)) design.layers.push_back(std::move(layer));
  }
  for (ProfileRow& row : design.rows) {
    detail::take_drained_set(row, options.method);
    if (ProfileRow solid = row; detail::make_definite(solid) && !solid.has(RowFlag::constants_adjusted))
      row[Quantity::oedometric_modulus] = solid.at(Quantity::oedometric_modulus);
  }
  for (Rows* rows : {&design.rows, &design.layers}) {
    for (ProfileRow& row : *rows) add_design_values(row, profile, groundwater, soils, options);
  }
  design.diagnostics = explain(design, options);
  return design;
}

}  // namespace stratawave
