#pragma once

#include <array>

#include "stratawave/inversion/wavefield/detail/strata.hpp"

namespace stratawave::detail {

// Each property is a random walk down the boundaries, with a weak pull towards its usual value. The first value and
// the steps have Student's t distribution, so that rock, gas and peat are possible.

struct PropertyPrior {
  double usual;
  double deviation;       ///< At the surface.
  double step_deviation;  ///< At a boundary with a large step.
  double pull;            ///< The deviation that the pull alone would leave to a layer one unit of position thick.
  double least;
  double most;
  double reach;  ///< Not part of the prior: how far the records are about linear in it.
};

// clang-format off
inline constexpr std::array<PropertyPrior, property::count> property_priors{{
    // ln V_SV is free at the surface; the frame bounds it.
    {.usual = 5.5, .deviation = 2.0, .step_deviation = 0.2, .pull = 100.0, .least = 0.0, .most = 10.0, .reach = 0.35},
    // V_SH/V_SV scatters by about 9% in all among laboratory sands.
    {.usual = 0.0, .deviation = 0.06, .step_deviation = 0.04, .pull = 0.15, .least = -most_anisotropy, .most = most_anisotropy, .reach = 0.08},
    // A drained Poisson ratio of 0.29, from 0.1 to 0.45; beyond that for soil that is nearly saturated.
    {.usual = 0.35, .deviation = 0.7, .step_deviation = 0.4, .pull = 2.5, .least = -3.0, .most = 4.5, .reach = 0.6},
    // The water's share of V_PH changes by 7% with porosities from 0.3 to 0.5.
    {.usual = 0.0, .deviation = 0.07, .step_deviation = 0.04, .pull = 0.4, .least = -0.6, .most = 0.8, .reach = 0.08},
    // The 8% of the stiffness core, of which waves feel only the steps.
    {.usual = 0.0, .deviation = 0.05, .step_deviation = 0.045, .pull = 0.15, .least = -0.4, .most = 0.4, .reach = 0.15},
    // The 12% scatter of the anisotropy law.
    {.usual = 0.0, .deviation = 0.11, .step_deviation = 0.07, .pull = 0.3, .least = -0.7, .most = 0.7, .reach = 0.3},
    // A damping ratio of 2%, from 0.7 to 6%.
    {.usual = -3.2, .deviation = 0.5, .step_deviation = 0.35, .pull = 1.5, .least = -7.0, .most = -0.7, .reach = 0.5}}};
// clang-format on

inline constexpr int step_freedom = 4;
/// How far the records are about linear in the position of a boundary or of the water table.
inline constexpr double position_reach = 0.11;

/// The gain of fast waves is normal about that of a point force. A plate, a tilted blow or uneven topsoil change how
/// the modes are excited; were that not free, the layers would be bent to match it.
inline constexpr double fast_wave_gain_deviation = 0.3;
inline constexpr double fast_wave_gain_reach = 0.2;

struct NormalStep {
  double mean = 0.0;
  double deviation = 0.0;
};

[[nodiscard]] NormalStep step_prior(std::size_t kind, StepSize size);

/// Minus the logarithm of the prior density of the steps in the first `kinds` properties, but for a constant.
[[nodiscard]] double step_misfit(const Stratum& above, const Stratum& below, StepSize size, std::size_t kinds);

/// The same for the whole ground, roughly: it serves to rank solutions.
[[nodiscard]] double prior_misfit(const Strata& strata);

/// Boundaries for each unit of position, with small and with large steps, given how many the strata have.
[[nodiscard]] std::array<double, 2> draw_boundary_rates(const GroundFrame& frame, const Strata& strata, Random& random);

[[nodiscard]] double draw_chi_squared(int freedom, Random& random);

}  // namespace stratawave::detail
