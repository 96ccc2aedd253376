#include "stratawave/stiffness/quantities.hpp"

#include <algorithm>
#include <array>

namespace stratawave {
namespace {

template <typename Kind>
struct Spelling {
  Kind kind;
  std::string_view name;
};

// clang-format off
constexpr auto quantity_names = [] {
  using enum Quantity;
  return std::to_array<Spelling<Quantity>>({
    {vph, "vph_m_s"}, {vsv, "vsv_m_s"}, {vsh, "vsh_m_s"}, {density, "density_kg_m3"}, {gvh, "gvh_mpa"},
    {ghh, "ghh_mpa"}, {undrained_ev, "undrained_ev_mpa"}, {undrained_eh, "undrained_eh_mpa"},
    {drained_ev, "drained_ev_mpa"}, {drained_eh, "drained_eh_mpa"}, {poisson_vh, "poisson_vh"},
    {poisson_hh, "poisson_hh"}, {bound_ev, "bound_ev_mpa"}, {bound_eh, "bound_eh_mpa"},
    {calibrated_ev, "calibrated_ev_mpa"}, {calibrated_eh, "calibrated_eh_mpa"},
    {shear_anisotropy, "shear_anisotropy"}, {vertical_stress, "vertical_stress_kpa"},
    {pore_pressure, "pore_pressure_kpa"}, {vertical_effective_stress, "vertical_effective_stress_kpa"},
    {horizontal_effective_stress, "horizontal_effective_stress_kpa"},
    {mean_effective_stress, "mean_effective_stress_kpa"}, {k0, "k0"}, {ocr, "ocr"},
    {empirical_g0, "empirical_g0_mpa"}, {measured_over_empirical, "measured_over_empirical"},
    {friction_angle, "friction_angle_deg"}, {cohesion, "cohesion_kpa"}, {failure_deviator, "failure_deviator_kpa"},
    {undrained_strength, "undrained_strength_kpa"}, {axial_strain, "axial_strain"}, {stress_level, "stress_level"},
    {secant_ev, "secant_ev_mpa"}, {secant_eh, "secant_eh_mpa"}, {secant_gvh, "secant_gvh_mpa"},
    {secant_ghh, "secant_ghh_mpa"}, {secant_undrained_ev, "secant_undrained_ev_mpa"},
    {laboratory_secant_ev, "laboratory_secant_ev_mpa"},
    {damping_ratio, "damping_ratio"}, {oedometric_modulus, "oedometric_modulus_mpa"},});
}();

constexpr auto flag_names = [] {
  using enum RowFlag;
  return std::to_array<Spelling<RowFlag>>({
    {vph_assumed, "vph_assumed"}, {vsv_assumed, "vsv_assumed"}, {vsh_assumed, "vsh_assumed"},
    {density_assumed, "density_assumed"}, {vph_unknown, "vph_unknown"}, {vph_raised, "vph_raised"},
    {anisotropy_unresolved, "anisotropy_unresolved"}, {thin_layers_unresolved, "thin_layers_unresolved"},
    {water_table_unknown, "water_table_unknown"}, {saturation_uncertain, "saturation_uncertain"},
    {outside_calibration, "outside_calibration"}, {bound_inadmissible, "bound_inadmissible"},
    {known_poisson_inadmissible, "known_poisson_inadmissible"},
    {drained_at_undrained_limit, "drained_at_undrained_limit"}, {rock, "rock"},
    {negative_poisson, "negative_poisson"}, {partly_saturated, "partly_saturated"},
    {slow_for_saturated, "slow_for_saturated"}, {soil_unknown, "soil_unknown"},
    {strength_unknown, "strength_unknown"}, {stress_unknown, "stress_unknown"}, {k0_assumed, "k0_assumed"},
    {k0_from_friction, "k0_from_friction"}, {ocr_assumed, "ocr_assumed"},
    {failure_ratio_assumed, "failure_ratio_assumed"}, {su_from_cam_clay, "su_from_cam_clay"},
    {empirical_g0_unknown, "empirical_g0_unknown"}, {empirical_g0_extrapolated, "empirical_g0_extrapolated"},
    {g0_disagrees, "g0_disagrees"}, {outside_tested_stress, "outside_tested_stress"}, {at_failure, "at_failure"},
    {constants_adjusted, "constants_adjusted"}, {poisson_from_vph, "poisson_from_vph"},
    {station_doubtful, "station_doubtful"}, {station_unusable, "station_unusable"},});
}();
// clang-format on

static_assert(std::ranges::is_sorted(quantity_names, {}, &Spelling<Quantity>::kind) &&
              quantity_names.back().kind == Quantity(quantity_names.size() - 1));
static_assert(std::ranges::is_sorted(flag_names, {}, &Spelling<RowFlag>::kind) &&
              flag_names.back().kind == RowFlag(flag_names.size() - 1));

}  // namespace

std::string_view name_of(Quantity quantity) { return quantity_names.at(static_cast<std::size_t>(quantity)).name; }

std::string_view name_of(RowFlag flag) { return flag_names.at(static_cast<std::size_t>(flag)).name; }

std::optional<Quantity> find_quantity(std::string_view name) {
  const auto found = std::ranges::find(quantity_names, name, &Spelling<Quantity>::name);
  return found == quantity_names.end() ? std::nullopt : std::optional(found->kind);
}

}  // namespace stratawave
