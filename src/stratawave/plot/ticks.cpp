#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/plot/detail/scale.hpp"

namespace stratawave::detail {
namespace {

std::string with_minus_sign(std::string number) {
  if (number.starts_with('-')) number.replace(0, 1, "−");
  return number;
}

/// A value that is a multiple of 10^digit.
std::string label_of(double value, int digit, bool scientific) {
  if (value == 0.0) return "0";
  if (!scientific) return with_minus_sign(fmt::format("{:.{}f}", value, std::max(-digit, 0)));
  const double power = std::floor(std::log10(std::abs(value)) + 1e-9);
  const std::string factor = fmt::format("{:.12g}", value / std::pow(10.0, power));
  return (factor == "1" ? "" : with_minus_sign(factor) + "×") +
         superscripted("10", with_minus_sign(fmt::format("{:.0f}", power)));
}

bool labels_fit(const std::vector<PlotTick>& ticks, const AxisScale& scale, bool horizontal) {
  double last_place = -1e9;
  double last_size = 0.0;
  for (const PlotTick& tick : ticks) {
    if (tick.label.empty()) continue;
    const double size = horizontal ? measure_text(tick.label, tick_style).width + 7.0 : 11.0;
    if (std::abs(scale.place(tick.value) - last_place) < 0.5 * (size + last_size)) return false;
    last_place = scale.place(tick.value);
    last_size = size;
  }
  return true;
}

std::vector<PlotTick> linear_ticks(const AxisScale& scale, bool horizontal) {
  const double low = scale.value(scale.start);
  const double high = scale.value(scale.end);
  const double most = std::clamp(std::abs(scale.end - scale.start) / (horizontal ? 30.0 : 20.0), 4.0, 10.0);
  const double least_step = (high - low) / most;
  std::vector<PlotTick> ticks;
  if (!(least_step > 0.0) || std::isinf(least_step)) return ticks;
  const double largest = std::max(std::abs(low), std::abs(high));
  const int first_digit = static_cast<int>(std::floor(std::log10(least_step)));
  for (int digit = first_digit; digit <= first_digit + 2; ++digit) {
    for (const double factor : {1.0, 2.0, 5.0}) {
      const double step = factor * std::pow(10.0, digit);
      if (step < least_step * (1.0 - 1e-9)) continue;
      ticks.clear();
      for (int k = 0; k <= 11; ++k) {
        const double value = (std::ceil(low / step - 1e-9) + k) * step;
        if (scale.shows(value)) ticks.push_back({value, label_of(value, digit, largest >= 1e8 || largest < 1e-4)});
      }
      if (labels_fit(ticks, scale, horizontal)) return ticks;
    }
  }
  return ticks;
}

/// Labels the `factors` of every `stride`th decade.
std::vector<PlotTick> decade_ticks(const AxisScale& scale, const std::vector<int>& factors, int stride) {
  std::vector<PlotTick> ticks;
  const bool scientific = scale.low < -4.0 || scale.high > 6.0;
  for (int power = static_cast<int>(std::floor(scale.low)); power <= scale.high + 1e-9; ++power) {
    for (int factor = 1; factor <= (stride == 1 ? 9 : 1); ++factor) {
      const double value = factor * std::pow(10.0, power);
      const bool labelled = power % stride == 0 && std::ranges::count(factors, factor) > 0;
      if (scale.shows(value)) ticks.push_back({value, labelled ? label_of(value, power, scientific) : ""});
    }
  }
  return ticks;
}

std::vector<PlotTick> log_ticks(const AxisScale& scale, bool horizontal) {
  const double decades = scale.high - scale.low;
  if (decades < 0.75) return linear_ticks(scale, horizontal);
  for (const auto& [widest, factors] : {std::pair(1.4, std::vector{1, 2, 3, 5, 7}), {3.2, {1, 2, 5}}, {3.2, {1, 3}}}) {
    if (decades > widest) continue;
    const std::vector<PlotTick> ticks = decade_ticks(scale, factors, 1);
    if (labels_fit(ticks, scale, horizontal)) return ticks;
  }
  for (int stride = 1;; stride *= 2) {
    const std::vector<PlotTick> ticks = decade_ticks(scale, {1}, stride);
    if (stride > decades || labels_fit(ticks, scale, horizontal)) return ticks;
  }
}

/// Drops labels, evenly, until the rest fit.
std::vector<PlotTick> given_ticks(std::vector<PlotTick> ticks, const AxisScale& scale, bool horizontal) {
  std::erase_if(ticks, [&](const PlotTick& tick) { return !scale.shows(tick.value); });
  std::ranges::stable_sort(ticks, {}, &PlotTick::value);
  for (std::size_t stride = 1;; ++stride) {
    std::vector<PlotTick> thinned = ticks;
    for (std::size_t i = 0; i < thinned.size(); ++i) {
      if (i % stride != 0) thinned[i].label.clear();
    }
    if (labels_fit(thinned, scale, horizontal)) return thinned;
  }
}

}  // namespace

std::vector<PlotTick> ticks_of(const AxisScale& scale, bool horizontal, const std::vector<PlotTick>& given) {
  if (!given.empty()) return given_ticks(given, scale, horizontal);
  return scale.log ? log_ticks(scale, horizontal) : linear_ticks(scale, horizontal);
}

}  // namespace stratawave::detail
