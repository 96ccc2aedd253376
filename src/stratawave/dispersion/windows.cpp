#include "stratawave/dispersion/windows.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/dispersion/detail/spectra.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave {
namespace {

// Windows along a line, from the geometry of usual spreads.
constexpr double same_place = 1e-3;  // m
/// "About 100 m", with room for 36 channels at 3 m.
constexpr double longest_single_window = 106;
constexpr double fewest_window_spacings = 23;  // 24 channels, which it takes to tell modes apart.
constexpr double usual_window_spacings = 47;   // 48 channels.
constexpr double shortest_window = 48.0;       // m; this range sees the 25 to 35 m that a hammer reaches.
constexpr double longest_window = 72.0;
constexpr double repeat_parts = 10;  // Windows that move by less than their length over this only repeat each other.
constexpr double steps_per_window = 3;

struct Layout {
  std::vector<double> receivers;  ///< Rising, each place once.
  double spacing = 0.0;           ///< Within a gather: interleaved spreads sample no single shot more finely.
  double longest_spread = 0.0;
};

Layout layout_of(std::span<const Gather> gathers) {
  Layout layout;
  std::vector<double> gaps;
  for (const Gather& gather : gathers) {
    std::vector<double> places = numbers_of(gather.traces, &Trace::receiver);
    std::ranges::sort(places);
    for (std::size_t i = 1; i < places.size(); ++i) {
      if (places[i] - places[i - 1] > same_place) gaps.push_back(places[i] - places[i - 1]);
      layout.longest_spread = std::max(layout.longest_spread, places[i] - places.front());
    }
    layout.receivers.insert(layout.receivers.end(), places.begin(), places.end());
  }
  std::ranges::sort(layout.receivers);
  const auto repeats = std::ranges::unique(layout.receivers, [](double a, double b) { return b - a < same_place; });
  layout.receivers.erase(repeats.begin(), repeats.end());
  if (!gaps.empty()) layout.spacing = median(gaps);
  return layout;
}

/// No longer than any shot was recorded on.
double default_length(const Layout& layout) {
  const double wanted = std::max(fewest_window_spacings * layout.spacing,
                                 std::clamp(usual_window_spacings * layout.spacing, shortest_window, longest_window));
  return std::min(wanted, layout.longest_spread);
}

}  // namespace

void WindowOptions::validate() const {
  detail::require_positive_range(length, std::nullopt, "the window length must be positive");
  detail::require_positive_range(step, std::nullopt, "the window step must be positive");
}

std::vector<SpreadWindow> plan_windows(std::span<const Gather> gathers, const WindowOptions& options) {
  options.validate();
  const Layout layout = layout_of(gathers);
  const std::vector<double>& receivers = layout.receivers;
  if (receivers.empty()) return {};
  const double middle = (receivers.front() + receivers.back()) / 2;
  const double line = receivers.back() - receivers.front();
  const double length = options.length.value_or(default_length(layout));
  const double travel = line - length;
  const bool is_short = line <= longest_single_window || travel < length / repeat_parts;
  if (layout.spacing == 0 || travel < same_place || (is_short && !options.length && !options.step)) {
    return {{middle, receivers.front(), receivers.back()}};
  }
  require(length >= 5 * layout.spacing - same_place, "the window length must take in at least six receivers");

  // A step under one spacing would give the same receivers again.
  const double asked = std::max(options.step.value_or(length / steps_per_window), layout.spacing);
  const double steps = options.step ? std::floor(travel / asked + 1e-9) : std::ceil(travel / asked - 1e-9);
  const double step = options.step ? asked : travel / steps;
  std::vector<SpreadWindow> windows;
  for (int i = 0; i <= static_cast<int>(steps); ++i) {
    const double centre = middle + (i - steps / 2) * step;
    // Each end goes to its nearest receiver.
    const double reach = (length + layout.spacing) / 2 - same_place;
    const auto first = std::ranges::lower_bound(receivers, centre - reach);
    const auto end = std::ranges::upper_bound(receivers, centre + reach);
    if (end - first < 2 || *(end - 1) - *first < length / 2) continue;  // A gap in the line.
    const double station = (*first + *(end - 1)) / 2;
    if (windows.empty() || station > windows.back().station + same_place) {
      windows.push_back({station, *first, *(end - 1)});
    }
  }
  return windows;
}

}  // namespace stratawave
