#pragma once

#include <span>

#include "stratawave/survey/detail/shots.hpp"
#include "stratawave/survey/noise_files.hpp"

namespace stratawave::detail {

/// For the shots of one block whose traces name their sensors, as miniSEED and SAC do, and come in no fixed order.
///
/// Sensors that are numbered along the line are put in that order, and others in that of the fullest shot. Where
/// `receivers_m` places them by their order, a sensor that a shot lacks keeps its place as a dead trace. SAC's
/// distances, which have no sign, get it from the order.
void order_sensors(std::span<RawShot> shots, Diagnostics& diagnostics);

/// The same order for sensors of noise that `receivers_m` places.
void order_sensors(std::span<RecordedSensor> sensors, const Distances& receivers, Diagnostics& diagnostics);

}  // namespace stratawave::detail
