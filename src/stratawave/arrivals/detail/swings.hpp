#pragma once

#include <vector>

#include "stratawave/arrivals/detail/smooth_trace.hpp"
#include "stratawave/arrivals/onset.hpp"

namespace stratawave::detail {

/// One rise or fall of a trace, as a candidate for the first motion.
struct Swing {
  Onset onset;
  double contrast = 0.0;  ///< Natural logarithm of how far it stands out from the motion before it.
  double prominence =
      0.0;              ///< The same, but with no credit for a lull in the noise: the test of there being an arrival.
  double unrest = 0.0;  ///< Likewise, how far the motion just before it exceeds that at the start of the record.
  double score = 0.0;   ///< Log-odds, roughly, that it is the first motion.
};

/// A contrast that noise alone hardly ever reaches.
constexpr double lone_contrast = 1.8;
/// A contrast that leaves no doubt: more adds little, or strong late waves would outvote the first.
constexpr double sure_contrast = 2.5;

/// The swings that start within the window, in order of time.
[[nodiscard]] std::vector<Swing> find_swings(const SmoothTrace& trace, const OnsetWindow& window,
                                             const OnsetOptions& options);

void validate(const Waveform& waveform);
void validate(const OnsetOptions& options);

/// The period given in the options, which the sampling must resolve, or else the dominant one.
[[nodiscard]] std::optional<double> period_for(const Waveform& waveform, const OnsetOptions& options);

}  // namespace stratawave::detail
