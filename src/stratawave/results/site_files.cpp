#include "stratawave/results/site_files.hpp"

#include <algorithm>
#include <set>

#include "stratawave/core/version.hpp"
#include "stratawave/formats/checksum.hpp"
#include "stratawave/formats/file_io.hpp"
#include "stratawave/results/digest.hpp"
#include "stratawave/results/line_results.hpp"
#include "stratawave/results/summary/ledger.hpp"

namespace stratawave {
namespace {

namespace fs = std::filesystem;

struct SiteLayers {
  MapLayer lines{"lines",
                 "Survey lines, from the first to the last geophone",
                 true,
                 {{"line", FieldKind::text}, {"length_m"}, {"out_of_date", FieldKind::text}}};
  MapLayer shots{"shots",
                 "Source positions",
                 false,
                 {{"line", FieldKind::text}, {"file", FieldKind::text}, {"component", FieldKind::text}, {"source_m"}}};
  MapLayer receivers{"receivers", "Live geophones", false, {{"line", FieldKind::text}, {"receiver_m"}}};
  MapLayer stations{"stations",
                    "One point at the ground for each profile",
                    false,
                    {{"line", FieldKind::text},
                     {"station_m"},
                     {"verdict", FieldKind::text},
                     {"reasons", FieldKind::text},
                     {"resolved_depth_m"},
                     {"water_table_m"},
                     {"vs30_m_s"},
                     {"vs30_extrapolated", FieldKind::integer},
                     {"vs30_from_vsh", FieldKind::integer},
                     {"water_table_may_be_rock", FieldKind::integer}}};
  MapLayer profiles{"profiles", "One point at the top of each depth interval", false, profile_fields()};
};

std::vector<MapVertex> vertices_at(const LineLayout& layout, const std::vector<double>& distances, double depth = 0.0) {
  std::vector<MapVertex> vertices;
  for (const double distance : distances) {
    const auto vertex = layout.vertex_at(distance, depth);
    if (vertex) vertices.emplace_back(*vertex)[2] /= layout.crs.metres_per_height_unit;
  }
  return vertices;
}

void add_geometry(const LineResults& line, SiteLayers& layers) {
  const LineLayout& layout = line.layout;
  for (const Gather& shot : layout.shots) {
    layers.shots.features.push_back({vertices_at(layout, {shot.source}),
                                     {layout.line, shot.name, std::string(name_of(shot.component)), shot.source}});
  }
  std::vector<double> course = layout.receivers();
  for (const double receiver : course) {
    layers.receivers.features.push_back({vertices_at(layout, {receiver}), {layout.line, receiver}});
  }
  if (course.empty()) std::ranges::transform(layout.path.points, std::back_inserter(course), &PathPoint::distance);
  if (course.size() < 2) return;
  std::string stale;
  for (const Stage stage : line.out_of_date) stale += (stale.empty() ? "" : " ") + std::string(name_of(stage));
  layers.lines.features.push_back({vertices_at(layout, course), {layout.line, course.back() - course.front(), stale}});
}

void add_profiles(const LineResults& line, SiteLayers& layers) {
  const LineLayout& layout = line.layout;
  const auto value_of = [](const std::optional<Estimate>& estimate) {
    return estimate ? FieldValue(estimate->value) : FieldValue();
  };
  const auto flag_of = [](const std::optional<Estimate>& estimate, bool flag) {
    return estimate ? FieldValue(flag ? 1.0 : 0.0) : FieldValue();
  };
  for (const StationResults& station : line.stations) {
    for (const ProfileRow& row : station.rows) {
      MapFeature feature{vertices_at(layout, {station.station}, row.top), profile_values(station.station, row, layout)};
      feature.values.emplace_back(layout.line);
      layers.profiles.features.push_back(std::move(feature));
    }
    layers.stations.features.push_back(
        {vertices_at(layout, {station.station}),
         {layout.line, station.station, verdict_name(station), verdict_in_words(station), station.resolved_depth,
          value_of(station.water_table), value_of(station.vs30), flag_of(station.vs30, station.vs30_extrapolated),
          flag_of(station.vs30, station.vs30_from_vsh),
          flag_of(station.water_table, station.water_table_may_be_rock)}});
  }
}

ArchiveGroup line_group(const LineFolder& folder) {
  const StageLedger ledger(folder);
  ArchiveGroup line{.name = folder.path().filename(), .texts = {{"summary", format_json(ledger.summary())}}};
  const std::set<Stage> current = ledger.up_to_date();
  for (const auto& [stage, name] : {std::pair(Stage::records, result_files::records_archive),
                                    {Stage::refraction, result_files::refraction_archive},
                                    {Stage::dispersion, result_files::dispersion_archive},
                                    {Stage::invert, result_files::inversion_archive}}) {
    if (!current.contains(stage) || !folder.has(name)) continue;
    line.groups.push_back(folder.archive(name));
    line.groups.back().name = name_of(stage);
  }
  return line;
}

}  // namespace

std::vector<MapLayer> site_layers(std::span<const fs::path> line_folders) {
  SiteLayers layers;
  layers.profiles.fields.push_back({"line", FieldKind::text});
  for (const fs::path& folder : line_folders) {
    const LineResults line = read_line_results(folder);
    add_geometry(line, layers);
    add_profiles(line, layers);
  }
  return {std::move(layers.lines), std::move(layers.shots), std::move(layers.receivers), std::move(layers.stations),
          std::move(layers.profiles)};
}

void write_site_files(const fs::path& folder, std::span<const fs::path> line_folders) {
  if (line_folders.empty()) return;
  remove_unfinished_files(folder, 0);
  const LineLayout first = LineFolder(line_folders.front()).layout();
  write_geopackage(
      folder / result_files::geopackage, line_folders.size(),
      [&](std::size_t i) { return site_layers(line_folders.subspan(i, 1)); }, first.crs.wkt);
  const ArchiveGroup top{
      .numbers = {{"format_version", result_files::format_version}},
      .texts = {{"stratawave", std::string(version())}, {"site", first.site}, {"crs", first.crs.name}},
      .groups = {{"lines"}}};
  write_archive(folder / result_files::archive, top, [&](const ArchiveSink& add) {
    for (const fs::path& line : line_folders) add("/lines", line_group(LineFolder(line)));
  });
}

std::string checksum_of_results(std::span<const fs::path> line_folders) {
  std::string account(version());
  for (const fs::path& line : line_folders) {
    account += line.filename().string();
    // A summary holds the fingerprint of each stage, which stands for the stage's archive.
    for (const char* name : {result_files::summary, result_files::channels, result_files::picks,
                             result_files::dispersion, result_files::profile}) {
      if (fs::exists(line / name)) account += sha256_of(read_file(line / name));
    }
  }
  return sha256_of(account);
}

}  // namespace stratawave
