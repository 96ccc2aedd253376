#pragma once

#include <span>
#include <vector>

#include "stratawave/inversion/inversion.hpp"
#include "stratawave/inversion/resolution.hpp"

namespace stratawave::detail {

/// 1 / Q for 2% damping, as most soils have at small strain.
inline constexpr double usual_inverse_quality = 0.04;

/// The pick's error, or a usual one if it states none, m/s.
[[nodiscard]] double error_of(const DispersionPick& pick);

struct VelocityRange {
  double least = 0.0;
  double most = 0.0;
};

/// The shear velocities that can explain these picks, unless the options set the bounds, m/s.
[[nodiscard]] VelocityRange shear_velocity_range(std::span<const DispersionPick> picks,
                                                 const InversionOptions& options);

/// The middle of the band, where the picks are surest, Hz.
[[nodiscard]] double reference_frequency_of(std::span<const DispersionPick> picks);

/// Fills `waves` from the fits that were used, and warns of a poor fit.
void summarise_fits(Inversion& inversion);

}  // namespace stratawave::detail
