#include "stratawave/arrivals/detail/smooth_trace.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

// Smoothing. Chosen by eye on the example and the field records, unless a reason is given.
/// Its standard deviation, which halves the power at about three times the arrival's frequency.
constexpr double gaussian_periods = 0.05;
constexpr double least_gaussian_samples = 0.6;
constexpr double gaussian_reach = 4.0;    // Standard deviations.
constexpr double trailing_periods = 2.0;  // Kept after the window.
constexpr double shortest_trace_periods = 0.5;
constexpr double quiet_quantile = 0.2;      // Of the rms motion in blocks of one period.
constexpr double shape_lead_periods = 0.4;  // A Shape starts so far before its onset.
constexpr double shape_length_periods = 1.2;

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
  return levels.empty() ? 0.0 : quantile(std::move(levels), quiet_quantile);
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
  // A Gaussian does not ring ahead of an onset.
  SmoothTrace trace{.period = period,
                    .gaussian_width = std::max(gaussian_periods * period, least_gaussian_samples * interval)};
  trace.start = std::max(waveform.first_sample, window.earliest - noise_periods * period);
  const double end = std::min(waveform.first_sample + last * interval, window.latest + trailing_periods * period);
  if (end - trace.start < shortest_trace_periods * period) return trace;

  trace.values.resize(static_cast<std::size_t>((end - trace.start) / trace.step()) + 1);
  const double width = trace.gaussian_width / interval;
  const double curvature = std::exp(-1.0 / (width * width));
  for (std::size_t k = 0; k < trace.values.size(); ++k) {
    const double centre = (trace.time_of(static_cast<double>(k)) - waveform.first_sample) / interval;
    const double from = std::max(std::ceil(centre - gaussian_reach * width), 0.0);
    const auto to = static_cast<std::size_t>(std::min(centre + gaussian_reach * width, last));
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
  std::array<double, Shape{}.size()> values{};
  for (std::size_t i = 0; i < values.size(); ++i) {
    values[i] = trace.at(
        time + trace.period * (shape_length_periods * static_cast<double>(i) / values.size() - shape_lead_periods));
  }
  const double middle = mean(values);
  for (double& value : values) value -= middle;
  const double length = std::sqrt(std::inner_product(values.begin(), values.end(), values.begin(), 0.0));
  Shape shape{};
  if (length > 0.0)
    std::ranges::transform(values, shape.begin(), [&](double v) { return static_cast<float>(v / length); });
  return shape;
}

double shape_correlation(const Shape& first, const Shape& second) {
  return std::transform_reduce(first.begin(), first.end(), second.begin(), 0.0F);
}

}  // namespace stratawave::detail
