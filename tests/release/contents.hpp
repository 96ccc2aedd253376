#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

// Reads results as a user's script would. The product's readers are not used: they forgive renamed headings, and
// would follow a change of format.
namespace stratawave::testing {

/// All that a file holds, as text by place. Rows and items are counted in brackets, as in `.stations[0].vs30_m_s`.
using Contents = std::map<std::string, std::string>;

/// Cells by their headings.
using CsvRow = std::map<std::string, std::string>;

std::vector<CsvRow> csv_rows(const std::string& text);

Contents csv_contents(const std::string& text);
Contents json_contents(const std::string& text);

/// By the extension: CSV, JSON, flat TOML, HDF5, GeoPackage, XLSX, or the headings of AGS4. Empty for any other.
Contents file_contents(const std::filesystem::path& file);

}  // namespace stratawave::testing
