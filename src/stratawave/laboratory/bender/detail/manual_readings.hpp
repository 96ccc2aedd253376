#pragma once

#include "stratawave/formats/tables/table.hpp"
#include "stratawave/laboratory/bender/bender_test.hpp"

namespace stratawave::detail {

inline constexpr const char* readings_file = "bender.csv";
/// The table as it was last written, which shows what a person has changed since.
inline constexpr const char* written_readings_file = ".bender.written";
inline constexpr const char* stages_file = "bender_stages.csv";

struct ManualReading {
  std::string file;
  BenderMethod method = BenderMethod::best;
  std::optional<double> time;
  std::size_t row = 0;
};

/// An earlier table of readings, and the rows in it that a person made or changed.
struct ManualReadings {
  std::optional<Table> table;
  std::vector<ManualReading> readings;
  Diagnostics diagnostics;

  [[nodiscard]] const ManualReading* find(const std::string& file, BenderMethod method) const;
};

/// Nothing if the folder has no table yet. A damaged one is an InputError, so that it is never written over.
[[nodiscard]] ManualReadings read_manual_readings(const std::optional<std::filesystem::path>& folder);

/// The columns of the table of readings.
[[nodiscard]] std::vector<std::string> reading_columns();

}  // namespace stratawave::detail
