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

/// The bytes of an XLSX workbook, without the sheets that have no rows. The same sheets give the same bytes. Text is
/// never stored as a formula, and a number that is not finite leaves its cell empty. A failure is a std::runtime_error.
[[nodiscard]] std::string format_xlsx(const std::vector<WorkbookSheet>& sheets);

}  // namespace stratawave
