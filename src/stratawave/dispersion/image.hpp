#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "stratawave/core/gather.hpp"

namespace stratawave {

/// How much of the recorded wavefield travels away from the source at each frequency and phase velocity.
struct DispersionImage {
  std::vector<double> frequencies;  ///< Hz, rising; not evenly spaced in general.
  std::vector<double> velocities;   ///< m/s, rising; not evenly spaced in general.
  /// Row-major, frequency by velocity. 1 where one wave explains the phase of every trace; about 1 / traces in noise.
  std::vector<double> power;

  [[nodiscard]] double at(std::size_t frequency, std::size_t velocity) const {
    return power[frequency * velocities.size() + velocity];
  }
};

/// The part of a gather that is imaged. A limit left out is not applied. Times count from the blow; a gather with no
/// true time zero ignores the time and group-velocity limits.
struct GatherMute {
  std::optional<double> min_offset;          ///< Distance from the source, m.
  std::optional<double> max_offset;          ///< m
  std::optional<double> start_time;          ///< s
  std::optional<double> end_time;            ///< s
  std::optional<double> min_group_velocity;  ///< m/s: what arrives after offset / velocity is muted.
  std::optional<double> max_group_velocity;  ///< m/s: what arrives before offset / velocity is muted.

  /// Throws std::invalid_argument if a range is empty or a value is not physical.
  void validate() const;
};

/// The shape of the trial wave: exp(-i k r), or the phase of the Hankel function H0(k r), which is how a surface wave
/// spreads from a point and lessens the near-field bias (Zywicki and Rix 2005).
enum class Steering { plane, cylindrical };

struct ImageOptions {
  Steering steering = Steering::cylindrical;
  GatherMute mute;
};

/// The phase-shift image of one gather (Park, Miller and Xia 1998):
///
///     P(f, v) = | mean over traces of U_j(f) / |U_j(f)| exp(i phase(2 pi f r_j / v)) |^2,
///
/// with U_j the spectrum at distance r_j from the source. The pre-trigger is left out. The two sides of a split spread
/// are imaged apart and averaged by their numbers of traces. Frequencies (Hz) and velocities (m/s) must be positive and
/// rise. Rows above the Nyquist frequency are zero, and so is the image of a gather with fewer than two live traces on
/// either side.
[[nodiscard]] DispersionImage image_gather(const Gather& gather, std::span<const double> frequencies,
                                           std::span<const double> velocities, const ImageOptions& options = {});

}  // namespace stratawave
