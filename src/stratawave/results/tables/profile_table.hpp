#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "stratawave/formats/exchange/gis.hpp"
#include "stratawave/inversion/profile.hpp"
#include "stratawave/results/layout.hpp"

namespace stratawave {

struct StationRows {
  double station = 0.0;  ///< Distance along the line, m.
  std::vector<ProfileRow> rows;
};

/// layers.csv has the columns of profile.csv, and then the interval of each top.
enum class RowKind { depth, layer };

/// The columns of profile.csv, which are also the fields of the map's `profiles` layer.
[[nodiscard]] std::vector<MapField> profile_fields(RowKind kind = RowKind::depth);

/// One row's value for each of profile_fields(). Its elevation is that of the interval's top.
[[nodiscard]] std::vector<FieldValue> profile_values(double station, const ProfileRow& row, const LineLayout& layout,
                                                     RowKind kind = RowKind::depth);

[[nodiscard]] std::string format_profile_table(std::span<const StationRows> stations, const LineLayout& layout,
                                               RowKind kind = RowKind::depth);
/// Also reads the design tables, which have rows of the same kind.
[[nodiscard]] std::vector<StationRows> read_profile_table(const std::filesystem::path& file);

}  // namespace stratawave
