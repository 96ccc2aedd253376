#include "stratawave/soil/element_test.hpp"

#include <array>
#include <cmath>

#include "stratawave/core/error.hpp"

namespace stratawave {

std::string_view name_of(Drainage drainage) { return drainage == Drainage::drained ? "drained" : "undrained"; }

std::string_view name_of(ElementPhase phase) {
  constexpr std::array names{"elastic", "yield", "hardening", "softening", "unloading", "reloading", "failure"};
  return names.at(static_cast<std::size_t>(phase));
}

std::optional<double> ElementState::shear_strain() const {
  return volumetric_strain ? std::optional(axial_strain - *volumetric_strain / 3.0) : std::nullopt;
}

void StrainSteps::validate() const {
  require(step > 0.0 && step <= 1.0, "the strain step must be a fraction above 0, such as 0.001 for 0.1%");
  require(!last || (*last > 0.0 && *last <= 1.0),
          "the last strain must be a fraction above 0 and at most 1, such as 0.2 for 20%, in extension too");
}

std::vector<double> StrainSteps::up_to(double end) const {
  require(end / step <= 1e6, "the strain step is so small that the table would have over a million rows");
  std::vector<double> strains;
  const auto count = static_cast<int>(std::ceil(end / step - 1e-9));
  strains.reserve(count + 1);
  for (int i = 0; i < count; ++i) strains.push_back(i * step);
  strains.push_back(end);
  return strains;
}

}  // namespace stratawave
