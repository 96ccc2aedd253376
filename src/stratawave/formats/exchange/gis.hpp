#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <string>
#include <variant>
#include <vector>

namespace stratawave {

/// Makes GDAL's formats known to it, on the first call from any thread. Whatever opens or creates a dataset calls this.
void register_gdal_drivers();

using MapVertex = std::array<double, 3>;  ///< x, y, elevation.

/// Unknown, a number, or text.
using FieldValue = std::variant<std::monostate, double, std::string>;

enum class FieldKind { number, integer, text };

struct MapField {
  std::string name;
  FieldKind kind = FieldKind::number;
};

struct MapFeature {
  std::vector<MapVertex> vertices;  ///< One for a point; none if the place is unknown.
  std::vector<FieldValue> values;   ///< One for each field.
};

struct MapLayer {
  std::string name;
  std::string description;
  bool holds_lines = false;  ///< Line strings in place of points.
  std::vector<MapField> fields;
  std::vector<MapFeature> features;
};

/// Writes a GeoPackage of 3-D features, whole or not at all. An empty `crs_wkt` means a local grid in metres.
///
/// The features come in parts, so that they need not all be in memory: `part` is called with 0 to `parts` - 1, and
/// must give the same layers each time.
void write_geopackage(const std::filesystem::path& file, std::size_t parts,
                      const std::function<std::vector<MapLayer>(std::size_t)>& part, const std::string& crs_wkt);

/// A picture of one quantity on even cells, by rows from the top left. NaN is blank.
struct Raster {
  std::string quantity;
  double left = 0.0;
  double top = 0.0;
  double cell_width = 0.0;
  double cell_height = 0.0;
  std::size_t columns = 0;
  std::vector<float> values;
};

/// The bytes of a GeoTIFF whose coordinates are distance along the line and elevation, in metres.
[[nodiscard]] std::string format_geotiff(const Raster& raster);

struct MeshQuad {
  std::array<std::size_t, 4> corners{};  ///< Indices of vertices, in order around the cell.
  double value = 0.0;
};

/// Cells of one quantity as a legacy VTK unstructured grid, for ParaView.
[[nodiscard]] std::string format_vtk(const std::string& quantity, const std::vector<MapVertex>& vertices,
                                     const std::vector<MeshQuad>& cells);

}  // namespace stratawave
