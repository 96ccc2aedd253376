#include "stratawave/results/archives/refraction_archive.hpp"

#include "stratawave/results/detail/archive_fields.hpp"

namespace stratawave {
namespace {

const char* group_name(Component component) { return component == Component::vertical ? "p" : "s"; }

template <typename Access, typename Saved>
void fields(const Access& access, Saved& saved) {
  access.column("pick_source", saved.picks, &FirstBreak::source, "m");
  access.column("pick_receiver", saved.picks, &FirstBreak::receiver, "m");
  access.column("pick_time", saved.picks, &FirstBreak::time, "s");
  access.column("pick_error", saved.picks, &FirstBreak::error, "s");
  access.array("pick_fitted_time", saved.model.predicted, "s");
  access.number("rms_s", saved.model.rms);

  auto& layered = saved.model.layered;
  access.number("first_receiver_m", layered.first_distance);
  access.number("last_receiver_m", layered.last_distance);
  access.number("layered_deepest_ray_m", layered.deepest_ray);
  access.number("layered_resolved_depth_m", layered.resolved_depth);
  access.number("layered_dry_depth_m", layered.dry_depth);
  access.number("layered_rms_s", layered.rms);
  access.number("layered_misfit", layered.misfit);

  auto& section = saved.model.section;
  access.array("node_distance", section.grid.distances, "m");
  access.array("node_surface_elevation", section.grid.elevations, "m");
  access.array("node_depth", section.grid.depths, "m");
  access.array("node_velocity", section.grid.velocities, "m/s");
  access.array("node_coverage", section.coverage, "m");
  access.number("node_rows", section.grid.rows);
  access.number("node_boundary_row", section.grid.boundary_row);
  access.number("section_rms_s", section.rms);
  access.number("section_misfit", section.misfit);
}

template <typename Access, typename Layer>
void layer_fields(const Access& access, Layer& layer) {
  access.number("top_m", layer.top);
  access.number("top_error_m", layer.top_error);
  access.number("top_slope", layer.top_slope);
  access.number("velocity_m_s", layer.velocity);
  access.number("velocity_error_m_s", layer.velocity_error);
  access.number("base_velocity_m_s", layer.base_velocity);
  access.number("base_velocity_error_m_s", layer.base_velocity_error);
  access.number("exponent", layer.exponent);
  access.array("relief", layer.relief, "m");
}

template <typename Access, typename Table>
void water_table_fields(const Access& access, Table& table) {
  access.number("water_table_m", table.depth);
  access.number("water_table_error_m", table.error);
  access.number("water_table_given", table.given);
  access.number("water_table_may_be_rock", table.may_be_rock);
}

}  // namespace

ArchiveGroup archive_of(const LineRefraction& refraction) {
  ArchiveGroup archive{"refraction"};
  for (const auto& [component, saved] : refraction) {
    ArchiveGroup group{group_name(component)};
    fields(detail::ArchiveWriter{group}, saved);
    const SectionGrid& grid = saved.model.section.grid;
    for (const char* name : {"node_depth", "node_velocity", "node_coverage"}) {
      group.arrays[name].shape = {grid.distances.size(), grid.rows};
    }
    const LayeredRefraction& layered = saved.model.layered;
    if (layered.water_table) water_table_fields(detail::ArchiveWriter{group}, *layered.water_table);
    for (const RefractionLayer& layer : layered.layers) {
      ArchiveGroup child{"layer_" + std::to_string(group.groups.size() + 1)};
      layer_fields(detail::ArchiveWriter{child}, layer);
      group.groups.push_back(std::move(child));
    }
    archive.groups.push_back(std::move(group));
  }
  return archive;
}

LineRefraction refraction_from(const ArchiveGroup& archive) {
  LineRefraction refraction;
  for (const Component component : {Component::vertical, Component::transverse}) {
    const ArchiveGroup& group = archive.group(group_name(component));
    if (group.name.empty()) continue;
    SavedRefraction& saved = refraction[component];
    fields(detail::ArchiveReader{group}, saved);
    for (FirstBreak& pick : saved.picks) pick.component = component;
    LayeredRefraction& layered = saved.model.layered;
    if (group.numbers.contains("water_table_m"))
      water_table_fields(detail::ArchiveReader{group}, layered.water_table.emplace());
    for (const ArchiveGroup& child : group.groups)
      layer_fields(detail::ArchiveReader{child}, layered.layers.emplace_back());
  }
  return refraction;
}

}  // namespace stratawave
