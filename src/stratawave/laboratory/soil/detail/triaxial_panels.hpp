#pragma once

#include <optional>
#include <vector>

#include "stratawave/plot/figure.hpp"
#include "stratawave/soil/element_test.hpp"

namespace stratawave::detail {

/// One of the usual views of a triaxial test, in the units of its axes.
struct TriaxialView {
  const char* x_label;
  const char* y_label;
  std::optional<double> (*x)(const ElementState&);
  std::optional<double> (*y)(const ElementState&);

  [[nodiscard]] Panel panel() const { return {.x = {x_label}, .y = {y_label}}; }
  [[nodiscard]] PlotLine line(const std::vector<ElementState>& states, Colour colour) const;
};

struct TriaxialViews {
  TriaxialView deviator;
  TriaxialView stress_path;
  TriaxialView volume;
  TriaxialView pore_pressure;
  TriaxialView void_ratio;
  TriaxialView mean_stress;
};

[[nodiscard]] const TriaxialViews& triaxial_views();

}  // namespace stratawave::detail
