#include "stratawave/refraction/section.hpp"

#include <array>
#include <cmath>
#include <map>

#include "stratawave/core/error.hpp"
#include "stratawave/core/parallel.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/detail/ray_network.hpp"

namespace stratawave {
namespace {

double cell_coverage(const VelocitySection& section, std::size_t column, std::size_t row) {
  const std::size_t left = section.grid.node(column, row);
  const std::size_t right = section.grid.node(column + 1, row);
  return 0.25 *
         (section.coverage[left] + section.coverage[left + 1] + section.coverage[right] + section.coverage[right + 1]);
}

double across(const SectionGrid& grid, const std::vector<double>& values, const detail::ColumnPlace& place,
              std::size_t row) {
  return std::lerp(values[grid.node(place.column, row)], values[grid.node(place.column + 1, row)], place.share);
}

double velocity_in_cell(const SectionGrid& grid, const detail::ColumnPlace& place, std::size_t row, double share) {
  const double upper = across(grid, grid.velocities, place, row);
  return upper * std::pow(across(grid, grid.velocities, place, row + 1) / upper, share);
}

bool spans(const SectionGrid& grid, double distance) {
  return !grid.distances.empty() && distance >= grid.distances.front() && distance <= grid.distances.back();
}

void validate(const SectionGrid& grid) {
  const std::size_t columns = grid.distances.size();
  require(columns >= 2 && grid.rows >= 2 && grid.elevations.size() == columns && grid.boundary_row < grid.rows &&
              grid.depths.size() == columns * grid.rows && grid.velocities.size() == grid.depths.size() &&
              grid.distances.back() > grid.distances.front(),
          "a section needs two columns and two rows or more, with a depth and a velocity at each node");
  for (std::size_t node = 0; node < grid.depths.size(); ++node) {
    require(grid.velocities[node] > 0.0 && std::isfinite(grid.velocities[node]),
            "a section's velocities must be positive");
    const std::size_t row = node % grid.rows;
    require(row == 0 || (row == grid.boundary_row ? grid.depths[node] == grid.depths[node - 1]
                                                  : grid.depths[node] > grid.depths[node - 1]),
            "a section's depths must rise from row to row, except across its boundary");
  }
}

}  // namespace

std::string_view name_of(TomographyStop stop) {
  constexpr std::array names{"not_run", "fitted_to_errors", "no_further_gain", "iteration_limit"};
  return names.at(static_cast<std::size_t>(stop));
}

std::vector<SectionCell> VelocitySection::cells() const {
  std::vector<SectionCell> cells;
  for (std::size_t column = 0; column + 1 < grid.distances.size(); ++column) {
    const detail::ColumnPlace middle{column, 0.5};
    for (std::size_t row = 0; row + 1 < grid.rows; ++row) {
      if (row + 1 == grid.boundary_row) continue;
      const double depth = 0.5 * (across(grid, grid.depths, middle, row) + across(grid, grid.depths, middle, row + 1));
      cells.push_back({0.5 * (grid.distances[column] + grid.distances[column + 1]), depth,
                       0.5 * (grid.elevations[column] + grid.elevations[column + 1]) - depth,
                       velocity_in_cell(grid, middle, row, 0.5), cell_coverage(*this, column, row)});
    }
  }
  return cells;
}

std::optional<double> VelocitySection::velocity_at(double distance, double depth) const {
  if (!spans(grid, distance) || !(depth >= 0.0)) return std::nullopt;
  const detail::ColumnPlace place = detail::place_of(grid, distance);
  for (std::size_t row = 0; row + 1 < grid.rows; ++row) {
    const double top = across(grid, grid.depths, place, row);
    const double bottom = across(grid, grid.depths, place, row + 1);
    if (depth >= bottom) continue;
    if (cell_coverage(*this, place.column, row) <= 0.0) break;
    return velocity_in_cell(grid, place, row, (depth - top) / (bottom - top));
  }
  return std::nullopt;
}

std::optional<double> VelocitySection::boundary_at(double distance) const {
  if (grid.boundary_row == 0 || !spans(grid, distance)) return std::nullopt;
  return across(grid, grid.depths, detail::place_of(grid, distance), grid.boundary_row);
}

std::vector<FirstArrivalRay> trace_first_arrivals(const SectionGrid& grid, std::span<const FirstBreak> picks) {
  validate(grid);
  std::vector<double> stations;
  std::map<double, std::vector<std::size_t>> by_source;
  for (std::size_t i = 0; i < picks.size(); ++i) {
    require(spans(grid, picks[i].source) && spans(grid, picks[i].receiver), "rays must start and end on the section");
    stations.insert(stations.end(), {picks[i].source, picks[i].receiver});
    by_source[picks[i].source].push_back(i);
  }
  detail::RayNetwork network(grid, std::move(stations));
  network.set_ground(grid);
  const std::vector<std::pair<double, std::vector<std::size_t>>> shots(by_source.begin(), by_source.end());
  std::vector<FirstArrivalRay> rays(picks.size());
  parallel_for(shots.size(), [&](std::size_t shot) {
    const std::vector<std::size_t>& members = shots[shot].second;
    const std::vector<double> receivers = numbers_of(members, [&](std::size_t i) { return picks[i].receiver; });
    network.shoot(shots[shot].first, receivers, [&](std::size_t i, double time, const detail::RayNetwork::Path& path) {
      rays[members[i]] = {time, network.course_of(path)};
    });
  });
  return rays;
}

}  // namespace stratawave
