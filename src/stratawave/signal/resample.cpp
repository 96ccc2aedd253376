#include "stratawave/signal/resample.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/core/error.hpp"

namespace stratawave {
namespace {

constexpr double lobes = 8.0;

double lanczos(double x) {
  if (std::abs(x) < 1e-9) return 1.0;
  const double angle = std::numbers::pi * x;
  return lobes * std::sin(angle) * std::sin(angle / lobes) / (angle * angle);
}

}  // namespace

std::vector<double> resample(std::span<const double> samples, double first, double step, std::size_t count) {
  require(step > 0.0 && std::isfinite(first), "resampling needs a start and a positive step");
  const double stretch = std::max(1.0, step);
  const auto last = static_cast<double>(samples.size()) - 1.0;
  const bool is_copy = step == 1.0 && std::abs(first - std::round(first)) < 1e-6;
  const double reach = is_copy ? 0.5 : lobes * stretch;
  std::vector<double> result(count);
  for (std::size_t i = 0; i < count; ++i) {
    const double centre = first + static_cast<double>(i) * step;
    const auto from = static_cast<std::ptrdiff_t>(std::clamp(std::ceil(centre - reach), 0.0, last + 1.0));
    const auto to = static_cast<std::ptrdiff_t>(std::clamp(std::floor(centre + reach), -1.0, last));
    for (auto n = from; n <= to; ++n) {
      result[i] += is_copy ? samples[n] : samples[n] * lanczos((static_cast<double>(n) - centre) / stretch) / stretch;
    }
  }
  return result;
}

}  // namespace stratawave
