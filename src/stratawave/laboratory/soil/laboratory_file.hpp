#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "stratawave/soil/fits/calibration.hpp"
#include "stratawave/soil/fits/oedometer.hpp"

namespace stratawave {

/// What a laboratory's files do not say themselves. A list has no value, one for all tests, or one for each.
struct LaboratoryOptions {
  /// Each is QUANTITY=COLUMN or QUANTITY=COLUMN:UNIT, where COLUMN is a heading or a number counted from 1.
  std::vector<std::string> columns;
  std::vector<double> confining_stresses;  ///< Effective, at the start of shearing, Pa.
  std::vector<double> void_ratios;         ///< At the first reading of each test.
  std::optional<Drainage> drainage;
  std::optional<double> specimen_height;  ///< m, for an oedometer file of settlements.
  std::vector<std::string> specimens;     ///< The oedometer tests to keep, by name or its first words; none for all.
};

/// The quantities that LaboratoryOptions::columns can name.
[[nodiscard]] std::vector<std::string> laboratory_quantities();

// Both read text or workbooks, and recognise the usual headings and units. The diagnostics say how each file was read.
// A file that leaves a needed quantity unknown is an InputError.

/// A file holds one test, or several in a row, each starting again from zero strain. Only their shearing is read.
[[nodiscard]] std::vector<TriaxialRecord> read_triaxial_files(const std::vector<std::filesystem::path>& files,
                                                              const LaboratoryOptions& options,
                                                              Diagnostics& diagnostics);

/// A table holds one test, or several by label or in a row, and an AGS4 file one for each specimen.
[[nodiscard]] std::vector<OedometerRecord> read_oedometer_files(const std::vector<std::filesystem::path>& files,
                                                                const LaboratoryOptions& options,
                                                                Diagnostics& diagnostics);

}  // namespace stratawave
