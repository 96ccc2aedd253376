#pragma once

#include <cmath>
#include <vector>

#include "stratawave/numerics/statistics.hpp"
#include "stratawave/plot/figure.hpp"
#include "stratawave/soil/element_test.hpp"

namespace stratawave::detail {

/// A quantity of a triaxial test in the unit of its label; NaN where a state lacks it.
struct TriaxialAxis {
  const char* label;
  double (*value)(const ElementState&);
};

/// One of the usual views of a triaxial test.
struct TriaxialView {
  TriaxialAxis x;
  TriaxialAxis y;

  [[nodiscard]] Panel panel() const { return {.x = {x.label}, .y = {y.label}}; }
  [[nodiscard]] PlotLine line(const std::vector<ElementState>& states, Colour colour) const {
    return {.x = numbers_of(states, x.value), .y = numbers_of(states, y.value), .colour = colour};
  }
};

inline constexpr TriaxialAxis strain_axis{"Axial strain (%)",
                                          [](const ElementState& s) { return 100.0 * s.axial_strain; }};
inline constexpr TriaxialAxis deviator_axis{"Deviator q (kPa)", [](const ElementState& s) { return s.deviator / 1e3; }};
inline constexpr TriaxialAxis mean_stress_axis{"Mean effective stress p′ (kPa)",
                                               [](const ElementState& s) { return s.mean_stress / 1e3; }};
inline constexpr TriaxialAxis volume_axis{"Volumetric contraction (%)", [](const ElementState& s) {
                                            return 100.0 * s.volumetric_strain.value_or(std::nan(""));
                                          }};

inline constexpr TriaxialView deviator_view{strain_axis, deviator_axis};
inline constexpr TriaxialView stress_path_view{mean_stress_axis, deviator_axis};
inline constexpr TriaxialView volume_view{strain_axis, volume_axis};
inline constexpr TriaxialView pore_pressure_view{
    strain_axis, {"Excess pore pressure (kPa)", [](const ElementState& s) { return s.excess_pore_pressure / 1e3; }}};
inline constexpr TriaxialView void_ratio_view{
    mean_stress_axis, {"Void ratio", [](const ElementState& s) { return s.void_ratio.value_or(std::nan("")); }}};

}  // namespace stratawave::detail
