#include "stratawave/results/sections.hpp"

#include <algorithm>
#include <cmath>

#include "stratawave/formats/tables/csv_writer.hpp"
#include "stratawave/numerics/statistics.hpp"
#include "stratawave/results/archives/inversion_archive.hpp"

namespace stratawave {
namespace {

Quantity velocity_on(Component component) { return component == Component::vertical ? Quantity::vph : Quantity::vsh; }

std::optional<double> measured_value(const StationRows& station, Quantity quantity, double depth) {
  for (const ProfileRow& row : station.rows) {
    if (depth >= row.top && depth < row.bottom && footing_of(row, quantity) != Footing::assumed)
      return row.value(quantity);
  }
  return std::nullopt;
}

std::optional<double> value_between(const std::vector<StationRows>& stations, Quantity quantity, double step,
                                    double distance, double depth) {
  const auto right = std::partition_point(stations.begin() + 1, stations.end() - 1,
                                          [&](const StationRows& station) { return station.station < distance; });
  const auto left = right - 1;
  const double share = (distance - left->station) / (right->station - left->station);
  const auto first = measured_value(*left, quantity, depth);
  const auto second = measured_value(*right, quantity, depth);
  if (first && second && right->station - left->station < 1.5 * step) {
    return std::lerp(*first, *second, std::clamp(share, 0.0, 1.0));
  }
  if (std::abs(distance - (share < 0.5 ? left : right)->station) > 0.5 * step) return std::nullopt;
  return share < 0.5 ? first : second;
}

/// Even cells over a field, about `rows` deep and at most twice as wide as high.
struct Cells {
  std::size_t columns = 0;
  std::size_t rows = 0;
  double width = 0.0;
  double height = 0.0;

  Cells(const SectionField& field, std::size_t row_count)
      : rows(row_count), height(field.depth / static_cast<double>(row_count)) {
    const double length = field.last_distance - field.first_distance;
    columns = static_cast<std::size_t>(std::clamp(std::ceil(length / (2.0 * height)), 20.0, 4000.0));
    width = length / static_cast<double>(columns);
  }
};

double centre(std::size_t index, double size) { return (static_cast<double>(index) + 0.5) * size; }

}  // namespace

SectionField field_of(const VelocitySection& section, Component component) {
  SectionField field{component == Component::vertical ? "vph" : "vsh_refraction", velocity_on(component),
                     section.grid.distances.front(), section.grid.distances.back()};
  for (const SectionCell& cell : section.cells()) {
    if (cell.coverage > 0.0) field.depth = std::max(field.depth, 1.1 * cell.depth);
  }
  field.value_at = [section](double distance, double depth) { return section.velocity_at(distance, depth); };
  return field;
}

std::vector<SectionField> fields_between(std::span<const StationRows> stations) {
  static const std::vector<std::pair<Quantity, const char*>> names{{Quantity::vsv, "vsv"},
                                                                   {Quantity::vsh, "vsh"},
                                                                   {Quantity::shear_anisotropy, "shear_anisotropy"},
                                                                   {Quantity::drained_ev, "drained_ev"},
                                                                   {Quantity::drained_eh, "drained_eh"}};
  if (stations.size() < 2) return {};
  std::vector<double> steps;
  for (std::size_t i = 1; i < stations.size(); ++i) steps.push_back(stations[i].station - stations[i - 1].station);
  const double step = median(steps);
  std::vector<SectionField> fields;
  for (const auto& named : names) {
    const Quantity quantity = named.first;
    SectionField field{named.second, quantity};
    std::vector<StationRows> measured;
    for (const StationRows& station : stations) {
      const auto deepest = std::find_if(station.rows.rbegin(), station.rows.rend(), [&](const ProfileRow& row) {
        return measured_value(station, quantity, row.top).has_value();
      });
      if (deepest == station.rows.rend()) continue;
      field.depth = std::max(field.depth, deepest->bottom);
      measured.push_back(station);
    }
    if (measured.size() < 2) continue;
    field.first_distance = measured.front().station - 0.5 * step;
    field.last_distance = measured.back().station + 0.5 * step;
    field.value_at = [measured, quantity, step](double distance, double depth) {
      return value_between(measured, quantity, step, distance, depth);
    };
    fields.push_back(std::move(field));
  }
  return fields;
}

std::string format_section_table(const VelocitySection& section, Component component) {
  CsvWriter csv({"distance_m", "depth_m", "elevation_m", std::string(name_of(velocity_on(component))), "coverage"});
  for (const SectionCell& cell : section.cells()) {
    if (cell.coverage <= 0.0) continue;
    csv.decimals(cell.distance, 3).decimals(cell.depth, 3).decimals(cell.elevation, 3);
    csv.number(cell.velocity, 5).number(cell.coverage, 3).end_row();
  }
  return csv.str();
}

Raster raster_of(const SectionField& field, const LineLayout& layout) {
  const Cells cells(field, 120);
  std::vector<double> ground(cells.columns);
  for (std::size_t i = 0; i < cells.columns; ++i) {
    ground[i] = layout.path.surface.elevation_at(field.first_distance + centre(i, cells.width));
  }
  const auto [lowest, highest] = std::minmax_element(ground.begin(), ground.end());
  const double span = *highest - *lowest + field.depth;
  const double height = std::max(cells.height, span / 4000.0);
  Raster raster{field.column(), field.first_distance, *highest, cells.width, height, cells.columns};
  for (std::size_t row = 0; centre(row, height) < span; ++row) {
    for (std::size_t column = 0; column < cells.columns; ++column) {
      const double depth = ground[column] - (*highest - centre(row, height));
      const auto value =
          depth < 0.0 ? std::nullopt : field.value_at(field.first_distance + centre(column, cells.width), depth);
      raster.values.push_back(static_cast<float>(value.value_or(std::nan(""))));
    }
  }
  return raster;
}

std::string format_section_vtk(const SectionField& field, const LineLayout& layout) {
  if (!layout.place_at(field.first_distance)) return {};
  const Cells cells(field, 50);
  std::vector<MapVertex> vertices;
  std::vector<MeshQuad> quads;
  for (std::size_t column = 0; column <= cells.columns; ++column) {
    for (std::size_t row = 0; row <= cells.rows; ++row) {
      const double distance = field.first_distance + static_cast<double>(column) * cells.width;
      const std::size_t corner = vertices.size();
      // A viewer knows one unit for all three axes.
      vertices.emplace_back(*layout.vertex_at(distance, static_cast<double>(row) * cells.height))[2] /=
          layout.crs.metres_per_unit;
      if (column == cells.columns || row == cells.rows) continue;
      if (const auto value = field.value_at(distance + 0.5 * cells.width, centre(row, cells.height))) {
        quads.push_back({{corner, corner + 1, corner + cells.rows + 2, corner + cells.rows + 1}, *value});
      }
    }
  }
  return format_vtk(field.column(), vertices, quads);
}

ArchiveGroup archive_of(const SectionField& field, const LineLayout& layout) {
  const Cells cells(field, 50);
  std::vector<double> distances;
  std::vector<double> elevations;
  std::vector<double> depths(cells.rows);
  std::vector<double> values;
  for (std::size_t row = 0; row < cells.rows; ++row) depths[row] = centre(row, cells.height);
  for (std::size_t column = 0; column < cells.columns; ++column) {
    distances.push_back(field.first_distance + centre(column, cells.width));
    elevations.push_back(layout.path.surface.elevation_at(distances.back()));
    for (const double depth : depths) values.push_back(field.value_at(distances.back(), depth).value_or(std::nan("")));
  }
  ArchiveGroup group{field.name + "_section"};
  group.put("distance", std::move(distances), "m");
  group.put("surface_elevation", std::move(elevations), "m");
  group.put("depth", std::move(depths), "m");
  group.put(field.column(), std::move(values), unit_of_column(field.column()), {cells.columns, cells.rows});
  return group;
}

}  // namespace stratawave
