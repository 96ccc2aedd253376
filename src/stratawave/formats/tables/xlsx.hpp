#pragma once

#include <string>
#include <vector>

#include "stratawave/formats/exchange/gis.hpp"

namespace stratawave {

struct WorkbookSheet {
  std::string name;
  std::vector<MapField> columns;
  std::vector<std::vector<FieldValue>> rows;
};

/// The bytes of an XLSX workbook, with no date in it and without the sheets that have no rows. Text is stored as text,
/// never as a formula.
[[nodiscard]] std::string format_xlsx(const std::vector<WorkbookSheet>& sheets);

}  // namespace stratawave
