#pragma once

#include <array>
#include <span>
#include <vector>

#include "stratawave/inversion/inversion.hpp"

namespace stratawave::detail {

/// The range within which a sampler seeks the ground. The curves set only its scales of depth and velocity.
struct GroundFrame {
  double depth_scale = 0.0;  ///< m
  double deepest = 0.0;      ///< The position below which there is no boundary.
  double least_log_vs = 0.0;
  double most_log_vs = 0.0;
  bool allow_reversals = true;
  std::vector<double> known_positions;  ///< Of a borehole's boundaries, rising.
  std::optional<double> water_table;    ///< m
  DepthColumn density;

  /// ln(1 + depth / depth_scale), in which resolution is about even.
  [[nodiscard]] double position_of(double depth) const;
  [[nodiscard]] double depth_of(double position) const;
};

/// `shear` is V_SH from S first breaks, if those are fitted.
[[nodiscard]] GroundFrame frame_of(const StationData& data, const InversionOptions& options,
                                   const StationColumn& shear = {});

/// Of the water table's range of positions, the part below all boundaries, which stands for dry ground.
inline constexpr double dry_share = 0.2;
/// In ln(V_SH/V_SV). It keeps V_PH above V_SV, and spans all the laboratory tests.
inline constexpr double most_anisotropy = 0.3;

namespace property {
enum : std::size_t {
  log_vsv,
  anisotropy,  ///< ln(V_SH/V_SV)
  skeleton,    ///< ln(2 nu / (1 - 2 nu)), for the drained Poisson ratio nu.
  pore_water,  ///< Sets the share of V_PH that water carries; 0 is usual.
  density,     ///< ln of the density over the default.
  law,         ///< ln of E'h/E'v over the anisotropy law's value.
  log_inverse_quality,
  count
};
}  // namespace property

/// One soil, in the terms that are sampled.
struct Stratum {
  double position = 0.0;  ///< Of its top.
  std::array<double, property::count> values{};
};

/// A soil in physical units. `density_step` is ln of the step in density at the water table over the default step.
[[nodiscard]] GroundLayer soil_layer(const GroundFrame& frame, const Stratum& stratum, double top, bool saturated,
                                     double density_step = 0.0);

/// The layers of all soils, split at the water table and at the steps of a given density.
[[nodiscard]] GroundModel ground_model_of(const GroundFrame& frame, std::span<const Stratum> strata,
                                          double water_position, double density_step = 0.0);

}  // namespace stratawave::detail
