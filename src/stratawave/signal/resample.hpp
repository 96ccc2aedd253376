#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace stratawave {

/// Values at the fractional sample indices first + i step, for i from 0 to count - 1, by Lanczos interpolation with
/// eight lobes. With a step above 1 the kernel widens, so that frequencies the new sampling cannot hold are removed
/// instead of folded back. The samples are taken as zero outside the record.
[[nodiscard]] std::vector<double> resample(std::span<const double> samples, double first, double step,
                                           std::size_t count);

}  // namespace stratawave
