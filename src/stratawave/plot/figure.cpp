#include "stratawave/plot/figure.hpp"

#include <array>

#include "stratawave/core/error.hpp"
#include "stratawave/plot/text_marks.hpp"

namespace stratawave {

std::string subscripted(std::string_view base, std::string_view subscript) {
  return std::string(base).append(subscript_mark).append(subscript).append(script_end_mark);
}

std::string superscripted(std::string_view base, std::string_view superscript) {
  return std::string(base).append(superscript_mark).append(superscript).append(script_end_mark);
}

MarkerShape palette_shape(std::size_t index) {
  using enum MarkerShape;
  constexpr std::array shapes{circle, square, triangle, diamond, triangle_down};
  return shapes[index % shapes.size()];
}

PlotSteps plot_steps(const std::vector<double>& edges, const std::vector<double>& values) {
  require(values.empty() || edges.size() == values.size() + 1, "steps need one edge more than they have values");
  PlotSteps steps;
  for (std::size_t i = 0; i < values.size(); ++i) {
    steps.along.insert(steps.along.end(), {edges[i], edges[i + 1]});
    steps.values.insert(steps.values.end(), 2, values[i]);
  }
  return steps;
}

}  // namespace stratawave
