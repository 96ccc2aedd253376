#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/arrivals/onset.hpp"

namespace stratawave {

/// Where other evidence puts an onset. It settles a choice between swings, and a clear arrival overrules it.
struct ExpectedOnset {
  double time = 0.0;       ///< s
  double tolerance = 0.0;  ///< One standard deviation, s; above zero.
};

/// One record of a series along which the arrival moves smoothly.
struct SeriesTrace {
  Waveform waveform;
  double position = 0.0;  ///< Place in the series in any unit: an offset, the logarithm of a stress, or a count.
  OnsetWindow window;
  std::optional<ExpectedOnset> expected;
};

/// What is known of how the arrival time changes as the position rises.
enum class ArrivalTrend {
  unknown,
  earlier,    ///< It does not rise, as with rising stress.
  spreading,  ///< It rises from zero at position zero, ever more slowly, as with distance from a source.
};

struct TrackingOptions {
  OnsetOptions onset;  ///< Without a period, the median of the records' dominant periods is taken.
  ArrivalTrend trend = ArrivalTrend::unknown;
  /// The log-odds that a swing loses for each period by which it is later than another. Chosen by eye; more draws a
  /// path through noise where the arrival is lost.
  double lateness_cost = 0.4;
};

/// The onset of one and the same arrival on each record of a series, whose positions must not fall.
///
/// Every swing of every record is a candidate. Dynamic programming (Viterbi 1967) finds the path through them that
/// best combines clear first motion, smooth times and like waveforms; it may skip records. Noisy onsets are then
/// steadied with their neighbours' by cross-correlation. A record with no credible onset gets none.
[[nodiscard]] std::vector<std::optional<Onset>> track_onsets(std::span<const SeriesTrace> series,
                                                             const TrackingOptions& options = {});

}  // namespace stratawave
