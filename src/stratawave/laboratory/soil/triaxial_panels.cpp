#include "stratawave/laboratory/soil/detail/triaxial_panels.hpp"

#include <cmath>

namespace stratawave::detail {
namespace {

using Value = std::optional<double>;

Value axial(const ElementState& state) { return 100.0 * state.axial_strain; }
Value deviator(const ElementState& state) { return state.deviator / 1e3; }
Value mean_stress(const ElementState& state) { return state.mean_stress / 1e3; }
Value pore_pressure(const ElementState& state) { return state.excess_pore_pressure / 1e3; }
Value void_ratio(const ElementState& state) { return state.void_ratio; }
Value volume(const ElementState& state) { return 100.0 * state.volumetric_strain.value_or(std::nan("")); }

}  // namespace

PlotLine TriaxialView::line(const std::vector<ElementState>& states, Colour colour) const {
  PlotLine curve{.colour = colour};
  for (const ElementState& state : states) {
    curve.x.push_back(x(state).value_or(std::nan("")));
    curve.y.push_back(y(state).value_or(std::nan("")));
  }
  return curve;
}

const TriaxialViews& triaxial_views() {
  constexpr const char* strain_label = "Axial strain (%)";
  constexpr const char* deviator_label = "Deviator q (kPa)";
  constexpr const char* mean_label = "Mean effective stress p′ (kPa)";
  static constexpr TriaxialViews views{{strain_label, deviator_label, axial, deviator},
                                       {mean_label, deviator_label, mean_stress, deviator},
                                       {strain_label, "Volumetric contraction (%)", axial, volume},
                                       {strain_label, "Excess pore pressure (kPa)", axial, pore_pressure},
                                       {mean_label, "Void ratio", mean_stress, void_ratio},
                                       {strain_label, mean_label, axial, mean_stress}};
  return views;
}

}  // namespace stratawave::detail
