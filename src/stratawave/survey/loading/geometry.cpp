#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "stratawave/core/wording.hpp"
#include "stratawave/survey/detail/header_frame.hpp"
#include "stratawave/survey/detail/shots.hpp"

namespace stratawave::detail {
namespace {

std::optional<double> stated_source(const RawShot& shot, HeaderFrame& frame) {
  if (const auto& sources = shot.set->sources) return sources->at(sources->listed.size() == 1 ? 0 : shot.number_in_set);
  const auto& position = shot.traces.front().source;
  if (holds_recorder_fix(shot.traces)) return std::nullopt;
  return position ? std::optional(frame.distances_of({&*position, 1}, shot).front()) : std::nullopt;
}

std::vector<double> given_receivers(const RawShot& shot, Diagnostics& diagnostics) {
  const Distances& given = *shot.set->receivers;
  if (!given.listed.empty() && given.listed.size() != shot.traces.size()) {
    throw shot.error(fmt::format("{} are in use, but `receivers_m` lists {}", counted(shot.traces.size(), "channel"),
                                 counted(given.listed.size(), "position")),
                     "List one position for each, or choose the channels with `channels`");
  }
  std::vector<double> receivers;
  std::set<int> steps;
  for (std::size_t i = 0; i < shot.traces.size(); ++i) {
    receivers.push_back(given.at(i));
    if (i > 0) steps.insert(shot.traces[i].channel - shot.traces[i - 1].channel);
  }
  if (given.listed.empty() && steps.size() > 1) {
    diagnostics.warn(
        "channel_gap",
        "The channels in use have a gap, and `receivers_m` spaces them evenly as if they had none. To leave "
        "out a geophone and keep its place, name it in `dead_channels`.");
  }
  return receivers;
}

ShotGeometry geometry_of(const RawShot& shot, HeaderFrame& frame, Diagnostics& diagnostics) {
  std::optional<double> source = stated_source(shot, frame);
  std::vector<double> receivers;
  if (shot.set->receivers) {
    receivers = given_receivers(shot, diagnostics);
  } else if (has_header_receivers(shot.traces)) {
    std::vector<Position> positions;
    positions.reserve(shot.traces.size());
    for (const RecordTrace& trace : shot.traces) positions.push_back(*trace.receiver);
    receivers = frame.distances_of(positions, shot);
  } else if (has_header_offsets(shot.traces)) {
    source = source.value_or(0.0);
    for (const RecordTrace& trace : shot.traces) receivers.push_back(*source + trace.offset.value_or(0.0));
    diagnostics.assume("header_offsets",
                       "Some headers hold only offsets, so their geophones are placed from the source, which is at 0 m "
                       "unless the headers or `source_m` say otherwise.");
  } else {
    const auto& first = shot.traces.front().receiver;
    if (holds_recorder_fix(shot.traces)) {
      throw shot.error(
          "its headers give every geophone one place, or places that look like degrees, as a recorder's GPS does",
          "Give `receivers_m` and `source_m` in the survey file");
    }
    throw shot.error(first && shot.traces.back().receiver
                         ? fmt::format("its headers put every receiver at {:g} m", first->x)
                         : "its headers do not give the position of every receiver",
                     "Give `receivers_m` in the survey file, as in receivers_m = { first = 0, spacing = 2 }");
  }
  if (!source && has_header_offsets(shot.traces)) source = receivers.front() - shot.traces.front().offset.value_or(0.0);
  if (!source) {
    throw shot.error(holds_recorder_fix(shot.traces)
                         ? "its headers hold the recorder's GPS fix, and no place along the line for the source"
                         : "its headers give no source position",
                     fmt::format("Give `source_m` in the survey file ({})", shot.set->place));
  }
  return {*source, std::move(receivers)};
}

void refuse_impossible(const RawShot& shot, const ShotGeometry& geometry) {
  constexpr double longest_offset = 2e4;  // m
  std::map<long, int> channel_at;
  for (std::size_t i = 0; i < geometry.receivers.size(); ++i) {
    const int channel = shot.traces[i].channel;
    const double receiver = geometry.receivers[i];
    if (!(std::abs(receiver - geometry.source) < longest_offset && std::abs(receiver) < 1e8)) {
      throw shot.error(
          fmt::format("channel {} is at {:g} m and the source at {:g} m, too far apart for a shallow survey", channel,
                      receiver, geometry.source),
          "Give `source_m` and `receivers_m`, or `header_unit`");
    }
    const auto [other, is_new] = channel_at.emplace(std::lround(receiver * 100.0), channel);
    if (is_new) continue;
    throw shot.error(fmt::format("channels {} and {} are both at {:g} m", other->second, channel, receiver),
                     "If the record holds several components, give each a [[line.shots]] block with its own "
                     "`channels`; otherwise give `receivers_m`");
  }
}

bool counts_stations(const std::vector<double>& receivers) {
  const auto steps_by_one = [](double a, double b) { return a == std::round(a) && std::abs(b - a) == 1.0; };
  return std::equal(receivers.begin(), receivers.end() - 1, receivers.begin() + 1, steps_by_one);
}

}  // namespace

std::vector<ShotGeometry> resolve_geometry(const std::vector<RawShot>& shots, const CoordinateSystem& crs,
                                           LinePath& path, Diagnostics& diagnostics) {
  HeaderFrame frame(shots, crs, path, diagnostics);
  std::vector<ShotGeometry> geometries;
  for (const RawShot& shot : shots) {
    geometries.push_back(geometry_of(shot, frame, diagnostics));
    refuse_impossible(shot, geometries.back());
    if (!shot.set->receivers && counts_stations(geometries.back().receivers)) {
      diagnostics.warn("station_numbers",
                       "The headers' receiver positions are whole numbers one apart, and may count stations instead of "
                       "metres; every velocity is in proportion to the spacing. Give `receivers_m` and `source_m`, or "
                       "confirm the 1 m spacing with `receivers_m`.");
    }
  }
  frame.report(diagnostics);
  if (frame.is_on_grid())
    std::erase_if(diagnostics.assumptions, [](const Diagnostic& entry) { return entry.code == "length_unit"; });
  return geometries;
}

}  // namespace stratawave::detail
