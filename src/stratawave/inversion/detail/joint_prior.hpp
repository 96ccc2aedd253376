#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "stratawave/inversion/detail/frame.hpp"
#include "stratawave/inversion/inversion.hpp"
#include "stratawave/numerics/random.hpp"

namespace stratawave::detail {

/// What a layer has besides its depth and V_SV. Each scatters about a mean for the site, which is unknown as well.
namespace trait {
enum : std::size_t {
  anisotropy,  ///< ln(V_SH/V_SV)
  skeleton,    ///< ln(nu / (1 - 2 nu)) + ln 2, for the drained Poisson ratio nu.
  pore_water,  ///< Sets the share of V_PH that water carries; 0 is usual.
  density,     ///< ln of the density over the default.
  count
};
}  // namespace trait

/// The unknowns of the whole site. The first `trait::count` are the means of the traits.
namespace site {
enum : std::size_t {
  law = trait::count,  ///< ln of E'h/E'v over the anisotropy law's value.
  density_step,        ///< ln of the step in density at the water table over the default step.
  shared_error,        ///< The relative error that all picks of all curves share, as from a stretched tape.
  water_position,      ///< Of the water table; beyond the deepest position, the ground is dry.
  anisotropy_spread,   ///< Sets how much the layers' anisotropy differs.
  blockiness,          ///< Sets how rare small steps in V_SV are.
  inverse_quality,
  first_level,  ///< The error levels follow, one for each kind of data.
  count = first_level + 5
};
}  // namespace site

struct TrialLayer {
  double position = 0.0;  ///< Of its top; see GroundFrame::position_of.
  double log_vsv = 0.0;
  std::array<double, trait::count> traits{};
  bool fixed = false;  ///< Its top is the surface, or is known from a borehole.
};

/// One point of the space that is sampled.
struct TrialGround {
  std::vector<TrialLayer> layers;
  std::array<double, site::count> site{};
};

/// Boundaries are a Poisson process in position, with no two closer than the gap. Its rate has a gamma distribution, so
/// that ground which proves finely layered near the surface is expected to be so below.
inline constexpr double least_boundary_gap = 0.1;
inline constexpr double boundary_rate_shape = 2.0;
inline constexpr double mean_boundary_rate = 0.45;
/// The correlation between the anisotropy of a layer and that of the next.
inline constexpr double anisotropy_persistence = 0.6;

/// ln of the prior density, but for a constant that is the same for any number of layers; -infinity outside the prior.
[[nodiscard]] double log_prior(const GroundFrame& prior, const TrialGround& ground);

/// The prior's standard deviation of one of the site's unknowns.
[[nodiscard]] double site_deviation(std::size_t index);
/// The standard deviation of a trait among the layers of this ground.
[[nodiscard]] double trait_deviation(const TrialGround& ground, std::size_t index);
/// The standard deviation of a layer's anisotropy, given that of the layer above.
[[nodiscard]] double anisotropy_step_deviation(const TrialGround& ground);
/// ln of the prior density of a layer's traits, given the site's unknowns and, if any, the layer above.
[[nodiscard]] double log_trait_density(const TrialGround& ground, const TrialLayer& layer, const TrialLayer* above);
/// Traits from that density, for the neighbour of a layer.
[[nodiscard]] std::array<double, trait::count> draw_traits(const TrialGround& ground, const TrialLayer& neighbour,
                                                           Random& random);

/// Appends terms whose squares sum to roughly -2 ln of the prior density, and which are linear in the unknowns.
void add_prior_residuals(const TrialGround& ground, std::vector<double>& terms);

/// A random ground within the prior, roughly like the curves, from which to search.
[[nodiscard]] TrialGround starting_ground(const GroundFrame& prior, const StationData& data, Random& random);

/// The layers in physical units, split at the water table and at the steps of a given density.
[[nodiscard]] GroundModel ground_model_of(const GroundFrame& prior, const TrialGround& ground);

}  // namespace stratawave::detail
