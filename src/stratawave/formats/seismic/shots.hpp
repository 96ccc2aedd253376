#pragma once

#include <vector>

#include "stratawave/formats/record.hpp"

namespace stratawave {

/// The traces of a file, shot by shot: by their record number and source, or if they have a start time, by the times
/// that they share. The stretches of one channel within such a shot become one trace, which is level in its gaps.
[[nodiscard]] std::vector<std::vector<RecordTrace>> split_into_shots(std::vector<RecordTrace> traces);

/// Whether the traces of two files are of one shot: they have start times, were recorded together, and are not of the
/// same channel.
[[nodiscard]] bool are_one_shot(const std::vector<RecordTrace>& first, const std::vector<RecordTrace>& second);

/// Resamples traces that have start times so that all begin with the most of them, to a fraction of a sample. Those
/// that start later have missed the blow: they are marked dead, and their sensors are named.
[[nodiscard]] std::vector<std::string> start_together(std::vector<RecordTrace>& shot);

}  // namespace stratawave
