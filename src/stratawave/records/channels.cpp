#include "stratawave/records/channels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "stratawave/core/wording.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/records/blow.hpp"
#include "stratawave/records/trace_measures.hpp"

namespace stratawave {
namespace {

// Dead channels, by their burst_contrast. Chosen by eye on the example and the field records, unless a reason is given.
constexpr double noise_contrast = 8.0;         // Band-limited noise reaches about this by chance.
constexpr double live_neighbour_ratio = 20.0;  // The neighbours' median over the channel's own.
constexpr std::size_t neighbours_each_side = 3;

/// Channels by the gathers in which they were found.
using Findings = std::map<int, std::vector<std::string>>;

/// "channel 17 of a.dat and b.dat", with channels that were found in the same gathers joined.
std::vector<std::string> subjects_of(const Findings& findings) {
  std::map<std::vector<std::string>, std::vector<std::string>> channels_by_files;
  for (const auto& [channel, files] : findings) channels_by_files[files].push_back(std::to_string(channel));
  std::vector<std::string> subjects;
  subjects.reserve(channels_by_files.size());
  for (const auto& [files, channels] : channels_by_files) {
    subjects.push_back(fmt::format("channel{} {} of {}", channels.size() > 1 ? "s" : "", list_in_words(channels, 12),
                                   list_in_words(files)));
  }
  return subjects;
}

bool holds(const std::vector<int>& channels, const Trace& trace) {
  return std::find(channels.begin(), channels.end(), trace.channel) != channels.end();
}

}  // namespace

std::vector<int> find_dead_channels(const Gather& gather) {
  std::vector<int> dead;
  std::vector<std::pair<const Trace*, double>> live;
  const Gather blow = without_pick_up(gather);
  for (const Trace* trace : traces_by_receiver(blow)) {
    if (is_flat(trace->samples)) {
      dead.push_back(trace->channel);
    } else {
      live.emplace_back(trace, burst_contrast(trace->samples));
    }
  }
  for (std::size_t i = 0; i < live.size(); ++i) {
    std::vector<double> neighbours;
    for (std::size_t j = i - std::min<std::size_t>(i, neighbours_each_side);
         j < std::min(live.size(), i + neighbours_each_side + 1); ++j) {
      if (j != i) neighbours.push_back(live[j].second);
    }
    const auto [trace, contrast] = live[i];
    if (contrast < noise_contrast && !neighbours.empty() && median(neighbours) > live_neighbour_ratio * contrast) {
      dead.push_back(trace->channel);
    }
  }
  std::sort(dead.begin(), dead.end());
  return dead;
}

ClippedChannels find_clipped_channels(const Gather& gather) {
  ClippedChannels found{gather.name, {}};
  for (const Trace& trace : gather.traces) {
    if (is_clipped(trace.samples)) found.channels.push_back(trace.channel);
  }
  return found;
}

void report_clipping(std::span<const ClippedChannels> findings, Diagnostics& diagnostics) {
  std::vector<std::string> places;
  for (const auto& [file, channels] : findings) {
    if (channels.empty()) continue;
    places.push_back(fmt::format("{} (channel{} {})", file, channels.size() > 1 ? "s" : "", fmt::join(channels, ", ")));
  }
  if (places.empty()) return;
  diagnostics.warn("clipped_channel",
                   fmt::format("Clipped: {}. First breaks are unharmed, but surface waves are distorted there; "
                               "`min_offset_m` in [dispersion] leaves out the geophones nearest the source.",
                               list_in_words(places)));
}

void repair_channels(std::vector<Gather>& gathers, Diagnostics& diagnostics) {
  Findings dead;
  for (Gather& gather : gathers) {
    const std::vector<int> channels = find_dead_channels(gather);
    for (const int channel : channels) dead[channel].push_back(gather.name);
    std::erase_if(gather.traces, [&](const Trace& trace) { return holds(channels, trace); });
  }
  for (const std::string& subject : subjects_of(dead)) {
    diagnostics.warn("dead_channel", fmt::format("Dead and left out: {}.", subject));
  }

  Findings reversed;
  const auto channels = find_reversed_channels(gathers);
  for (std::size_t i = 0; i < gathers.size(); ++i) {
    for (const int channel : channels[i]) reversed[channel].push_back(gathers[i].name);
    for (Trace& trace : gathers[i].traces) {
      if (!holds(channels[i], trace)) continue;
      for (double& sample : trace.samples) sample = -sample;
    }
  }
  for (const std::string& subject : subjects_of(reversed)) {
    diagnostics.warn("reversed_channel",
                     fmt::format("Reversed in polarity and turned over: {}. Check the geophone's wiring; "
                                 "`reversed_channels` states it for good.",
                                 subject));
  }
  for (const auto& [component, first, second] : find_polarity_steps(gathers)) {
    diagnostics.warn(
        "polarity_step",
        fmt::format("The polarity of the {} records changes between channels {} and {}, as if one cable or "
                    "string were reversed. That distorts the dispersion curves and every shear velocity: "
                    "name the channels of one side in `reversed_channels`.",
                    name_of(component), first, second));
  }
}

}  // namespace stratawave
