#include "stratawave/arrivals/detail/smooth_trace.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

double quiet_level(const Waveform& waveform, double period) {
  const auto lag = std::max<std::size_t>(1, std::lround(0.25 * period / waveform.sample_interval));
  const std::size_t stride = (lag + 3) / 4;
  std::vector<double> levels;
  for (std::size_t from = 0; from + 5 * lag <= waveform.samples.size(); from += 4 * lag) {
    double sum = 0.0;
    for (std::size_t i = from; i < from + 4 * lag; i += stride)
      sum += std::pow(waveform.samples[i + lag] - waveform.samples[i], 2);
    levels.push_back(std::sqrt(sum * static_cast<double>(stride) / static_cast<double>(4 * lag)));
  }
  return levels.empty() ? 0.0 : quantile(std::move(levels), 0.2);
}

}  // namespace

double SmoothTrace::at(double time) const {
  const double index = std::clamp((time - start) / step(), 0.0, static_cast<double>(values.size() - 1));
  const auto below = static_cast<std::size_t>(index);
  return std::lerp(values[below], values[std::min(below + 1, values.size() - 1)], index - static_cast<double>(below));
}

SmoothTrace smooth_trace(const Waveform& waveform, const OnsetWindow& window, double period) {
  const double interval = waveform.sample_interval;
  const auto last = static_cast<double>(waveform.samples.size()) - 1.0;
  // A Gaussian does not ring ahead of an onset. This one halves the power at about three times the arrival's frequency.
  SmoothTrace trace{.period = period, .blur = std::max(0.05 * period, 0.6 * interval)};
  trace.start = std::max(waveform.first_sample, window.earliest - noise_periods * period);
  const double end = std::min(waveform.first_sample + last * interval, window.latest + 2.0 * period);
  if (end - trace.start < 0.5 * period) return trace;

  trace.values.resize(static_cast<std::size_t>((end - trace.start) / trace.step()) + 1);
  const double width = trace.blur / interval;
  const double curvature = std::exp(-1.0 / (width * width));
  for (std::size_t k = 0; k < trace.values.size(); ++k) {
    const double centre = (trace.time_of(static_cast<double>(k)) - waveform.first_sample) / interval;
    const double from = std::max(std::ceil(centre - 4.0 * width), 0.0);
    const auto to = static_cast<std::size_t>(std::min(centre + 4.0 * width, last));
    // Successive weights of a Gaussian differ by a factor that itself changes by a constant one.
    double factor = std::exp((centre - from - 0.5) / (width * width));
    double weight = 1.0;
    double sum = 0.0;
    double total = 0.0;
    for (auto i = static_cast<std::size_t>(from); i <= to; ++i) {
      sum += weight * (waveform.samples[i] - waveform.samples.front());
      total += weight;
      weight *= factor;
      factor *= curvature;
    }
    trace.values[k] = sum / total;
    const auto nearest = static_cast<std::size_t>(std::min(centre, last));
    const double raw =
        std::lerp(waveform.samples[nearest], waveform.samples[std::min(nearest + 1, to)], centre - std::floor(centre));
    trace.roughness.push_back(std::pow(raw - waveform.samples.front() - trace.values[k], 2));
  }
  trace.quiet = quiet_level(waveform, period);
  return trace;
}

Shape shape_at(const SmoothTrace& trace, double time) {
  constexpr double lead = 0.4;  // Periods, as is the extent.
  constexpr double extent = 1.2;
  std::array<double, Shape{}.size()> values{};
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = trace.at(time + trace.period * (extent * static_cast<double>(i) / values.size() - lead));
  }
  const double middle = mean(values);
  for (double& value : values) value -= middle;
  const double length = std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
  Shape shape{};
  if (length > 0.0)
    std::ranges::transform(values, shape.begin(), [&](double v) { return static_cast<float>(v / length); });
  return shape;
}

double likeness(const Shape& first, const Shape& second) {
  return std::transform_reduce(first.begin(), first.end(), second.begin(), 0.0F);
}

}  // namespace stratawave::detail
