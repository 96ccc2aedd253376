#include "stratawave/refraction/interpretation.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/core/error.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/refraction/detail/layered_search.hpp"
#include "stratawave/refraction/detail/layered_times.hpp"
#include "stratawave/refraction/detail/ray_network.hpp"
#include "stratawave/refraction/detail/section_model.hpp"

namespace stratawave {
namespace {

constexpr double usual_most_steps = 12.0;
constexpr double least_step_range = 1.1;        // Of the velocities that one step of the column may stand for.
constexpr double least_uncertainty = 0.02;      // Positions, dispersion and ray theory itself are no better.
constexpr double unsounded_uncertainty = 0.15;  // At the resolved depth, where ground 30% faster could just hide.
constexpr double section_uncertainty = 0.05;    // Of a velocity that smoothing has had a hand in.
// With its many unknowns a section always fits somewhat better, even where the ground is layered.
constexpr double needless_gain = 0.85;
constexpr double adequate_misfit = 1.2;
constexpr int slices_per_row = 4;

// A thin interval of the column.
struct Slice {
  double top = 0.0;
  double bottom = 0.0;
  double velocity = 0.0;
  double uncertainty = 0.0;
  bool starts_step = false;
};

double layered_uncertainty(const LayeredRefraction& model, double distance, double depth) {
  std::size_t index = 0;
  while (index + 1 < model.layers.size() && depth >= model.top_at(index + 1, distance)) ++index;
  const RefractionLayer& layer = model.layers[index];
  const double thickness = detail::thickness_at(model, index, distance);
  const double share = thickness > 0.0 ? std::min(1.0, (depth - model.top_at(index, distance)) / thickness) : 0.5;
  return std::hypot(least_uncertainty, std::lerp(layer.velocity_error / layer.velocity,
                                                 layer.base_velocity_error / layer.base_velocity, share));
}

// Below the deepest ray the velocity is only continued, and is less sure with every metre.
void add_unsounded_steps(StationColumn& column, double deepest_ray) {
  DepthColumn& steps = column.uncertainty;
  const double last = steps.back().value;
  const double top = std::max(deepest_ray, steps.back().top);
  if (column.resolved_depth <= top) return;
  constexpr int count = 4;
  for (int i = 1; i <= count; ++i) {
    const double share = static_cast<double>(i) / count;
    steps.push_back({std::lerp(top, column.resolved_depth, share), std::hypot(last, share * unsounded_uncertainty)});
  }
}

StationColumn layered_column(const LayeredRefraction& model, double distance) {
  StationColumn column{model.column_at(distance), {}, 0.0, model.water_table, model.dry_depth};
  const std::size_t last = model.layers.size() - 1;
  const double lowering = model.top_at(last, distance) - model.layers[last].top;
  column.resolved_depth = model.resolved_depth + lowering;
  for (std::size_t i = 0; i < column.velocity.size(); ++i) {
    const double top = column.velocity[i].top;
    const double bottom = i + 1 < column.velocity.size() ? column.velocity[i + 1].top : column.resolved_depth;
    column.uncertainty.push_back({top, layered_uncertainty(model, distance, 0.5 * (top + bottom))});
  }
  // A step stands for a gradient only to within its share of it.
  for (DepthStep& step : column.uncertainty) {
    const double exact = model.velocity_at(distance, step.top);
    step.value = std::hypot(step.value, std::log(value_at(column.velocity, step.top) / exact) / std::sqrt(3.0));
  }
  add_unsounded_steps(column, model.deepest_ray + lowering);
  const std::optional<std::size_t> saturated = detail::saturated_layer(model);
  if (column.water_table && saturated && model.layers[*saturated].top == column.water_table->depth) {
    column.water_table->depth = model.top_at(*saturated, distance);
  }
  return column;
}

// One row of the section, averaged over a window.
struct RowAverage {
  double depth = 0.0;
  double depth_spread = 0.0;
  double velocity = 0.0;
  double spread = 0.0;  // Of log velocity.
  double covered_share = 0.0;
};

RowAverage average_row(const VelocitySection& section, std::size_t row, double from, double to) {
  const std::size_t first = detail::place_of(section.grid, from).column;
  const std::size_t last = detail::place_of(section.grid, to).column + 1;
  std::vector<double> depths;
  std::vector<double> logs;
  RowAverage average;
  for (std::size_t column = first; column <= last; ++column) {
    const std::size_t node = section.grid.node(column, row);
    depths.push_back(section.grid.depths[node]);
    logs.push_back(std::log(section.grid.velocities[node]));
    if (section.coverage[node] > 0.0) average.covered_share += 1.0 / static_cast<double>(last + 1 - first);
  }
  average.depth = mean(depths);
  average.velocity = std::exp(mean(logs));
  average.depth_spread = std::sqrt(variance(depths));
  average.spread = std::sqrt(variance(logs));
  return average;
}

// Down to the last row that rays sample under a third of the window.
std::vector<RowAverage> average_rows(const VelocitySection& section, double from, double to) {
  std::vector<RowAverage> rows;
  rows.reserve(section.grid.rows);
  for (std::size_t row = 0; row < section.grid.rows; ++row) rows.push_back(average_row(section, row, from, to));
  while (!rows.empty() && rows.back().covered_share < 1.0 / 3.0) rows.pop_back();
  return rows;
}

// The section holds a given water table only at the middle of the line, but it is the line's mean that is given.
void hang_from_water_table(std::vector<RowAverage>& rows, const Refraction& refraction) {
  const SectionGrid& grid = refraction.section.grid;
  const LayeredRefraction& layered = refraction.layered;
  const RowAverage line =
      average_row(refraction.section, grid.boundary_row, layered.first_distance, layered.last_distance);
  for (RowAverage& row : rows) row.depth = layered.water_table->depth * (row.depth / line.depth);
}

std::vector<Slice> slices_of(const std::vector<RowAverage>& rows, const Refraction& refraction, double middle) {
  const LayeredRefraction& layered = refraction.layered;
  const std::size_t boundary = refraction.section.grid.boundary_row;
  const double layered_boundary = layered.top_at(detail::sharp_layer(layered), middle);
  std::vector<Slice> slices;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const bool is_last = row + 1 == rows.size();
    if (row + 1 == boundary && !is_last) continue;
    const RowAverage& upper = rows[row];
    const RowAverage& lower = rows[is_last ? row : row + 1];
    const double bottom = is_last ? 1.05 * upper.depth : lower.depth;
    for (int i = 0; i < slices_per_row; ++i) {
      const double share = (i + 0.5) / slices_per_row;
      Slice slice{std::lerp(upper.depth, bottom, static_cast<double>(i) / slices_per_row),
                  std::lerp(upper.depth, bottom, (i + 1.0) / slices_per_row),
                  upper.velocity * std::pow(lower.velocity / upper.velocity, share), 0.0, i == 0 && row == boundary};
      // The two readings of the same picks are compared at the same place relative to the boundary.
      double depth = 0.5 * (slice.top + slice.bottom);
      if (boundary > 0) {
        const double here = rows[std::min(boundary, rows.size() - 1)].depth;
        depth =
            row < boundary ? 0.999 * std::min(depth / here, 1.0) * layered_boundary : depth - here + layered_boundary;
      }
      const double disagreement =
          std::min(0.3, 0.5 * std::abs(std::log(slice.velocity / layered.velocity_at(middle, depth))));
      slice.uncertainty =
          std::hypot(std::hypot(section_uncertainty, std::lerp(upper.spread, lower.spread, share)),
                     std::min(layered_uncertainty(layered, middle, depth), unsounded_uncertainty), disagreement);
      slices.push_back(slice);
    }
  }
  return slices;
}

// Each step keeps the vertical travel time of its slices.
void merge_into_steps(const std::vector<Slice>& slices, StationColumn& column) {
  double variation = 0.0;
  for (std::size_t i = 1; i < slices.size(); ++i) {
    if (!slices[i].starts_step) variation += std::abs(std::log(slices[i].velocity / slices[i - 1].velocity));
  }
  const double step_range = std::max(least_step_range, std::exp(variation / usual_most_steps));
  for (std::size_t first = 0, end = 0; first < slices.size(); first = end) {
    double lowest = slices[first].velocity;
    double highest = lowest;
    double time = 0.0;
    double uncertainty = 0.0;
    for (; end < slices.size(); ++end) {
      const Slice& slice = slices[end];
      lowest = std::min(lowest, slice.velocity);
      highest = std::max(highest, slice.velocity);
      if (end > first && (slice.starts_step || highest > step_range * lowest)) break;
      time += (slice.bottom - slice.top) / slice.velocity;
      uncertainty += (slice.bottom - slice.top) * slice.uncertainty;
    }
    const double thickness = slices[end - 1].bottom - slices[first].top;
    column.velocity.push_back({slices[first].top, thickness / time});
    column.uncertainty.push_back({slices[first].top, uncertainty / thickness});
  }
}

// The line's water table is carried to the window: by the sharp boundary if it is that, or else by the velocity.
void place_water_table(StationColumn& column, const Refraction& refraction, const std::vector<RowAverage>& rows) {
  const LayeredRefraction& layered = refraction.layered;
  const auto fast = std::ranges::find_if(
      column.velocity, [](const DepthStep& step) { return step.value >= detail::least_saturated_velocity; });
  column.water_table = layered.water_table;
  if (column.water_table) {
    const std::size_t boundary = refraction.section.grid.boundary_row;
    const bool is_boundary = boundary > 0 && boundary < rows.size() && detail::is_water_table_sharp(layered);
    if (column.water_table->given) {
      if (is_boundary) column.water_table->depth = rows[boundary].depth;
      return;
    }
    if (is_boundary && rows[boundary].velocity > 0.8 * detail::least_saturated_velocity) {
      column.water_table->depth = rows[boundary].depth;
      column.water_table->error = std::hypot(column.water_table->error, rows[boundary].depth_spread);
      column.water_table->may_be_rock |= rows[boundary].velocity > 1.1 * detail::most_saturated_velocity;
      return;
    }
    if (fast != column.velocity.end()) {
      column.water_table->error = std::hypot(column.water_table->error, 0.2 * fast->top);
      column.water_table->depth = fast->top;
      return;
    }
    column.water_table.reset();
  }
  if (layered.water_table || layered.dry_depth > 0.0) {
    column.dry_depth = fast == column.velocity.end() ? column.resolved_depth : fast->top;
    if (layered.dry_depth > 0.0) column.dry_depth = std::min(column.dry_depth, layered.dry_depth);
  }
}

}  // namespace

StationColumn column_between(const Refraction& refraction, double from, double to) {
  require(std::isfinite(from) && std::isfinite(to), "the ends of a window must be finite");
  if (refraction.empty()) return {};
  if (from > to) std::swap(from, to);
  const double middle = 0.5 * (from + to);
  const LayeredRefraction& layered = refraction.layered;
  const bool fits_as_well =
      layered.misfit < adequate_misfit || refraction.section.misfit > needless_gain * layered.misfit;
  const bool is_plane = layered.layers.back().relief.empty();
  if (refraction.section.empty() || (fits_as_well && is_plane)) return layered_column(layered, middle);
  std::vector<RowAverage> rows = average_rows(refraction.section, from, to);
  if (rows.size() < 2) return layered_column(layered, middle);
  if (refraction.section.grid.boundary_row > 0 && detail::is_water_table_sharp(layered) && layered.water_table->given) {
    hang_from_water_table(rows, refraction);
  }
  StationColumn column;
  merge_into_steps(slices_of(rows, refraction, middle), column);
  // Rays that graze a refractor say as much about the ground under it as they do in the layered model.
  const double deepest = rows.back().depth;
  column.resolved_depth =
      std::min(deepest + std::max(0.0, layered.resolved_depth - layered.deepest_ray),
               std::max(layered.resolved_depth,
                        1.1 * rows[std::min(refraction.section.grid.boundary_row, rows.size() - 1)].depth));
  add_unsounded_steps(column, deepest);
  place_water_table(column, refraction, rows);
  return column;
}

}  // namespace stratawave
