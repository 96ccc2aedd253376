#pragma once

#include <array>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace stratawave {

/// A stretch of one channel without a gap. Its samples are fetched when they are needed, so that a recording of any
/// length takes little memory.
struct NoisePiece {
  double start = 0.0;  ///< s, on a clock that all sensors share.
  std::size_t count = 0;
  std::function<std::vector<double>()> samples;
};

struct NoiseChannel {
  double sample_interval = 0.0;    ///< s
  std::vector<NoisePiece> pieces;  ///< By rising start; none if the sensor lacks the component.

  [[nodiscard]] bool empty() const { return pieces.empty(); }
};

/// A channel of samples that are in memory.
[[nodiscard]] NoiseChannel noise_channel_of(std::vector<double> samples, double sample_interval, double start = 0.0);

struct NoiseSensor {
  std::string name;
  double east = 0.0;  ///< m on the ground, from any point.
  double north = 0.0;
  std::array<NoiseChannel, 3> channels;  ///< Upwards, eastwards and northwards.

  [[nodiscard]] bool has_three_components() const {
    return !channels[0].empty() && !channels[1].empty() && !channels[2].empty();
  }
};

/// Sensors that recorded noise together.
struct NoiseArray {
  std::string name;
  std::vector<NoiseSensor> sensors;
  std::vector<NoiseSensor> lone_sensors;  ///< Without a place or the others' clock, and so of use only for H/V.
};

struct TimeSpan {
  double start = 0.0;  ///< s
  double end = 0.0;

  [[nodiscard]] double length() const { return end - start; }
};

/// When a channel recorded, by rising time.
[[nodiscard]] std::vector<TimeSpan> spans_of(const NoiseChannel& channel);

/// When at least so many of the channels recorded at once.
[[nodiscard]] std::vector<TimeSpan> shared_spans(std::span<const NoiseChannel* const> channels, std::size_t least);

/// The spans in groups, parted by breaks long enough to move the sensors.
[[nodiscard]] std::vector<std::vector<TimeSpan>> sittings_of(std::span<const TimeSpan> spans);

/// When enough vertical channels of an array recorded together: half of them, and at least three.
[[nodiscard]] std::vector<TimeSpan> shared_spans(const NoiseArray& array);

}  // namespace stratawave
