#include "stratawave/passive/detail/noise_windows.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "stratawave/numerics/statistics.hpp"
#include "stratawave/passive/detail/window_kernels.hpp"

namespace stratawave::detail {
namespace {

/// A window is judged in this many parts. One whose rms is so many times that of the median part is a transient:
/// steady noise stays under 3, and a passing car or a footstep nearby gives 10 or more.
constexpr std::size_t window_parts = 20;
constexpr double transient_ratio = 5.0;

/// Judged on the steps from sample to sample, so that the ocean's slow microseism has no say.
WindowState state_of(std::span<const double> samples) {
  std::vector<double> powers(window_parts);
  const std::size_t size = (samples.size() - 1) / window_parts;
  for (std::size_t part = 0; part < window_parts; ++part) {
    powers[part] = step_power(samples.subspan(part * size, size + 1));
    if (!(powers[part] > 0.0 && std::isfinite(powers[part]))) return WindowState::flat;
  }
  return std::ranges::max(powers) > transient_ratio * transient_ratio * median(powers) ? WindowState::transient
                                                                                       : WindowState::sound;
}

}  // namespace

NoiseWindows::NoiseWindows(const NoiseChannel& channel, double length, double taper)
    : channel_(&channel),
      taper_(channel.empty() ? 0 : static_cast<std::size_t>(std::lround(length / channel.sample_interval))),
      fft_(taper_.size()) {
  for (std::size_t i = 0; i < taper_.size(); ++i) {
    const double place = (static_cast<double>(i) + 0.5) / static_cast<double>(taper_.size());
    const double rise = 2.0 * std::min(place, 1.0 - place) / taper;
    taper_[i] = channel.sample_interval * (rise < 1.0 ? std::pow(std::sin(0.5 * std::numbers::pi * rise), 2) : 1.0);
  }
}

const std::vector<double>& NoiseWindows::samples_of(std::size_t piece) {
  const auto [place, added] = fetched_.try_emplace(piece);
  if (added) place->second = channel_->pieces[piece].samples();
  return place->second;
}

std::optional<double> NoiseWindows::fill(double start) {
  const std::vector<NoisePiece>& pieces = channel_->pieces;
  const double step = channel_->sample_interval;
  const auto after = std::ranges::upper_bound(pieces, start + 0.5 * step, {}, &NoisePiece::start);
  if (after == pieces.begin()) return std::nullopt;
  auto piece = static_cast<std::size_t>(after - pieces.begin()) - 1;
  fetched_.erase(fetched_.begin(), fetched_.lower_bound(piece));
  const double first = pieces[piece].start + step * std::round((start - pieces[piece].start) / step);
  std::size_t filled = 0;
  for (; piece < pieces.size() && filled < taper_.size(); ++piece) {
    const double index = std::round((first - pieces[piece].start) / step) + static_cast<double>(filled);
    if (index < 0.0) break;
    if (index >= static_cast<double>(pieces[piece].count)) continue;
    const std::span rest = std::span(samples_of(piece)).subspan(static_cast<std::size_t>(index));
    const std::span wanted = rest.first(std::min(rest.size(), taper_.size() - filled));
    std::copy_n(wanted.data(), wanted.size(), &fft_.samples()[filled]);
    filled += wanted.size();
  }
  return filled == taper_.size() ? std::optional(first) : std::nullopt;
}

NoiseWindow NoiseWindows::at(double start) {
  const std::optional<double> first = taper_.size() > 2 * window_parts ? fill(start) : std::nullopt;
  if (!first) return {};
  NoiseWindow window{state_of(fft_.samples())};
  if (window.state == WindowState::flat) return window;
  detrend_and_taper(fft_.samples(), taper_);
  const std::span<std::complex<double>> spectrum = fft_.transform();
  window.spectrum = spectrum;
  const double lag = (*first - start) / channel_->sample_interval;
  if (std::abs(lag) < 1e-3) return window;
  const std::complex<double> turn = std::polar(1.0, -2.0 * std::numbers::pi * lag / static_cast<double>(taper_.size()));
  std::complex<double> phase = 1.0;
  for (std::complex<double>& bin : spectrum) {
    bin *= phase;
    phase *= turn;
  }
  return window;
}

std::vector<double> window_starts(std::span<const TimeSpan> spans, double length, double step) {
  std::vector<double> starts;
  for (const TimeSpan& span : spans) {
    for (int i = 0; i * step + length <= span.length() + 1e-4; ++i) starts.push_back(span.start + i * step);
  }
  return starts;
}

}  // namespace stratawave::detail
