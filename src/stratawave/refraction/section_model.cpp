#include "stratawave/refraction/detail/section_model.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/parallel.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/detail/layered_search.hpp"

namespace stratawave::detail {
namespace {

// A weaker jump is as well drawn by a gradient, and the picks seldom tell the two apart.
constexpr double least_sharp_jump = 1.8;
constexpr double most_columns = 5000.0;

// Resolution is a fraction of the spacing at the surface, and a fraction of the depth below.
double row_thickness(double width, double depth) { return 0.3 * width + 0.15 * depth; }

std::vector<double> depths_between(double top, double bottom, double width) {
  std::vector<double> depths{top};
  while (depths.size() < 3 || depths.back() < bottom)
    depths.push_back(depths.back() + row_thickness(width, depths.back()));
  const double squeeze = (bottom - top) / (depths.back() - top);
  for (double& depth : depths) depth = top + (depth - top) * squeeze;
  depths.back() = bottom;
  return depths;
}

// Jumps other than the sharp one are spread out, so that the section does not depend on where the layered model put
// boundaries that the picks hardly fix.
double smoothed_velocity(const LayeredRefraction& start, double distance, double depth, double top, double bottom) {
  constexpr int half_count = 6;
  const double reach = std::min({0.85 * depth, depth - top, bottom - depth});
  const double inside = std::clamp(depth, top + 1e-9, bottom - 1e-9);
  double sum = 0.0;
  for (int i = -half_count; i <= half_count; ++i) {
    sum += std::log(start.velocity_at(distance, inside + reach * i / (half_count + 0.5)));
  }
  return std::exp(sum / (2 * half_count + 1));
}

void add_columns(SectionGrid& grid, const Observations& data, const GroundSurface& surface, double width) {
  // In step with the receivers, where the elevations were measured.
  const double low = std::min(data.first_receiver, data.shots.front().source);
  const double high = std::max(data.last_receiver, data.shots.back().source);
  const auto before = static_cast<int>(std::ceil((data.first_receiver - low) / width));
  for (int i = -before; grid.distances.size() < 2 || grid.distances.back() < high; ++i) {
    grid.distances.push_back(data.first_receiver + width * i);
    grid.elevations.push_back(surface.elevation_at(grid.distances.back()));
  }
}

// A water table is sharp by nature. Any other jump is believed only if the layers explain the times to a few percent;
// otherwise it is just their best rendering of ground that is not layered.
bool is_boundary_established(const LayeredRefraction& start, const Observations& data) {
  if (is_water_table_sharp(start) && !start.water_table->may_be_rock) return true;
  std::vector<double> fractions = residuals_of(start, data.picks);
  for (std::size_t i = 0; i < fractions.size(); ++i) fractions[i] /= std::max(data.picks[i].time, data.picks[i].error);
  return robust_deviation(fractions) < 0.05;
}

// Sums over a window of columns, so that a shot's cost does not grow with the line.
struct ShotSums {
  std::size_t first_column = 0;
  std::vector<double> coverage;
};

RaySensitivity gather_shares(const SectionGrid& grid, const std::vector<RayNetwork::Share>& shares,
                             std::vector<double>& sums) {
  RaySensitivity ray;
  if (shares.empty()) return ray;
  const auto [first, last] = std::ranges::minmax(shares, {}, &RayNetwork::Share::column);
  sums.assign(unknown_of(grid, last.column + 1 - first.column, 0), 0.0);
  for (const RayNetwork::Share& share : shares) {
    sums[unknown_of(grid, share.column - first.column, share.row)] += share.time;
    const double stretch = grid.depths[grid.node(share.column, std::min(share.row, grid.boundary_row))];
    sums[unknown_of(grid, share.column - first.column, grid.rows)] += share.by_depth * stretch;
  }
  for (std::size_t i = 0; i < sums.size(); ++i) {
    if (std::abs(sums[i]) < 1e-12) continue;
    ray.unknowns.push_back(static_cast<int>(unknown_of(grid, first.column, i)));
    ray.derivatives.push_back(sums[i]);
  }
  return ray;
}

void add_coverage(ShotSums& sums, const SectionGrid& grid, const std::vector<RayNetwork::Share>& shares) {
  for (const RayNetwork::Share& share : shares) {
    if (sums.coverage.empty()) sums.first_column = share.column;
    if (share.column < sums.first_column) {
      sums.coverage.insert(sums.coverage.begin(), grid.node(sums.first_column - share.column, 0), 0.0);
      sums.first_column = share.column;
    }
    const std::size_t node = grid.node(share.column - sums.first_column, share.row);
    if (node >= sums.coverage.size()) sums.coverage.resize(node + 1, 0.0);
    sums.coverage[node] += share.length;
  }
}

}  // namespace

std::size_t sharp_layer(const LayeredRefraction& model) {
  const auto jump = [&](std::size_t i) { return model.layers[i].velocity / model.layers[i - 1].base_velocity; };
  const std::size_t saturated = model.water_table ? saturated_layer(model).value_or(0) : 0;
  if (saturated > 0 && !model.water_table->may_be_rock) return saturated;
  std::size_t strongest = 0;
  for (std::size_t i = 1; i < model.layers.size(); ++i) {
    if (jump(i) > (strongest == 0 ? least_sharp_jump : jump(strongest))) strongest = i;
  }
  return strongest;
}

SectionGrid starting_grid(const Observations& data, const GroundSurface& surface, const LayeredRefraction& start,
                          double cell_width) {
  const double length = data.last_receiver - data.first_receiver + 2.0 * data.longest_offset;
  // A spread of few channels has its whole top layer within one spacing, and gets two columns for each. Beyond about a
  // hundred columns to a spread, cells would be far smaller than the wavelength.
  const double spacings = data.longest_offset / data.spacing;
  const double usual = data.spacing * (spacings < 30.0 ? 0.5 : std::ceil(spacings / 120.0));
  const double width = std::max(cell_width > 0.0 ? cell_width : usual, length / most_columns);
  SectionGrid grid;
  add_columns(grid, data, surface, width);

  const std::size_t sharp = is_boundary_established(start, data) ? sharp_layer(start) : 0;
  const double boundary = start.layers[sharp].top;
  const double bottom = std::max({data.longest_offset / 3.0, 1.3 * start.deepest_ray, boundary + width});
  std::vector<double> depths = sharp > 0 ? depths_between(0.0, boundary, width) : std::vector<double>{};
  grid.boundary_row = depths.size();
  for (const double depth : depths_between(boundary, bottom, width)) depths.push_back(depth);
  grid.rows = depths.size();

  for (const double distance : grid.distances) {
    const double here = start.top_at(sharp, distance);
    for (std::size_t row = 0; row < grid.rows; ++row) {
      const bool above = row < grid.boundary_row;
      grid.depths.push_back(above ? here * (depths[row] / boundary) : here + (depths[row] - boundary));
      grid.velocities.push_back(
          smoothed_velocity(start, distance, grid.depths.back(), above ? 0.0 : here, above ? here : 10.0 * bottom));
    }
  }
  return grid;
}

SectionGrid changed_grid(const SectionGrid& start, std::span<const double> changes) {
  SectionGrid grid = start;
  for (std::size_t column = 0; column < grid.distances.size(); ++column) {
    const double stretch = std::expm1(std::clamp(changes[unknown_of(grid, column, grid.rows)], -3.0, 3.0));
    for (std::size_t row = 0; row < grid.rows; ++row) {
      const std::size_t node = grid.node(column, row);
      grid.depths[node] += stretch * start.depths[grid.node(column, std::min(row, grid.boundary_row))];
      grid.velocities[node] = std::clamp(start.velocities[node] * std::exp(-changes[unknown_of(grid, column, row)]),
                                         slowest_ground, fastest_ground);
    }
  }
  return grid;
}

SectionResponse respond(RayNetwork& network, const SectionGrid& grid, const Observations& data) {
  network.set_ground(grid);
  SectionResponse response{std::vector<RaySensitivity>(data.picks.size()), std::vector(grid.depths.size(), 0.0)};
  std::vector<ShotSums> shots(data.shots.size());
  parallel_for(shots.size(), [&](std::size_t shot) {
    const auto members = std::ranges::equal_range(data.picks, shot, {}, &Observation::shot);
    const auto first = static_cast<std::size_t>(members.begin() - data.picks.begin());
    std::vector<double> receivers = numbers_of(members, &Observation::receiver);
    std::vector<RayNetwork::Share> shares;
    std::vector<double> sums;
    network.shoot(data.shots[shot].source, receivers, [&](std::size_t i, double time, const RayNetwork::Path& path) {
      network.shares_of(path, shares);
      response.rays[first + i] = gather_shares(grid, shares, sums);
      response.rays[first + i].time = time;
      add_coverage(shots[shot], grid, shares);
    });
  });
  for (const ShotSums& shot : shots) {
    for (std::size_t i = 0; i < shot.coverage.size(); ++i) {
      response.coverage[grid.node(shot.first_column, i)] += shot.coverage[i];
    }
  }
  return response;
}

}  // namespace stratawave::detail
