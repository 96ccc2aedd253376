#include <cpl_conv.h>
#include <cpl_error.h>
#include <cpl_string.h>
#include <cpl_vsi.h>
#include <fmt/core.h>
#include <gdal.h>
#include <ogr_api.h>

#include <algorithm>
#include <array>
#include <memory>

#include "stratawave/formats/detail/characters.hpp"
#include "stratawave/formats/detail/packed_file.hpp"
#include "stratawave/formats/exchange/gis.hpp"
#include "stratawave/formats/limits.hpp"
#include "stratawave/formats/tables/detail/table_source.hpp"
#include "stratawave/formats/text.hpp"

namespace stratawave::detail {
namespace {

[[noreturn]] void fail_as_too_large(const std::string& file) {
  throw InputError(file, "",
                   fmt::format("the workbook unpacks to more than the limit of {} bytes or {} cells",
                               input_limits::workbook_bytes, input_limits::table_cells),
                   "Save the table alone, as CSV or in a new workbook");
}

[[noreturn]] void fail_as_unreadable(const std::string& file) {
  throw InputError(file, "", "this is a cut or damaged workbook, or an archive that is not an XLSX workbook",
                   "Save the table again as XLSX or CSV");
}

// The cells of the rectangle that GDAL will fill, from references such as r="C12" and the number of rows.
double spanned_cells(std::string_view xml) {
  double rows = 0.0;
  double columns = 1.0;
  for (std::size_t at = xml.find("r="); at != std::string_view::npos; at = xml.find("r=", at + 1)) {
    if (at == 0 || static_cast<unsigned char>(xml[at - 1]) > ' ') continue;
    double row = 0.0;
    double column = 0.0;
    for (const char c : xml.substr(std::min(xml.size(), at + 3), 16)) {
      if (!is_digit(c) && (c < 'A' || c > 'Z')) break;
      if (is_digit(c)) row = 10.0 * row + (c - '0');
      if (!is_digit(c)) column = 26.0 * column + (c - 'A' + 1);
    }
    rows = std::max(rows, row);
    columns = std::max(columns, column);
  }
  // A row costs GDAL about as much as ten cells.
  return rows * std::max(columns, 10.0);
}

std::size_t longest_shared_string(std::string_view xml) {
  std::size_t longest = 0;
  for (std::size_t start = 0; start < xml.size();) {
    const std::size_t end = std::min(xml.size(), xml.find("</si>", start));
    longest = std::max(longest, end - start);
    start = end + 1;
  }
  return longest;
}

// GDAL holds whole sheets in memory. A small archive can unpack to a huge one, place a cell far from the others, or
// refer to one long string from every cell.
void check_unpacked_size(const std::string& path, const std::string& file) {
  const std::string archive = "/vsizip/" + path;
  const CPLStringList members(VSIReadDirRecursive(archive.c_str()));
  if (members.size() > 10'000) fail_as_too_large(file);
  std::size_t budget = input_limits::workbook_bytes;
  std::size_t longest_string = 0;
  double values = 0.0;
  double cells = 0.0;
  for (int i = 0; i < members.size(); ++i) {
    const std::optional<std::string> member = unpack(archive + "/" + members[i], budget);
    if (!member) fail_as_too_large(file);
    const std::string& content = *member;
    if (std::string_view(members[i]).ends_with("sharedStrings.xml")) {
      longest_string = std::max(longest_string, longest_shared_string(content));
    } else if (content.find("sheetData") != std::string::npos) {
      values += static_cast<double>(std::ranges::count(content, '<')) / 4.0;  // <c><v></v></c>
      cells += spanned_cells(content);
    }
  }
  if (cells > input_limits::table_cells || values * static_cast<double>(longest_string) > input_limits::file_bytes) {
    fail_as_too_large(file);
  }
}

Sheet read_sheet(OGRLayerH layer) {
  Sheet sheet{.name = OGR_L_GetName(layer)};
  while (const std::unique_ptr<void, void (*)(OGRFeatureH)> feature{OGR_L_GetNextFeature(layer), OGR_F_Destroy}) {
    GridRow row{.line = static_cast<std::size_t>(OGR_F_GetFID(feature.get()))};
    for (int i = 0; i < OGR_F_GetFieldCount(feature.get()); ++i) {
      row.cells.emplace_back(trimmed(OGR_F_GetFieldAsString(feature.get(), i)));
    }
    const auto filled = std::ranges::count_if(row.cells, [](const std::string& cell) { return !cell.empty(); });
    row.comment = filled == 1 && row.cells[0].starts_with('#');
    if (filled > 0) sheet.rows.push_back(std::move(row));
  }
  return sheet;
}

}  // namespace

std::vector<Sheet> read_workbook(std::string_view bytes, const std::string& file) {
  register_gdal_drivers();
  const FileInMemory workbook(bytes, ".xlsx");
  // Every cell is handed over as it stands.
  const CPLConfigOptionSetter no_headings("OGR_XLSX_HEADERS", "DISABLE", false);
  const CPLConfigOptionSetter as_text("OGR_XLSX_FIELD_TYPES", "STRING", false);
  check_unpacked_size(workbook.path(), file);

  static constexpr std::array<const char*, 2> drivers{"XLSX", nullptr};
  const auto close = [](GDALDatasetH opened) { GDALClose(opened); };
  const std::unique_ptr<void, decltype(close)> dataset(
      GDALOpenEx(workbook.path().c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY, drivers.data(), nullptr, nullptr), close);
  if (!dataset) fail_as_unreadable(file);
  std::vector<Sheet> sheets(static_cast<std::size_t>(GDALDatasetGetLayerCount(dataset.get())));
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    sheets[i] = read_sheet(GDALDatasetGetLayer(dataset.get(), static_cast<int>(i)));
    // GDAL hands over the rows before a fault as if they were all.
    if (CPLGetLastErrorType() >= CE_Failure) fail_as_unreadable(file);
  }
  return sheets;
}

}  // namespace stratawave::detail
