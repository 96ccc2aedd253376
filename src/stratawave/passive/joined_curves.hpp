#pragma once

#include <optional>
#include <span>
#include <vector>

#include "stratawave/passive/array.hpp"

namespace stratawave {

/// How far one curve lies above another, as the medians over the picks where they overlap.
struct CurveGap {
  double share = 0.0;  ///< Of the other's velocity.
  double error = 0.0;  ///< Of that, from both curves.

  /// Beyond both what the ground may differ by between two layouts, and what the errors allow.
  [[nodiscard]] bool is_disagreement() const;
};

enum class CurveAxis { frequency, wavelength };

/// Nothing if under two picks of `curve` lie within `other`. Both need errors.
[[nodiscard]] std::optional<CurveGap> gap_between(std::span<const DispersionPick> curve,
                                                  std::vector<DispersionPick> other, CurveAxis axis);

/// One curve of each wave from all arrays: the weighted mean of their picks in each band. Where two arrays differ, it
/// is unknown which is right, so half of their gap is added to the errors of both; a disagreement draws a warning.
[[nodiscard]] std::vector<DispersionPick> join_noise_curves(std::span<const NoiseCurves> arrays,
                                                            Diagnostics& diagnostics);

}  // namespace stratawave
