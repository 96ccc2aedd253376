#pragma once

#include <vector>

#include "stratawave/formats/record.hpp"

namespace stratawave {

/// A new shot starts where the field record number or the source position changes.
[[nodiscard]] std::vector<std::vector<RecordTrace>> split_into_shots(std::vector<RecordTrace> traces);

}  // namespace stratawave
