#include "stratawave/formats/tables/xlsx.hpp"

#include <fmt/format.h>
#include <unistd.h>
#include <xlsxwriter.h>

#include <cmath>
#include <cstdlib>
#include <memory>

#include "stratawave/formats/file_io.hpp"

namespace stratawave {
namespace {

void insist(lxw_error fault) {
  if (fault == LXW_NO_ERROR) return;
  throw std::runtime_error(fmt::format("the workbook could not be made ({})", lxw_strerror(fault)));
}

void add_sheet(lxw_workbook* workbook, const WorkbookSheet& sheet) {
  constexpr double column_width = 15.0;  // Characters.
  insist(workbook_validate_sheet_name(workbook, sheet.name.c_str()));
  lxw_worksheet* page = workbook_add_worksheet(workbook, sheet.name.c_str());
  if (page == nullptr) insist(LXW_ERROR_MEMORY_MALLOC_FAILED);
  const auto put = [&](std::size_t down, std::size_t across, const FieldValue& cell) {
    const auto row = static_cast<lxw_row_t>(down);
    const auto column = static_cast<lxw_col_t>(across);
    if (const auto* text = std::get_if<std::string>(&cell)) {
      insist(worksheet_write_string(page, row, column, text->c_str(), nullptr));
    } else if (const auto* number = std::get_if<double>(&cell); number != nullptr && std::isfinite(*number)) {
      insist(worksheet_write_number(page, row, column, *number, nullptr));
    }
  };
  insist(worksheet_set_column(page, 0, static_cast<lxw_col_t>(sheet.columns.size() - 1), column_width, nullptr));
  for (std::size_t k = 0; k < sheet.columns.size(); ++k) put(0, k, sheet.columns[k].name);
  for (std::size_t i = 0; i < sheet.rows.size(); ++i) {
    for (std::size_t k = 0; k < sheet.rows[i].size(); ++k) put(i + 1, k, sheet.rows[i][k]);
  }
}

}  // namespace

std::string format_xlsx(const std::vector<WorkbookSheet>& sheets) {
  // libxlsxwriter 1.1.4 writes only to a named file.
  std::error_code cause;
  std::string file = std::filesystem::temp_directory_path(cause) / "stratawave-XXXXXX";
  const int descriptor = cause ? -1 : mkstemp(file.data());
  if (descriptor < 0) insist(LXW_ERROR_CREATING_TMPFILE);
  ::close(descriptor);
  const std::unique_ptr<const char, int (*)(const char*)> removal(file.c_str(), &unlink);

  std::unique_ptr<lxw_workbook, decltype(&lxw_workbook_free)> workbook(workbook_new(file.c_str()), &lxw_workbook_free);
  if (!workbook) insist(LXW_ERROR_MEMORY_MALLOC_FAILED);
  lxw_doc_properties properties{.created = 315532800};  // The start of 1980, in place of the present time.
  insist(workbook_set_properties(workbook.get(), &properties));
  for (const WorkbookSheet& sheet : sheets) {
    if (!sheet.rows.empty()) add_sheet(workbook.get(), sheet);
  }
  insist(workbook_close(workbook.release()));
  return read_file(file);
}

}  // namespace stratawave
