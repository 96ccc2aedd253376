#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/formats/record.hpp"
#include "stratawave/passive/noise.hpp"

namespace stratawave {

/// A sensor as the records have it, before it has a place.
struct RecordedSensor {
  NoiseSensor sensor;  ///< One that the format does not name is "channel 1", "channel 2" and so on.
  bool is_named = false;
  std::optional<Position> place;  ///< As its header states it.
  std::filesystem::path file;     ///< The first that holds it.
};

/// The sensors of noise records in any format, with each channel's pieces from all files joined. Records without a
/// clock are put one after another. miniSEED is read piece by piece as it is used, so its files must stay in place.
/// A station with several instruments keeps one.
/// `sample_interval` (s) replaces the headers'. Any fault is an InputError.
[[nodiscard]] std::vector<RecordedSensor> read_noise_files(std::span<const std::filesystem::path> files,
                                                           std::optional<double> sample_interval,
                                                           Diagnostics& diagnostics);

}  // namespace stratawave
