// What the readers of triaxial and oedometer files share.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "stratawave/laboratory/soil/detail/laboratory_columns.hpp"

namespace stratawave::detail {

using Values = std::vector<double>;

/// Stresses that differ by less than this share are one load.
inline constexpr double same_load_share = 0.05;

/// The readings from `first` up to, but without, `end`.
struct RowRange {
  std::size_t first = 0;
  std::size_t end = 0;

  [[nodiscard]] Values of(const Values& values) const {
    return {values.begin() + static_cast<std::ptrdiff_t>(first), values.begin() + static_cast<std::ptrdiff_t>(end)};
  }
  [[nodiscard]] LaboratoryColumns of(LaboratoryColumns columns) const {
    for (auto& [quantity, values] : columns) values = of(values);
    return columns;
  }
};

[[nodiscard]] Values shifted(Values values, double by);
[[nodiscard]] Values negated(Values values);
[[nodiscard]] std::size_t place_of_largest(const Values& values);
/// The value of the greatest size, with its sign.
[[nodiscard]] double largest(const Values& values);
/// From the 5th to the 95th percentile.
[[nodiscard]] double spread_of(const Values& values);

/// The runs of readings with one stage number. Without stages, or where they only count the readings, one run of all.
[[nodiscard]] std::vector<RowRange> stages_of(const LaboratoryColumns& columns);

/// A test's entry in an option that has no value, one for all tests, or one for each.
[[nodiscard]] std::optional<double> value_for(const Values& given, std::size_t test, std::size_t count,
                                              const char* option);

/// The tests that follow each other in an oedometer table. `thicknesses` is any measure that falls as the specimen is
/// compressed.
[[nodiscard]] std::vector<RowRange> oedometer_tests_within(const Values& stresses, const Values& thicknesses,
                                                           Diagnostics& diagnostics);

// These are for triaxial files.

[[nodiscard]] Values deviators_of(const LaboratoryColumns& columns);

struct ShearingPart {
  LaboratoryColumns columns;
  bool at_start = false;  ///< Its first reading has the load of the one before, which was left out.
};

/// The shearing of each test in a file, without its saturation and consolidation.
[[nodiscard]] std::vector<ShearingPart> shearing_parts(const LaboratoryColumns& columns, Diagnostics& diagnostics);

}  // namespace stratawave::detail
