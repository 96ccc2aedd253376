#pragma once

#include <span>
#include <vector>

namespace stratawave {

// None of these depends on a trace's gain or on a constant offset.

/// Whether every sample has the same value.
[[nodiscard]] bool is_flat(std::span<const double> samples);

/// The samples less their mean, scaled to unit energy. A flat trace gives zeros.
[[nodiscard]] std::vector<double> unit_energy(std::span<const double> samples);

/// The variance of the loudest twentieth of a trace over that of a quiet one: a few for noise, hundreds or more for a
/// blow.
[[nodiscard]] double burst_contrast(std::span<const double> samples);

/// Whether the largest peaks are cut flat. Of the samples within 10% of a smooth peak, a third lie within 1% of it;
/// of a clipped one, nearly all.
[[nodiscard]] bool is_clipped(std::span<const double> samples);

/// The index of the first sample that reaches half the trace's peak: when the strong energy comes, not the onset.
[[nodiscard]] std::size_t half_peak_index(std::span<const double> samples);

}  // namespace stratawave
