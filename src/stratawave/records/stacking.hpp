#pragma once

#include <span>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/gather.hpp"

namespace stratawave {

/// One strike as it was recorded.
struct Blow {
  Gather gather;
  int polarity = 1;  ///< -1 for the opposite strike of a shear source.
};

/// Whether two gathers have the same component, kind of time zero, source and receivers (to 1 cm), in any order, and
/// about the same length.
[[nodiscard]] bool have_same_geometry(const Gather& first, const Gather& second);

/// Averages blows of one geometry, each times its polarity, on the coarsest sampling and over the time that all cover.
/// The two polarities get equal weight, so that what does not reverse with the strike cancels. A flat trace takes no
/// part in its channel's average.
///
/// Each blow is first compared with the most typical one by cross-correlation over all channels:
/// - a blow whose trigger fired early or late is moved to the median time of the blows;
/// - a blow that is the mirror image of those with its own polarity is turned over;
/// - strikes that are declared opposite but are alike would cancel the signal, and are left out;
/// - a blow that does not resemble the typical one is left out; of two, the less clear, unless they are opposite
///   strikes.
/// Each of these gives a warning, except that blows with no true time zero are aligned as a matter of course.
[[nodiscard]] Gather stack_blows(std::span<const Blow> blows, Diagnostics& diagnostics);

}  // namespace stratawave
