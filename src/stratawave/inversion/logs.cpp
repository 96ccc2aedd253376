#include "stratawave/inversion/detail/logs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/inversion/detail/curves.hpp"

namespace stratawave::detail {
namespace {

/// A block is as thick as this share of its top's depth, and at least so many metres.
constexpr double block_share = 0.3;
constexpr double thinnest_block = 1.5;
/// Of a block's velocity. Repeated downhole tests at one site differ by about this (Garofalo and others 2016).
constexpr double log_error = 0.07;
constexpr double fitted_depth_share = 1.3;  // Of the depth that the waves reach.
/// A log contradicts the profile if less than this share of it is inside the interval, and it is off by the second.
constexpr double least_share_inside = 0.5;
constexpr double most_log_difference = 2.0 * log_error;

using Intervals = std::vector<LogInterval>;

/// The velocity of the mean slowness over the part of a block that the intervals cover, and how thick that is.
std::pair<double, double> mean_over(const Intervals& intervals, double top, double bottom) {
  double thickness = 0.0;
  double time = 0.0;
  for (const LogInterval& interval : intervals) {
    const double shared = std::max(std::min(bottom, interval.bottom) - std::max(top, interval.top), 0.0);
    thickness += shared;
    time += shared / interval.velocity;
  }
  return {thickness > 0.0 ? thickness / time : 0.0, thickness};
}

Intervals blocks_of(const Intervals& intervals, double deepest) {
  Intervals blocks;
  if (intervals.empty()) return blocks;
  const double end = std::min(deepest, intervals.back().bottom);
  for (double top = intervals.front().top; top < end;) {
    const double thickness = std::max(thinnest_block, block_share * top);
    const double bottom = top + 1.5 * thickness > end ? end : top + thickness;
    if (const auto [velocity, covered] = mean_over(intervals, top, bottom); covered > 0.5 * (bottom - top))
      blocks.push_back({top, bottom, velocity});
    top = bottom;
  }
  return blocks;
}

LogComparison comparison_of(const VelocityLog& log, const std::vector<ProfileRow>& rows) {
  std::array<Intervals, 3> profile;  // The median, and the two ends of the interval.
  for (const ProfileRow& row : rows) {
    if (!row.has(log.quantity) || footing_of(row, log.quantity) == Footing::assumed) continue;
    const Estimate& estimate = row.at(log.quantity);
    profile[0].push_back({row.top, row.bottom, estimate.value});
    if (!estimate.interval) continue;
    profile[1].push_back({row.top, row.bottom, estimate.interval->p05});
    profile[2].push_back({row.top, row.bottom, estimate.interval->p95});
  }
  LogComparison result{log};
  double inside = 0.0;
  for (const auto& [top, bottom, velocity] :
       blocks_of(log.intervals, profile[0].empty() ? 0.0 : profile[0].back().bottom)) {
    const auto [ours, thickness] = mean_over(profile[0], top, bottom);
    result.thickness += thickness;
    result.mean_difference += thickness * (ours / velocity - 1.0);
    result.mean_size += thickness * std::abs(ours / velocity - 1.0);
    if (velocity >= mean_over(profile[1], top, bottom).first && velocity <= mean_over(profile[2], top, bottom).first)
      inside += thickness;
  }
  if (result.thickness == 0.0) return result;
  result.mean_difference /= result.thickness;
  result.mean_size /= result.thickness;
  if (!profile[1].empty()) result.share_inside = inside / result.thickness;
  return result;
}

}  // namespace

std::vector<VelocityLog> blocked_logs(const StationData& data) {
  std::vector<VelocityLog> logs = data.logs;
  std::erase_if(logs, [&](const VelocityLog& log) { return !log.fitted || data.picks.empty(); });
  for (VelocityLog& log : logs)
    log.intervals = blocks_of(log.intervals, fitted_depth_share * resolution_of(data.picks).deepest);
  return logs;
}

std::vector<double> log_residuals(std::span<const VelocityLog> blocked, const GroundModel& model) {
  std::vector<double> residuals;
  for (const VelocityLog& log : blocked) {
    const auto member = log.quantity == Quantity::vph   ? &GroundLayer::vph
                        : log.quantity == Quantity::vsh ? &GroundLayer::vsh
                                                        : &GroundLayer::vsv;
    Intervals layers;
    for (std::size_t i = 0; i < model.size(); ++i)
      layers.push_back({model[i].top, i + 1 < model.size() ? model[i + 1].top : HUGE_VAL, model[i].*member});
    for (const auto& [top, bottom, velocity] : log.intervals)
      residuals.push_back(std::log(mean_over(layers, top, bottom).first / velocity) / log_error);
  }
  return residuals;
}

void compare_logs(const StationData& data, Profile& profile, Diagnostics& diagnostics) {
  for (const VelocityLog& log : data.logs) {
    const LogComparison& found = profile.logs.emplace_back(comparison_of(log, profile.rows));
    if (found.share_inside.value_or(0.0) >= least_share_inside || found.mean_size <= most_log_difference) {
      diagnostics.assume("log_compared", in_words(found));
      continue;
    }
    diagnostics.warn(
        log.fitted ? "log_not_fitted" : "log_disagrees",
        in_words(found) +
            " Check the log's units and depths, and whether the ground changes between the hole and the spread.");
  }
}

}  // namespace stratawave::detail

std::string stratawave::in_words(const LogComparison& comparison) {
  const auto& [log, thickness, share_inside, mean_difference, mean_size] = comparison;
  const char* velocity = log.quantity == Quantity::vph ? "V_PH" : log.quantity == Quantity::vsh ? "V_SH" : "V_SV";
  if (thickness == 0.0)
    return fmt::format("{} of {} is not measured by the profile at the same depths.", velocity, log.name);
  return fmt::format(
      "{} of {} differs from the profile by {:.0f}% over {:.0f} m{}{}.", velocity, log.name, 100.0 * mean_size,
      thickness, share_inside ? fmt::format(", and {:.0f}% of it is inside the interval", 100.0 * *share_inside) : "",
      log.fitted ? "; it was fitted, so that is no check" : "");
}
