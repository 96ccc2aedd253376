#pragma once

#include <string>

#include "stratawave/core/gather.hpp"

namespace stratawave {

/// The gather as a SEG-2 file (Pullan 1990) of 32-bit floats, with its positions in metres, its delay and its
/// component. Throws std::invalid_argument if it has no traces, or more than the format holds.
[[nodiscard]] std::string format_seg2(const Gather& gather, const std::string& instrument);

}  // namespace stratawave
