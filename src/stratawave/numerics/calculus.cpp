#include "stratawave/numerics/calculus.hpp"

#include <boost/math/tools/toms748_solve.hpp>

#include <cmath>
#include <cstdint>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

double refine_integral(const RealFunction& function, FunctionPoint from, double middle, FunctionPoint to,
                       double tolerance) {
  const FunctionPoint half{0.5 * (from.x + to.x), middle};
  const double early = function(0.5 * (from.x + half.x));
  const double late = function(0.5 * (half.x + to.x));
  const double halves =
      simpson(half.x - from.x, from.value, early, middle) + simpson(to.x - half.x, middle, late, to.value);
  if (!(std::abs(simpson(to.x - from.x, from.value, middle, to.value) - halves) > tolerance)) return halves;
  return refine_integral(function, from, early, half, tolerance) + refine_integral(function, half, late, to, tolerance);
}

}  // namespace

double integrate(const RealFunction& function, double from, double to, double tolerance) {
  return refine_integral(function, {from, function(from)}, function(0.5 * (from + to)), {to, function(to)}, tolerance);
}

double find_root(const RealFunction& function, FunctionPoint low, FunctionPoint high, double tolerance) {
  // The solver stops at an exact zero.
  const auto snapped = [&](double value) { return std::abs(value) > tolerance ? value : 0.0; };
  require(low.x < high.x && snapped(low.value) * snapped(high.value) <= 0.0, "a root needs a change of sign");
  std::uintmax_t evaluations = 100;
  const auto [left, right] = boost::math::tools::toms748_solve(
      [&](double x) { return snapped(function(x)); }, low.x, high.x, snapped(low.value), snapped(high.value),
      boost::math::tools::eps_tolerance<double>(), evaluations);
  return 0.5 * (left + right);
}

}  // namespace stratawave
