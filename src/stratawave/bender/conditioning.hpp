#pragma once

#include <optional>
#include <vector>

#include "stratawave/bender/record.hpp"

namespace stratawave {

/// The transmitted pulse. Times count from its start, s.
struct BenderPulse {
  double period = 0.0;  ///< Twice the length of its first lobe.
  double duration = 0.0;
  double peak_time = 0.0;  ///< Of its first lobe.
  int polarity = 1;        ///< The sign of that lobe as it was recorded.
  bool square = false;     ///< A step or a square wave, which has no peak to read and no one frequency.
};

/// A record made ready for reading. Time zero is the start of the pulse, and both channels are turned over if the
/// pulse starts downwards. A finely sampled record is thinned to about 200 samples a period.
struct CleanBenderRecord : BenderRecord {
  BenderPulse pulse;
  std::vector<double> recorded;         ///< The receiver with its crosstalk and drift, V.
  double period = 0.0;                  ///< Of the received wave, s.
  double earliest = 0.0;                ///< Before this time the receiver cannot be told from the crosstalk, s.
  double crosstalk = 0.0;               ///< The peak of what was subtracted, V.
  bool overlaps_pulse = false;          ///< The wave arrives while the transmitter still moves.
  bool clipped = false;                 ///< A channel ran beyond the oscilloscope's range.
  std::optional<double> recorded_from;  ///< Of a record that starts after the pulse: what lies before is filled in, s.
};

/// Subtracts the crosstalk, fitted as a copy of the pulse at zero delay plus the copy that a resistor and a capacitor
/// would pass, and then the drift, a smooth curve through the quiet parts of the record. Neither moves the wave.
/// Throws std::invalid_argument if the transmitter shows no whole pulse.
[[nodiscard]] CleanBenderRecord clean_bender_record(const BenderRecord& record);

}  // namespace stratawave
