#pragma once

#include <complex>
#include <span>
#include <vector>

#include "stratawave/core/gather.hpp"
#include "stratawave/dispersion/image.hpp"

namespace stratawave::detail {

/// The live traces on one side of a source, by rising distance from it. Points into its gather.
struct Side {
  const Gather* gather = nullptr;
  std::vector<const Trace*> traces;
  std::vector<double> offsets;  ///< m, positive.

  [[nodiscard]] double aperture() const { return offsets.back() - offsets.front(); }
};

/// The sides of a gather that have two or more traces within the offset limits and between two distances along the
/// line.
[[nodiscard]] std::vector<Side> sides_of(const Gather& gather, const GatherMute& mute, double first_receiver,
                                         double last_receiver);

/// The time after which a side holds little but noise, on the gather's time axis, s. Does not depend on trace gains.
[[nodiscard]] double end_of_signal(const Side& side);

/// How many traces, from the source outwards, have the surface waves pass before the record ends. Beyond them, as in
/// the short records of a refraction survey, only P waves are left.
[[nodiscard]] std::size_t traces_recorded_whole(const Side& side);

/// Throws std::invalid_argument with the message unless the limits that are given are positive and in order.
void require_positive_range(std::optional<double> low, std::optional<double> high, const char* message);

/// How the traces' spectra are made comparable.
enum class Balance {
  phase_only,  ///< Unit amplitude at every frequency.
  /// Each trace is divided by its mean amplitude over the neighbouring frequencies. Two modes then keep their beat
  /// along the spread; flattening it, as phase_only does, mirrors the weaker mode into a ghost across the stronger.
  band,
};

/// The spectra of a side's traces at chosen frequencies. At each frequency the squared amplitudes add up to one over
/// the number of traces, so that a beam's power is at most 1; above the Nyquist frequency they are zero.
struct SideSpectra {
  std::vector<double> offsets;
  std::vector<std::complex<float>> phasors;  ///< Row-major, frequency by trace.

  [[nodiscard]] std::span<const std::complex<float>> row(std::size_t frequency) const {
    return std::span(phasors).subspan(frequency * offsets.size(), offsets.size());
  }
};

/// The mute's times are applied as they stand, whether or not the gather has a true time zero.
[[nodiscard]] SideSpectra spectra_of(const Side& side, std::span<const double> frequencies, const GatherMute& mute,
                                     Balance balance);

/// The side alone within the mute, each trace less its mean and tapered at its end.
[[nodiscard]] Gather windowed_gather(const Side& side, const GatherMute& mute);

/// The time limits of a mute that apply to a gather: none without a true time zero.
[[nodiscard]] GatherMute time_limits_for(const Gather& gather, const GatherMute& mute);

/// The mean of the sides' images, weighted by their numbers of traces. The spectra are those of `frequencies`.
[[nodiscard]] DispersionImage image_of(std::span<const SideSpectra> sides, std::span<const double> frequencies,
                                       std::span<const double> velocities, Steering steering);

}  // namespace stratawave::detail
