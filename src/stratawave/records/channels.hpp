#pragma once

#include <span>
#include <string>
#include <vector>

#include "stratawave/core/diagnostics.hpp"
#include "stratawave/core/gather.hpp"

namespace stratawave {

/// Channels that are flat, or that hold only steady noise while their neighbours hold a clear blow. A channel that is
/// merely weak is not dead: gain plays no part.
[[nodiscard]] std::vector<int> find_dead_channels(const Gather& gather);

struct ClippedChannels {
  std::string file;
  std::vector<int> channels;
};

[[nodiscard]] ClippedChannels find_clipped_channels(const Gather& gather);

/// Warns once of all the clipped channels. Give it single blows: stacking hides the flat peaks.
void report_clipping(std::span<const ClippedChannels> findings, Diagnostics& diagnostics);

/// Geophones that are wired backwards, as the channels to turn over in each gather.
///
/// Along an even spread the phase step from one geophone to the next changes slowly. A reversed geophone (or up to
/// three in a row) turns the steps into it and out of it by half a cycle. It must do so in most of the gathers that
/// can judge it.
[[nodiscard]] std::vector<std::vector<int>> find_reversed_channels(std::span<const Gather> gathers);

/// Two neighbouring channels between which the polarity changes.
struct PolarityStep {
  Component component = Component::vertical;
  int first_channel = 0;
  int second_channel = 0;

  auto operator<=>(const PolarityStep&) const = default;
};

/// Where most gathers show such a step, as between two cables wired differently. The traces cannot say which side is
/// the wrong one, and a sharp change in the ground can look the same, so repair_channels only reports it.
[[nodiscard]] std::vector<PolarityStep> find_polarity_steps(std::span<const Gather> gathers);

/// Leaves out dead channels and turns over reversed ones, with one warning for each finding
/// however many gathers share it. A gather may be left with no traces.
void repair_channels(std::vector<Gather>& gathers, Diagnostics& diagnostics);

}  // namespace stratawave
