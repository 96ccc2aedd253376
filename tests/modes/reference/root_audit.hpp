#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "stratawave/core/layered_model.hpp"
#include "stratawave/numerics/random.hpp"

namespace stratawave::testing {

/// 2 to 12 layers with V_SV from 60 to 900 m/s, mostly shuffled, on a half-space that may be rock or slower than a
/// layer. Most have a water table, and most are anisotropic, with V_SH from 0.75 to 1.35 V_SV.
[[nodiscard]] LayeredModel random_soil(Random& random);

struct RootAudit {
  std::size_t roots = 0;            ///< Found by brute force.
  std::size_t backward_roots = 0;   ///< Of those, the ones with negative group velocity.
  std::size_t turning_points = 0;   ///< Points of zero group velocity that were followed.
  double largest_error = 0.0;       ///< As a fraction of the velocity.
  double closest_gap = 1e9;         ///< Between neighbouring roots, m/s.
  std::vector<std::string> faults;  ///< One line for each skipped, invented or misplaced root.
};

/// Compares the six slowest roots of both waves with `scan_roots`, for the soil of this seed at random frequencies from
/// 2 to 100 Hz. The solver is asked for all six at once, for the fundamental alone, and for it from wild guesses.
/// Then audits the turning points of the soil.
void audit_soil(std::uint64_t seed, std::size_t frequency_count, RootAudit& audit);

/// Random frequencies seldom fall where roots are hardest to see: beside a point of zero group velocity, where two
/// Rayleigh roots meet and vanish together. This closes in on such points from 2 to 40 Hz, and checks that the solver
/// keeps each pair until its roots are 0.1% apart, whether it is asked for all modes or for the slower of the two.
void audit_turning_points(const std::string& name, const LayeredModel& model, RootAudit& audit);

}  // namespace stratawave::testing
