#include "stratawave/soil/description.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/angles.hpp"

namespace stratawave {

std::string_view name_of(SoilKind kind) {
  constexpr std::array names{"other", "sand", "gravel", "silty-gravel", "clay"};
  return names.at(static_cast<std::size_t>(kind));
}

void DesignOptions::validate() const {
  require(strain > 0.0 && strain <= 1.0, "the design strain must be a fraction above 0");
  require(!stress_level || (*stress_level > 0.0 && *stress_level < 1.0), "the stress level must be between 0 and 1");
}

double earth_pressure_at_rest(double friction_angle_deg, double overconsolidation_ratio) {
  const double sine = sine_of_degrees(friction_angle_deg);
  return std::min((1.0 - sine) * std::pow(overconsolidation_ratio, sine), (1.0 + sine) / (1.0 - sine));
}

}  // namespace stratawave
