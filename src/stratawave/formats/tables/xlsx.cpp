#include "stratawave/formats/tables/xlsx.hpp"

#include <fmt/format.h>
#include <gdal_priv.h>
#include <ogrsf_frmts.h>

#include <memory>

namespace stratawave {
namespace {

void insist(bool done) {
  if (!done) throw std::runtime_error(fmt::format("the workbook could not be made ({})", CPLGetLastErrorMsg()));
}

void add_sheet(GDALDataset& workbook, const WorkbookSheet& sheet) {
  OGRLayer* layer = workbook.CreateLayer(sheet.name.c_str(), nullptr, wkbNone);
  insist(layer != nullptr);
  for (const MapField& column : sheet.columns) {
    OGRFieldDefn field(column.name.c_str(), column.kind == FieldKind::text ? OFTString : OFTReal);
    insist(layer->CreateField(&field) == OGRERR_NONE);
  }
  for (const std::vector<FieldValue>& cells : sheet.rows) {
    OGRFeature row(layer->GetLayerDefn());
    int column = 0;
    for (const FieldValue& cell : cells) {
      if (std::holds_alternative<double>(cell)) row.SetField(column, std::get<double>(cell));
      if (std::holds_alternative<std::string>(cell)) row.SetField(column, std::get<std::string>(cell).c_str());
      ++column;
    }
    insist(layer->CreateFeature(&row) == OGRERR_NONE);
  }
}

/// GDAL stamps each member of the ZIP archive with the present time, in the directory and in the member's own header.
void clear_dates(std::string& zip) {
  const auto number_at = [&](std::size_t at, int bytes) {
    std::size_t value = 0;
    while (bytes-- > 0) value = value << 8 | static_cast<unsigned char>(zip.at(at + bytes));
    return value;
  };
  constexpr std::string_view start_of_1980("\0\0\x21\0", 4);
  std::size_t entry = number_at(zip.rfind("PK\x05\x06") + 16, 4);
  while (entry < zip.size() && zip.compare(entry, 4, "PK\x01\x02") == 0) {
    zip.replace(entry + 12, 4, start_of_1980);
    zip.replace(number_at(entry + 42, 4) + 10, 4, start_of_1980);
    entry += 46 + number_at(entry + 28, 2) + number_at(entry + 30, 2) + number_at(entry + 32, 2);
  }
}

}  // namespace

std::string format_xlsx(const std::vector<WorkbookSheet>& sheets) {
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
  const std::string name = fmt::format("/vsimem/stratawave-{}.xlsx", static_cast<const void*>(&sheets));
  RegisterOGRXLSX();
  GDALDatasetUniquePtr workbook(
      GetGDALDriverManager()->GetDriverByName("XLSX")->Create(name.c_str(), 0, 0, 0, GDT_Unknown, nullptr));
  insist(workbook != nullptr);
  for (const WorkbookSheet& sheet : sheets) {
    if (!sheet.rows.empty()) add_sheet(*workbook, sheet);
  }
  workbook.reset();
  vsi_l_offset size = 0;
  const std::unique_ptr<GByte, decltype(&VSIFree)> memory(VSIGetMemFileBuffer(name.c_str(), &size, TRUE), &VSIFree);
  insist(memory != nullptr);
  std::string bytes(memory.get(), memory.get() + size);
  clear_dates(bytes);
  return bytes;
}

}  // namespace stratawave
