#include "stratawave/design/design.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/design/detail/design_row.hpp"
#include "stratawave/inversion/layer_table.hpp"

namespace stratawave {
namespace {

using Rows = std::vector<ProfileRow>;

constexpr double gravity = 9.81;
constexpr double water_density = 1000.0;
/// Depths are written to the millimetre, so no row is cut this close to its ends.
constexpr double thinnest_row = 0.005;
constexpr std::size_t usual_layer_count = 8;
/// The least 1 - nu_hh - 2 nu_vh nu_hv and 1 + nu_hh of a layer: ten times what rounding to four digits can take.
constexpr double definiteness_margin = 0.02;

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
    {RowFlag::constants_adjusted, true, "The constants of a layer were at or beyond the limit of a stable solid. Its Poisson ratios were brought just inside it."}});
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
  detail::add_soil_values(row, *soil, effective, options);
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

/// False if the layer has no moduli. The shear moduli and E'v, which are the best known, are never changed.
bool make_definite(ProfileRow& layer) {
  const auto ev = layer.value(Quantity::drained_ev);
  const auto eh = layer.value(Quantity::drained_eh);
  const auto ghh = layer.value(Quantity::ghh);
  const auto poisson_vh = layer.value(Quantity::poisson_vh);
  if (!(ev > 0.0 && eh > 0.0 && ghh > 0.0 && layer.value(Quantity::gvh) > 0.0 && poisson_vh)) return false;
  const double held_eh =
      std::clamp(*eh, 2.0 * *ghh * definiteness_margin, 2.0 * *ghh * (2.0 - 2.0 * definiteness_margin));
  const double poisson_hh = held_eh / (2.0 * *ghh) - 1.0;
  const double limit = std::sqrt((1.0 - poisson_hh - definiteness_margin) * *ev / (2.0 * held_eh));
  const double held_vh = std::clamp(*poisson_vh, -limit, limit);
  if (held_eh != *eh || held_vh != *poisson_vh) layer.add(RowFlag::constants_adjusted);
  layer[Quantity::drained_eh].value = held_eh;
  layer[Quantity::poisson_vh].value = held_vh;
  layer[Quantity::poisson_hh].value = poisson_hh;
  return true;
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
  options.validate();
  const auto overlap = [](const SoilDescription& upper, const SoilDescription& lower) {
    return lower.top <= upper.top || lower.top < upper.bottom.value_or(0.0);
  };
  require(std::ranges::adjacent_find(soils, overlap) == soils.end(), "the soils must run downwards without overlap");

  DesignProfile design{cut_at_soils(profile, soils)};
  for (ProfileRow& layer : condensed_within_soils(design.rows, soils)) {
    if (make_definite(layer)) design.layers.push_back(std::move(layer));
  }
  for (Rows* rows : {&design.rows, &design.layers}) {
    for (ProfileRow& row : *rows) add_design_values(row, profile, groundwater, soils, options);
  }
  design.diagnostics = explain(design, options);
  return design;
}

}  // namespace stratawave
