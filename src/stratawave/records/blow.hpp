#pragma once

#include <optional>
#include <vector>

#include "stratawave/core/gather.hpp"

// What a gather shows of the blow itself. Every check of a record starts from these.

namespace stratawave {

/// Subtracts mains hum from each trace.
void remove_hum(Gather& gather);

/// The gather without a short pulse that most channels hold at the moment of the blow: the trigger's electrical
/// pick-up.
[[nodiscard]] Gather without_pick_up(Gather gather);

/// False for a record of several seconds whose energy is spread over all of them, as that of ambient noise is.
[[nodiscard]] bool could_hold_a_blow(const Gather& gather);

/// When the strong energy reaches a geophone.
struct EnergyArrival {
  double receiver = 0.0;
  double offset = 0.0;  ///< From the stated source, to either side.
  double time = 0.0;
  double size = 0.0;  ///< The trace's standard deviation, in the recorder's units.
};

/// In order along the line, from the traces on which the blow stands out. Empty if too few do to judge a gather by.
[[nodiscard]] std::vector<EnergyArrival> energy_arrivals(const Gather& recorded);

/// A running median of five, so that one noisy geophone cannot pose as the source.
[[nodiscard]] std::vector<double> smoothed_times(const std::vector<EnergyArrival>& arrivals);

/// The index of the arrival that comes first.
[[nodiscard]] std::size_t apex_of(const std::vector<EnergyArrival>& arrivals);

/// The speed at which the strong energy moves away from its apex, m/s; nothing if it cannot be told.
[[nodiscard]] std::optional<double> energy_velocity(const std::vector<EnergyArrival>& arrivals);

}  // namespace stratawave
