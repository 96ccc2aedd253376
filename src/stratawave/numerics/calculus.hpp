#pragma once

#include <functional>

namespace stratawave {

using RealFunction = std::function<double(double)>;

/// Simpson's rule over an interval, from the values at its ends and its middle.
[[nodiscard]] constexpr double simpson(double width, double first, double middle, double last) {
  return width * (first + 4.0 * middle + last) / 6.0;
}

/// Adaptive Simpson's rule: an interval is halved until that changes its part by no more than `tolerance`. It closes in
/// on corners and steps, and takes only five values where the function is smooth.
[[nodiscard]] double integrate(const RealFunction& function, double from, double to, double tolerance);

struct FunctionPoint {
  double x = 0.0;
  double value = 0.0;
};

/// An x at which the function is within `tolerance` of zero, between two points of rising x at which it has opposite
/// signs (Alefeld, Potra and Shi 1995).
[[nodiscard]] double find_root(const RealFunction& function, FunctionPoint low, FunctionPoint high, double tolerance);

}  // namespace stratawave
