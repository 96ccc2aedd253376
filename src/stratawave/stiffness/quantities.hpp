#pragma once

#include <optional>
#include <string_view>

namespace stratawave {

// docs/results.md and docs/soil-models.md explain each of these. Later releases add to the ends of both lists.
// clang-format off

/// A value in a row of a profile. It is in the unit that ends its name in the result files, such as `gvh_mpa`.
enum class Quantity {
  vph, vsv, vsh, density, gvh, ghh, undrained_ev, undrained_eh, drained_ev, drained_eh, poisson_vh, poisson_hh,
  bound_ev, bound_eh, calibrated_ev, calibrated_eh, shear_anisotropy,
  // Of a design.
  vertical_stress, pore_pressure, vertical_effective_stress, horizontal_effective_stress, mean_effective_stress, k0,
  ocr, empirical_g0, measured_over_empirical, friction_angle, cohesion, failure_deviator, undrained_strength,
  axial_strain, stress_level, secant_ev, secant_eh, secant_gvh, secant_ghh, secant_undrained_ev,
  laboratory_secant_ev,
  // Of a profile from records.
  damping_ratio,
  // Of a layer for finite elements.
  oedometric_modulus,
};

/// Something that was assumed or is doubtful in a row.
enum class RowFlag {
  vph_assumed, vsv_assumed, vsh_assumed, density_assumed, vph_unknown, vph_raised, anisotropy_unresolved,
  thin_layers_unresolved, water_table_unknown, saturation_uncertain, outside_calibration, bound_inadmissible,
  known_poisson_inadmissible, drained_at_undrained_limit, rock, negative_poisson, partly_saturated,
  slow_for_saturated,
  // Of a design.
  soil_unknown, strength_unknown, stress_unknown, k0_assumed, k0_from_friction, ocr_assumed, failure_ratio_assumed,
  su_from_cam_clay, empirical_g0_unknown, empirical_g0_extrapolated, g0_disagrees, outside_tested_stress,
  at_failure, constants_adjusted, poisson_from_vph,
  // The verdict on the station.
  station_doubtful, station_unusable,
};

// clang-format on

/// The spelling in result files, in ProfileRow and in Moduli.
[[nodiscard]] std::string_view name_of(Quantity quantity);
[[nodiscard]] std::string_view name_of(RowFlag flag);

[[nodiscard]] std::optional<Quantity> find_quantity(std::string_view name);

}  // namespace stratawave
