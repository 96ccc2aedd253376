#include "stratawave/inversion/detail/site_estimate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "stratawave/inversion/detail/ensemble.hpp"
#include "stratawave/numerics/random.hpp"
#include "stratawave/numerics/statistics.hpp"

namespace stratawave::detail {
namespace {

constexpr double classed_depth = 30.0;  // m
/// Below the resolved depth a sample goes on as a power of depth. Uniform sand stiffens as the power 1/4; the scatter
/// reaches from softening to rock.
constexpr double usual_depth_power = 0.2;
constexpr double depth_power_scatter = 0.3;
constexpr int continued_steps = 10;
/// A class is possible if this share of the samples has it.
constexpr double possible_share = 0.05;
/// Steps across the interval of Vs30, fine enough to meet the narrowest class.
constexpr int interval_steps = 24;

SiteVelocity scaled_site(DepthColumn column, double factor, double resolved_depth) {
  for (DepthStep& step : column) step.value *= factor;
  return site_velocity(column, resolved_depth);
}

std::vector<SiteVelocity> sampled_sites(const Inversion& inversion, double resolved_depth) {
  const double scatter = scatter_of_mean(inversion);
  Random random(1);
  std::vector<SiteVelocity> sites;
  for (const GroundModel& sample : inversion.samples) {
    DepthColumn column;
    for (const GroundLayer& layer : sample) {
      if (layer.top < resolved_depth) column.push_back({layer.top, layer.vsv});
    }
    const double last = column.back().value;
    const double power = usual_depth_power + depth_power_scatter * random.normal();
    for (int step = 0; step < continued_steps && resolved_depth < classed_depth; ++step) {
      const auto ratio = [&](double place) {
        return std::pow(classed_depth / resolved_depth, place / continued_steps);
      };
      column.push_back({resolved_depth * ratio(step), last * std::pow(ratio(step + 0.5), power)});
    }
    sites.push_back(scaled_site(column, std::exp(scatter * random.normal()), std::max(resolved_depth, classed_depth)));
  }
  return sites;
}

/// Rules on soil over rock turn on the depth of a boundary, which only the samples vary.
void add_sampled_classes(std::span<const SiteVelocity> sites, Interval interval, SiteClassLists& possible) {
  std::map<std::pair<std::string, std::string>, double> shares;
  for (const SiteVelocity& site : sites) {
    if (site.vs30 < interval.p05 || site.vs30 > interval.p95) continue;
    for (const auto& [code, member] : site_codes) {
      double& share = shares[{code, site.classes.*member}];
      share += 1.0 / static_cast<double>(sites.size());
      if (share > possible_share) possible[code].insert(site.classes.*member);
    }
  }
}

}  // namespace

void add_site_estimate(const Inversion& inversion, Profile& profile) {
  if (profile.rows.empty()) return;
  DepthColumn vsv;
  for (const ProfileRow& row : profile.rows) vsv.push_back({row.top, row.at(Quantity::vsv).value});
  const double depth = profile.rows.back().bottom;
  const SiteVelocity site = site_velocity(vsv, depth);
  profile.resolved_average = site.resolved_average;
  if (depth < least_classed_depth) {
    profile.diagnostics.warn(
        "too_shallow_for_vs30",
        fmt::format("The profile ends at {:g} m, and Vs30 and a site class need at least {:g} m. A longer spread, a "
                    "heavier source and geophones of 4.5 Hz see deeper.",
                    depth, least_classed_depth));
    return;
  }
  profile.site = site;
  const auto allow = [&](const SiteClasses& classes) {
    for (const auto& [code, member] : site_codes) profile.possible_classes[code].insert(classes.*member);
  };
  allow(site.classes);
  if (inversion.samples.empty()) return;
  const std::vector<SiteVelocity> sites = sampled_sites(inversion, depth);
  const auto [low, high] = *estimate_of(numbers_of(sites, &SiteVelocity::vs30)).interval;
  const Interval interval{std::min(low, site.vs30), std::max(high, site.vs30)};
  profile.vs30_interval = interval;
  for (int step = 0; step <= interval_steps; ++step) {
    const double vs30 = std::lerp(interval.p05, interval.p95, static_cast<double>(step) / interval_steps);
    allow(scaled_site(vsv, vs30 / site.vs30, depth).classes);
  }
  add_sampled_classes(sites, interval, profile.possible_classes);
}

}  // namespace stratawave::detail
