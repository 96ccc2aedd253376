#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "stratawave/inversion/profile.hpp"
#include "stratawave/soil/description.hpp"

namespace stratawave {

struct Groundwater {
  std::optional<double> water_table;  ///< Depth, m.
  double dry_depth = 0.0;             ///< Without a water table: the depth to which the ground is known to be dry.
};

/// A profile carried on to working strain. Its rows keep the profile's values and flags, but for the drained
/// constants, which are those of DesignOptions::method. They gain the quantities of a design, which hold at the middle
/// of the row.
struct DesignProfile {
  std::vector<ProfileRow> rows;    ///< Those of the profile, cut where the soil changes.
  std::vector<ProfileRow> layers;  ///< A few, each a positive-definite solid with room for rounding to four digits.
  Diagnostics diagnostics;
};

/// Effective stresses from the profile's density and a hydrostatic water table; the empirical G0; and secant moduli on
/// a hyperbola that starts at the measured modulus and ends at the described strength. Nothing is inferred from
/// velocity: what the description leaves open is absent. The descriptions must run downwards without overlap.
[[nodiscard]] DesignProfile design_profile(const std::vector<ProfileRow>& profile, const Groundwater& groundwater,
                                           std::span<const SoilDescription> soils, const DesignOptions& options = {});

/// The same, with the given layers in place of ones that are condensed from the rows.
[[nodiscard]] DesignProfile design_layered_profile(const std::vector<ProfileRow>& profile,
                                                   const std::vector<ProfileRow>& layers,
                                                   const Groundwater& groundwater,
                                                   std::span<const SoilDescription> soils,
                                                   const DesignOptions& options = {});

}  // namespace stratawave
