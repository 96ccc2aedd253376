#pragma once

#include <array>
#include <map>
#include <set>
#include <string>
#include <utility>

#include "stratawave/core/depth_column.hpp"

namespace stratawave {

/// Ground types by shear-wave velocity alone. The limits come from secondary sources, not the codes' own texts. Classes
/// that need more than velocity (soft clay, peat, liquefaction) cannot be ruled out.
///
/// Rock under too much soil takes the next class that is not rock's: under more than 5 m for Eurocode 8's A and
/// Standard 2800's I, and under more than 10 ft for NEHRP's and ASCE 7's A and B, with the foundation taken at the
/// surface.
struct SiteClasses {
  std::string eurocode8;  ///< EN 1998-1:2004: A to D, or E for 5 to 20 m of C or D over faster than 800 m/s.
  std::string nehrp;      ///< A to E.
  std::string asce7_22;   ///< A, B, BC, C, CD, D, DE or E, from the average over 100 ft.
  std::string iran2800;   ///< I to IV.
};

/// Each code's name in the result files, and its class.
inline constexpr std::array<std::pair<const char*, std::string SiteClasses::*>, 4> site_codes{
    {{"eurocode8", &SiteClasses::eurocode8},
     {"nehrp", &SiteClasses::nehrp},
     {"asce7_22", &SiteClasses::asce7_22},
     {"iran2800", &SiteClasses::iran2800}}};

/// Classes by the name of their code.
using SiteClassLists = std::map<std::string, std::set<std::string>>;

/// A profile must reach this depth (m) to give Vs30 and a class.
inline constexpr double least_classed_depth = 10.0;

struct SiteVelocity {
  double vs30 = 0.0;              ///< Travel-time average over 30 m, m/s.
  double resolved_average = 0.0;  ///< The same down to the resolved depth, or to 30 m if that is less.
  bool extrapolated = false;      ///< The data stop short of 30 m, and the average of their last tenth is carried on.
  SiteClasses classes;
};

/// From a column of V_SV (m/s) that the data resolve to the given depth (m).
[[nodiscard]] SiteVelocity site_velocity(const DepthColumn& vsv, double resolved_depth);

}  // namespace stratawave
