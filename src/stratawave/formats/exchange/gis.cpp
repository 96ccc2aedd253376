#include "stratawave/formats/exchange/gis.hpp"

#include <fmt/format.h>
#include <gdal_priv.h>
#include <ogrsf_frmts.h>

#include <cmath>
#include <memory>
#include <mutex>

#include "stratawave/formats/file_io.hpp"

namespace stratawave {
namespace {

struct GdalFailure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

void check(bool done) {
  if (!done) throw GdalFailure(CPLGetLastErrorMsg());
}

GDALDriver& driver(const char* name) {
  register_gdal_drivers();
  GDALDriver* found = GetGDALDriverManager()->GetDriverByName(name);
  if (found == nullptr) throw std::runtime_error(fmt::format("this GDAL has no {} driver", name));
  return *found;
}

/// GDAL reports a failure on closing only through its error state.
void close(GDALDatasetUniquePtr dataset) {
  CPLErrorReset();
  dataset.reset();
  check(CPLGetLastErrorType() < CE_Failure);
}

OGRSpatialReference local_grid(const char* name) {
  OGRSpatialReference reference;
  reference.SetLocalCS(name);
  reference.SetLinearUnits("metre", 1.0);
  return reference;
}

void set_geometry(OGRFeature& target, const MapFeature& feature, bool is_line) {
  if (feature.vertices.empty()) return;
  if (is_line) {
    OGRLineString line;
    for (const auto& [x, y, z] : feature.vertices) line.addPoint(x, y, z);
    target.SetGeometry(&line);
  } else {
    const auto& [x, y, z] = feature.vertices.front();
    const OGRPoint point(x, y, z);
    target.SetGeometry(&point);
  }
}

OGRLayer* create_layer(GDALDataset& dataset, const MapLayer& layer, OGRSpatialReference& reference) {
  CPLStringList options;
  options.SetNameValue("DESCRIPTION", layer.description.c_str());
  OGRLayer* target = dataset.CreateLayer(layer.name.c_str(), &reference,
                                         layer.holds_lines ? wkbLineString25D : wkbPoint25D, options.List());
  check(target != nullptr);
  for (const auto& [name, kind] : layer.fields) {
    constexpr std::array types{OFTReal, OFTInteger, OFTString};
    OGRFieldDefn field(name.c_str(), types.at(static_cast<std::size_t>(kind)));
    check(target->CreateField(&field) == OGRERR_NONE);
  }
  return target;
}

void write_layer(GDALDataset& dataset, const MapLayer& layer, OGRSpatialReference& reference) {
  OGRLayer* target = dataset.GetLayerByName(layer.name.c_str());
  if (target == nullptr) target = create_layer(dataset, layer, reference);
  for (const MapFeature& feature : layer.features) {
    OGRFeature row(target->GetLayerDefn());
    for (int i = 0; i < static_cast<int>(feature.values.size()); ++i) {
      if (const auto* number = std::get_if<double>(&feature.values[i])) row.SetField(i, *number);
      if (const auto* text = std::get_if<std::string>(&feature.values[i])) row.SetField(i, text->c_str());
    }
    set_geometry(row, feature, layer.holds_lines);
    check(target->CreateFeature(&row) == OGRERR_NONE);
  }
}

}  // namespace

void register_gdal_drivers() {
  static std::once_flag registered;
  std::call_once(registered, GDALAllRegister);
}

void write_geopackage(const std::filesystem::path& file, std::size_t parts,
                      const std::function<std::vector<MapLayer>(std::size_t)>& part, const std::string& crs_wkt) {
  replace_file(file, [&](const std::filesystem::path& temporary) {
    const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
    try {
      OGRSpatialReference reference = local_grid("Local grid");
      if (!crs_wkt.empty()) check(reference.importFromWkt(crs_wkt.c_str()) == OGRERR_NONE);
      reference.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
      GDALDatasetUniquePtr dataset(driver("GPKG").Create(temporary.c_str(), 0, 0, 0, GDT_Unknown, nullptr));
      check(dataset != nullptr && dataset->StartTransaction() == OGRERR_NONE);
      for (std::size_t i = 0; i < parts; ++i) {
        for (const MapLayer& layer : part(i)) write_layer(*dataset, layer, reference);
      }
      check(dataset->CommitTransaction() == OGRERR_NONE);
      close(std::move(dataset));
    } catch (const GdalFailure& fault) {
      throw std::runtime_error(fmt::format(
          "{}: the file cannot be written ({}). Check the disk's space and your rights.", file.string(), fault.what()));
    }
  });
}

std::string format_geotiff(const Raster& raster) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const std::string name = fmt::format("/vsimem/stratawave-{}.tif", static_cast<const void*>(&raster));
  const auto columns = static_cast<int>(raster.columns);
  const auto rows = static_cast<int>(raster.values.size() / raster.columns);
  CPLStringList options;
  options.SetNameValue("COMPRESS", "DEFLATE");
  GDALDatasetUniquePtr dataset(driver("GTiff").Create(name.c_str(), columns, rows, 1, GDT_Float32, options.List()));
  check(dataset != nullptr);
  std::array<double, 6> transform{raster.left, raster.cell_width, 0.0, raster.top, 0.0, -raster.cell_height};
  dataset->SetGeoTransform(transform.data());
  const OGRSpatialReference reference = local_grid("Distance along the line and elevation");
  dataset->SetSpatialRef(&reference);
  GDALRasterBand* band = dataset->GetRasterBand(1);
  band->SetDescription(raster.quantity.c_str());
  band->SetNoDataValue(std::nan(""));
  std::vector<float> values = raster.values;
  check(band->RasterIO(GF_Write, 0, 0, columns, rows, values.data(), columns, rows, GDT_Float32, 0, 0, nullptr) ==
        CE_None);
  close(std::move(dataset));
  vsi_l_offset size = 0;
  const std::unique_ptr<GByte, decltype(&VSIFree)> bytes(VSIGetMemFileBuffer(name.c_str(), &size, TRUE), &VSIFree);
  return {reinterpret_cast<const char*>(bytes.get()), static_cast<std::size_t>(size)};
}

std::string format_vtk(const std::string& quantity, const std::vector<MapVertex>& vertices,
                       const std::vector<MeshQuad>& cells) {
  constexpr int vtk_quad = 9;
  std::string text = fmt::format("# vtk DataFile Version 3.0\n{}\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS {} double\n",
                                 quantity, vertices.size());
  const auto out = std::back_inserter(text);
  for (const auto& [x, y, z] : vertices) fmt::format_to(out, "{:.3f} {:.3f} {:.3f}\n", x, y, z);
  fmt::format_to(out, "CELLS {} {}\n", cells.size(), 5 * cells.size());
  for (const auto& [c, value] : cells) fmt::format_to(out, "4 {} {} {} {}\n", c[0], c[1], c[2], c[3]);
  fmt::format_to(out, "CELL_TYPES {}\n", cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) fmt::format_to(out, "{}\n", vtk_quad);
  fmt::format_to(out, "CELL_DATA {}\nSCALARS {} float 1\nLOOKUP_TABLE default\n", cells.size(), quantity);
  for (const MeshQuad& cell : cells) fmt::format_to(out, "{:.5g}\n", cell.value);
  return text;
}

}  // namespace stratawave
