#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stratawave/formats/tables/table.hpp"

namespace stratawave::detail {

enum class Dimension { length, time, velocity, frequency, density, pressure, ratio, angle, voltage, slowness };

struct Unit {
  std::string_view symbol;
  Dimension dimension = Dimension::ratio;
  double size = 1.0;           ///< In SI units; angles in degrees.
  std::string_view spellings;  ///< Between spaces, in lower case, with letters and digits only.
};

/// The unit that the text spells, with or without brackets, or null. With a dimension, only a unit of it.
[[nodiscard]] const Unit* find_unit(std::string_view text, std::optional<Dimension> dimension = {});

/// The unit in which a column name such as "vsv_m_s" ends, or null.
[[nodiscard]] const Unit* unit_of_name(std::string_view name);

/// The runs of letters and digits, in lower case; "%" is the word "percent".
[[nodiscard]] std::vector<std::string> words_of(std::string_view text);

/// What stands in the brackets at the end of the text; empty if there are none.
[[nodiscard]] std::string bracketed_part(std::string_view text);

struct HeadingMatch {
  std::string column;
  std::string unit;  ///< As stated, and not yet checked; may be empty.
  int rank = 0;      ///< 3 for the name itself, 2 with another unit or none, 1 for an alias.
};

/// Tells which column of a schema a heading stands for.
class HeadingMatcher {
 public:
  explicit HeadingMatcher(const TableSchema& schema);

  [[nodiscard]] std::optional<HeadingMatch> match(std::string_view heading) const;

 private:
  struct Entry {
    std::string column;
    std::string stem;  ///< The words before the unit, run together.
    const Unit* unit = nullptr;
    bool alias = false;
  };

  std::vector<Entry> entries_;
};

}  // namespace stratawave::detail
