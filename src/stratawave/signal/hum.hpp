#pragma once

#include <span>

namespace stratawave {

/// Subtracts mains hum (50 or 60 Hz and the harmonics up to the fifth) where a record has it, in place.
///
/// Each line is estimated as one steady sinusoid from the quiet parts of the record, so unlike a notch filter this
/// neither rings nor takes anything from a transient of the same frequency. A record with no steady line, or shorter
/// than 16 cycles of the mains, is left as it is.
void remove_mains_hum(std::span<double> samples, double sample_interval);

}  // namespace stratawave
