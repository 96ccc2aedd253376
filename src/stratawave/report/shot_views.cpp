#include "stratawave/report/shot_views.hpp"

#include <cmath>
#include <map>

#include "stratawave/numerics/spread.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/signal/resample.hpp"

namespace stratawave {
namespace {

constexpr double same_place = 0.02;  // m

// What half the width of a page can show.
constexpr std::size_t most_traces = 96;
constexpr std::size_t samples_in_view = 9000;

/// The gather between two times, with each trace less its median there.
Gather cut(const Gather& gather, double from, double to) {
  const std::vector<const Trace*> traces = spread_among(traces_by_receiver(gather), most_traces);
  const auto last_index = static_cast<double>(gather.sample_count() - 1);
  const double first = std::clamp(std::floor(gather.index_of(from)), 0.0, last_index);
  const double last = std::clamp(std::ceil(gather.index_of(to)), first, last_index);
  const auto most_samples = static_cast<double>(std::clamp<std::size_t>(samples_in_view / traces.size(), 130, 400));
  const double step = std::max(1.0, (last - first) / most_samples);
  Gather view{gather.name,           gather.component,    gather.source, step * gather.sample_interval,
              gather.time_of(first), gather.has_time_zero};
  for (const Trace* trace : traces) {
    std::vector<double> samples = trace->samples;
    const double rest = median({samples.begin() + std::lround(first), samples.begin() + std::lround(last) + 1});
    for (double& sample : samples) sample -= rest;
    view.traces.push_back({trace->channel, trace->receiver,
                           resample(samples, first, step, static_cast<std::size_t>((last - first) / step) + 1)});
  }
  return view;
}

void scale_by_peak(std::vector<double>& samples, std::size_t among_first) {
  double peak = 0.0;
  for (const double sample : std::span(samples).first(among_first)) peak = std::max(peak, std::abs(sample));
  for (double& sample : samples) sample = peak > 0.0 ? sample / peak : 0.0;
}

Gather first_break_view(const Gather& gather, std::vector<FirstBreak> picks) {
  std::ranges::sort(picks, {}, &FirstBreak::receiver);
  std::vector<double> receivers;
  std::vector<double> times;
  for (const FirstBreak& pick : picks) {
    receivers.push_back(pick.receiver);
    times.push_back(pick.time);
  }
  const double latest = std::max(std::ranges::max(times), 20.0 * gather.sample_interval);
  Gather view = cut(gather, -0.05 * latest, 1.45 * latest);
  const auto count = static_cast<double>(view.sample_count());
  for (Trace& trace : view.traces) {
    // Later waves are far stronger, and would flatten the onset.
    const double end = view.index_of(interpolate(receivers, times, trace.receiver) + 0.15 * latest);
    scale_by_peak(trace.samples, static_cast<std::size_t>(std::clamp(end, 1.0, count)));
  }
  return view;
}

Gather whole_view(const Gather& gather) {
  std::vector<double> passed;
  for (const Trace& trace : gather.traces) {
    const double rest = mean(trace.samples);
    std::vector<double> energy;
    energy.reserve(trace.samples.size());
    double sum = 0.0;
    for (const double sample : trace.samples) energy.push_back(sum += (sample - rest) * (sample - rest));
    passed.push_back(gather.time_of(static_cast<double>(std::ranges::lower_bound(energy, 0.9 * sum) - energy.begin())));
  }
  const double start = gather.has_time_zero ? 0.0 : gather.first_sample;
  Gather view =
      cut(gather, start, start + std::max(1.3 * (quantile(passed, 0.85) - start), 50 * gather.sample_interval));
  for (Trace& trace : view.traces) scale_by_peak(trace.samples, trace.samples.size());
  return view;
}

}  // namespace

std::vector<FirstBreak> picks_on(const Gather& gather, std::span<const FirstBreak> picks) {
  std::vector<FirstBreak> found;
  for (const FirstBreak& pick : picks) {
    if (pick.component != gather.component || std::abs(pick.source - gather.source) > same_place) continue;
    if (!pick.file.empty() && pick.origin != Origin::imported && pick.file != gather.name) continue;
    const auto is_under = [&](const Trace& trace) { return std::abs(trace.receiver - pick.receiver) <= same_place; };
    if (std::ranges::any_of(gather.traces, is_under)) found.push_back(pick);
  }
  return found;
}

ShotViews shot_views_of(std::span<const Gather> gathers, std::span<const FirstBreak> picks) {
  std::map<Component, std::vector<const Gather*>> recorded;
  std::map<Component, std::vector<const Gather*>> picked;
  for (const Gather& gather : gathers) {
    if (gather.sample_count() < 2) continue;
    recorded[gather.component].push_back(&gather);
    if (gather.has_time_zero && !picks_on(gather, picks).empty()) picked[gather.component].push_back(&gather);
  }
  ShotViews views;
  for (const auto& [component, shots] : picked) {
    const std::size_t share = component == Component::vertical ? 4 : 2;
    for (const Gather* shot : spread_among(shots, picked.size() == 1 ? 6 : share)) {
      views.first_breaks.push_back(first_break_view(*shot, picks_on(*shot, picks)));
    }
  }
  for (const auto& [component, shots] : recorded) {
    const std::size_t wanted = (picked.empty() ? 4 : 2) / recorded.size();
    // A shot at the end of the line shows the surface waves best.
    for (const Gather* shot : wanted == 1 ? std::vector{shots.front()} : spread_among(shots, wanted)) {
      views.whole.push_back(whole_view(*shot));
    }
  }
  return views;
}

}  // namespace stratawave
