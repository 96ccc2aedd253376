#include "stratawave/passive/noise.hpp"

#include <algorithm>
#include <memory>

namespace stratawave {

NoiseChannel noise_channel_of(std::vector<double> samples, double sample_interval, double start) {
  const auto kept = std::make_shared<const std::vector<double>>(std::move(samples));
  return {sample_interval, {{start, kept->size(), [kept] { return *kept; }}}};
}

std::vector<TimeSpan> spans_of(const NoiseChannel& channel) {
  std::vector<TimeSpan> spans;
  for (const NoisePiece& piece : channel.pieces) {
    const double end = piece.start + static_cast<double>(piece.count) * channel.sample_interval;
    if (!spans.empty() && piece.start < spans.back().end + 0.5 * channel.sample_interval) {
      spans.back().end = std::max(spans.back().end, end);
    } else {
      spans.push_back({piece.start, end});
    }
  }
  return spans;
}

std::vector<TimeSpan> shared_spans(std::span<const NoiseChannel* const> channels, std::size_t least) {
  std::vector<std::pair<double, bool>> changes;  // True where a channel starts.
  for (const NoiseChannel* channel : channels) {
    for (const auto& [start, end] : spans_of(*channel)) changes.insert(changes.end(), {{start, true}, {end, false}});
  }
  std::ranges::sort(changes);
  std::vector<TimeSpan> spans;
  std::size_t recording = 0;
  for (const auto& [time, starts] : changes) {
    if (starts && ++recording == least) spans.push_back({time, time});
    if (!starts && recording-- == least) spans.back().end = time;
  }
  return spans;
}

std::vector<std::vector<TimeSpan>> sittings_of(std::span<const TimeSpan> spans) {
  constexpr double shortest_move = 300.0;  // s
  std::vector<std::vector<TimeSpan>> sittings;
  for (const TimeSpan& span : spans) {
    if (sittings.empty() || span.start - sittings.back().back().end > shortest_move) sittings.emplace_back();
    sittings.back().push_back(span);
  }
  return sittings;
}

std::vector<TimeSpan> shared_spans(const NoiseArray& array) {
  std::vector<const NoiseChannel*> channels;
  channels.reserve(array.sensors.size());
  for (const NoiseSensor& sensor : array.sensors) channels.push_back(sensor.channels.data());
  return shared_spans(channels, std::max<std::size_t>(3, (channels.size() + 1) / 2));
}

}  // namespace stratawave
