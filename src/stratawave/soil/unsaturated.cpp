#include "stratawave/soil/unsaturated.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

double weight_of_suction(const StateSurface& surface, double net_stress) {
  return surface.suction_weight * (1.0 - net_stress / surface.swelling_pressure.value_or(HUGE_VAL));
}

double level_of(const StateSurface& surface, double net_stress, double suction) {
  require(surface.modulus_number > 0.0, "the bulk modulus number must be above 0");
  const double level =
      (surface.stress_weight * net_stress + weight_of_suction(surface, net_stress) * suction) / atmospheric_pressure;
  require(level > 0.0, "this net stress and suction lie off the state surface");
  return level;
}

double stiffness_of(const StateSurface& surface, double net_stress, double suction) {
  return surface.modulus_number * atmospheric_pressure *
         std::pow(level_of(surface, net_stress, suction), surface.modulus_exponent);
}

}  // namespace

double StateSurface::bulk_modulus(double net_stress, double suction) const {
  const double weight = stress_weight - suction_weight * suction / swelling_pressure.value_or(HUGE_VAL);
  require(weight > 0.0, "the suction is beyond the state surface, whose bulk modulus would be negative there");
  return stiffness_of(*this, net_stress, suction) / weight;
}

double StateSurface::suction_modulus(double net_stress, double suction) const {
  const double weight = weight_of_suction(*this, net_stress);
  return weight == 0.0 ? HUGE_VAL : stiffness_of(*this, net_stress, suction) / weight;
}

double StateSurface::volumetric_strain(double from_stress, double from_suction, double to_stress,
                                       double to_suction) const {
  const double from = level_of(*this, from_stress, from_suction);
  const double growth = std::log(level_of(*this, to_stress, to_suction) / from);
  const double power = 1.0 - modulus_exponent;
  return std::pow(from, power) * (power == 0.0 ? growth : std::expm1(power * growth) / power) / modulus_number;
}

void SuctionStrength::validate() const {
  require(stress_ratio.value_or(1.0) > 0.0 && stress_ratio.value_or(1.0) < 3.0, "Toll's Ma must be between 0 and 3");
  require(suction_ratio >= 0.0, "Toll's Mb must not be negative");
  require(saturation >= 0.0 && saturation <= 1.0, "the degree of saturation must be a fraction from 0 to 1");
  if (criterion != SuctionCriterion::wheeler_sivakumar) return;
  require(!suctions.empty() && suctions.size() == intercepts.size(),
          "the criterion of Wheeler and Sivakumar needs the intercept at one suction or more");
  require(suctions.front() > 0.0 && std::ranges::adjacent_find(suctions, std::greater_equal()) == suctions.end(),
          "the suctions of the intercepts must be above 0 and must rise");
  require(std::ranges::min(intercepts) >= 0.0, "the intercepts must not be negative");
}

double SuctionStrength::slope(double critical_ratio, double suction) const {
  return criterion == SuctionCriterion::toll && suction > 0.0 ? stress_ratio.value_or(critical_ratio) : critical_ratio;
}

double SuctionStrength::intercept(double critical_ratio, double suction) const {
  if (criterion == SuctionCriterion::toll) return suction_ratio * suction;
  if (criterion == SuctionCriterion::jommi) return critical_ratio * saturation * suction;
  return interpolate(suctions, intercepts, suction) * std::min(1.0, suction / suctions.front());
}

}  // namespace stratawave
