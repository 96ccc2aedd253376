#include "release/contents.hpp"

#include <fmt/format.h>
#include <gdal.h>
#include <hdf5.h>
#include <ogr_api.h>

#include <array>
#include <nlohmann/json.hpp>
#include <sstream>
#include <utility>

#include "support/files.hpp"

namespace stratawave::testing {
namespace {

std::vector<std::vector<std::string>> grid_of(const std::string& text) {
  std::vector<std::vector<std::string>> grid;
  std::vector<std::string> row(1);
  bool quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '"' && !(quoted && text[i + 1] == '"')) {
      quoted = !quoted;
    } else if (quoted) {
      row.back() += text[text[i] == '"' ? ++i : i];
    } else if (text[i] == ',') {
      row.emplace_back();
    } else if (text[i] == '\n') {
      grid.push_back(std::exchange(row, {""}));
    } else if (text[i] != '\r') {
      row.back() += text[i];
    }
  }
  return grid;
}

void add_json(const nlohmann::json& value, const std::string& place, Contents& contents) {
  contents[place] = value.is_structured() ? "" : value.is_string() ? value.get<std::string>() : value.dump();
  if (!value.is_structured()) return;
  for (const auto& [key, item] : value.items())
    add_json(item, value.is_array() ? fmt::format("{}[{}]", place, key) : fmt::format("{}.{}", place, key), contents);
}

Contents toml_contents(const std::string& text) {
  Contents contents;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    std::istringstream words(line);
    if (std::string key, sign, value; words >> key >> sign >> value && key != "#" && sign == "=") contents[key] = value;
  }
  return contents;
}

Contents ags_contents(const std::string& text) {
  Contents contents;
  std::string group;
  for (const std::vector<std::string>& row : grid_of(text)) {
    if (row[0] == "GROUP") group = row.at(1);
    for (std::size_t i = 1; row[0] == "HEADING" && i < row.size(); ++i) contents[group + "." + row[i]];
  }
  return contents;
}

std::string attribute_text(hid_t attribute) {
  const hid_t type = H5Aget_type(attribute);
  std::string text;
  if (H5Tget_class(type) != H5T_STRING) {
    double number = 0.0;
    H5Aread(attribute, H5T_NATIVE_DOUBLE, &number);
    text = fmt::format("{}", number);
  } else if (H5Tis_variable_str(type) > 0) {
    char* letters = nullptr;
    H5Aread(attribute, type, static_cast<void*>(&letters));
    text = letters != nullptr ? letters : "";
    H5free_memory(letters);
  } else {
    std::vector<char> letters(H5Tget_size(type) + 1);
    H5Aread(attribute, type, letters.data());
    text = letters.data();
  }
  H5Tclose(type);
  return text;
}

/// Its shape and a checksum of its numbers.
std::string dataset_text(hid_t dataset) {
  const hid_t space = H5Dget_space(dataset);
  std::array<hsize_t, H5S_MAX_RANK> shape{};
  H5Sget_simple_extent_dims(space, shape.data(), nullptr);
  std::vector<double> numbers(H5Sget_simple_extent_npoints(space));
  H5Sclose(space);
  if (!numbers.empty()) H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers.data());
  const std::string_view bytes(reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(double));
  return fmt::format("{} by {}, checksum {}", shape[0], shape[1], std::hash<std::string_view>()(bytes));
}

/// Attributes are `path@name`. A unit is part of the place, so that a list of places pins it.
void add_hdf5(hid_t file, const std::string& path, Contents& contents) {
  const hid_t object = H5Oopen(file, path.empty() ? "/" : path.c_str(), H5P_DEFAULT);
  std::array<char, 256> name{};
  H5O_info_t info{};
  H5Oget_info_by_name2(object, ".", &info, H5O_INFO_BASIC | H5O_INFO_NUM_ATTRS, H5P_DEFAULT);
  std::string unit;
  for (hsize_t i = 0; i < info.num_attrs; ++i) {
    const hid_t attribute = H5Aopen_by_idx(object, ".", H5_INDEX_NAME, H5_ITER_INC, i, H5P_DEFAULT, H5P_DEFAULT);
    H5Aget_name(attribute, name.size(), name.data());
    (std::string_view(name.data()) == "units" ? unit : contents[path + "@" + name.data()]) = attribute_text(attribute);
    H5Aclose(attribute);
  }
  H5G_info_t group{};
  if (info.type == H5O_TYPE_GROUP) H5Gget_info(object, &group);
  if (info.type == H5O_TYPE_DATASET) contents[fmt::format("{} ({})", path, unit)] = dataset_text(object);
  for (hsize_t i = 0; i < group.nlinks; ++i) {
    H5Lget_name_by_idx(object, ".", H5_INDEX_NAME, H5_ITER_INC, i, name.data(), name.size(), H5P_DEFAULT);
    add_hdf5(file, path + "/" + name.data(), contents);
  }
  H5Oclose(object);
}

Contents hdf5_contents(const std::filesystem::path& path) {
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
  if (file < 0) throw std::runtime_error("cannot open " + path.string());
  Contents contents;
  add_hdf5(file, "", contents);
  H5Fclose(file);
  return contents;
}

void add_feature(OGRFeatureH feature, const std::string& row, Contents& contents) {
  for (int i = 0; i < OGR_F_GetFieldCount(feature); ++i)
    contents[row + "." + OGR_Fld_GetNameRef(OGR_F_GetFieldDefnRef(feature, i))] = OGR_F_GetFieldAsString(feature, i);
  if (OGRGeometryH geometry = OGR_F_GetGeometryRef(feature)) {
    char* text = nullptr;
    OGR_G_ExportToIsoWkt(geometry, &text);
    contents[fmt::format("{} ({})", row, OGRGeometryTypeToName(OGR_G_GetGeometryType(geometry)))] = text;
    VSIFree(text);
  }
}

Contents layer_contents(const std::filesystem::path& path) {
  GDALAllRegister();
  const std::array<const char*, 2> options{path.extension() == ".xlsx" ? "HEADERS=FORCE" : nullptr, nullptr};
  GDALDatasetH file = GDALOpenEx(path.c_str(), GDAL_OF_VECTOR, nullptr, options.data(), nullptr);
  if (file == nullptr) throw std::runtime_error("cannot open " + path.string());
  Contents contents;
  for (int i = 0; i < GDALDatasetGetLayerCount(file); ++i) {
    OGRLayerH layer = GDALDatasetGetLayer(file, i);
    for (int row = 0; OGRFeatureH feature = OGR_L_GetNextFeature(layer); ++row) {
      add_feature(feature, fmt::format("{}[{}]", OGR_L_GetName(layer), row), contents);
      OGR_F_Destroy(feature);
    }
  }
  GDALClose(file);
  return contents;
}

}  // namespace

std::vector<CsvRow> csv_rows(const std::string& text) {
  const std::vector<std::vector<std::string>> grid = grid_of(text);
  std::vector<CsvRow> rows;
  for (std::size_t line = 1; line < grid.size(); ++line) {
    CsvRow& row = rows.emplace_back();
    for (std::size_t i = 0; i < grid[0].size(); ++i) row[grid[0][i]] = grid[line].at(i);
  }
  return rows;
}

Contents csv_contents(const std::string& text) {
  Contents contents;
  for (int index = 0; const CsvRow& row : csv_rows(text)) {
    for (const auto& [column, cell] : row) contents[fmt::format("{}[{}]", column, index)] = cell;
    ++index;
  }
  return contents;
}

Contents json_contents(const std::string& text) {
  Contents contents;
  add_json(nlohmann::json::parse(text), "", contents);
  contents.erase("");
  return contents;
}

Contents file_contents(const std::filesystem::path& file) {
  const std::string extension = file.extension();
  if (extension == ".csv") return csv_contents(contents_of(file));
  if (extension == ".json") return json_contents(contents_of(file));
  if (extension == ".toml") return toml_contents(contents_of(file));
  if (extension == ".ags") return ags_contents(contents_of(file));
  if (extension == ".h5") return hdf5_contents(file);
  if (extension == ".gpkg" || extension == ".xlsx") return layer_contents(file);
  return {};
}

}  // namespace stratawave::testing
